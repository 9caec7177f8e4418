// Any bytes, as a classic NetCDF file, give either an InputError or a field on the unit cube.
// HDF5's library parses its files by itself, and what follows is common to both formats.

#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/field_files/measured_field.h>

#include <sys/mman.h>

#include <cstdint>
#include <fstream>

namespace helicity_mhd
{
std::unique_ptr<ArrayFile> open_hdf5(const std::filesystem::path &)
{
  throw InputError("not fuzzed");
}
} // namespace helicity_mhd

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace helicity_mhd;
  static const std::string path = "/proc/self/fd/" + std::to_string(memfd_create("field", 0));
  std::ofstream(path, std::ios::binary) << std::string(data, data + size);

  MeshPart mesh;
  mesh.upper.fill(1);
  mesh.is_periodic[1] = true;
  mesh.conducts.fill(true);
  mesh.quadrature = {{0.2113248654051871, 0.5}, {0.7886751345948129, 0.5}};
  mesh.available_bytes = 1e8;
  mesh.for_each_cell = [](const MeshPart::Visit &visit) {
    visit({{{0, 0, 0}}, {{1, 1, 1}}, {{0.5, 0.5, 0.5}}});
  };
  mesh.for_each_wall_face = [](const MeshPart::Visit &visit) {
    visit({{{0, 0, 0}}, {{1, 1, 0}}, {{0.5, 0.5, 0}}});
  };

  for (const char *axes : {"", "zyxc"})
    try
    {
      FieldFile settings{*axes ? FieldFile::Kind::vector_potential
                               : FieldFile::Kind::magnetic_field};
      settings.time = -1;
      settings.path = path;
      settings.axes = axes;
      MeasuredField field(settings, mesh);
      field.description();
      for (const Point &x : {Point{{0, 0, 0}}, Point{{0.3, 0.9, 0.1}}, Point{{1, 1, 1}}})
        field.value(x);
    }
    catch (const InputError &)
    {}
  return 0;
}
