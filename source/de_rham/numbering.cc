#include <helicity_mhd/de_rham/numbering.h>
#include <helicity_mhd/de_rham/orientation.h>
#include <helicity_mhd/kernels/simd.h>

#include <unordered_map>

namespace helicity_mhd
{
namespace
{
using Index = Orientation::Index;
using Dof = Orientation::Dof;
using IndexVector = dealii::LinearAlgebra::distributed::Vector<double>;
constexpr Index none = dealii::numbers::invalid_dof_index;

/// The cells' coefficients in terms of the DoFHandler's indices.
struct Constraints
{
  struct Coefficient
  {
    /// None on a wall and where hanging.
    Index index;
    /// None if the cell can use the unknown as it is.
    Index slot;
    bool is_first = false;
  };

  std::vector<Coefficient> coefficients;
  std::vector<std::vector<Dof>> slots{1};
  /// The rank's unknowns in their new order.
  std::vector<Index> unknowns;
  /// Owned indices that stand for a periodic image, and that image.
  std::vector<std::pair<Index, Index>> images;

  Constraints(const Mesh &mesh,
              const NodalBasis &basis,
              const Orientation &orientation,
              const BoundarySet &constrained)
  {
    const dealii::IndexSet &owned = orientation.locally_owned_dofs();

    std::unordered_map<std::uint64_t, Index> slot_numbers;
    coefficients.reserve(mesh.cells().size() * basis.size);

    const std::vector<unsigned int> on_wall = mesh.entities_on(constrained);
    for (std::size_t c = 0; c < mesh.cells().size(); ++c)
    {
      const OwnedCell &cell = mesh.cells()[c];
      const Orientation::Cell iterator = mesh.triangulation().iterator(cell);
      Orientation::OnCell on_cell(orientation, iterator),
        on_parent(orientation, cell.hanging != 0 ? iterator->parent() : iterator);
      for (unsigned int i = 0; i < basis.size; ++i)
      {
        if (on_wall[c] & basis.entity(i).bit())
        {
          coefficients.push_back({none, 0});
          continue;
        }

        const bool hanging = cell.hanging & basis.entity(i).bit();
        const Dof dof = on_cell.dof(i);
        if (!hanging && mesh.triangulation().is_periodic())
          if (const Index own = on_cell.dof(i, false).index;
              own != dof.index && owned.is_element(own))
            images.emplace_back(own, dof.index);

        if (!hanging && dof.sign > 0)
        {
          coefficients.push_back({dof.index, none});
          continue;
        }

        const auto [slot, is_new] =
          slot_numbers.emplace(2 * std::uint64_t{dof.index} + (dof.sign < 0), slots.size());
        coefficients.push_back({hanging ? none : dof.index, slot->second});
        if (is_new && !hanging)
          slots.push_back({dof});
        else if (is_new)
        {
          // The interpolant of the coarse neighbour's trace, which is the parent's.
          slots.emplace_back();
          for (const auto &[j, weight] : basis.from_parent(cell.name.child_number(), i))
          {
            const Dof coarse = on_parent.dof(j);
            slots.back().push_back({coarse.index, coarse.sign * weight});
          }
        }
      }
    }
    order_unknowns(basis, owned);
  }

  /// Batch by batch, the cells name their unknowns with the lanes side by side. First come the
  /// full registers off the three lower faces, which in uniform blocks leaves only the surface.
  void order_unknowns(const NodalBasis &basis, const dealii::IndexSet &owned)
  {
    std::vector<bool> met(owned.n_elements());
    const auto is_new = [&](const Coefficient &c) {
      return c.index != none && owned.is_element(c.index) && !met[owned.index_within_set(c.index)];
    };
    const std::size_t n_cells = coefficients.size() / basis.size;
    for (const bool full_only : {true, false})
      for (std::size_t first = 0; first < n_cells; first += kernels::batch_size)
        for (unsigned int i = 0; i < basis.size; ++i)
        {
          const auto &place = basis.entity(i).place;
          const std::size_t end = std::min(n_cells, first + kernels::batch_size);
          bool wanted = !full_only || place[0] * place[1] * place[2] != 0;
          for (std::size_t cell = first; cell < end && full_only && wanted; ++cell)
            wanted = is_new(coefficients[cell * basis.size + i]);
          for (std::size_t cell = first; cell < end && wanted; ++cell)
            if (Coefficient &c = coefficients[cell * basis.size + i]; is_new(c))
            {
              c.is_first = met[owned.index_within_set(c.index)] = true;
              unknowns.push_back(c.index);
            }
        }
  }
};

dealii::IndexSet index_set(std::vector<Index> indices, const Index size)
{
  std::sort(indices.begin(), indices.end());
  dealii::IndexSet set(size);
  set.add_indices(indices.begin(), std::unique(indices.begin(), indices.end()));
  return set;
}

/// For the DoFHandler's indices that this rank uses: one more than the new index, or 0 on a wall.
/// Only the owner is sure to see all cells round a coarse neighbour's coefficient, so it is asked.
IndexVector new_indices(const Constraints &constraints,
                        const dealii::IndexSet &owned,
                        const Index first,
                        MPI_Comm communicator)
{
  std::vector<Index> foreign;
  const auto need = [&](const Index index) {
    if (!owned.is_element(index))
      foreign.push_back(index);
  };
  for (const auto &coefficient : constraints.coefficients)
    if (coefficient.slot == none)
      need(coefficient.index);
  for (const auto &slot : constraints.slots)
    for (const Dof &dof : slot)
      need(dof.index);

  IndexVector result(owned, index_set(foreign, owned.size()), communicator);
  for (std::size_t k = 0; k < constraints.unknowns.size(); ++k)
    result(constraints.unknowns[k]) = static_cast<double>(first + k + 1);
  result.update_ghost_values();
  for (const auto &[own, image] : constraints.images)
    result(own) = std::as_const(result)(image);
  result.update_ghost_values();
  return result;
}
} // namespace

Numbering::Numbering(const Mesh &mesh, const NodalBasis &basis, const BoundarySet &constrained)
{
  const Orientation orientation(mesh, basis);
  const Constraints constraints(mesh, basis, orientation, constrained);
  MPI_Comm communicator = mesh.communicator();

  n_unknowns = static_cast<std::uint32_t>(constraints.unknowns.size());
  n_global_unknowns = dealii::Utilities::MPI::sum(std::uint64_t{n_unknowns}, communicator);
  const std::uint64_t n_owned = n_unknowns + constraints.slots.size();
  std::uint64_t end = 0;
  MPI_Scan(&n_owned, &end, 1, MPI_UINT64_T, MPI_SUM, communicator);
  const auto first = static_cast<Index>(end - n_owned);
  dealii::IndexSet owned(static_cast<Index>(dealii::Utilities::MPI::max(end, communicator)));
  owned.add_range(first, static_cast<Index>(end));

  const IndexVector renumbering =
    new_indices(constraints, orientation.locally_owned_dofs(), first, communicator);
  const auto renumber = [](const double stored) {
    return stored > 0 ? static_cast<Index>(stored - 1) : none;
  };

  std::vector<Index> ghosts;
  const auto &old_layout = *renumbering.get_partitioner();
  for (unsigned int k = 0; k < old_layout.locally_owned_size() + old_layout.n_ghost_indices(); ++k)
    if (const Index index = renumber(renumbering.local_element(k));
        index != none && (index < first || index >= end))
      ghosts.push_back(index);
  partitioner = std::make_shared<Layout>(owned, index_set(ghosts, owned.size()), communicator);

  slot_begin.push_back(0);
  for (const auto &slot : constraints.slots)
  {
    for (const Dof &dof : slot)
      if (const Index index = renumber(renumbering(dof.index)); index != none)
        terms.push_back({partitioner->global_to_local(index), dof.sign});
    slot_begin.push_back(terms.size());
  }

  std::vector<std::uint32_t> all(kernels::padded(mesh.cells().size()) * basis.size, n_unknowns),
    unique = all;
  for (std::size_t k = 0; k < constraints.coefficients.size(); ++k)
  {
    const auto &coefficient = constraints.coefficients[k];
    const std::size_t place = kernels::interleaved(k / basis.size, k % basis.size, basis.size);
    const bool is_slot = coefficient.slot != none;
    AssertThrow(is_slot || renumbering(coefficient.index) > 0,
                dealii::ExcMessage("The ranks disagree about the mesh's constraints."));
    all[place] = is_slot ? n_unknowns + coefficient.slot
                         : partitioner->global_to_local(renumber(renumbering(coefficient.index)));
    if (coefficient.is_first)
      unique[place] = all[place];
  }
  indices = {std::move(all), basis.size, n_unknowns, basis.form == Form::edge};
  unique_indices = {std::move(unique), basis.size, n_unknowns};
}
} // namespace helicity_mhd
