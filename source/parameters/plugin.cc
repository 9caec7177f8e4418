#include <helicity_mhd/parameters/plugin.h>

#include <map>

namespace helicity_mhd
{
namespace
{
struct Entry
{
  std::function<std::shared_ptr<Plugin>()> make;
  std::string file;
};

/// A function, because files register themselves in no known order before main().
auto &registry()
{
  static std::multimap<std::pair<int, std::string>, Entry> all;
  return all;
}

const std::string *file_being_loaded = nullptr;
} // namespace

void register_plugin(const std::string &name,
                     const int rank,
                     const std::function<std::shared_ptr<Plugin>()> &make)
{
  registry().emplace(std::pair(rank, name),
                     Entry{make, file_being_loaded ? *file_being_loaded : ""});
}

void register_plugins_of(const std::string &file, const std::function<void()> &load)
{
  file_being_loaded = &file;
  load();
  file_being_loaded = nullptr;
}

std::vector<std::shared_ptr<Plugin>> make_plugins()
{
  std::vector<std::shared_ptr<Plugin>> plugins;
  for (const auto &[key, entry] : registry())
  {
    plugins.emplace_back(entry.make())->name = key.second;
    plugins.back()->file = entry.file;
  }
  return plugins;
}
} // namespace helicity_mhd
