#include <helicity_mhd/kernels/exterior_calculus.h>
#include <helicity_mhd/kernels/grid_scale.h>
#include <helicity_mhd/operators/single_precision.h>

namespace helicity_mhd::single_precision
{
using namespace kernels;

namespace
{
template <int p, typename Kernel>
inline void visit_cells(const Geometry &geometry,
                        const Space &space,
                        const std::vector<Application> &fields,
                        const Kernel &kernel)
{
  using V = Simd<float>;
  for (std::size_t first = 0; first < geometry.n_cells; first += width_of<V>)
  {
    const auto cell = geometry.metric<p, V>(first);
    const CellIndices indices = space.numbering.indices.cells<V>(first);
    for (const Application &field : fields)
    {
      EdgeField<p, V> values;
      gather(field.in->begin(), indices, values);
      scatter_add(kernel(cell, values, field.tau), indices, field.out->begin());
    }
  }
}

template <typename... Arguments>
[[gnu::flatten]] void visit_cells_inlined(const Arguments &...arguments)
{
  visit_cells<1>(arguments...);
}

template <typename Kernel>
void loop(const Geometry &geometry, const std::vector<Application> &fields, const Kernel &kernel)
{
  const Space &space = fields.front().in->space();
  derivative_factors = geometry.derivative_factors;
  unsigned int channel = 0;
  for (const Application &field : fields)
  {
    Assert(&field.in->space() == &space && &field.out->space() == &space && field.in != field.out,
           dealii::ExcMessage("The vectors of one pass must be distinct, and of one space."));
    Assert(space.is_clean(*field.in) && space.is_clean(*field.out),
           dealii::ExcMessage("Slots or ghosts are not zero."));
    field.in->update_ghost_values_start(channel++);
  }
  for (const Application &field : fields)
  {
    field.in->update_ghost_values_finish();
    space.fill_slots(field.in->begin());
  }

  with_degree(geometry.degree, [&](auto p) {
    if constexpr (p == 1)
      visit_cells_inlined(geometry, space, fields, kernel);
    else
      visit_cells<p>(geometry, space, fields, kernel);
  });

  for (const Application &field : fields)
  {
    space.fold_slots(field.out->begin());
    field.out->compress_start(channel++, dealii::VectorOperation::add);
    space.clear_slots(field.in->begin());
    field.in->zero_out_ghost_values();
  }
  for (const Application &field : fields)
    field.out->compress_finish(dealii::VectorOperation::add);
}
} // namespace

void add_mass_and_curl_curl(const Geometry &geometry, const std::vector<Application> &fields)
{
  loop(geometry, fields, [](const auto &cell, const auto &v, const float tau) {
    auto result = cell.mass(v);
    if (tau != 0)
      result += curl_transpose(cell.mass(tau * curl(v)));
    return result;
  });
}

void add_curl_curl(const Geometry &geometry, const Application &field)
{
  loop(geometry, {field}, [](const auto &cell, const auto &v, float) {
    return curl_transpose(cell.mass(curl(v)));
  });
}

void add_grid_scale_mass(const Geometry &geometry,
                         const std::vector<float> &weights,
                         const Application &field)
{
  using V = Simd<float>;
  const float *next = weights.data();
  loop(geometry, {field}, [&next](const auto &cell, const auto &v, const float tau) {
    return grid_scale_mass(cell, v, tau * load<V>(std::exchange(next, next + width_of<V>)));
  });
}

void add_cell_inverses(const Geometry &geometry, const std::vector<Application> &fields)
{
  loop(geometry, fields, [](const auto &cell, const auto &v, float) {
    return cell.scaled_inverse_mass(v);
  });
}
} // namespace helicity_mhd::single_precision
