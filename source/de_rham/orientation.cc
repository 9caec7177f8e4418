#include <helicity_mhd/de_rham/orientation.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>

namespace helicity_mhd
{
namespace
{
/// Kept, because the higher elements take a second to build.
const dealii::FiniteElement<3> &finite_element(const Form form, const unsigned int degree)
{
  static std::map<std::pair<Form, unsigned int>, std::unique_ptr<dealii::FiniteElement<3>>>
    elements;
  auto &element = elements[{form, degree}];
  if (element)
    return *element;
  if (form == Form::node)
    element = std::make_unique<dealii::FE_Q<3>>(degree);
  else if (form == Form::edge)
    element = std::make_unique<dealii::FE_Nedelec<3>>(degree - 1);
  else // the space of FE_RaviartThomas, whose constructor takes 20 s at degree 4
    element = std::make_unique<dealii::FE_RaviartThomasNodal<3>>(degree - 1);
  return *element;
}
} // namespace

Orientation::Orientation(const Mesh &mesh, const NodalBasis &basis)
  : tria(mesh.triangulation())
  , basis(basis)
  , dof_handler(tria)
  , interior_position(basis.size)
{
  dof_handler.distribute_dofs(finite_element(basis.form, basis.degree));

  std::array<unsigned int, Entity::count> n_dofs{};
  for (unsigned int i = 0; i < basis.size; ++i)
    interior_position[i] = n_dofs[basis.entity(i).number()]++;

  if (tria.is_periodic())
    for (const auto &cell : tria.active_cell_iterators())
      for (unsigned int n = 0; n < Entity::count && !cell->is_artificial(); ++n)
        if (const auto place = tria.periodic_place(cell, Entity::from_number(n));
            place && n_dofs[n] > 0)
        {
          std::vector<Index> indices(n_dofs[n]);
          for (unsigned int k = 0; k < n_dofs[n]; ++k)
            indices[k] = dof_index(cell, Entity::from_number(n), k);
          auto &first = first_image[place->key];
          if (first.empty() || indices < first)
            first = indices;
        }
}

Orientation::Dof Orientation::dof(const Mesh::Triangulation::cell_iterator &cell,
                                  const unsigned int i,
                                  const bool wrap) const
{
  const auto periodic = tria.periodic_place(cell, basis.entity(i));
  const auto [position, sign] = on_entity(cell, i, periodic);
  if (wrap && periodic)
    return {first_image.at(periodic->key)[position], sign};
  return {dof_index(cell, basis.entity(i), position), sign};
}

Orientation::Index Orientation::dof_index(const Mesh::Triangulation::cell_iterator &cell,
                                          const Entity &entity,
                                          const unsigned int position) const
{
  const dealii::DoFHandler<3>::cell_iterator dofs(
    &tria, cell->level(), cell->index(), &dof_handler);
  switch (entity.dimension())
  {
    case 0:
      return dofs->vertex_dof_index(entity.vertex(), position);
    case 1:
      return dofs->line(entity.line())->dof_index(position);
    case 2:
      return dofs->face(entity.face())->dof_index(position);
    default:
      return dofs->dof_index(position);
  }
}

Orientation::Dof
Orientation::on_entity(const Mesh::Triangulation::cell_iterator &cell,
                       const unsigned int i,
                       const std::optional<Mesh::Triangulation::PeriodicPlace> &periodic) const
{
  const Entity &entity = basis.entity(i);
  if (entity.dimension() % 3 == 0)
    return {interior_position[i], 1};

  // The end nodes of a continuous direction belong to lower entities.
  const kernels::TensorIndex at = basis.index(i);
  const auto ends = [&](const int d) {
    return kernels::is_continuous(basis.form, at.component, d) ? 1 : 0;
  };
  const auto count = [&](const int d) { return basis.degree - ends(d); };
  const auto place = [&](const int d, const bool flipped) {
    return static_cast<Index>(flipped ? count(d) - 1 - at.along[d] + ends(d)
                                      : at.along[d] - ends(d));
  };

  const auto direction = static_cast<int>(entity.direction());
  if (entity.dimension() == 1)
  {
    const bool flipped = !periodic && cell->line(entity.line())->vertex_index(0) !=
                                        cell->vertex_index(entity.vertex());
    return {place(direction, flipped), flipped && basis.form == Form::edge ? -1. : 1.};
  }

  // The face's own axes s and t start at one of its corners and follow two of the cell's.
  const auto face = cell->face(entity.face());
  const auto corner = [&](const unsigned int face_vertex) {
    unsigned int v = 0;
    while (cell->vertex_index(v) != face->vertex_index(face_vertex))
      ++v;
    return v;
  };
  const unsigned int origin = periodic ? entity.vertex() : corner(0);
  const int s = periodic ? (direction + (periodic->is_transposed ? 2 : 1)) % 3
                         : static_cast<int>((origin ^ corner(1)) / 2),
            t = 3 - direction - s;
  const bool flip_s = origin >> s & 1U, flip_t = origin >> t & 1U;

  const Index position = place(s, flip_s) + count(s) * place(t, flip_t);
  if (basis.form == Form::node)
    return {position, 1};
  if (basis.form == Form::face)
    return {position, (flip_s != flip_t) == (s == (direction + 1) % 3) ? -1. : 1.};
  if (at.component == s)
    return {position, flip_s ? -1. : 1.};
  return {position + count(s) * count(t), flip_t ? -1. : 1.};
}
} // namespace helicity_mhd
