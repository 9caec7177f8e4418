#include <helicity_mhd/de_rham/point_evaluator.h>
#include <helicity_mhd/parameters/collective.h>
#include <helicity_mhd/parameters/errors.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/simulation/input_checks.h>
#include <helicity_mhd/simulation/report.h>

#include <unistd.h>

#include <fstream>

namespace helicity_mhd
{
namespace
{
/// Of this node, or of the container or batch job if that has less.
double installed_memory()
{
  double bytes =
    static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::filesystem::path group = "/";
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
    if (line.rfind("0::/", 0) == 0)
      group = line.substr(3);
  for (;; group = group.parent_path())
  {
    if (double limit = 0;
        std::ifstream("/sys/fs/cgroup" / group.relative_path() / "memory.max") >> limit)
      bytes = std::min(bytes, limit);
    if (group == group.root_path())
      return bytes;
  }
}

int ranks_on_this_node(MPI_Comm communicator)
{
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  const int n = n_ranks_in(node);
  MPI_Comm_free(&node);
  return n;
}

/// Every rank holds these. A box whose counts have no common factor of two has many.
double coarse_cells_of_box(const Parameters::Mesh &mesh)
{
  const unsigned int bits = mesh.cells[0] | mesh.cells[1] | mesh.cells[2];
  return std::pow(bits & -bits, -3.) * mesh.cells[0] * mesh.cells[1] * mesh.cells[2];
}
} // namespace

void check_size(const Parameters &parameters, const double n_cells, MPI_Comm communicator)
{
  // ML and hypre count in 32 bits with a sign, and slots take up indices too.
  constexpr double most_edge_unknowns = 1e9;
  // Fitted to the peak memory of ideal runs on a box; other runs need more.
  constexpr double bytes_per_unknown = 900, bytes_per_cell = 1300, bytes_per_coarse_cell = 1500;

  // The Stokes pair's quadratic velocity has eight times the unknowns of the edge space.
  const bool quadratic =
    parameters.discretization.scheme == Parameters::Discretization::Scheme::stokes_pair;
  const double unknowns = 3 * n_cells * std::pow(parameters.discretization.degree, 3);
  const double coarse_cells = parameters.mesh.geometry == Parameters::Mesh::Geometry::box
                                ? coarse_cells_of_box(parameters.mesh)
                                : 0;
  const double local_ranks = ranks_on_this_node(communicator);
  const double needed =
    local_ranks * (((quadratic ? 4 : 1) * bytes_per_unknown * unknowns + bytes_per_cell * n_cells) /
                     n_ranks_in(communicator) +
                   bytes_per_coarse_cell * coarse_cells);

  on_all_ranks(communicator, [&] {
    const std::string size =
      format("The mesh is too large: %.3g cells of degree %u have %.3g unknowns per edge field and "
             "need about %.3g GB of memory per node",
             n_cells,
             parameters.discretization.degree,
             unknowns,
             needed / 1e9);
    if (unknowns > most_edge_unknowns)
      throw InputError(size +
                       format(". The limit is %.0e unknowns; lower Mesh/Cells or Mesh/Refinements.",
                              most_edge_unknowns));
    if (const double available = installed_memory(); needed > available)
      throw InputError(
        size +
        format(", which has %.3g GB. Lower Mesh/Cells or Mesh/Refinements, or use more nodes.",
               available / 1e9));
  });
}

void check_formulas(const Parameters &parameters, const DeRhamComplex &complex, const double time)
{
  const auto &exact = parameters.verification;
  std::vector<std::pair<const Formula *, bool>> formulas{{&parameters.physics.body_force, true},
                                                         {&exact.exact_velocity, true},
                                                         {&exact.exact_magnetic_field, true},
                                                         {&exact.exact_total_pressure, false}};
  for (const auto &region : parameters.diagnostics.helicity_regions)
    formulas.emplace_back(&region.second, false);

  // All points at both ends of the run; between them, many times with a few cells each.
  constexpr std::size_t n_times = 64;
  const double duration = std::max(0., parameters.time_stepping.end_time - time);
  const std::size_t n_cells = complex.geometry.n_cells;
  const auto for_each_sample = [&](const Formula &formula, const auto &evaluate) {
    for (std::size_t k = 0; k <= (formula.depends_on_time() ? n_times : 0) && !formula.is_zero();
         ++k)
    {
      const std::size_t stride =
        k % n_times == 0 ? 1 : std::clamp<std::size_t>(n_cells / 16, 1, n_times);
      for (std::size_t cell = k % stride; cell < n_cells; cell += stride)
        evaluate(cell, time + duration * static_cast<double>(k) / n_times);
    }
  };

  on_all_ranks(complex.communicator(), [&] {
    PointEvaluator points(complex.geometry, load_quadrature(complex));
    for (const auto &entry : formulas)
      for_each_sample(*entry.first, [&](const std::size_t cell, const double t) {
        points.reinit(cell);
        for (unsigned int q = 0; q < points.n_points; ++q)
          if (entry.second)
            entry.first->vector_value(points.position(q), t);
          else
            entry.first->value(points.position(q), t);
      });

    const Parameters::Adaptivity &adaptivity = parameters.mesh.adaptivity;
    if (adaptivity.steps_between_adaptations > 0 &&
        adaptivity.indicator == Parameters::Adaptivity::Indicator::formula)
      for_each_sample(adaptivity.formula, [&](const std::size_t cell, const double t) {
        adaptivity.formula.value(
          complex.mesh.position(complex.mesh.cells()[cell], {{0.5, 0.5, 0.5}}), t);
      });
  });
}
} // namespace helicity_mhd
