// The limits on the size of a problem, and the estimate of its memory.
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/box/box_grid.h>
#include <helicity_mhd/input_checks/input_checks.h>
#include <helicity_mhd/newton/newton.h>
#include <helicity_mhd/walls/vacuum.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
constexpr double gigabyte = 1e9;

/// p4est counts the twelve edges of each in 32 bits with a sign.
constexpr double most_coarse_cells = 1.7e8;

bool is_stokes_pair(const Parameters &parameters)
{
  return parameters.discretization.scheme == Parameters::Discretization::Scheme::stokes_pair;
}

/// For a steady state: the factors, and the vectors of GMRES.
double bytes_of_newton(const Parameters &parameters, const double n_cells)
{
  using Choice = Parameters::Solver::Jacobian;
  const Parameters::Mesh &mesh = parameters.mesh;
  // This may count a direction along which an input varies. The solver then knows better in time.
  std::size_t n_planar = 0;
  for (unsigned int d = 0; d < 3; ++d)
    n_planar +=
      mesh.periodic[d] && (mesh.geometry == Parameters::Mesh::Geometry::box
                             ? mesh.cells[d] == 1
                             : std::round(mesh.length / (mesh.radius - mesh.inner_radius)) <= 1);
  // In edge fields, of which a node field is a third.
  constexpr double all_unknowns = 7.3, with_a_field = 6.7, without_a_field = 2.3;
  const DirectCost direct(
    n_cells / std::exp2(static_cast<double>(n_planar * mesh.refinements)),
    parameters.discretization.degree,
    n_planar,
    std::isfinite(parameters.physics.magnetic_reynolds_number) ? with_a_field : without_a_field);
  const Choice choice = parameters.solver.jacobian;
  const double per_vector =
    all_unknowns * sizeof(double) * count_edge_unknowns(parameters, n_cells);
  return choice == Choice::direct || (choice == Choice::automatic && direct.is_cheap)
           ? direct.bytes + most_direct_iterations * per_vector
           : most_sweep_iterations * per_vector;
}

/// Fitted to the peak memory of runs with 0.2 to 0.8 million unknowns.
double bytes_between_ranks(const Parameters &parameters, const double n_cells)
{
  const Parameters::Mesh &mesh = parameters.mesh;
  constexpr double base_per_unknown = 650, base_per_cell = 950, gauss4_per_unknown = 300;
  // Multigrid and longer histories, where there is no BoxInverse.
  constexpr double multigrid_per_unknown = 350, multigrid_per_cell = 900;
  // The second edge space, and the further unknowns with their history.
  constexpr double walls_per_unknown = 350;
  // Its quadratic velocity has eight times the unknowns of the edge space.
  constexpr double stokes_pair_per_unknown = 2500;

  double per_unknown = base_per_unknown, per_cell = base_per_cell;
  const double longest = std::ldexp(1. * *std::max_element(mesh.cells.begin(), mesh.cells.end()) *
                                      parameters.discretization.degree,
                                    static_cast<int>(mesh.refinements));
  if (mesh.geometry != Parameters::Mesh::Geometry::box || mesh.warp != 0 ||
      mesh.adaptivity.steps_between_adaptations > 0 || longest > longest_box_axis)
  {
    per_unknown += multigrid_per_unknown;
    per_cell += multigrid_per_cell;
  }
  if (parameters.time_stepping.integrator == Parameters::TimeStepping::Integrator::gauss4)
    per_unknown += gauss4_per_unknown;
  if (const Parameters::Walls &walls = parameters.walls;
      walls.slip.size() + walls.no_slip.size() + walls.moving.size() > 0)
    per_unknown += walls_per_unknown;
  if (is_stokes_pair(parameters))
    per_unknown += stokes_pair_per_unknown;
  const double n_spheres = parameters.walls.vacuum.empty() ? 0 : mesh.inner_radius > 0 ? 2 : 1;
  return n_spheres * Vacuum::bytes(parameters.discretization.degree, mesh.refinements) +
         per_unknown * count_edge_unknowns(parameters, n_cells) + per_cell * n_cells +
         (parameters.is_steady() ? bytes_of_newton(parameters, n_cells) : 0);
}

/// Every rank holds these. A box whose counts have no common factor of two has many.
double coarse_cells_of_box(const Parameters::Mesh &mesh)
{
  if (mesh.geometry != Parameters::Mesh::Geometry::box)
    return 0;
  const unsigned int bits = mesh.cells[0] | mesh.cells[1] | mesh.cells[2];
  return std::pow(bits & -bits, -3.) * mesh.cells[0] * mesh.cells[1] * mesh.cells[2];
}

double bytes_on_every_rank(const Parameters &parameters)
{
  constexpr double per_coarse_cell = 1500;
  return per_coarse_cell * coarse_cells_of_box(parameters.mesh);
}

/// A rank counts in 31 bits the entries of its cells' index tables, four for each unknown or nine
/// with the Stokes pair, and those of hypre's matrices on the coarsest mesh, up to 243 per cell.
double fewest_ranks_that_can_count(const Parameters &parameters, const double n_cells)
{
  constexpr double most_unknowns = 4e8, most_with_stokes_pair = 1.5e8, most_cells = 8e6;
  const double per_rank = is_stokes_pair(parameters) ? most_with_stokes_pair : most_unknowns;
  return std::ceil(std::max(count_edge_unknowns(parameters, n_cells) / per_rank,
                            coarse_cells_of_box(parameters.mesh) / most_cells));
}

/// A run on the ranks of a communicator.
struct Demand
{
  Demand(const Parameters &parameters,
         const double n_cells,
         const double more_bytes,
         MPI_Comm communicator)
    : per_rank((bytes_between_ranks(parameters, n_cells) + more_bytes) / n_ranks_in(communicator) +
               bytes_on_every_rank(parameters))
    , per_node(ranks_on_this_node(communicator) * per_rank)
    , n_coarse_cells(coarse_cells_of_box(parameters.mesh))
    , fewest_ranks(fewest_ranks_that_can_count(parameters, n_cells))
    , n_ranks(n_ranks_in(communicator))
    , too_large(fmt::format("The mesh is too large: {:.3g} cells of degree {} have {:.3g} unknowns "
                            "per edge field and need about {:.3g} GB of memory per node",
                            n_cells,
                            parameters.discretization.degree,
                            count_edge_unknowns(parameters, n_cells),
                            per_node / gigabyte))
  {}

  /// The rest of that sentence, or nothing if this rank can do its part.
  std::string shortage() const
  {
    if (const double available = installed_memory(); per_node > available)
      return fmt::format(
        ", which has {:.3g} GB. Lower Mesh/Cells or Mesh/Refinements, or use more nodes.",
        available / gigabyte);
    if (const double available = free_address_space(); per_rank > available)
      return fmt::format(", or {:.3g} GB per rank, to which ulimit -v leaves {:.3g} GB. Raise it, "
                         "or use more ranks.",
                         per_rank / gigabyte,
                         available / gigabyte);
    if (n_coarse_cells > most_coarse_cells)
      return fmt::format(". The limit is {:.1e} coarse cells; make the counts in Mesh/Cells even.",
                         most_coarse_cells);
    if (n_ranks < fewest_ranks)
      return fmt::format(". A rank counts in 32 bits, so use at least {} ranks.", fewest_ranks);
    return "";
  }

  double per_rank, per_node, n_coarse_cells, fewest_ranks, n_ranks;
  std::string too_large;
};
} // namespace

double count_edge_unknowns(const Parameters &parameters, const double n_cells)
{
  return 3 * n_cells * std::pow(parameters.discretization.degree, 3);
}

void check_limits(const Parameters &parameters, const double n_cells, MPI_Comm communicator)
{
  // ML and hypre count in 32 bits with a sign, and slots take up indices too.
  // The Stokes pair has 8 velocity nodes where the others have 3 edges.
  constexpr double usual_limit = 1e9, limit_of_stokes_pair = 3e8;
  const double most_edge_unknowns = is_stokes_pair(parameters) ? limit_of_stokes_pair : usual_limit;

  if (count_edge_unknowns(parameters, n_cells) > most_edge_unknowns)
    throw InputError(
      Demand(parameters, n_cells, 0, communicator).too_large +
      fmt::format(". The limit is {:.0e} unknowns; lower Mesh/Cells or Mesh/Refinements.",
                  most_edge_unknowns));
}

bool fits(const Parameters &parameters,
          const double n_cells,
          const double more_bytes,
          MPI_Comm communicator)
{
  int all_fit = Demand(parameters, n_cells, more_bytes, communicator).shortage().empty();
  MPI_Allreduce(MPI_IN_PLACE, &all_fit, 1, MPI_INT, MPI_MIN, communicator);
  return all_fit;
}

void check_size(const Parameters &parameters, const double n_cells, MPI_Comm communicator)
{
  check_limits(parameters, n_cells, communicator);
  const Demand demand(parameters, n_cells, 0, communicator);
  on_all_ranks(communicator, [&] {
    if (const std::string shortage = demand.shortage(); !shortage.empty())
      throw InputError(demand.too_large + shortage);
  });
}

std::string
describe_needs(const Parameters &parameters, const double n_cells, const double more_bytes)
{
  // The last is that of the model in doc/performance.md, which gives it about 70% efficiency.
  constexpr double libraries = 170e6, usual_per_rank = 2e9, unknowns_per_rank = 48e3;
  const double shared = bytes_between_ranks(parameters, n_cells) + more_bytes,
               each = libraries + bytes_on_every_rank(parameters);
  const double per_rank = std::max(usual_per_rank, gigabyte * std::ceil(2 * each / gigabyte));
  const double least = std::max(std::ceil(shared / (per_rank - each)),
                                fewest_ranks_that_can_count(parameters, n_cells));
  std::string text = fmt::format(
    "With {:.0f} cells, the run needs about {:.4g} GB of memory between its ranks, and {:.3g} GB "
    "more on each.\nWith {:.0f} GB per rank it needs at least {:.0f} rank(s). More than about "
    "{:.0f} "
    "would hardly make it faster.",
    n_cells,
    shared / gigabyte,
    each / gigabyte,
    per_rank / gigabyte,
    least,
    std::max(least, std::floor(count_edge_unknowns(parameters, n_cells) / unknowns_per_rank)));
  if (per_rank > usual_per_rank)
    text += fmt::format("\nWarning: every rank holds all {:.0f} coarse cells of this box, of which "
                        "a run takes up to {:.1e}. Make each "
                        "count in Mesh/Cells a multiple of 16.",
                        coarse_cells_of_box(parameters.mesh),
                        most_coarse_cells);
  return text;
}
} // namespace helicity_mhd
