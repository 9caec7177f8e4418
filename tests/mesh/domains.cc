#include "domains.h"

#include <random>

#include "../input/mesh_samples.h"

namespace helicity_mhd::test
{
namespace
{
using namespace samples;
using Geometry = Parameters::Mesh::Geometry;

bool near(const double a, const double b)
{
  return std::abs(a - b) < 1e-10;
}

Domain box(const std::array<unsigned int, 3> &cells, const std::array<bool, 3> &periodic)
{
  Parameters::Mesh parameters;
  parameters.cells = cells;
  parameters.periodic = periodic;
  Domain domain{make_shape(on_mesh(parameters)), {}};
  for (unsigned int d = 0; d < 3; ++d)
    if (!periodic[d])
    {
      domain.is_on["xyz"[d] + std::string("_min")] = [d](const Point &x) { return near(x[d], 0); };
      domain.is_on["xyz"[d] + std::string("_max")] = [d](const Point &x) { return near(x[d], 1); };
    }
  return domain;
}

Domain turned(Domain domain)
{
  std::mt19937 generator(3);
  CoarseMesh &mesh = domain.shape.coarse;
  for (unsigned int c = 0; c < mesh.cells.size(); ++c)
    for (unsigned int turn = 0; turn < 5; ++turn)
    {
      const unsigned int a = generator() % 3, b = (a + 1) % 3;
      std::array<unsigned int, 8> cell;
      for (unsigned int v = 0; v < 8; ++v)
        cell[v] =
          mesh.cells[c][(v & ~(1U << a | 1U << b)) | (v >> b & 1U) << a | (~v >> a & 1U) << b];
      mesh.turn_cell(c, cell);
    }
  return domain;
}

Domain curved(const Geometry geometry, const bool periodic = false)
{
  Parameters::Mesh parameters;
  parameters.geometry = geometry;
  parameters.radius = 1;
  parameters.length = 2;
  parameters.major_radius = 1.5;
  parameters.periodic[2] = periodic;
  Domain domain{make_shape(on_mesh(parameters)), {}};
  if (geometry == Geometry::ball)
    domain.is_on["surface"] = [](const Point &x) { return near(norm(x), 1); };
  else if (geometry == Geometry::torus)
    domain.is_on["surface"] = [](const Point &x) {
      return near(std::hypot(std::hypot(x[0], x[1]) - 1.5, x[2]), 1);
    };
  else
    domain.is_on["side"] = [](const Point &x) { return near(std::hypot(x[0], x[1]), 1); };
  if (geometry == Geometry::cylinder && !periodic)
  {
    domain.is_on["z_min"] = [](const Point &x) { return near(x[2], -1); };
    domain.is_on["z_max"] = [](const Point &x) { return near(x[2], 1); };
  }
  return domain;
}

/// Three cubes in an L. The one in the corner touches "riser" only along a line.
Domain step()
{
  GmshFile file = GmshFile().cube().cube({1, 0, 0}).cube({0, 1, 0});
  for (const int group : {4, 9})
    file.face(group, {{1, 1, 0}, {1, 2, 0}, {1, 2, 1}, {1, 1, 1}});
  file.face(9, {{1, 1, 0}, {2, 1, 0}, {2, 1, 1}, {1, 1, 1}});
  file.face(2, {{1, 0, 0}, {1, 1, 0}, {1, 1, 1}, {1, 0, 1}});
  file.more_sections = "$PhysicalNames\n2\n2 4 \"riser\"\n2 2 \"inside\"\n$EndPhysicalNames\n";

  const auto riser = [](const Point &x) { return near(x[0], 1) && x[1] >= 1; };
  const auto both = [=](const Point &x) { return riser(x) || (near(x[1], 1) && x[0] >= 1); };
  return turned({shape_of_file(file.text()), {{"riser", riser}, {"9", both}}});
}

/// The unit cube in six tetrahedra, with names for the bottom and for half of the top.
Domain tetrahedra()
{
  const Point ring[] = {{1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 1, 1}, {0, 0, 1}, {1, 0, 1}};
  GmshFile file;
  file.node({7, 7, 7});
  file.face(1, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}}).face(1, {{0, 0, 0}, {0, 1, 0}, {1, 1, 0}});
  file.face(2, {{0, 0, 1}, {1, 0, 1}, {1, 1, 1}});
  for (unsigned int i = 0; i < 6; ++i)
    file.elements.push_back({4,
                             {file.node({0, 0, 0}),
                              file.node(ring[i]),
                              file.node(ring[(i + 1) % 6]),
                              file.node({1, 1, 1})}});
  return {shape_of_file(file.text()),
          {{"1", [](const Point &x) { return near(x[2], 0); }},
           {"2", [](const Point &x) { return near(x[2], 1) && x[0] > x[1] - 1e-10; }}}};
}

/// Its edges have no common directions. One face is named, and known by a lattice of its points.
Domain twisted()
{
  const CoarseMesh ring = twisted_ring();
  GmshFile file;
  for (const auto &cell : ring.cells)
  {
    file.elements.push_back({5, {}});
    for (const unsigned int v : {0, 1, 3, 2, 4, 5, 7, 6})
      file.elements.back().second.push_back(file.node(ring.vertices[cell[v]]));
  }
  const auto corner = [&](const unsigned int v) { return ring.vertices[ring.cells[3][v]]; };
  file.face(5, {corner(1), corner(3), corner(7), corner(5)});

  std::vector<Point> lattice;
  for (unsigned int i = 0; i <= 16; ++i)
    for (unsigned int j = 0; j <= 16; ++j)
    {
      const double s = i / 16., t = j / 16.;
      lattice.push_back((1 - t) * ((1 - s) * corner(1) + s * corner(3)) +
                        t * ((1 - s) * corner(5) + s * corner(7)));
    }
  const auto is_on = [lattice](const Point &x) {
    return std::any_of(
      lattice.begin(), lattice.end(), [&](const Point &y) { return dot(x - y, x - y) < 1e-20; });
  };
  return {shape_of_file(file.text()), {{"5", is_on}}};
}

Domain layers()
{
  return {shape_from_gmsh("layers"),
          {{"floor", [](const Point &x) { return near(x[2], 0); }},
           {"lid", [](const Point &x) { return near(x[2], 1); }}}};
}

/// Each eighth of its wall is a parabola, of which this is the equation.
Domain curved_pipe()
{
  const auto is_on = [](const Point &x) {
    const double half = M_PI / 8, angle = std::remainder(std::atan2(x[1], x[0]) - half, 2 * half);
    const double r = std::hypot(x[0], x[1]), along = r * std::sin(angle) / std::sin(half);
    return std::abs(r * std::cos(angle) - 1 + (1 - std::cos(half)) * along * along) < 1e-7;
  };
  return turned({shape_from_gmsh("pipe"), {{"side", is_on}}});
}

/// A square that makes a quarter turn in one period, so that it has to be subdivided.
Domain twisted_duct()
{
  GmshFile file;
  for (const double z : {0, 1, 2})
    file.cube({-0.5, -0.5, z});
  for (Point &x : file.nodes)
  {
    const double c = std::cos(M_PI / 6 * x[2]), s = std::sin(M_PI / 6 * x[2]);
    x = {c * x[0] - s * x[1], s * x[0] + c * x[1], x[2]};
  }
  file.more_sections = "$Periodic\n1\n2 2 1\n4\n13 2\n14 3\n15 4\n16 1\n$EndPeriodic\n";
  return {shape_of_file(file.text()), {}};
}
} // namespace

Shape shape_from_gmsh(const std::string &name)
{
  return shape_of_file(read_data_file(SOURCE_DIR "/tests/data/gmsh/" + name + ".msh", 1'000'000));
}

Shape shape_of_file(const std::string &text)
{
  Parameters::Mesh parameters;
  parameters.geometry = Geometry::file;
  return make_shape(on_mesh(parameters), [&](const auto &, auto) { return text; });
}

Domain make_domain(const std::string &name)
{
  const std::map<std::string, Domain (*)()> makers = {
    {"box",
     [] {
       return box({3, 2, 2}, {});
     }},
    {"turned",
     [] {
       return turned(box({3, 2, 2}, {}));
     }},
    {"slab",
     [] {
       return box({4, 2, 2}, {true, true, false});
     }},
    {"channel",
     [] {
       return box({2, 1, 3}, {false, true, false});
     }},
    {"periodic",
     [] {
       return box({4, 4, 4}, {true, true, true});
     }},
    {"thin",
     [] {
       return box({3, 1, 2}, {true, true, true});
     }},
    {"single",
     [] {
       return box({1, 1, 1}, {true, true, true});
     }},
    {"ball", [] { return curved(Geometry::ball); }},
    {"cylinder", [] { return curved(Geometry::cylinder); }},
    {"pipe", [] { return curved(Geometry::cylinder, true); }},
    {"torus", [] { return curved(Geometry::torus); }},
    {"step", step},
    {"tetrahedra", tetrahedra},
    {"twisted", twisted},
    {"turned_periodic",
     [] {
       return turned(box({3, 1, 2}, {true, true, true}));
     }},
    {"periodic_tetrahedra",
     [] {
       return Domain{shape_from_gmsh("tetrahedra"), {}};
     }},
    {"layers", layers},
    {"curved_pipe", curved_pipe},
    {"twisted_duct", twisted_duct}};
  return makers.at(name)();
}

double draw(const unsigned int seed, const CellName &name)
{
  std::seed_seq sequence{
    seed, name.coarse_cell, name.level, name.offset[0], name.offset[1], name.offset[2]};
  std::uint32_t bits = 0;
  sequence.generate(&bits, &bits + 1);
  return std::ldexp(bits, -32);
}

std::vector<Mesh::Change> random_changes(const Mesh &mesh,
                                         const unsigned int seed,
                                         const double n_refined,
                                         const double coarsened,
                                         const unsigned int extra_levels)
{
  const unsigned int coarsest = mesh.shape().starting_level;
  std::vector<Mesh::Change> changes;
  for (const OwnedCell &cell : mesh.cells())
  {
    CellName family = cell.name;
    for (unsigned int &offset : family.offset)
      offset /= 2;
    if (cell.name.level < coarsest + extra_levels &&
        draw(2 * seed, cell.name) * static_cast<double>(mesh.n_global_cells()) < n_refined)
      changes.push_back(Mesh::Change::refine);
    else if (cell.name.level > coarsest && draw(2 * seed + 1, family) < coarsened)
      changes.push_back(Mesh::Change::coarsen);
    else
      changes.push_back(Mesh::Change::keep);
  }
  return changes;
}
} // namespace helicity_mhd::test
