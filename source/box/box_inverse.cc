#include <helicity_mhd/box/box_inverse.h>

#include <numeric>

namespace helicity_mhd
{
namespace
{
using V = kernels::Simd<float>;
using Triple = std::array<V, 3>;

/// So many columns are taken through all planes at once, in cache.
constexpr std::size_t pencil_width = 48;

V dot(const V *a, const Triple &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

V inverse_or_zero(const V &x)
{
  return x > 0 ? 1 / (x > 0 ? x : V{} + 1) : V{};
}

/// The dense products grow with the length of an axis, and LAPACK's work with its cube.
bool is_fast(const BoxGrid &grid, const unsigned int n_ranks)
{
  // The cube that is always cheap, and what each unknown of the box adds to that allowance.
  constexpr double free_cube = 4e6, cube_per_unknown = 300;
  // Ranks share whole planes, so beyond a few ranks each should get two.
  constexpr double few_ranks = 8, planes_per_rank = 2;
  double total = 1, longest = 0;
  for (const BoxAxis &axis : grid.axes)
  {
    total *= static_cast<double>(axis.size());
    longest = std::max(longest, static_cast<double>(axis.size()));
  }
  return longest <= longest_box_axis &&
         std::pow(longest, 3) <= free_cube + cube_per_unknown * total &&
         n_ranks <= std::max(few_ranks, longest / planes_per_rank);
}

/// Rounding spoils a solution by the root of the condition number.
bool fits_single_precision(const BoxGrid &grid)
{
  // That root is the ratio of the wave numbers. This one leaves float two or three digits.
  constexpr double largest_ratio = 3e4;
  // In the unit of length, so that the squared wave numbers stay far inside float's range.
  constexpr double least_width = 1e-8;
  double lowest = Parameters::infinity, highest = 0;
  for (const BoxAxis &axis : grid.axes)
  {
    const double length = std::accumulate(axis.widths.begin(), axis.widths.end(), 0.),
                 narrowest = *std::min_element(axis.widths.begin(), axis.widths.end());
    if (narrowest < least_width)
      return false;
    lowest = std::min(lowest, axis.derivative_factor / length);
    highest = std::max(highest, axis.derivative_factor * axis.degree * axis.degree / narrowest);
  }
  return highest < largest_ratio * lowest;
}
} // namespace

std::unique_ptr<BoxInverse> BoxInverse::make(const DeRhamComplex &complex)
{
  const std::optional<BoxGrid> grid = BoxGrid::find(complex);
  return grid && is_fast(*grid, dealii::Utilities::MPI::n_mpi_processes(complex.communicator())) &&
             fits_single_precision(*grid)
           ? std::make_unique<BoxInverse>(complex, *grid)
           : nullptr;
}

BoxInverse::BoxInverse(const DeRhamComplex &complex, const BoxGrid &grid)
  : unit(complex.geometry.length_unit())
  , layout(grid, complex.communicator())
  , edges(complex.edges, grid, layout)
  , nodes(complex.nodes, grid, layout)
  , messages(4 * layout.n_planes(layout.rank) * layout.plane_size)
  , columns(4 * layout.first_plane.back() * layout.n_columns(layout.rank))
  , plane(layout.plane_size)
  , other_plane(layout.plane_size)
  , pencils(4 * layout.first_plane.back() * pencil_width)
{
  for (std::size_t a = 0; a < 3; ++a)
    modes[a] = {grid.axes[layout.directions[a]], layout.communicator};
  for (std::size_t k = 0; k < layout.n_columns(layout.rank); ++k)
  {
    const std::size_t entry = layout.first_column[layout.rank] + k, i = entry % layout.row_size;
    const std::vector<double> &in_row = modes[0].wave_numbers;
    wave_numbers[0].push_back(i < in_row.size() ? static_cast<float>(in_row[i]) : 0);
    wave_numbers[1].push_back(static_cast<float>(modes[1].wave_numbers[entry / layout.row_size]));
  }
}

std::vector<BoxInverse::Part> BoxInverse::parts_of(const Form form, const bool inverse_mass)
{
  std::vector<Part> parts;
  for (int c = 0; c < kernels::n_components(form); ++c)
  {
    Part &part =
      parts.emplace_back(Part{form == Form::edge ? &edges : &nodes, parts.size(), {}, {}});
    for (int a = 0; a < 3; ++a)
    {
      const bool continuous = kernels::is_continuous(form, c, a);
      part.forward[a] = &(inverse_mass ? modes[a].inverse_mass : modes[a].from_load)[continuous];
      part.backward[a] = inverse_mass ? nullptr : &modes[a].to_field[continuous];
    }
  }
  return parts;
}

double BoxInverse::take(const Vector *edge_load, const Vector *node_load)
{
  const double factor = scale.fit(layout.communicator, [&](const double trial) {
    return std::max(edge_load ? edges.take(*edge_load, trial) : 0,
                    node_load ? nodes.take(*node_load, trial) : 0);
  });
  if (edge_load)
    edges.send_to_planes();
  if (node_load)
    nodes.send_to_planes();
  return factor;
}

void BoxInverse::copy_plane(const std::size_t n_parts,
                            const std::size_t part,
                            const std::size_t z,
                            const bool to_messages)
{
  for (std::size_t r = 0; r + 1 < layout.first_column.size(); ++r)
  {
    const std::size_t width = layout.n_columns(r);
    float *theirs = r == layout.rank ? columns.data() + layout.first_plane[r] * n_parts * width
                                     : messages.data() + layout.n_planes(layout.rank) * n_parts *
                                                           layout.first_column[r];
    theirs += (z * n_parts + part) * width;
    float *ours = plane.data() + layout.first_column[r];
    std::copy_n(to_messages ? ours : theirs, width, to_messages ? theirs : ours);
  }
}

void BoxInverse::transpose(const std::size_t n_parts, const bool forward)
{
  Messages of_planes, of_columns;
  const std::size_t height = n_parts * layout.n_planes(layout.rank),
                    width = n_parts * layout.n_columns(layout.rank);
  for (std::size_t r = 0; r + 1 < layout.first_column.size(); ++r)
  {
    const std::size_t is_other = r != layout.rank;
    of_planes.counts.push_back(static_cast<int>(is_other * height * layout.n_columns(r)));
    of_planes.starts.push_back(static_cast<int>(height * layout.first_column[r]));
    of_columns.counts.push_back(static_cast<int>(is_other * width * layout.n_planes(r)));
    of_columns.starts.push_back(static_cast<int>(width * layout.first_plane[r]));
  }
  if (forward)
    exchange(messages.data(), of_planes, columns.data(), of_columns, layout.communicator);
  else
    exchange(columns.data(), of_columns, messages.data(), of_planes, layout.communicator);
}

void BoxInverse::to_columns(const std::vector<Part> &parts)
{
  const std::size_t width = layout.row_size;
  for (std::size_t k = 0; k < parts.size(); ++k)
    for (std::size_t z = 0; z < layout.n_planes(layout.rank); ++z)
    {
      const Part &part = parts[k];
      part.planes->read(part.component, z, plane.data());
      part.forward[0]->apply_to_rows(plane.data(), other_plane.data(), layout.n_rows);
      part.forward[1]->combine_rows(other_plane.data(), width, plane.data(), width, width);
      copy_plane(parts.size(), k, z, true);
    }
  transpose(parts.size(), true);
}

void BoxInverse::to_planes(const std::vector<Part> &parts)
{
  transpose(parts.size(), false);
  const std::size_t width = layout.row_size;
  for (std::size_t k = 0; k < parts.size(); ++k)
    for (std::size_t z = 0; z < layout.n_planes(layout.rank); ++z)
    {
      const Part &part = parts[k];
      copy_plane(parts.size(), k, z, false);
      if (part.backward[0] != nullptr)
      {
        part.backward[1]->combine_rows(plane.data(), width, other_plane.data(), width, width);
        part.backward[0]->apply_to_rows(other_plane.data(), plane.data(), layout.n_rows);
      }
      part.planes->write(part.component, z, plane.data());
    }
}

/// @p body turns the parts' loads into their fields, for a register of wave vectors.
template <std::size_t n_parts, typename Body>
void BoxInverse::for_each_mode(const std::vector<Part> &parts, const Body &body)
{
  to_columns(parts);
  const std::size_t height = layout.first_plane.back(), n = layout.n_columns(layout.rank);
  for (std::size_t first = 0; first < n; first += pencil_width)
  {
    const std::size_t width = std::min(pencil_width, n - first);
    const auto pencil = [&](const std::size_t k) { return &pencils[k * height * width]; };
    for (std::size_t k = 0; k < n_parts; ++k)
      parts[k].forward[2]->combine_rows(
        &columns[k * n + first], n_parts * n, pencil(k), width, width);

    for (std::size_t z = 0; z < height; ++z)
      for (std::size_t i = 0; i < width; i += kernels::width_of<V>)
      {
        V values[n_parts];
        for (std::size_t k = 0; k < n_parts; ++k)
          values[k] = kernels::load<V>(pencil(k) + z * width + i);
        body(values,
             Triple{kernels::load<V>(&wave_numbers[0][first + i]),
                    kernels::load<V>(&wave_numbers[1][first + i]),
                    V{} + static_cast<float>(modes[2].wave_numbers[z])});
        for (std::size_t k = 0; k < n_parts; ++k)
          kernels::store(values[k], pencil(k) + z * width + i);
      }

    for (std::size_t k = 0; k < n_parts; ++k)
      parts[k].backward[2]->combine_rows(
        pencil(k), width, &columns[k * n + first], n_parts * n, width);
  }
  to_planes(parts);
}

/// M1 is a tensor product itself, so its inverse needs no modes.
void BoxInverse::apply_inverse_mass()
{
  const std::vector<Part> parts = parts_of(Form::edge, true);
  to_columns(parts);
  const std::size_t height = layout.first_plane.back(), n = layout.n_columns(layout.rank);
  for (std::size_t k = 0; k < 3; ++k)
    for (std::size_t first = 0; first < n; first += pencil_width)
    {
      const std::size_t width = std::min(pencil_width, n - first);
      float *column = &columns[k * n + first];
      parts[k].forward[2]->combine_rows(column, 3 * n, pencils.data(), width, width);
      for (std::size_t z = 0; z < height; ++z)
        std::copy_n(&pencils[z * width], width, column + z * 3 * n);
    }
  to_planes(parts);
}

double
BoxInverse::add_edge_solution(const double alpha, const double beta, Vector &x, const Vector &rhs)
{
  [[maybe_unused]] const FlushSubnormals flush;
  const double factor = take(&rhs, nullptr), sum = alpha + beta / unit / unit;
  const auto a = static_cast<float>(alpha / sum), b = static_cast<float>(beta / unit / unit / sum),
             of_gradient = a > 0 ? 1 / a : 0;
  if (beta == 0)
    apply_inverse_mass();
  else
    for_each_mode<3>(parts_of(Form::edge), [=](V *f, const Triple &k) {
      const V squared_k = dot(k.data(), k), potential = dot(f, k) * inverse_or_zero(squared_k),
              of_rest = inverse_or_zero(a + b * squared_k);
      for (std::size_t c = 0; c < 3; ++c)
        f[c] = of_rest * (f[c] - potential * k[c]) + of_gradient * potential * k[c];
    });
  const double back = 1 / (factor * unit * sum);
  return edges.give(x, back, true) * back / factor;
}

void BoxInverse::solve_poisson(Vector &x, const Vector &rhs)
{
  [[maybe_unused]] const FlushSubnormals flush;
  const double factor = take(nullptr, &rhs);
  for_each_mode<1>(parts_of(Form::node),
                   [](V *f, const Triple &k) { *f *= inverse_or_zero(dot(k.data(), k)); });
  nodes.give(x, 1 / (factor * unit), false);
}

void BoxInverse::solve_diffusion(const double tau, Vector &x, const Vector &rhs)
{
  [[maybe_unused]] const FlushSubnormals flush;
  const double factor = take(nullptr, &rhs), sum = 1 + tau / unit / unit;
  for_each_mode<1>(parts_of(Form::node),
                   [a = static_cast<float>(1 / sum),
                    b = static_cast<float>(tau / unit / unit / sum)](V *f, const Triple &k) {
                     *f *= inverse_or_zero(a + b * dot(k.data(), k));
                   });
  nodes.give(x, 1 / (factor * std::pow(unit, 3) * sum), false);
}

void BoxInverse::solve_block(const double tau, BlockVector &x, const BlockVector &rhs)
{
  [[maybe_unused]] const FlushSubnormals flush;
  const double factor = take(&rhs.block(0), &rhs.block(1));
  std::vector<Part> parts = parts_of(Form::edge);
  parts.push_back(parts_of(Form::node)[0]);
  for_each_mode<4>(parts, [b = static_cast<float>(tau / unit / unit)](V *f, const Triple &k) {
    const V squared_k = dot(k.data(), k), inverse = inverse_or_zero(squared_k);
    const V of_force = dot(f, k) * inverse, of_constraint = f[3] * inverse,
            of_rest = 1 / (1 + b * squared_k);
    for (std::size_t c = 0; c < 3; ++c)
      f[c] = of_rest * (f[c] - of_force * k[c]) + of_constraint * k[c];
    f[3] = of_force - of_constraint;
  });
  edges.give(x.block(0), 1 / (factor * unit), false);
  nodes.give(x.block(1), 1 / (factor * unit), false);
}
} // namespace helicity_mhd
