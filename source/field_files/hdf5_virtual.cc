// Gathers a virtual dataset from its sources. The library would skip one that it cannot open.
#include "hdf5_dataset.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace helicity_mhd::hdf5
{
namespace
{
/// As many as the library allows of links. More are taken for a circle.
constexpr unsigned int deepest_nesting = 16;
/// Of one pattern of names. A series has one for each time.
constexpr hsize_t most_sources = 100'000;

/// A regular selection, which may go on for ever along one axis.
struct Pattern
{
  explicit Pattern(const hid_t space)
    : start(lengths_of(space).size())
    , stride(start)
    , count(start)
    , block(start)
  {
    if (H5Sget_select_type(space) != H5S_SEL_HYPERSLABS || H5Sis_regular_hyperslab(space) <= 0)
      return;
    check(H5Sget_regular_hyperslab(space, start.data(), stride.data(), count.data(), block.data()));
    for (std::size_t a = 0; a < start.size(); ++a)
      if (count[a] == H5S_UNLIMITED || block[a] == H5S_UNLIMITED)
        endless = a;
    // One endless block is an endless row of single entries.
    if (endless && block[*endless] == H5S_UNLIMITED)
      stride[*endless] = block[*endless] = 1;
  }

  /// How many of the blocks along the endless axis lie inside @p space.
  hsize_t n_blocks_in(const hid_t space) const
  {
    const hsize_t length = lengths_of(space).at(*endless), end = start[*endless] + block[*endless];
    return length < end ? 0 : (length - end) / stride[*endless] + 1;
  }

  /// Selects @p n of them in a copy of @p space.
  std::shared_ptr<Handle> blocks(const hid_t space, const hsize_t first, const hsize_t n) const
  {
    Sizes from = start, number = count;
    from[*endless] += first * stride[*endless];
    number[*endless] = n;
    const auto part = std::make_shared<Handle>(H5Scopy(space));
    check(H5Sselect_hyperslab(
      *part, H5S_SELECT_SET, from.data(), stride.data(), number.data(), block.data()));
    return part;
  }

  Sizes start, stride, count, block;
  std::optional<std::size_t> endless;
};

/// In the name of a source, %b stands for the number of a block and %% for a per cent sign.
std::string expanded(const std::string &name, const hsize_t block)
{
  std::string result;
  for (std::size_t i = 0; i < name.size(); ++i)
    if (name[i] == '%' && name[++i] == 'b')
      result += std::to_string(block);
    else
      result += name[i];
  return result;
}

/// Where the library looks for a source, in its order.
std::vector<std::filesystem::path> places_of(std::filesystem::path name,
                                             const std::filesystem::path &virtual_file)
{
  if (name == ".")
    return {virtual_file};
  std::vector<std::filesystem::path> places;
  if (name.is_absolute())
    places.push_back(std::exchange(name, name.filename()));
  const std::filesystem::path directory = virtual_file.parent_path();
  const std::string origin = "${ORIGIN}";
  if (const char *prefixes = std::getenv("HDF5_VDS_PREFIX"))
    for (std::string prefix : text::split(prefixes, ':'))
    {
      if (text::starts_with(prefix, origin))
        prefix.replace(0, origin.size(), directory.string() + "/");
      places.push_back(prefix / name);
    }
  std::error_code error;
  places.insert(places.end(),
                {directory / name, name, canonical(virtual_file, error).parent_path() / name});
  return places;
}

hssize_t n_selected(const hid_t space)
{
  return check(H5Sget_select_npoints(space));
}

/// The start and the count of the box round a selection.
std::pair<Sizes, Sizes> bounds_of(const hid_t space)
{
  Sizes start(lengths_of(space).size()), count = start;
  check(H5Sget_select_bounds(space, start.data(), count.data()));
  for (std::size_t a = 0; a < start.size(); ++a)
    count[a] += 1 - start[a];
  return {start, count};
}

bool overlap(const hid_t selection, const Sizes &start, Sizes count)
{
  for (std::size_t a = 0; a < start.size(); ++a)
    count[a] += start[a] - 1;
  return check(H5Sselect_intersect_block(selection, start.data(), count.data())) > 0;
}

/// The entries of @p selection in an array that holds only @p box, whose lengths are @p count.
hid_t within(const hid_t selection, const hid_t box, const Sizes &count)
{
  return H5Sselect_project_intersection(box, Handle(space_of(count)), selection);
}

std::vector<double> gather(const hid_t selection, const std::vector<double> &values)
{
  std::vector<double> list(n_selected(selection));
  check(H5Dgather(selection,
                  values.data(),
                  H5T_NATIVE_DOUBLE,
                  list.size() * sizeof(double),
                  list.data(),
                  nullptr,
                  nullptr));
  return list;
}

void scatter(std::vector<double> list, const hid_t selection, double *values)
{
  const auto give = [](const void **data, std::size_t *bytes, void *from) -> herr_t {
    const auto &all = *static_cast<std::vector<double> *>(from);
    *data = all.data();
    *bytes = all.size() * sizeof(double);
    return 0;
  };
  check(H5Dscatter(give, &list, H5T_NATIVE_DOUBLE, selection, values));
}
} // namespace

void Dataset::list_mappings()
{
  if (depth > deepest_nesting)
    throw InputError("the sources of the virtual dataset " + path + " lead round in a circle");
  std::size_t n = 0;
  check(H5Pget_virtual_count(properties, &n));
  for (std::size_t i = 0; i < n; ++i)
  {
    const std::string file = name_from([&](char *to, const std::size_t size) {
      return H5Pget_virtual_filename(properties, i, to, size);
    }),
                      name = name_from([&](char *to, const std::size_t size) {
                        return H5Pget_virtual_dsetname(properties, i, to, size);
                      });
    Mapping mapping{expanded(file, 0),
                    expanded(name, 0),
                    std::make_shared<Handle>(H5Pget_virtual_vspace(properties, i)),
                    std::make_shared<Handle>(H5Pget_virtual_srcspace(properties, i))};
    const Pattern here(*mapping.here), there(*mapping.there);
    if (!here.endless)
      mappings.push_back(mapping);
    else if (!there.endless)
      for (hsize_t b = 0; b < std::min(here.n_blocks_in(space), most_sources); ++b)
        mappings.push_back(
          {expanded(file, b), expanded(name, b), here.blocks(space, b, 1), mapping.there});
    else if (const auto source = open_source(mapping);
             source && lengths_of(source->space).size() == there.start.size())
    {
      // Both go on as far as the source does.
      mapping.there = there.blocks(source->space, 0, there.n_blocks_in(source->space));
      const hssize_t per_block = n_selected(*here.blocks(space, 0, 1));
      mapping.here = here.blocks(space, 0, n_selected(*mapping.there) / per_block);
      mappings.push_back(mapping);
    }
    else
    {
      mapping.here = here.blocks(space, 0, here.n_blocks_in(space));
      mappings.push_back(mapping);
    }
  }
}

std::unique_ptr<Dataset> Dataset::open_source(const Mapping &mapping) const
{
  for (const std::filesystem::path &place : places_of(mapping.file, file_of(dataset)))
    if (std::error_code error; is_regular_file(place, error))
    {
      const Handle file(with_origin("the source " + place.string() + " of " + path,
                                    [&] { return open_for_reading(place); }));
      if (H5Oexists_by_name(file, mapping.path.c_str(), H5P_DEFAULT) <= 0)
        return nullptr;
      return std::make_unique<Dataset>(file, mapping.path, depth + 1);
    }
  return nullptr;
}

std::string Dataset::read_virtual(const Sizes &start, const Sizes &count, double *values) const
{
  const Handle box(box_in(space, start, count));
  std::string cause;
  hssize_t n_mapped = 0;
  for (const Mapping &mapping : mappings)
  {
    if (!overlap(*mapping.here, start, count))
      continue;
    const std::string origin = "The virtual dataset " + path + " takes values from " +
                               mapping.path +
                               (mapping.file == "." ? "" : " in '" + mapping.file + "'");
    const std::unique_ptr<Dataset> source = open_source(mapping);
    if (!source)
    {
      cause = origin + ", which is missing";
      continue;
    }
    // The file does not keep the lengths of a source.
    const Handle there(
      H5Scopy(H5Sget_select_type(*mapping.there) == H5S_SEL_ALL ? source->space : *mapping.there));
    if (lengths_of(there).size() != lengths_of(source->space).size() ||
        H5Sextent_copy(there, source->space) < 0 || H5Sselect_valid(there) <= 0 ||
        n_selected(there) != n_selected(*mapping.here))
    {
      cause = origin + ", which has another shape than it expects";
      continue;
    }

    const Handle wanted(H5Sselect_project_intersection(*mapping.here, there, box));
    const auto [first, lengths] = bounds_of(wanted);
    const Handle source_box(box_in(source->space, first, lengths));
    std::vector<double> part(n_selected(source_box));
    if (const std::string gap = source->read(first, lengths, part.data()); !gap.empty())
      cause = origin + ". " + gap;
    // The source's own mark for what was not written means nothing to this dataset.
    if (const std::optional<double> fill = chosen_fill_value(source->dataset))
      std::replace(part.begin(), part.end(), *fill, double{NAN});
    scatter(gather(Handle(within(wanted, source_box, lengths)), part),
            Handle(within(*mapping.here, box, count)),
            values);
    n_mapped += n_selected(wanted);
  }
  return cause.empty() && n_mapped < n_selected(box)
           ? "A part of the virtual dataset " + path + " has no source"
           : cause;
}
} // namespace helicity_mhd::hdf5
