// Seeded meshes and fields for the tests.
#pragma once

#include "../support/shapes.h"

#include <helicity_mhd/de_rham/complex.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace helicity_mhd::testing
{
inline const auto all_meshes = ::testing::Values(
  "box", "periodic", "thin", "slab", "warped", "ball", "cylinder", "torus", "turned", "tetrahedra");

inline Parameters::Mesh mesh_parameters(const std::string &name)
{
  using Geometry = Parameters::Mesh::Geometry;
  Parameters::Mesh mesh;
  mesh.cells = name == "thin"     ? std::array{3U, 1U, 2U}
               : name == "warped" ? std::array{4U, 2U, 2U}
                                  : std::array{3U, 2U, 2U};
  mesh.upper_corner = {1.2, 1, 0.7};
  if (name == "periodic" || name == "thin" || name == "warped" || name == "slab")
    mesh.periodic = {true, true, name != "slab"};
  mesh.warp = name == "warped" ? 0.05 : 0;
  mesh.major_radius = 1.9;
  mesh.file = SOURCE_DIR "/tests/data/torus.msh";
  mesh.geometry = name == "ball"         ? Geometry::ball
                  : name == "cylinder"   ? Geometry::cylinder
                  : name == "torus"      ? Geometry::torus
                  : name == "tetrahedra" ? Geometry::file
                                         : Geometry::box;
  return mesh;
}

/// Renumbers each cell's vertices by random quarter turns, and the mesh stays the same.
inline void turn_cells(CoarseMesh &mesh)
{
  std::mt19937 generator(7);
  std::shuffle(mesh.cells.begin(), mesh.cells.end(), generator);
  for (auto &cell : mesh.cells)
    for (unsigned int turn = 0; turn < 6; ++turn)
    {
      const unsigned int a = generator() % 3, b = (a + 1) % 3;
      const auto before = cell;
      for (unsigned int v = 0; v < 8; ++v)
        cell[v] = before[(v & ~(1U << a | 1U << b)) | (v >> b & 1U) << a | (~v >> a & 1U) << b];
    }
}

/// The same choice on any number of ranks.
inline std::vector<Mesh::Change> random_changes(const Mesh &mesh,
                                                const unsigned int seed,
                                                const double refined,
                                                const double coarsened = 0)
{
  std::vector<Mesh::Change> changes;
  for (const OwnedCell &cell : mesh.cells())
  {
    const auto draw = [&](const unsigned int up) {
      const CellName &name = cell.name;
      std::seed_seq sequence{seed,
                             up,
                             name.coarse_cell,
                             name.level,
                             name.offset[0] >> up,
                             name.offset[1] >> up,
                             name.offset[2] >> up};
      std::minstd_rand generator(sequence);
      return std::uniform_real_distribution<>()(generator);
    };
    const bool coarsen = cell.name.level > mesh.shape().starting_level && draw(1) < coarsened;
    changes.push_back(coarsen             ? Mesh::Change::coarsen
                      : draw(0) < refined ? Mesh::Change::refine
                                          : Mesh::Change::keep);
  }
  return changes;
}

/// With @p n_rounds of random refinement, each of about three cells.
inline std::unique_ptr<Mesh> make_mesh(const std::string &name, const unsigned int n_rounds)
{
  Shape shape = make_shape(on_mesh(mesh_parameters(name)));
  if (name == "turned")
    turn_cells(shape.coarse);
  auto mesh = std::make_unique<Mesh>(shape, MPI_COMM_WORLD);
  for (unsigned int seed = 0, round = 0; round < n_rounds; ++seed)
  {
    const std::uint64_t before = mesh->n_global_cells();
    const auto changes = random_changes(*mesh, seed, 2.5 / static_cast<double>(before));
    if (const std::uint64_t after = mesh->count_cells_after(changes);
        after > before && after < 6 * before)
    {
      mesh->adapt(changes);
      EXPECT_EQ(mesh->n_global_cells(), after);
      ++round;
    }
  }
  return mesh;
}

inline Vector random_vector(const Space &space, const unsigned int seed)
{
  Vector v = space.make_vector();
  std::mt19937 generator(seed + 100 * space.numbering.partitioner->this_mpi_process());
  std::generate_n(v.begin(), space.numbering.n_unknowns, [&] {
    return std::uniform_real_distribution<>(-1, 1)(generator);
  });
  return v;
}

inline double relative_distance(Vector a, const Vector &b)
{
  combine(a, -1, b);
  return std::sqrt(dot(a, a) / dot(b, b));
}

inline std::string
name_of_case(const ::testing::TestParamInfo<std::tuple<const char *, unsigned int>> &info)
{
  return std::get<0>(info.param) + std::to_string(std::get<1>(info.param));
}
} // namespace helicity_mhd::testing
