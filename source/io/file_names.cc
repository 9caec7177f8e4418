#include <helicity_mhd/io/file_names.h>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace helicity_mhd::file_names
{
namespace
{
/// The number that follows the first @p separator, or 0.
std::uint64_t number_after(const char separator, const std::string &name)
{
  std::uint64_t number = 0;
  if (const std::size_t position = name.find(separator); position != std::string::npos)
    std::from_chars(name.data() + position + 1, name.data() + name.size(), number);
  return number;
}

std::string snapshot_stem(const std::uint64_t step)
{
  return fmt::format("{}/solution-{:06}", snapshots, step);
}
} // namespace

std::string checkpoint(const std::uint64_t step)
{
  return fmt::format("checkpoint-{:06}.bin", step);
}

std::string snapshot(const std::uint64_t step)
{
  return snapshot_stem(step) + ".pvtu";
}

std::string snapshot_piece(const std::uint64_t step, const std::uint64_t piece)
{
  return fmt::format("{}.{:04}.vtu", snapshot_stem(step), piece);
}

std::optional<std::uint64_t> checkpoint_step(const std::string &name)
{
  const std::uint64_t step = number_after('-', name);
  return name == checkpoint(step) ? std::optional(step) : std::nullopt;
}

std::optional<std::uint64_t> snapshot_step(const std::string &name)
{
  const std::uint64_t step = number_after('-', name);
  if (name == snapshot(step) || name == snapshot_piece(step, number_after('.', name)))
    return step;
  return std::nullopt;
}

std::vector<std::string> list(const std::filesystem::path &directory)
{
  std::vector<std::string> names;
  for (const std::filesystem::path folder : {"", snapshots})
    if (std::filesystem::is_directory(directory / folder))
      for (const auto &entry : std::filesystem::directory_iterator(directory / folder))
        if (!entry.is_directory())
          names.push_back(folder / entry.path().filename());
  std::sort(names.begin(), names.end());
  return names;
}
} // namespace helicity_mhd::file_names
