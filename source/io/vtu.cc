// deal.II's writer has single precision only.
#include <helicity_mhd/io/file.h>
#include <helicity_mhd/io/vtu.h>

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <limits>
#include <stdexcept>

namespace helicity_mhd
{
namespace
{
constexpr std::uint8_t vtk_hexahedron = 12, vtk_lagrange_hexahedron = 72;

/// A cell's points in VTK's order: corners, edges, faces, interior. This is the order of files of
/// version 2.2. In one of version 0.1 the last two edges are swapped, and VTK 9 swaps them in all
/// cells again after each further piece.
std::vector<std::int32_t> vtk_point_order(const int degree)
{
  // In each direction a part lies at the lower end (0), at the upper end (1) or between them (-).
  constexpr const char *parts[] = {"000", "100", "110", "010", "001", "101", "111", "011", "-00",
                                   "1-0", "-10", "0-0", "-01", "1-1", "-11", "0-1", "00-", "10-",
                                   "11-", "01-", "0--", "1--", "-0-", "-1-", "--0", "--1", "---"};
  std::vector<std::int32_t> order;
  for (const char *part : parts)
  {
    std::array<int, 3> first, last;
    for (unsigned int d = 0; d < 3; ++d)
    {
      first[d] = part[d] == '-' ? 1 : (part[d] - '0') * degree;
      last[d] = part[d] == '-' ? degree - 1 : first[d];
    }
    for (int k = first[2]; k <= last[2]; ++k)
      for (int j = first[1]; j <= last[1]; ++j)
        for (int i = first[0]; i <= last[0]; ++i)
          order.push_back(i + (degree + 1) * (j + (degree + 1) * k));
  }
  return order;
}

std::string attributes(const PointArray &array)
{
  return fmt::format(R"(type="{}" Name="{}" NumberOfComponents="{}")",
                     array.is_single ? "Float32" : "Float64",
                     array.name,
                     array.n_components);
}

/// Takes a cell's row of @p n_points values for each component, and returns where the rows end.
const double *put_rows(std::string &bytes,
                       const PointArray &array,
                       const double *rows,
                       const std::size_t n_points)
{
  for (std::size_t point = 0; point < n_points; ++point)
    for (unsigned int c = 0; c < array.n_components; ++c)
      if (array.is_single)
        put_raw(bytes, static_cast<float>(rows[c * n_points + point]));
      else
        put_raw(bytes, rows[c * n_points + point]);
  return rows + array.n_components * n_points;
}

std::string file_opening(const std::string_view type, const unsigned int degree)
{
  // Plain hexahedra keep the version that every reader takes.
  return fmt::format("<?xml version=\"1.0\"?>\n"
                     R"(<VTKFile type="{}" version="{}" compressor="vtkZLibDataCompressor" )"
                     "byte_order=\"{}\">\n",
                     type,
                     degree > 1 ? "2.2" : "0.1",
                     __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
}

void append_base64(std::string &text, const unsigned char *bytes, const std::size_t size)
{
  constexpr char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::size_t next = text.size();
  text.resize(next + (size + 2) / 3 * 4, '=');
  for (std::size_t begin = 0; begin < size; begin += 3, next += 4)
  {
    const std::size_t count = std::min<std::size_t>(3, size - begin);
    std::uint32_t group = 0;
    for (std::size_t i = 0; i < count; ++i)
      group |= std::uint32_t{bytes[begin + i]} << (16 - 8 * i);
    for (std::size_t i = 0; i <= count; ++i)
      text[next + i] = digits[group >> (18 - 6 * i) & 63];
  }
}

/// Appends a binary DataArray: @p bytes, compressed by zlib, in base 64.
void append_array(std::string &xml, const std::string_view attributes, const std::string &bytes)
{
  uLongf packed_size = compressBound(bytes.size());
  if (packed_size > std::numeric_limits<std::uint32_t>::max())
    throw std::length_error("An array of a snapshot is too long for one file.");

  // With room for the worst case, zlib can lack only memory.
  std::vector<Bytef> packed(packed_size);
  const auto *const source = reinterpret_cast<const Bytef *>(bytes.data());
  if (compress2(packed.data(), &packed_size, source, bytes.size(), Z_BEST_SPEED) != Z_OK)
    throw std::bad_alloc();

  // The number of blocks, the size of a full one and of the last, and each one's packed size.
  const auto size = static_cast<std::uint32_t>(bytes.size());
  const std::uint32_t header[] = {1, size, size, static_cast<std::uint32_t>(packed_size)};
  xml += fmt::format("<DataArray {} format=\"binary\">\n", attributes);
  append_base64(xml, reinterpret_cast<const unsigned char *>(header), sizeof(header));
  append_base64(xml, packed.data(), packed_size);
  xml += "\n</DataArray>\n";
}

void append_cells(std::string &xml, const unsigned int degree, const std::size_t n_cells)
{
  const std::vector<std::int32_t> order = vtk_point_order(static_cast<int>(degree));
  std::string connectivity, offsets, types;
  for (std::size_t cell = 0; cell < n_cells; ++cell)
  {
    for (const std::int32_t point : order)
      put_raw(connectivity, static_cast<std::int32_t>(cell * order.size() + point));
    put_raw(offsets, static_cast<std::int32_t>((cell + 1) * order.size()));
    put_raw(types, degree > 1 ? vtk_lagrange_hexahedron : vtk_hexahedron);
  }
  append_array(xml, R"(type="Int32" Name="connectivity")", connectivity);
  append_array(xml, R"(type="Int32" Name="offsets")", offsets);
  append_array(xml, R"(type="UInt8" Name="types")", types);
}
} // namespace

std::string vtu_opening(const unsigned int degree, const double time)
{
  return file_opening("UnstructuredGrid", degree) +
         fmt::format("<UnstructuredGrid>\n<FieldData>\n"
                     R"(<DataArray type="Float64" Name="TIME" NumberOfTuples="1" format="ascii">)"
                     "{}</DataArray>\n</FieldData>\n",
                     time);
}

std::string vtu_piece(const Snapshot &snapshot,
                      const std::vector<PointArray> &arrays,
                      const std::size_t begin,
                      const std::size_t end)
{
  const std::size_t n = snapshot.points_per_cell(), n_cells = end - begin;
  std::vector<std::string> bytes(arrays.size());
  std::vector<double> samples((3 + snapshot.n_components()) * n);
  for (std::size_t cell = begin; cell < end; ++cell)
  {
    snapshot.sample_cell(cell, samples.data(), samples.data() + 3 * n);
    const double *rows = samples.data();
    for (std::size_t a = 0; a < arrays.size(); ++a)
      rows = put_rows(bytes[a], arrays[a], rows, n);
  }

  std::string xml = fmt::format(
    "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n", n_cells * n, n_cells);
  append_array(xml, attributes(arrays[0]), bytes[0]);
  xml += "</Points>\n<Cells>\n";
  append_cells(xml, snapshot.degree, n_cells);
  xml += "</Cells>\n<PointData>\n";
  for (std::size_t a = 1; a < arrays.size(); ++a)
    append_array(xml, attributes(arrays[a]), bytes[a]);
  xml += "</PointData>\n</Piece>\n";
  return xml;
}

std::string pvtu_record(const Snapshot &snapshot,
                        const std::vector<PointArray> &arrays,
                        const std::vector<std::string> &pieces)
{
  std::string xml = file_opening("PUnstructuredGrid", snapshot.degree);
  xml += "<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData>\n";
  for (std::size_t a = 1; a < arrays.size(); ++a)
    xml += fmt::format("<PDataArray {}/>\n", attributes(arrays[a]));
  xml +=
    fmt::format("</PPointData>\n<PPoints>\n<PDataArray {}/>\n</PPoints>\n", attributes(arrays[0]));
  for (const std::string &piece : pieces)
    xml += fmt::format("<Piece Source=\"{}\"/>\n", piece);
  return xml + "</PUnstructuredGrid>\n</VTKFile>\n";
}
} // namespace helicity_mhd
