// A shape, case, term, scheme, model or diagnostic is one file, which ends in a line like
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

  /// The file that --plugin loaded it from, without its folder. Empty for the program's own.
  std::string file;

  /// The parameter that offers this kind, if there is one.
  virtual std::string chosen_by() const { return ""; }
};

/// What a model does with the velocity.
enum class Flow
{
  solved,
  given,
  none
};

/// What the layers below the models know of a ModelPlugin.
class ModelChoice : public Plugin
{
public:
  virtual Flow flow() const { return Flow::solved; }
  /// Whether its steps are only iterates on the way to a steady state.
  virtual bool is_steady() const { return false; }
  std::string chosen_by() const final { return "Physics/Model"; }
};

#ifdef HELICITY_MHD_VERSION
#define HELICITY_MHD_QUOTE_WORDS(words) #words
#define HELICITY_MHD_QUOTE(macro) HELICITY_MHD_QUOTE_WORDS(macro)
/// Each plug-in file carries this, so that the program can check it before it runs any of its code.
/// The width of the registers decides how cell data are laid out.
[[gnu::used]] inline constexpr char build_mark[] =
  "built for helicity_mhd " HELICITY_MHD_QUOTE(HELICITY_MHD_VERSION)
#if defined(__AVX512F__)
    " with AVX-512"
#elif defined(__AVX__)
    " with AVX"
#endif
  ;
#endif

/// A new object of each registered class, by rank and then by name.
std::vector<std::shared_ptr<Plugin>> make_plugins();

/// What is registered while @p load runs belongs to @p file.
void register_plugins_of(const std::string &file, const std::function<void()> &load);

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
