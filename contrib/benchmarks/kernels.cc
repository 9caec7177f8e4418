// Each kernel's throughput on a box, beside a stream triad over as many entries.
//
//     mpirun -np N kernel_benchmark [CELLS]
//
// CELLS, 96 by default, is the count per direction at degree 1; other degrees have as many
// unknowns.
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/operators/single_precision.h>

#include <cstdio>

namespace helicity_mhd
{
namespace
{
/// The best of several runs, since other work on the machine only ever adds time.
double seconds(const std::function<void()> &work)
{
  double best = Parameters::infinity;
  for (unsigned int repetition = 0; repetition < 15; ++repetition)
  {
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    work();
    best = std::min(best, dealii::Utilities::MPI::max(MPI_Wtime() - start, MPI_COMM_WORLD));
  }
  return best;
}

void measure(const unsigned int degree, const unsigned int n_cells)
{
  Parameters box;
  box.mesh.cells.fill(n_cells);
  const Mesh mesh(make_shape(box), MPI_COMM_WORLD);
  const DeRhamComplex complex(mesh, degree);
  Vector a = complex.edges.make_vector(), b = a, c = a, B = complex.faces.make_vector();
  std::fill_n(b.begin(), complex.edges.numbering.n_unknowns, 1.);
  c = b;

  const auto unknowns = static_cast<double>(complex.edges.numbering.n_global_unknowns);
  const double triad = seconds([&] {
    for_each_entry(a, [a = a.begin(), b = b.begin(), c = c.begin()](const std::size_t i) {
      a[i] = b[i] + 3 * c[i];
    });
  });
  const auto report = [&](const char *name, const double time) {
    if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::printf("%6u %10.0f  %-30s %12.0f %8.2f\n",
                  degree,
                  unknowns,
                  name,
                  unknowns / time / 1e6,
                  time / triad);
  };

  report("triad", triad);
  report("mass", seconds([&] { operators::mass(complex, a, b); }));
  report("mass + curl-curl", seconds([&] { operators::mass_and_curl_curl(complex, 1, 1, a, b); }));
  report("curl", seconds([&] { operators::curl(complex, B, b); }));
  report("pairing", seconds([&] { operators::pairing(complex, a, B); }));
  report("cross product", seconds([&] {
           cell_loop(complex,
                     std::tuple(edge(b), edge(c)),
                     std::tuple(edge(a)),
                     [](const auto &, const auto &u, const auto &H, auto &T) {
                       T = integrate(cross(at_points(u), at_points(H)));
                     });
         }));
  FloatVector in(complex.edges.numbering.partitioner), out(in);
  report("mass, single precision", seconds([&] {
           single_precision::add_mass_and_curl_curl(complex.geometry, {{&out, &in}});
         }));
}
} // namespace
} // namespace helicity_mhd

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const unsigned int n_cells = argc > 1 ? std::stoul(argv[1]) : 96;
  if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::printf(
      "%6s %10s  %-30s %12s %8s\n", "degree", "unknowns", "kernel", "millions/s", "triads");
  for (unsigned int degree = 1; degree <= 4; ++degree)
    helicity_mhd::measure(degree, n_cells / degree);
}
