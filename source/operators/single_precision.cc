#include <helicity_mhd/kernels/exterior_calculus.h>
#include <helicity_mhd/kernels/gather_scatter.h>
#include <helicity_mhd/operators/single_precision.h>

namespace helicity_mhd
{
using namespace kernels;

namespace
{
dealii::IndexSet widen(const dealii::IndexSet &set, const unsigned int width)
{
  dealii::IndexSet result(set.size() * width);
  for (auto interval = set.begin_intervals(); interval != set.end_intervals(); ++interval)
    result.add_range(*interval->begin() * width, (interval->last() + 1) * width);
  return result;
}

template <int p, bool bundled, typename Kernel>
inline void visit_cells(const DeRhamComplex &complex,
                        const unsigned int n_fields,
                        float *out,
                        const float *in,
                        const Kernel &kernel)
{
  using V = Simd<float>;
  for (std::size_t first = 0; first < complex.geometry.n_cells; first += width_of<V>)
  {
    const auto cell = complex.geometry.metric<p, V>(first);
    const std::uint32_t *index =
      &complex.edges.numbering.indices[interleaved(first, 0, EdgeField<p, V>::size)];
    if constexpr (bundled)
    {
      EdgeField<p, V> fields[bundle_size];
      gather(in, index, fields);
      for (unsigned int f = 0; f < n_fields; ++f)
        fields[f] = kernel(cell, fields[f], f);
      scatter_add(fields, index, out);
    }
    else
    {
      EdgeField<p, V> field;
      gather(in, index, field);
      scatter_add(kernel(cell, field, 0), index, out);
    }
  }
}

template <bool bundled, typename... Arguments>
[[gnu::flatten]] void visit_cells_inlined(const Arguments &...arguments)
{
  visit_cells<1, bundled>(arguments...);
}
} // namespace

SinglePrecisionOperators::SinglePrecisionOperators(const DeRhamComplex &complex,
                                                   const unsigned int width)
  : width(width)
  , complex(complex)
  , partitioner(complex.edges.numbering.partitioner)
{
  if (width > 1)
    partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
      widen(partitioner->locally_owned_range(), width),
      widen(partitioner->ghost_indices(), width),
      complex.communicator());
}

template <typename Kernel>
void SinglePrecisionOperators::loop(const unsigned int n_fields,
                                    FloatVector &out,
                                    FloatVector &in,
                                    const Kernel &kernel) const
{
  const auto run = [&](auto entry) {
    using Entry = decltype(entry);
    constexpr bool bundled = std::is_same_v<Entry, Bundle>;
    complex.edges.fill_slots<Entry>(in.begin());
    with_degree(complex.degree, [&](auto p) {
      if constexpr (p == 1)
        visit_cells_inlined<bundled>(complex, n_fields, out.begin(), in.begin(), kernel);
      else
        visit_cells<p, bundled>(complex, n_fields, out.begin(), in.begin(), kernel);
    });
    complex.edges.clear_slots<Entry>(in.begin());
    complex.edges.fold_slots<Entry>(out.begin());
  };

  in.update_ghost_values();
  if (width == 1)
    run(float{});
  else
    run(Bundle{});
  in.zero_out_ghost_values();
  out.compress(dealii::VectorOperation::add);
}

void SinglePrecisionOperators::add_mass_and_curl_curl(const std::vector<float> &tau,
                                                      FloatVector &out,
                                                      FloatVector &in) const
{
  loop(static_cast<unsigned int>(tau.size()),
       out,
       in,
       [&](const auto &cell, const auto &v, const unsigned int f) {
         auto result = cell.mass(v);
         if (tau[f] != 0)
           result += curl_transpose(cell.mass(tau[f] * curl(v)));
         return result;
       });
}

void SinglePrecisionOperators::add_cell_inverses(const unsigned int n_fields,
                                                 FloatVector &out,
                                                 FloatVector &in) const
{
  loop(n_fields, out, in, [](const auto &cell, const auto &v, unsigned int) {
    return cell.scaled_inverse_mass(v);
  });
}
} // namespace helicity_mhd
