#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/simulation/plugin_files.h>

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <fstream>

namespace helicity_mhd
{
namespace
{
const std::string stored_prefix = "Plug-in/";

/// The build_mark in a file, or nothing.
std::string mark_of(const std::filesystem::path &path)
{
  const std::string_view own = build_mark, opening = own.substr(0, own.find_first_of("0123456789"));
  std::ifstream file(path, std::ios::binary);
  for (std::string text; std::getline(file, text, '\0');)
    if (const std::size_t start = text.find(opening); start != std::string::npos)
      return text.substr(start);
  return "";
}
} // namespace

void load_plugin_file(const std::filesystem::path &path)
{
  const auto refuse = [&](const std::string &cause) {
    throw InputError(fmt::format("--plugin {}: {}", text::quote(path.string()), cause));
  };
  if (std::error_code none; !is_regular_file(path, none))
    refuse("there is no such file");
  const std::string mark = mark_of(path);
  if (mark.empty())
    refuse("it is no plug-in. Build one with find_package(helicity_mhd)");
  if (mark != build_mark)
    refuse(fmt::format("it was {}, but this program is {}. Build it again",
                       text::quote(mark),
                       text::quote(build_mark)));

  // The file stays open, since its code is in use until the program ends.
  void *handle = nullptr;
  register_plugins_of(path.filename(), [&] { handle = dlopen(absolute(path).c_str(), RTLD_NOW); });
  if (handle == nullptr)
    refuse(dlerror());

  const std::vector<std::shared_ptr<Plugin>> plugins = make_plugins();
  for (const auto &plugin : plugins)
    if (plugin->file == path.filename() &&
        std::count_if(plugins.begin(), plugins.end(), [&](const auto &other) {
          return other->name == plugin->name && other->chosen_by() == plugin->chosen_by();
        }) > 1)
      refuse(fmt::format("the name {} is registered twice", text::quote(plugin->name)));
}

void record_plugins(const Parameters &parameters, std::map<std::string, std::string> &texts)
{
  for (const auto &plugin : parameters.plugins)
    if (!plugin->file.empty())
      texts[stored_prefix + plugin->name] = plugin->file;
}

void require_plugins(const Parameters &parameters, const std::map<std::string, std::string> &texts)
{
  for (const auto &entry : texts)
    if (text::starts_with(entry.first, stored_prefix) &&
        std::none_of(parameters.plugins.begin(), parameters.plugins.end(), [&](const auto &plugin) {
          return stored_prefix + plugin->name == entry.first;
        }))
      throw InputError(fmt::format("Cannot resume: the checkpoint needs the plug-in {}, which came "
                                   "from {}. Load it with --plugin.",
                                   text::quote(entry.first.substr(stored_prefix.size())),
                                   text::quote(entry.second)));
}
} // namespace helicity_mhd
