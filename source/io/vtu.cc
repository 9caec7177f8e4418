#include <helicity_mhd/io/vtu.h>

#include <deal.II/base/data_out_base.h>

#include <sstream>

namespace helicity_mhd
{
namespace
{
using namespace dealii;

/// The fields in the terms of DataOutBase.
struct Components
{
  explicit Components(const Snapshot &snapshot)
  {
    for (const auto &[name, n_components] : snapshot.fields)
    {
      if (n_components > 1)
        vectors.emplace_back(names.size(),
                             names.size() + n_components - 1,
                             name,
                             DataComponentInterpretation::component_is_part_of_vector);
      names.insert(names.end(), n_components, name);
    }
  }

  std::vector<std::string> names;
  std::vector<std::tuple<unsigned int,
                         unsigned int,
                         std::string,
                         DataComponentInterpretation::DataComponentInterpretation>>
    vectors;
};

DataOutBase::VtkFlags flags_for(const Snapshot &snapshot)
{
  DataOutBase::VtkFlags flags;
  flags.print_date_and_time = false;
  flags.write_higher_order_cells = snapshot.degree > 1;
  // The name of this enumeration depends on deal.II's version.
  flags.compression_level = decltype(flags.compression_level)::best_speed;
  return flags;
}

void sample(const Snapshot &snapshot,
            const std::size_t cell,
            const unsigned int n_components,
            DataOutBase::Patch<3, 3> &patch)
{
  const unsigned int n = snapshot.degree + 1;
  patch.reference_cell = ReferenceCells::Hexahedron;
  patch.n_subdivisions = snapshot.degree;

  // A patch keeps its points as three more rows after the values.
  patch.points_are_available = true;
  patch.data.reinit(n_components + 3, n * n * n);
  snapshot.sample_cell(cell, &patch.data(n_components, 0), &patch.data(0, 0));

  for (unsigned int v = 0; v < 8; ++v)
  {
    const unsigned int corner = snapshot.degree * (v % 2 + n * (v / 2 % 2) + n * n * (v / 4));
    for (unsigned int d = 0; d < 3; ++d)
      patch.vertices[v][d] = patch.data(n_components + d, corner);
  }
}
} // namespace

std::string
vtu_piece(const Snapshot &snapshot, const std::size_t begin, const std::size_t end, double time)
{
  const Components components(snapshot);
  std::vector<DataOutBase::Patch<3, 3>> patches(end - begin);
  for (unsigned int i = 0; i < patches.size(); ++i)
  {
    patches[i].patch_index = i;
    sample(snapshot, begin + i, components.names.size(), patches[i]);
  }

  DataOutBase::VtkFlags flags = flags_for(snapshot);
  flags.time = time;
  std::ostringstream out;
  DataOutBase::write_vtu(patches, components.names, components.vectors, flags, out);
  return out.str();
}

std::string pvtu_record(const Snapshot &snapshot, const std::vector<std::string> &pieces)
{
  const Components components(snapshot);
  std::ostringstream out;
  DataOutBase::write_pvtu_record(
    out, pieces, components.names, components.vectors, flags_for(snapshot));
  return out.str();
}
} // namespace helicity_mhd
