#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/mesh/walls.h>

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
struct List
{
  const char *parameter;
  const std::vector<std::string> &names;
  BoundarySet &boundaries;

  bool has_all() const { return std::count(names.begin(), names.end(), "all") > 0; }

  /// All but "all".
  void look_up(const Shape &shape) const
  {
    for (const std::string &name : names)
      if (BoundarySet found = with_origin(std::string("Walls/") + parameter,
                                          [&] { return boundaries_in({name}, shape); });
          name != "all")
        boundaries.merge(found);
  }
};

/// Fills in @p lists that exclude each other, and returns all that they name. The word "all" stands
/// for those of the @p candidates that no other list has.
template <std::size_t n>
BoundarySet
look_up_together(const List (&lists)[n], const Shape &shape, const BoundarySet &candidates)
{
  BoundarySet named;
  for (const List &list : lists)
  {
    list.look_up(shape);
    for (const List *earlier = lists; earlier != &list; ++earlier)
    {
      const BoundarySet both =
        without(list.boundaries, without(list.boundaries, earlier->boundaries));
      if (!both.empty() || (list.has_all() && earlier->has_all()))
        throw InputError(
          fmt::format("Walls/{}: {} is named twice: Walls/{} has it too",
                      list.parameter,
                      text::quote(both.empty() ? "all" : name_of(*both.begin(), shape)),
                      earlier->parameter));
    }
    named.insert(list.boundaries.begin(), list.boundaries.end());
  }
  for (const List &list : lists)
    if (list.has_all())
    {
      list.boundaries.merge(without(candidates, named));
      named.insert(candidates.begin(), candidates.end());
    }
  return named;
}

std::map<unsigned int, double>
find_conductances(const Parameters::Walls &parameters, const Shape &shape, const Walls &walls)
{
  std::map<unsigned int, double> named, others;
  for (const auto &[name, c_w] : parameters.conductance)
  {
    if (name == "all" && walls.pseudo_vacuum.empty())
      throw InputError("'all' stands for the pseudo-vacuum walls, and there are none");
    for (const unsigned int id : name == "all" ? walls.pseudo_vacuum : shape.boundaries_named(name))
      if (walls.pseudo_vacuum.count(id) == 0)
        throw InputError(text::quote(name) +
                         " is not a pseudo-vacuum wall. A thin wall has an "
                         "insulator behind it, so name it in Pseudo-vacuum too");
      else if (!(name == "all" ? others : named).emplace(id, c_w).second)
        throw InputError(text::quote(name_of(id, shape)) + " is named twice");
  }
  named.merge(others);

  std::map<unsigned int, double> positive;
  for (const auto &[id, c_w] : named)
  {
    if (c_w > 0 && walls.moving.count(id) > 0)
      throw InputError(text::quote(name_of(id, shape)) +
                       " is in Walls/Moving, but a thin conducting wall must be at rest");
    if (c_w > 0)
      positive[id] = c_w;
  }
  return positive;
}

/// A body with no open wall leaves its pressure a free constant, and the solvers know of only one.
void check_bodies(const CoarseMesh &mesh, const BoundarySet &closed)
{
  boost::disjoint_sets_with_storage<> sets(mesh.vertices.size());
  for (const auto &cell : mesh.cells)
    for (const unsigned int vertex : cell)
      sets.union_set(cell[0], vertex);
  for (const PeriodicPair &pair : mesh.periodic_pairs)
    sets.union_set(pair.original[0], pair.copy[0]);

  std::set<std::size_t> bodies, open;
  for (const auto &cell : mesh.cells)
    bodies.insert(sets.find_set(cell[0]));
  for (const auto &[face, id] : mesh.boundary_ids)
    if (closed.count(id) == 0)
      open.insert(sets.find_set(face[0]));
  if (bodies.size() > 1 && open != bodies)
    throw InputError(fmt::format(
      "Mesh/File: the mesh falls into {} bodies that do not touch, which is possible only if each "
      "has an open wall. Run them one by one, or join them with BooleanFragments.",
      bodies.size()));
}
} // namespace

BoundarySet without(BoundarySet boundaries, const BoundarySet &others)
{
  for (const unsigned int id : others)
    boundaries.erase(id);
  return boundaries;
}

BoundarySet boundaries_in(const std::vector<std::string> &names, const Shape &shape)
{
  BoundarySet boundaries;
  for (const std::string &name : names)
    if (name == "all" && shape.is_fully_periodic())
      throw InputError("the domain is periodic in all directions, so it has no walls");
    else
      boundaries.merge(name == "all" ? shape.all_boundaries() : shape.boundaries_named(name));
  return boundaries;
}

std::string name_of(const unsigned int boundary, const Shape &shape)
{
  const std::vector<std::string> &names = shape.boundary_names.at(boundary);
  return names.empty() ? "all" : names.front();
}

BoundarySet Walls::outlets() const
{
  return without(pseudo_vacuum, vacuum);
}

Walls::Walls(const Parameters::Walls &parameters, const Shape &shape)
{
  const List lists[] = {{"Slip", parameters.slip, slip},
                        {"No-slip", parameters.no_slip, no_slip},
                        {"Moving", parameters.moving, moving}};
  closed = look_up_together(lists, shape, shape.all_boundaries());
  no_slip.insert(moving.begin(), moving.end());

  const List insulators[] = {{"Pseudo-vacuum", parameters.pseudo_vacuum, pseudo_vacuum},
                             {"Vacuum", parameters.vacuum, vacuum}};
  const BoundarySet named = look_up_together(insulators, shape, closed);
  for (const List &list : insulators)
    if (const BoundarySet open = without(list.boundaries, closed);
        !open.empty() || (list.has_all() && closed.empty()))
      throw InputError(
        fmt::format("Walls/{}: {} is an open wall. Name it in Slip, No-slip or Moving too",
                    list.parameter,
                    text::quote(open.empty() ? "all" : name_of(*open.begin(), shape))));
  for (const unsigned int id : vacuum)
    if (shape.spheres.count(id) == 0)
      throw InputError("Walls/Vacuum: " + text::quote(name_of(id, shape)) +
                       " is not a sphere of a ball or shell. Use Walls/Pseudo-vacuum for it");
  pseudo_vacuum = named;
  conducting = without(closed, pseudo_vacuum);
  conductance =
    with_origin("Walls/Conductance", [&] { return find_conductances(parameters, shape, *this); });
  if (shape.may_have_handles)
    check_bodies(shape.coarse, closed);
}
} // namespace helicity_mhd
