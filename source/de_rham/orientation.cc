#include <helicity_mhd/de_rham/orientation.h>

#include <deal.II/base/tensor_product_polynomials.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_poly.h>

namespace helicity_mhd
{
namespace
{
/// An element with as many unknowns on each entity as the basis has, which is all that numbering
/// needs. deal.II's own take up to a second to build.
class CountingElement : public dealii::FE_Poly<3>
{
public:
  explicit CountingElement(const NodalBasis &basis)
    : FE_Poly<3>(dealii::TensorProductPolynomials<3>(
                   dealii::Polynomials::Legendre::generate_complete_basis(0)),
                 dealii::FiniteElementData<3>(count_by_dimension(basis), 1, basis.degree),
                 std::vector<bool>(basis.size),
                 std::vector<dealii::ComponentMask>(basis.size, dealii::ComponentMask(1, true)))
  {}

  std::string get_name() const override { return "CountingElement"; }

  std::unique_ptr<dealii::FiniteElement<3>> clone() const override
  {
    return std::make_unique<CountingElement>(*this);
  }

private:
  static std::vector<unsigned int> count_by_dimension(const NodalBasis &basis)
  {
    constexpr unsigned int n_entities[] = {8, 12, 6, 1};
    std::vector<unsigned int> counts(4);
    for (unsigned int i = 0; i < basis.size; ++i)
      ++counts[basis.entity(i).dimension()];
    for (unsigned int d = 0; d < 4; ++d)
      counts[d] /= n_entities[d];
    return counts;
  }
};
} // namespace

Orientation::Orientation(const Mesh &mesh, const NodalBasis &basis)
  : tria(mesh.triangulation())
  , basis(basis)
  , dof_handler(tria)
  , interior_position(basis.size)
{
  dof_handler.distribute_dofs(CountingElement(basis));

  for (unsigned int i = 0; i < basis.size; ++i)
    interior_position[i] = n_dofs[basis.entity(i).number()]++;

  if (tria.is_periodic())
    for (const auto &cell : tria.active_cell_iterators())
      for (unsigned int n = 0; n < Entity::count && !cell->is_artificial(); ++n)
        if (const auto place = tria.periodic_place(cell, Entity::from_number(n));
            place && n_dofs[n] > 0)
        {
          const std::vector<Index> indices = indices_on(cell, Entity::from_number(n));
          auto &first = first_image[place->key];
          if (first.empty() || indices < first)
            first = indices;
        }
}

std::vector<Orientation::Index> Orientation::indices_on(const Cell &cell,
                                                        const Entity &entity) const
{
  const dealii::DoFHandler<3>::cell_iterator dofs(
    &tria, cell->level(), cell->index(), &dof_handler);
  std::vector<Index> indices(n_dofs[entity.number()]);
  const auto read = [&](const auto &object) {
    for (unsigned int k = 0; k < indices.size(); ++k)
      indices[k] = object->dof_index(k);
  };
  if (entity.dimension() == 0)
    indices[0] = dofs->vertex_dof_index(entity.vertex(), 0);
  else if (entity.dimension() == 1)
    read(dofs->line(entity.line()));
  else if (entity.dimension() == 2)
    read(dofs->face(entity.face()));
  else
    read(dofs);
  return indices;
}

Orientation::OnCell::Frame Orientation::OnCell::find_frame(const Entity &entity) const
{
  const auto periodic = orientation.tria.periodic_place(cell, entity);
  Frame frame{orientation.indices_on(cell, entity),
              periodic ? &orientation.first_image.at(periodic->key) : nullptr};
  if (entity.dimension() == 1)
    frame.flip_s = !periodic && cell->line(entity.line())->vertex_index(0) !=
                                  cell->vertex_index(entity.vertex());
  if (entity.dimension() != 2)
    return frame;

  // The face's own axes s and t start at one of its corners and follow two of the cell's.
  const auto direction = static_cast<int>(entity.direction());
  const auto face = cell->face(entity.face());
  const auto corner = [&](const unsigned int face_vertex) {
    unsigned int v = 0;
    while (cell->vertex_index(v) != face->vertex_index(face_vertex))
      ++v;
    return v;
  };
  const unsigned int origin = periodic ? entity.vertex() : corner(0);
  frame.s = periodic ? (direction + (periodic->is_transposed ? 2 : 1)) % 3
                     : static_cast<int>((origin ^ corner(1)) / 2);
  frame.flip_s = origin >> frame.s & 1U;
  frame.flip_t = origin >> (3 - direction - frame.s) & 1U;
  return frame;
}

Orientation::Dof Orientation::OnCell::dof(const unsigned int i, const bool wrap)
{
  const Entity &entity = orientation.basis.entity(i);
  std::optional<Frame> &frame = frames[entity.number()];
  if (!frame)
    frame = find_frame(entity);
  const auto [position, sign] = on_entity(i, *frame);
  return {(wrap && frame->first_image ? *frame->first_image : frame->indices)[position], sign};
}

Orientation::Dof Orientation::OnCell::on_entity(const unsigned int i, const Frame &frame) const
{
  const NodalBasis &basis = orientation.basis;
  const Entity &entity = basis.entity(i);
  if (entity.dimension() % 3 == 0)
    return {orientation.interior_position[i], 1};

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
  const bool flip_s = frame.flip_s, flip_t = frame.flip_t;
  if (entity.dimension() == 1)
    return {place(direction, flip_s), flip_s && basis.form == Form::edge ? -1. : 1.};

  const int s = frame.s, t = 3 - direction - s;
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
