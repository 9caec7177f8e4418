// Domains whose boundaries are known by position, and seeded changes of a mesh.
#pragma once

#include "../support/shapes.h"

#include <helicity_mhd/mesh/mesh.h>

#include <gtest/gtest.h>

namespace helicity_mhd::test
{
struct Domain
{
  Shape shape;
  /// For each name, whether a point lies in the closure of that boundary.
  std::map<std::string, std::function<bool(const Point &)>> is_on;
};

Domain make_domain(const std::string &name);

Shape shape_of_file(const std::string &text);

/// Of a file that Gmsh wrote.
Shape shape_from_gmsh(const std::string &name);

inline const auto all_domains = testing::Values("box",
                                                "turned",
                                                "slab",
                                                "channel",
                                                "periodic",
                                                "thin",
                                                "single",
                                                "ball",
                                                "cylinder",
                                                "pipe",
                                                "torus",
                                                "step",
                                                "tetrahedra",
                                                "twisted",
                                                "turned_periodic",
                                                "periodic_tetrahedra",
                                                "layers",
                                                "curved_pipe",
                                                "twisted_duct");

inline std::string name_of_domain(const testing::TestParamInfo<const char *> &info)
{
  return info.param;
}

/// In [0, 1), and the same on any rank.
double draw(unsigned int seed, const CellName &name);

/// Refines about @p n_refined cells, by at most @p extra_levels, and coarsens a share of the
/// families.
std::vector<Mesh::Change> random_changes(const Mesh &mesh,
                                         unsigned int seed,
                                         double n_refined,
                                         double coarsened,
                                         unsigned int extra_levels);
} // namespace helicity_mhd::test
