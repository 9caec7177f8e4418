#include <helicity_mhd/box/box_planes.h>
#include <helicity_mhd/de_rham/float_range.h>

#include <numeric>

namespace helicity_mhd
{
namespace
{
Messages in_a_row(std::vector<int> counts)
{
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  return {std::move(counts), std::move(starts)};
}

struct Destination
{
  std::uint32_t rank, place;
};

std::vector<Destination>
find_destinations(const Space &space, const BoxGrid &grid, const PlaneLayout &layout)
{
  std::vector<std::uint32_t> rank_of_plane;
  for (std::uint32_t r = 0; r + 1 < layout.first_plane.size(); ++r)
    rank_of_plane.resize(layout.first_plane[r + 1], r);
  std::array<std::size_t, 3> order{};
  for (std::size_t a = 0; a < 3 && space.basis.form == Form::edge; ++a)
    order[layout.directions[a]] = a;

  std::vector<Destination> destinations(space.numbering.n_unknowns);
  for (unsigned int i = 0; i < space.basis.size; ++i)
  {
    const kernels::TensorIndex at = space.basis.index(i);
    for (std::size_t cell = 0; cell < space.n_cells; ++cell)
    {
      const std::uint32_t entry = space.numbering.unique_indices(cell, i);
      AssertThrow(entry <= destinations.size(), dealii::ExcMessage("A box has no reversed signs."));
      if (entry == destinations.size())
        continue;
      const auto along = [&](const std::size_t a) {
        const int d = static_cast<int>(layout.directions[a]);
        return grid.axes[d].position(kernels::is_continuous(space.basis.form, at.component, d),
                                     grid.cells[cell][d],
                                     at.along[d]);
      };
      const std::uint32_t r = rank_of_plane[along(2)];
      const std::size_t plane =
        order[at.component] * layout.n_planes(r) + along(2) - layout.first_plane[r];
      destinations[entry] = {r,
                             static_cast<std::uint32_t>(plane * layout.plane_size +
                                                        along(1) * layout.row_size + along(0))};
    }
  }
  return destinations;
}
} // namespace

void exchange(const void *sent,
              const Messages &to,
              void *received,
              const Messages &from,
              MPI_Comm communicator,
              MPI_Datatype type)
{
  MPI_Alltoallv(sent,
                to.counts.data(),
                to.starts.data(),
                type,
                received,
                from.counts.data(),
                from.starts.data(),
                type,
                communicator);
}

PlaneLayout::PlaneLayout(const BoxGrid &grid, MPI_Comm communicator)
  : communicator(communicator)
  , rank(dealii::Utilities::MPI::this_mpi_process(communicator))
{
  // The ranks share the longest direction, and the next longest fills the registers.
  const auto size = [&](const std::size_t a) { return grid.axes[directions[a]].size(); };
  for (const std::size_t a : {0, 1})
    if (size(a) > size(2))
      std::swap(directions[a], directions[2]);
  if (size(1) > size(0))
    std::swap(directions[0], directions[1]);
  row_size = kernels::padded(size(0));
  n_rows = size(1);
  plane_size = n_rows * row_size;

  const std::size_t n_ranks = dealii::Utilities::MPI::n_mpi_processes(communicator);
  for (std::size_t r = 0; r <= n_ranks; ++r)
  {
    first_plane.push_back(size(2) * r / n_ranks);
    first_column.push_back(kernels::padded(plane_size * r / n_ranks));
  }
}

BoxPlanes::BoxPlanes(const Space &space, const BoxGrid &grid, const PlaneLayout &layout)
  : layout(layout)
  , n_unknowns(space.numbering.n_unknowns)
{
  const std::vector<Destination> destinations = find_destinations(space, grid, layout);
  std::vector<int> counts(layout.first_plane.size() - 1), incoming = counts;
  for (const Destination &destination : destinations)
    counts[destination.rank] += destination.rank != layout.rank;
  MPI_Alltoall(counts.data(), 1, MPI_INT, incoming.data(), 1, MPI_INT, layout.communicator);
  to_planes = in_a_row(counts);
  from_owners = in_a_row(incoming);

  sent.resize(to_planes.starts.back());
  sent_entries.resize(sent.size());
  written = taken = std::vector<float>(n_unknowns + from_owners.starts.back() + 1);
  places.assign(kernels::n_components(space.basis.form) * layout.n_planes(layout.rank) *
                  layout.plane_size,
                static_cast<std::uint32_t>(taken.size() - 1));

  std::vector<std::uint32_t> theirs(sent.size()), ours(from_owners.starts.back());
  std::vector<int> next = to_planes.starts;
  for (std::uint32_t entry = 0; entry < n_unknowns; ++entry)
    if (const auto [r, place] = destinations[entry]; r == layout.rank)
      places[place] = entry;
    else
    {
      sent_entries[next[r]] = entry;
      theirs[next[r]++] = place;
    }
  exchange(theirs.data(), to_planes, ours.data(), from_owners, layout.communicator, MPI_UINT32_T);
  for (std::size_t k = 0; k < ours.size(); ++k)
    places[ours[k]] = static_cast<std::uint32_t>(n_unknowns + k);
}

double BoxPlanes::take(const Vector &load, const double factor)
{
  return largest_of(n_unknowns,
                    [factor, in = load.begin(), out = taken.data()](const std::size_t i) {
                      out[i] = static_cast<float>(factor * in[i]);
                      return in[i];
                    });
}

void BoxPlanes::send_to_planes()
{
  for (std::size_t k = 0; k < sent.size(); ++k)
    sent[k] = taken[sent_entries[k]];
  exchange(sent.data(), to_planes, &taken[n_unknowns], from_owners, layout.communicator);
}

void BoxPlanes::read(const std::size_t component, const std::size_t plane, float *values) const
{
  using V = kernels::Simd<float>;
  const std::size_t size = layout.plane_size;
  const std::uint32_t *place = &places[(component * layout.n_planes(layout.rank) + plane) * size];
  const float *source = taken.data();
  for (std::size_t i = 0; i < size; i += kernels::width_of<V>)
    kernels::store(
      kernels::gather_lanes<V>(source, place + i, std::make_index_sequence<kernels::width_of<V>>()),
      values + i);
}

void BoxPlanes::write(const std::size_t component, const std::size_t plane, const float *values)
{
  const std::size_t size = layout.plane_size;
  const std::uint32_t *place = &places[(component * layout.n_planes(layout.rank) + plane) * size];
  float *destination = written.data();
#pragma GCC unroll 8
  for (std::size_t i = 0; i < size; ++i)
    destination[place[i]] = values[i];
}

double BoxPlanes::give(Vector &field, const double factor, const bool adds)
{
  exchange(&written[n_unknowns], from_owners, sent.data(), to_planes, layout.communicator);
  for (std::size_t k = 0; k < sent.size(); ++k)
    written[sent_entries[k]] = sent[k];

  const float *load = taken.data(), *found = written.data();
  double *out = field.begin();
  if (!adds)
  {
#pragma omp simd
    for (std::size_t i = 0; i < n_unknowns; ++i)
      out[i] = factor * found[i];
    return 0;
  }
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
  for (std::size_t i = 0; i < n_unknowns; ++i)
  {
    out[i] += factor * found[i];
    sum += static_cast<double>(found[i]) * load[i];
  }
  return sum;
}
} // namespace helicity_mhd
