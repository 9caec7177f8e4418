// Any bytes give either an InputError or a mesh that keeps the promises of CoarseMesh.

#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text_file.h>
#include <helicity_mhd/elements/element_splitting.h>
#include <helicity_mhd/gmsh/gmsh_reader.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "../input/mesh_samples.h"

namespace
{
/// Exactly the faces of one cell have either an id or one periodic image.
bool boundary_has_ids(const helicity_mhd::CoarseMesh &mesh)
{
  std::set<helicity_mhd::FaceKey> single;
  for (const auto &cell : mesh.cells)
    for (unsigned int f = 0; f < 6; ++f)
      if (const auto [face, is_new] = single.insert(helicity_mhd::face_key(cell, f)); !is_new)
        single.erase(face);
  for (const helicity_mhd::PeriodicPair &pair : mesh.periodic_pairs)
    for (const helicity_mhd::Ring &face : {pair.original, pair.copy})
      if (single.erase(helicity_mhd::face_key(face)) == 0)
        return false;
  return std::equal(single.begin(),
                    single.end(),
                    mesh.boundary_ids.begin(),
                    mesh.boundary_ids.end(),
                    [](const auto &face, const auto &entry) { return face == entry.first; });
}

bool is_valid(const helicity_mhd::CoarseMesh &mesh)
{
  std::set<unsigned int> used;
  for (const auto &cell : mesh.cells)
    used.insert(cell.begin(), cell.end());
  return !used.empty() && used.size() == mesh.vertices.size() && *used.rbegin() < used.size() &&
         helicity_mhd::samples::least_corner_jacobian(mesh) > 0 &&
         std::isfinite(distortion(mesh)) &&
         (mesh.curvature.empty() || (mesh.curvature.rbegin()->first < mesh.cells.size() &&
                                     std::isfinite(helicity_mhd::samples::volume(mesh)))) &&
         boundary_has_ids(mesh);
}
} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace helicity_mhd;
  try
  {
    const CoarseMesh mesh = read_gmsh_text(decode_unless_binary({data, data + size}), "fuzz.msh");
    if (!is_valid(mesh) || !is_valid(subdivide(mesh)))
      std::abort();
  }
  catch (const InputError &)
  {}
  return 0;
}
