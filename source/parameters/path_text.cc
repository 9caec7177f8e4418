#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/parameters/path_text.h>

#include <boost/algorithm/string/replace.hpp>

#include <cstdlib>

namespace helicity_mhd
{
std::string quote_path(const std::string &path)
{
  if (path.find_first_of("#\"'\\~") == std::string::npos && text::trim(path) == path)
    return path;
  return '"' + boost::replace_all_copy(path, "\"", "\"\"") + '"';
}

std::filesystem::path unquote_path(const std::string_view value)
{
  for (const char c : value)
    if (static_cast<unsigned char>(c) < ' ')
      throw InputError("the path " + text::quote(value) + " holds a control character");

  if (!value.empty() && quoted_length(value) == value.size())
  {
    std::string path;
    for (std::size_t i = 1; i + 1 < value.size(); i += value[i] == value[0] ? 2 : 1)
      path += value[i];
    return path;
  }

  const char *home = std::getenv("HOME");
  if (home && text::starts_with(value, "~/"))
    return home + std::string(value.substr(1));
  return value;
}

std::filesystem::path from_any_directory(const std::filesystem::path &path)
{
  std::error_code error;
  const std::filesystem::path full = std::filesystem::absolute(path, error);
  if (error)
    return path;
  const std::filesystem::path folder = std::filesystem::weakly_canonical(full.parent_path(), error);
  return error ? full : folder / full.filename();
}

std::size_t quoted_length(const std::string_view value)
{
  if (value.empty() || (value[0] != '"' && value[0] != '\''))
    return 0;
  for (std::size_t i = 1; i < value.size(); ++i)
    if (value[i] == value[0] && (++i == value.size() || value[i] != value[0]))
      return i;
  return 0;
}
} // namespace helicity_mhd
