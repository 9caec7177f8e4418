// The library's errors and identifiers in C++. It is private, since only these readers see hdf5.h.
#pragma once

#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>

#include <hdf5.h>

#include <filesystem>
#include <vector>

namespace helicity_mhd::hdf5
{
/// The library reports a failure by a negative number, and keeps its cause on a stack.
template <typename Result>
Result check(const Result result)
{
  if (result >= 0)
    return result;
  std::string cause;
  const auto innermost = [](unsigned int, const H5E_error2_t *error, void *text) -> herr_t {
    if (auto &found = *static_cast<std::string *>(text); found.empty() && error->desc)
      found = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &cause);
  throw InputError(text::starts_with(cause, "truncated file")
                     ? "the file is truncated: it is shorter than its HDF5 header claims"
                     : "the file is damaged or truncated: HDF5 reports '" + cause + "'");
}

class Handle
{
public:
  Handle(const hid_t id)
    : id(check(id))
  {}
  Handle(const Handle &) = delete;
  ~Handle() { H5Idec_ref(id); }
  operator hid_t() const { return id; }

private:
  hid_t id;
};

/// New properties for opening a file.
inline hid_t file_access([[maybe_unused]] const bool may_lock)
{
  const hid_t access = check(H5Pcreate(H5P_FILE_ACCESS));
  check(H5Pset_fapl_sec2(access));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  if (!may_lock)
    check(H5Pset_file_locking(access, false, true));
#endif
  return access;
}

/// New properties for opening an object, which may lie behind a link to another file.
inline hid_t object_access()
{
  const hid_t access = check(H5Pcreate(H5P_DATASET_ACCESS));
  check(H5Pset_elink_fapl(access, Handle(file_access(false))));
  return access;
}

inline hid_t open_for_reading(const std::filesystem::path &path)
{
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  // Many parallel file systems have no locks. But if the library has already opened this file as a
  // source of another, it insists on the locks that it took then.
  const Handle without_locks(file_access(false)), with_locks(file_access(true));
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, without_locks);
  return file >= 0 ? file : check(H5Fopen(path.c_str(), H5F_ACC_RDONLY, with_locks));
}

/// For the library's functions that fill a buffer with a name, and return its length.
template <typename Get>
std::string name_from(const Get &get)
{
  std::string name(check(get(nullptr, 0)), '\0');
  check(get(name.data(), name.size() + 1));
  return name;
}

inline std::filesystem::path file_of(const hid_t object)
{
  return name_from([&](char *to, const std::size_t size) { return H5Fget_name(object, to, size); });
}

using Sizes = std::vector<hsize_t>;

inline Sizes lengths_of(const hid_t space)
{
  Sizes lengths(check(H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, lengths.data(), nullptr));
  return lengths;
}

/// These two make a new dataspace, for a Handle.
inline hid_t space_of(const Sizes &lengths)
{
  return H5Screate_simple(static_cast<int>(lengths.size()), lengths.data(), nullptr);
}

inline hid_t box_in(const hid_t space, const Sizes &start, const Sizes &count)
{
  const hid_t box = check(H5Scopy(space));
  if (!count.empty())
    check(H5Sselect_hyperslab(box, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  return box;
}
} // namespace helicity_mhd::hdf5
