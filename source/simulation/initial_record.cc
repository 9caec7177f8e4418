#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/field_files/field_files.h>
#include <helicity_mhd/kernels/polynomials.h>
#include <helicity_mhd/parameters/value_text.h>
#include <helicity_mhd/simulation/initial_record.h>

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <fstream>

namespace helicity_mhd
{
namespace
{
const std::string section = "Initial conditions/", stored_prefix = "At the start/";

/// Two ways to write one formula differ by a few units of round-off.
constexpr double same_value = 1e-14;

bool belongs_to_the_record(const std::string &name)
{
  return name == "Constants" || text::starts_with(name, section);
}

/// Of up to 1 GiB, spread evenly over the file. What cannot be read is left to the field's reader.
std::uint64_t checksum_of(const std::filesystem::path &path)
{
  constexpr std::uintmax_t block_size = 1 << 20, n_blocks = 1 << 10;
  std::error_code error;
  const std::uintmax_t size = file_size(path, error);
  if (error)
    return 0;
  std::ifstream file(path, std::ios::binary);
  std::vector<char> block(block_size);
  uLong checksum = 0;
  for (std::uintmax_t first = 0; first < size; first += std::max(block_size, size / n_blocks))
  {
    file.seekg(static_cast<std::streamoff>(first)).read(block.data(), block_size);
    checksum = crc32(checksum, reinterpret_cast<Bytef *>(block.data()), file.gcount());
  }
  return size << 32 | checksum;
}

auto without(Formula Parameters::InitialConditions::*member)
{
  return [member](Parameters &p) { p.initial_conditions.*member = Formula("0; 0; 0", 3); };
}

auto without(FieldFile FieldFiles::*member)
{
  return [member](Parameters &p) {
    for (std::shared_ptr<Plugin> &plugin : p.plugins)
      if (const auto *files = dynamic_cast<const FieldFiles *>(plugin.get()))
      {
        const auto copy = std::make_shared<FieldFiles>(*files);
        (*copy).*member = {(files->*member).kind};
        plugin = copy;
      }
  };
}

auto without(const char *plugin)
{
  return [plugin](Parameters &p) {
    const std::vector<std::shared_ptr<Plugin>> fresh = make_plugins();
    for (std::size_t k = 0; k < fresh.size(); ++k)
      if (fresh[k]->name == plugin)
        p.plugins[k] = fresh[k];
  };
}
} // namespace

Formula formula_in(const InitialRecord::Texts &texts, const std::string &name)
{
  const auto formula = texts.find(name), listed = texts.find("Constants");
  if (formula == texts.end())
    return {};
  Constants constants;
  if (listed != texts.end())
    for (const auto &[constant, number] : canonical::named_parts(listed->second, ',', '='))
      constants[constant] = std::strtod(number.c_str(), nullptr);
  return {formula->second, 3, constants, name};
}

InitialRecord::InitialRecord(const Input &input, MPI_Comm communicator)
{
  for (const auto &entry : input.values)
    if (belongs_to_the_record(entry.first))
      texts.insert(entry);
  const auto &files = input.parameters.plugin<FieldFiles>(FieldFiles::registered_name);
  for (const FieldFile *file : files.all())
    if (!file->path.empty())
    {
      std::uint64_t checksum = rank_in(communicator) == 0 ? checksum_of(file->path) : 0;
      MPI_Bcast(&checksum, 1, MPI_UINT64_T, 0, communicator);
      texts[file->parameter("file checksum")] = std::to_string(checksum);
    }
}

InitialRecord::InitialRecord(const Texts &stored)
{
  const bool has_record = stored.count(stored_prefix + "Constants") > 0;
  for (const auto &[name, text] : stored)
    if (has_record ? text::starts_with(name, stored_prefix) : belongs_to_the_record(name))
      texts[name.substr(has_record ? stored_prefix.size() : 0)] = text;
}

void InitialRecord::save(Texts &stored) const
{
  for (const auto &[name, text] : texts)
    stored[stored_prefix + name] = text;
}

std::string InitialRecord::value(const std::string &name) const
{
  const auto found = texts.find(name);
  return found == texts.end() ? "" : found->second;
}

bool InitialRecord::has_same_formula(const InitialRecord &other,
                                     const std::string &name,
                                     const Mesh &mesh) const
{
  if (value(name) == other.value(name) && value("Constants") == other.value("Constants"))
    return true;
  const Formula ours = formula_in(texts, name), theirs = formula_in(other.texts, name);
  // As many points as the highest degree has, and a time at which no simple formula repeats.
  const kernels::Rule rule = kernels::gauss(5);
  const double later = ours.depends_on_time() || theirs.depends_on_time() ? std::sqrt(0.5) : 0;

  std::array<double, 2> largest{};
  auto &[size, difference] = largest;
  try
  {
    for (const OwnedCell &cell : mesh.cells())
      for (int q = 0, n = rule.size; q < n * n * n; ++q)
      {
        const Point x = mesh.position(
          cell, {{rule.points[q % n], rule.points[q / n % n], rule.points[q / n / n]}});
        const Point a = ours.vector_value(x, q % 2 * later),
                    b = theirs.vector_value(x, q % 2 * later);
        for (unsigned int c = 0; c < 3; ++c)
        {
          size = std::max(size, std::abs(a[c]));
          difference = std::max(difference, std::abs(a[c] - b[c]));
        }
      }
  }
  catch (const InputError &)
  {
    // If ours is the one that is not finite, the run says so when it projects it.
    difference = Parameters::infinity;
  }
  MPI_Allreduce(MPI_IN_PLACE, largest.data(), 2, MPI_DOUBLE, MPI_MAX, mesh.communicator());
  return difference <= same_value * size;
}

bool InitialRecord::has_same_values(const InitialRecord &other, const std::string &prefix) const
{
  // A file is known by its checksum, where both runs have one, and else by its path.
  const std::string path = prefix + "file", checksum = path + " checksum";
  const std::string ignored = other.value(checksum).empty() ? checksum : path;
  return std::all_of(texts.begin(), texts.end(), [&](const auto &entry) {
    return !text::starts_with(entry.first, prefix) || entry.first == ignored ||
           entry.second == other.value(entry.first);
  });
}

std::vector<InitialRecord::Part> InitialRecord::compare(const InitialRecord &other,
                                                        const Mesh &mesh) const
{
  using Initial = Parameters::InitialConditions;
  std::vector<Part> parts;
  for (Part part : {Part{"Velocity", true, without(&Initial::velocity)},
                    Part{"Magnetic field", false, without(&Initial::magnetic_field)},
                    Part{"Vector potential", false, without(&Initial::vector_potential)}})
    if (!formula_in(texts, section + part.name).is_zero())
    {
      part.is_repeated = has_same_formula(other, section + part.name, mesh);
      parts.push_back(part);
    }
  for (Part part : {Part{"Velocity ", true, without(&FieldFiles::velocity)},
                    Part{"Magnetic field ", false, without(&FieldFiles::magnetic_field)},
                    Part{"Vector potential ", false, without(&FieldFiles::vector_potential)}})
    if (!value(section + part.name + "file").empty())
    {
      part.is_repeated = has_same_values(other, section + part.name);
      part.name += "file";
      parts.push_back(part);
    }
  for (Part part : {Part{"Random velocity", true, without("random flow")},
                    Part{"Random magnetic field", false, without("random magnetic field")}})
    if (value(section + part.name + "/Energy") != "0")
    {
      part.is_repeated = has_same_values(other, section + part.name + "/");
      parts.push_back(part);
    }
  return parts;
}
} // namespace helicity_mhd
