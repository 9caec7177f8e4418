#include <helicity_mhd/kernels/exterior_calculus.h>
#include <helicity_mhd/operators/single_precision.h>

namespace helicity_mhd::single_precision
{
using namespace kernels;

namespace
{
template <int p, typename Kernel>
inline void visit_cells(const DeRhamComplex &complex,
                        const std::vector<Application> &fields,
                        const Kernel &kernel)
{
  using V = Simd<float>;
  for (std::size_t first = 0; first < complex.geometry.n_cells; first += width_of<V>)
  {
    const auto cell = complex.geometry.metric<p, V>(first);
    const CellIndices indices = complex.edges.numbering.indices.cells<V>(first);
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
void loop(const DeRhamComplex &complex,
          const std::vector<Application> &fields,
          const Kernel &kernel)
{
  unsigned int channel = 0;
  for (const Application &field : fields)
    field.in->update_ghost_values_start(channel++);
  for (const Application &field : fields)
  {
    field.in->update_ghost_values_finish();
    complex.edges.fill_slots(field.in->begin());
  }

  with_degree(complex.degree, [&](auto p) {
    if constexpr (p == 1)
      visit_cells_inlined(complex, fields, kernel);
    else
      visit_cells<p>(complex, fields, kernel);
  });

  for (const Application &field : fields)
  {
    complex.edges.fold_slots(field.out->begin());
    field.out->compress_start(channel++, dealii::VectorOperation::add);
    complex.edges.clear_slots(field.in->begin());
    field.in->zero_out_ghost_values();
  }
  for (const Application &field : fields)
    field.out->compress_finish(dealii::VectorOperation::add);
}
} // namespace

void add_mass_and_curl_curl(const DeRhamComplex &complex, const std::vector<Application> &fields)
{
  loop(complex, fields, [](const auto &cell, const auto &v, const float tau) {
    auto result = cell.mass(v);
    if (tau != 0)
      result += curl_transpose(cell.mass(tau * curl(v)));
    return result;
  });
}

void add_cell_inverses(const DeRhamComplex &complex, const std::vector<Application> &fields)
{
  loop(complex, fields, [](const auto &cell, const auto &v, float) {
    return cell.scaled_inverse_mass(v);
  });
}
} // namespace helicity_mhd::single_precision
