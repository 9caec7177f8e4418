#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/cases/field_files.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/parameters/path_text.h>
#include <helicity_mhd/simulation/earlier_run.h>
#include <helicity_mhd/simulation/restart.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
constexpr char parameter[] = "Initial conditions/Earlier run";

struct EarlierRunPlugin : Plugin
{
  std::filesystem::path path;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Initial conditions");
    table.add_text(
      {"Earlier run",
       "",
       "a path",
       "An output directory or a checkpoint, relative to the parameter file that names it. Its "
       "last fields are added to those initial data that it did not have itself."},
      [](const Setting &setting) {
        const std::filesystem::path given = unquote_path(setting.text);
        return given.empty() ? ""
                             : quote_path(from_any_directory(setting.directory / given).string());
      },
      [this](const std::string &value, const std::string &) { path = unquote_path(value); });
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    const auto refuse = [&](const bool condition, const char *other, const char *cause) {
      conflicts.add_if(condition && !path.empty(), {parameter, other}, cause);
    };
    refuse(parameters.discretization.scheme != Parameters::Discretization::Scheme::conservative,
           "Discretization/Scheme",
           "only the conservative scheme starts from an earlier run");
    refuse(parameters.verification.manufactured_solution != "none",
           "Verification/Manufactured solution",
           "a manufactured solution brings its own initial fields");
    refuse(parameters.verification.study != Parameters::Verification::Study::none,
           "Verification/Study",
           "a study starts from formulas");
  }
};

const Registration<EarlierRunPlugin> registration("earlier run");

/// The parts of the initial data, each with the parameters that make it what it is.
struct Part
{
  std::string name, absent;
  bool is_flow;
  std::function<void(Parameters &)> remove;
};

std::vector<Part> initial_parts()
{
  using Initial = Parameters::InitialConditions;
  const auto formula = [](Formula Initial::*member) {
    return [member](Parameters &p) { p.initial_conditions.*member = Formula("0; 0; 0", 3); };
  };
  const auto file = [](FieldFile FieldFiles::*member) {
    return [member](Parameters &p) {
      for (std::shared_ptr<Plugin> &plugin : p.plugins)
        if (const auto *files = dynamic_cast<const FieldFiles *>(plugin.get()))
        {
          const auto copy = std::make_shared<FieldFiles>(*files);
          (*copy).*member = {(files->*member).is_magnetic};
          plugin = copy;
        }
    };
  };
  const auto plugin = [](const char *name) {
    return [name](Parameters &p) {
      const std::vector<std::shared_ptr<Plugin>> fresh = make_plugins();
      for (std::size_t k = 0; k < fresh.size(); ++k)
        if (fresh[k]->name == name)
          p.plugins[k] = fresh[k];
    };
  };
  return {{"Velocity", "0; 0; 0", true, formula(&Initial::velocity)},
          {"Magnetic field", "0; 0; 0", false, formula(&Initial::magnetic_field)},
          {"Vector potential", "0; 0; 0", false, formula(&Initial::vector_potential)},
          {"Velocity file", "", true, file(&FieldFiles::velocity)},
          {"Magnetic field file", "", false, file(&FieldFiles::magnetic_field)},
          {"Random velocity/Energy", "0", true, plugin("random flow")},
          {"Random magnetic field/Energy", "0", false, plugin("random magnetic field")}};
}

CellName parent_of(const CellName &name)
{
  return {name.coarse_cell,
          name.level - 1,
          {{name.offset[0] / 2, name.offset[1] / 2, name.offset[2] / 2}}};
}

/// The same field in the basis @p to, of a degree that is no lower.
void raise_degree(const NodalBasis &from, const NodalBasis &to, const double *in, double *out)
{
  for (int c = 0; c < 3; ++c)
  {
    const auto along = [&](const int d) {
      return kernels::interpolation(from.nodes(c, d), to.nodes(c, d));
    };
    add_tensor_product(along(0), along(1), along(2), in + c * from.size / 3, out + c * to.size / 3);
  }
}
} // namespace

EarlierRun::EarlierRun(const Input &input, Checkpoint checkpoint)
  : input(input)
  , checkpoint(std::move(checkpoint))
{}

std::optional<EarlierRun>
EarlierRun::open(const Input &input, const Shape &shape, MPI_Comm communicator, Log &log)
try
{
  const std::filesystem::path &path = input.parameters.plugin<EarlierRunPlugin>("earlier run").path;
  if (path.empty())
    return std::nullopt;

  const EarlierRun run(input, open_checkpoint(communicator, path, [&](const std::string &warning) {
                         log.print("Warning: " + warning);
                       }));
  on_root(communicator, [&] {
    if (std::error_code none;
        equivalent(run.checkpoint.path().parent_path(), input.parameters.output.directory, none))
      throw InputError("it is this run's own output, which would be lost. Choose another "
                       "Output/Directory, or go on with --resume.");
  });
  run.check(shape, log);

  const CheckpointHeader &header = run.checkpoint.header();
  log.print(fmt::format("Starting from step {} of '{}'.", header.step, path.string()));
  if (const std::vector<std::string> names = run.repeated(); !names.empty())
    log.print("Not added again, since that run started from the same: " + text::join(names, ", ") +
              ".");
  return run;
}
catch (const InputError &error)
{
  throw InputError(std::string(parameter) + ": " + error.what());
}

std::string EarlierRun::value_of(const std::string &name) const
{
  // A parameter that is newer than the checkpoint had its default then.
  for (const auto *texts : {&checkpoint.header().texts, &input.fixed_on_resume})
    if (const auto found = texts->find(name); found != texts->end())
      return found->second;
  return "";
}

void EarlierRun::check(const Shape &shape, Log &log) const
{
  const auto require = [&](const bool holds, const std::string &name, const char *rule) {
    if (!holds)
      throw InputError(fmt::format(R"({} was "{}" there and is "{}" here, but {}.)",
                                   name,
                                   value_of(name),
                                   input.values.at(name),
                                   rule));
  };
  const auto is_same = [&](const std::string &name) {
    return value_of(name) == input.values.at(name);
  };

  require(is_same("Discretization/Scheme"), "Discretization/Scheme", "it cannot change");
  require(std::stoul(value_of("Discretization/Degree")) <= input.parameters.discretization.degree,
          "Discretization/Degree",
          "it can only rise");
  for (const auto &[name, unused] : input.fixed_on_resume)
    if (text::starts_with(name, "Mesh/") && name != "Mesh/Cells" && name != "Mesh/Refinements")
      require(is_same(name), name, "the domain cannot change");

  const Parameters::Mesh &mesh = input.parameters.mesh;
  const bool has_the_cells = checkpoint.header().numbers.at("coarse mesh") == fingerprint(shape);
  const double level_change = static_cast<double>(mesh.refinements) -
                              std::stod(value_of("Mesh/Refinements")) +
                              (mesh.geometry == Parameters::Mesh::Geometry::box
                                 ? std::log2(mesh.cells[0] / std::stod(value_of("Mesh/Cells")))
                                 : 0);
  if (mesh.geometry == Parameters::Mesh::Geometry::box && !is_same("Mesh/Cells"))
    require(has_the_cells && level_change >= 0 && mesh.grading == Parameters::Mesh().grading,
            "Mesh/Cells",
            "each cell must lie in an earlier one. Raise Mesh/Refinements instead");
  require(level_change >= 0, "Mesh/Refinements", "the mesh can only be refined");
  check_same_mesh(checkpoint, shape, "", log);

  // The stored fluxes are those of paths between these walls. Closing the first adds only paths.
  Parameters::Walls lists;
  for (const auto &[name, list] : {std::pair("Walls/Slip", &lists.slip),
                                   std::pair("Walls/No-slip", &lists.no_slip),
                                   std::pair("Walls/Moving", &lists.moving),
                                   std::pair("Walls/Pseudo-vacuum", &lists.pseudo_vacuum)})
    if (!value_of(name).empty())
      *list = text::split(value_of(name), ',');
  const Walls before(lists, shape), now(input.parameters.walls, shape);
  require(before.pseudo_vacuum == now.pseudo_vacuum,
          "Walls/Pseudo-vacuum",
          "the field needs the same ones");
  if (!before.conducting.empty() && before.conducting != now.conducting)
    throw InputError("other walls are closed here than there, so the field would not fit them. A "
                     "wall may move between Walls/Slip, No-slip and Moving.");
}

std::vector<std::string> EarlierRun::repeated() const
{
  // A relaxation never takes a velocity, and a kinematic run needs its own.
  const bool has_its_flow =
    value_of("Physics/Model") != "relaxation" && input.parameters.physics.model != "kinematic";
  std::vector<std::string> names;
  for (const Part &part : initial_parts())
    if (const std::string name = "Initial conditions/" + part.name;
        (has_its_flow || !part.is_flow) && input.values.at(name) != part.absent &&
        input.values.at(name) == value_of(name))
      names.push_back(part.name);
  return names;
}

void EarlierRun::remove_repeated(Parameters &parameters) const
{
  const std::vector<std::string> names = repeated();
  for (const Part &part : initial_parts())
    if (std::count(names.begin(), names.end(), part.name) > 0)
      part.remove(parameters);
}

Directions EarlierRun::planar() const
{
  std::map<std::string, double> numbers = checkpoint.header().numbers;
  return static_cast<unsigned int>(numbers["planar directions"]);
}

void EarlierRun::refine(Mesh &mesh) const
{
  follow_mesh(checkpoint, mesh);
}

CellState EarlierRun::cell_state(const Mesh &mesh, const unsigned int degree) const
{
  const CellState stored = without_values(checkpoint.header());
  const NodalBasis from(Form::edge, std::stoul(value_of("Discretization/Degree"))),
    to(Form::edge, degree);
  const std::size_t n_blocks = stored.values_per_cell / from.size - stored.n_memory;

  CellState state;
  state.fluxes = stored.fluxes;
  state.values_per_cell = static_cast<unsigned int>(n_blocks * to.size);
  state.values.resize(mesh.cells().size() * state.values_per_cell);
  double *out = state.values.data();
  for (const OwnedCell &cell : mesh.cells())
  {
    std::vector<unsigned int> descent;
    CellName name = cell.name;
    for (; name.level > 0 && !checkpoint.is_refined(key_of(parent_of(name)));
         name = parent_of(name))
      descent.insert(descent.begin(), name.child_number());

    const double *in = checkpoint.values(key_of(name));
    for (std::size_t b = 0; b < n_blocks; ++b, in += from.size, out += to.size)
    {
      std::vector<double> values(in, in + from.size), of_parent = values;
      for (const unsigned int child : descent)
      {
        of_parent.swap(values);
        from.prolongate(child, of_parent.data(), values.data());
      }
      raise_degree(from, to, values.data(), out);
    }
  }
  return state;
}

void EarlierRun::add_to(Scheme &scheme, BlockVector &state) const
{
  CellState cells;
  on_all_ranks(scheme.complex.communicator(),
               [&] { cells = cell_state(scheme.complex.mesh, scheme.complex.degree); });
  const HarmonicField added = std::exchange(scheme.harmonic, {});
  const BlockVector earlier = cells.make_conforming(scheme);

  if (!scheme.is_flow_given())
    combine(velocity_of(state), 1, velocity_of(earlier));
  combine(magnetic_part_of(state), 1, magnetic_part_of(earlier));

  std::vector<double> fluxes = scheme.harmonic.fluxes;
  fluxes.resize(std::max(fluxes.size(), added.fluxes.size()));
  std::transform(
    added.fluxes.begin(), added.fluxes.end(), fluxes.begin(), fluxes.begin(), std::plus());
  Vector potential = scheme.complex.edges.make_vector();
  combine(potential, 1, scheme.harmonic.potential);
  combine(potential, 1, added.potential);
  scheme.harmonic = scheme.projection.harmonic_field(fluxes, potential);
}
} // namespace helicity_mhd
