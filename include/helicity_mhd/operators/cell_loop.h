// The matrix-free loop. Its body sees whole fields on a register's worth of cells:
//
//   cell_loop(complex, std::tuple(edge(u)), std::tuple(edge(load)),
//             [](const auto &cell, const auto &u, auto &load) { load = cell.mass(u); });
//
// Gathering, constraints and the exchange of ghosts happen here. Outputs are overwritten, and no
// vector may be named twice.
#pragma once

#include <helicity_mhd/de_rham/complex.h>
#include <helicity_mhd/kernels/exterior_calculus.h>
#include <helicity_mhd/kernels/gather_scatter.h>

#include <tuple>

namespace helicity_mhd
{
/// Ties a vector to its space.
template <Form form>
class Port
{
public:
  template <int p, typename V>
  using Field = kernels::CellField<form, p, V>;

  /// An empty vector reads as zero.
  explicit Port(const Vector &vector)
    // Slots and ghosts of an input are scratch space, and are zero again after the loop.
    : vector(const_cast<Vector &>(vector))
    , is_empty(vector.size() == 0)
  {}

  /// Visits each unknown in one cell only, and needs no communication. That writes a field on
  /// which the cells agree, or reads a load that is already summed.
  Port once() const
  {
    Port result = *this;
    result.unique = true;
    return result;
  }

  void bind(const DeRhamComplex &complex)
  {
    space = &complex.space(form);
    indices = unique ? &space->numbering.unique_indices : &space->numbering.indices;
  }

  void start_import(const unsigned int channel)
  {
    if (communicates())
      vector.update_ghost_values_start(channel);
  }

  void finish_import()
  {
    if (communicates())
      vector.update_ghost_values_finish();
    if (!is_empty)
      space->fill_slots(vector.begin());
  }

  template <int p, typename V>
  Field<p, V> gather(const std::size_t first) const
  {
    Field<p, V> field;
    if (is_empty)
      field = {};
    else
      kernels::gather(vector.begin(), indices->cells<V>(first), field);
    return field;
  }

  void release()
  {
    if (communicates())
      vector.zero_out_ghost_values();
    if (!is_empty)
      space->clear_slots(vector.begin());
  }

  void clear() { vector = 0; }

  template <typename Load>
  void scatter(const std::size_t first, const Load &load)
  {
    kernels::scatter_add(load, indices->cells<kernels::Simd<double>>(first), vector.begin());
  }

  void start_export(const unsigned int channel)
  {
    space->fold_slots(vector.begin());
    if (communicates())
      vector.compress_start(channel, dealii::VectorOperation::add);
  }

  void finish_export()
  {
    if (communicates())
      vector.compress_finish(dealii::VectorOperation::add);
  }

private:
  bool communicates() const { return !unique && !is_empty; }

  Vector &vector;
  bool is_empty;
  bool unique = false;
  const Space *space = nullptr;
  const IndexTable *indices = nullptr;
};

inline Port<Form::node> node(const Vector &v)
{
  return Port<Form::node>(v);
}
inline Port<Form::edge> edge(const Vector &v)
{
  return Port<Form::edge>(v);
}
inline Port<Form::face> face(const Vector &v)
{
  return Port<Form::face>(v);
}

/// An input of cell-local coefficients.
template <Form form>
struct Broken
{
  const CellValues &values;

  void bind(const DeRhamComplex &) {}
  void start_import(unsigned int) {}
  void finish_import() {}
  void release() {}

  template <int p, typename V>
  kernels::CellField<form, p, V> gather(const std::size_t first) const
  {
    kernels::CellField<form, p, V> field{};
    for (std::size_t lane = 0;
         lane < kernels::width_of<V> && (first + lane) * field.size < values.size();
         ++lane)
      for (int i = 0; i < field.size; ++i)
        field.values[i][lane] = values[(first + lane) * field.size + i];
    return field;
  }
};

namespace internal
{
template <int p, typename Inputs, typename... Outputs, typename Body>
inline void visit_cells(const Geometry &geometry,
                        const Inputs &inputs,
                        std::tuple<Outputs...> &outputs,
                        const Body &body)
{
  using V = kernels::Simd<double>;
  for (std::size_t first = 0; first < geometry.n_cells; first += kernels::width_of<V>)
  {
    const auto with_loads = [&](auto &&...load) {
      std::apply(
        [&](const auto &...input) {
          body(geometry.metric<p, V>(first), input.template gather<p, V>(first)..., load...);
        },
        inputs);
      std::apply([&](auto &...output) { (output.scatter(first, load), ...); }, outputs);
    };
    with_loads(typename Outputs::template Field<p, V>(kernels::Unset())...);
  }
}

/// At degree 1 the kernels are so small that calls between them would dominate.
template <typename... Arguments>
[[gnu::flatten]] void visit_cells_inlined(Arguments &...arguments)
{
  visit_cells<1>(arguments...);
}
} // namespace internal

template <typename Inputs, typename Outputs, typename Body>
void cell_loop(const DeRhamComplex &complex, Inputs inputs, Outputs outputs, const Body &body)
{
  const auto for_all = [](auto &ports, const auto &action) {
    std::apply([&](auto &...port) { (action(port), ...); }, ports);
  };
  unsigned int channel = 0;
  for_all(inputs, [&](auto &port) { port.bind(complex), port.start_import(channel++); });
  for_all(outputs, [&](auto &port) { port.bind(complex), port.clear(); });
  for_all(inputs, [](auto &port) { port.finish_import(); });

  kernels::with_degree(complex.degree, [&](auto p) {
    if constexpr (p == 1)
      internal::visit_cells_inlined(complex.geometry, inputs, outputs, body);
    else
      internal::visit_cells<p>(complex.geometry, inputs, outputs, body);
  });

  for_all(outputs, [&](auto &port) { port.start_export(channel++); });
  for_all(inputs, [](auto &port) { port.release(); });
  for_all(outputs, [](auto &port) { port.finish_export(); });
}
} // namespace helicity_mhd
