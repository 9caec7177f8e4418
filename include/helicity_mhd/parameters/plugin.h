// A case, term, scheme, model or diagnostic is one file, which ends in a line like
//
//   const Registration<MyPlugin> registration("my name");
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace helicity_mhd
{
class ParameterTable;
struct Parameters;
struct Objections;

/// Holds the parameters of one file. Each kind of plug-in adds the function that makes its object.
class Plugin
{
public:
  virtual ~Plugin() = default;

  /// Binds parameters to members of this object, or to fields of @p parameters.
  virtual void declare_parameters(ParameterTable &, Parameters &) {}

  /// Adds the combinations of parameters with which it cannot run.
  virtual void find_conflicts(const Parameters &, Objections &) const {}

  /// Adds the parameters that it leaves without effect.
  virtual void find_unused(const Parameters &, Objections &) const {}

  /// Whether it brings data that vary along a direction other than through formulas.
  virtual bool varies_along(const Parameters &, unsigned int) const { return false; }
  /// The same in time.
  virtual bool varies_in_time() const { return false; }

  /// What a parameter calls it, where the user chooses one of a kind.
  std::string name;

  /// The parameter that offers this kind, if there is one.
  virtual std::string chosen_by() const { return ""; }
};

/// A new object of each registered class, by rank and then by name.
std::vector<std::shared_ptr<Plugin>> make_plugins();

void register_plugin(const std::string &name,
                     int rank,
                     const std::function<std::shared_ptr<Plugin>()> &make);

template <typename MyPlugin>
struct Registration
{
  /// A lower @p rank puts its columns and choices first.
  explicit Registration(const std::string &name, const int rank = 100)
  {
    register_plugin(name, rank, [] { return std::make_shared<MyPlugin>(); });
  }
};
} // namespace helicity_mhd
