#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>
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
    table.add_path(
      "Earlier run",
      path,
      "An output directory or a checkpoint, relative to the parameter file that names it. The run "
      "starts from its last fields. Any initial field that is new in this file is added to them.");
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

CellName parent_of(const CellName &name)
{
  return {name.coarse_cell,
          name.level - 1,
          {{name.offset[0] / 2, name.offset[1] / 2, name.offset[2] / 2}}};
}

/// The same field in the basis @p to, of a degree that is no lower.
void raise_degree(const NodalBasis &from, const NodalBasis &to, const double *in, double *out)
{
  const int n = kernels::n_components(from.form);
  for (int c = 0; c < n; ++c)
  {
    const auto along = [&](const int d) {
      return kernels::interpolation(from.nodes(c, d), to.nodes(c, d));
    };
    add_tensor_product(along(0), along(1), along(2), in + c * from.size / n, out + c * to.size / n);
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
  const bool is_box = mesh.geometry == Parameters::Mesh::Geometry::box;
  const double level_change =
    mesh.refinements - std::stod(value_of("Mesh/Refinements")) +
    (is_box ? std::log2(mesh.cells[0] / std::stod(value_of("Mesh/Cells"))) : 0);
  if (is_box && !is_same("Mesh/Cells"))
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
                                   std::pair("Walls/Pseudo-vacuum", &lists.pseudo_vacuum),
                                   std::pair("Walls/Vacuum", &lists.vacuum)})
    if (!value_of(name).empty())
      *list = text::split(value_of(name), ',');
  const Walls before(lists, shape), now(input.parameters.walls, shape);
  require(before.vacuum == now.vacuum, "Walls/Vacuum", "the field needs the same ones");
  require(before.pseudo_vacuum == now.pseudo_vacuum,
          "Walls/Pseudo-vacuum",
          "the field needs the same ones");
  if (!before.conducting.empty() && before.conducting != now.conducting)
    throw InputError("other walls are closed here than there, so the field would not fit them. A "
                     "wall may move between Walls/Slip, No-slip and Moving.");
}

bool EarlierRun::remove_repeated(Parameters &parameters,
                                 const InitialRecord &record,
                                 const Mesh &mesh,
                                 Log &log) const
{
  const std::vector<InitialRecord::Part> parts =
    record.compare(InitialRecord(checkpoint.header().texts), mesh);
  const auto has_flow = [&](const bool is_repeated) {
    return std::any_of(parts.begin(), parts.end(), [&](const InitialRecord::Part &part) {
      return part.is_flow && part.is_repeated == is_repeated;
    });
  };

  // A relaxation has no flow. A kinematic run takes the earlier one unless it gives another, or has
  // the very formulas that the earlier one followed.
  const Flow flow = parameters.flow(), earlier_flow = parameters.flow_of(value_of("Physics/Model"));
  const bool followed_formulas =
    earlier_flow == Flow::given && without_values(checkpoint.header()).n_memory == 0;
  const bool gives_its_flow = has_flow(false) || (has_flow(true) && followed_formulas) ||
                              parameters.initial_conditions.velocity.depends_on_time();
  const bool takes_the_flow =
    flow != Flow::none && earlier_flow != Flow::none && !(flow == Flow::given && gives_its_flow);

  std::vector<std::string> repeated, added;
  for (const InitialRecord::Part &part : parts)
    if (takes_the_flow || !part.is_flow)
    {
      (part.is_repeated ? repeated : added).push_back(part.name);
      if (part.is_repeated)
        part.remove(parameters);
    }
  if (!repeated.empty())
    log.print(
      "Not added again, since that run started from the same: " + text::join(repeated, ", ") + ".");
  if (!added.empty())
    log.print("Added to that run's fields: " + text::join(added, ", ") + ".");
  if (flow == Flow::given)
    log.print(takes_the_flow ? "The given flow is that run's last one."
                             : "The given flow is that of Initial conditions, not that run's.");
  return takes_the_flow;
}

Case::VectorFunction EarlierRun::last_outside_field() const
{
  const CheckpointHeader &header = checkpoint.header();
  return [field = formula_in(header.texts, "Walls/Outside field"),
          time = header.numbers.at("time")](const Point &x, double) {
    return field.vector_value(x, time);
  };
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
  CellState state = without_values(checkpoint.header());
  const std::vector<NodalBasis> stored = state.bases(std::stoul(value_of("Discretization/Degree")));
  std::vector<NodalBasis> raised;
  state.values_per_cell = 0;
  for (const NodalBasis &basis : stored)
    state.values_per_cell += raised.emplace_back(basis.form, degree).size;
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
    for (std::size_t b = 0; b < stored.size(); in += stored[b].size, out += raised[b++].size)
    {
      const NodalBasis &from = stored[b], &to = raised[b];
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

void EarlierRun::add_to(Scheme &scheme, BlockVector &state, const bool with_flow, Log &log) const
{
  CellState cells;
  on_all_ranks(scheme.complex.communicator(),
               [&] { cells = cell_state(scheme.complex.mesh, scheme.complex.degree); });
  const HarmonicField added = std::exchange(scheme.harmonic, {});
  BlockVector earlier = cells.restore(scheme);
  scheme.memory.clear();
  convert_derivatives(scheme, earlier, planar());
  earlier = CellState(scheme, earlier).make_conforming(scheme);

  if (with_flow)
    combine(velocity_of(state), 1, velocity_of(earlier));
  if (with_flow && scheme.is_flow_given())
    scheme.memory = {velocity_of(earlier)};
  combine(magnetic_part_of(state), 1, magnetic_part_of(earlier));
  for (const NamedField &field : scheme.field_list().with(NamedField::Role::further))
    if (cells.further.count(field.name) > 0 && cells.further[field.name] == field.space->basis.form)
    {
      state.block(field.name) = earlier.block(field.name);
      log.print("The field '" + field.name + "' starts as that run left it.");
    }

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
