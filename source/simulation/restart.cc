#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/simulation/plugin_files.h>
#include <helicity_mhd/simulation/restart.h>

#include <fmt/format.h>
#include <zlib.h>

namespace helicity_mhd
{
namespace
{
/// What a mesh file says beyond its corners. Release 0.1 ignored both, and stored neither.
struct BeyondCorners
{
  explicit BeyondCorners(const Shape &shape)
    : n_periodic_faces(
        shape.period == Point{} ? static_cast<double>(shape.coarse.periodic_pairs.size()) : 0)
  {
    for (const auto &cell : shape.coarse.curvature)
      for (const auto &[x, y, z] : cell.second.offsets)
        bulge += std::hypot(x, y, z);
  }

  double n_periodic_faces, bulge = 0;
};

/// A further field is stored as the text "Field/NAME", which gives its form.
constexpr std::string_view field_prefix = "Field/";
constexpr std::array<std::string_view, 3> form_names{{"node", "edge", "face"}};

/// The sum of a mesh's bulges differs by more than this share only in another file.
constexpr double same_bulge = 1e-6;

/// Calls @p visit with the name and the place of each running number.
template <typename AnySimulation, typename Visit>
void for_each_number(AnySimulation &simulation, const Visit &visit)
{
  visit("time", simulation.clock.time);
  visit("step size", simulation.clock.step_size);
  visit("anchor time", simulation.clock.anchor_time);
  visit("anchor step", simulation.clock.anchor_step);
  visit("least unresolved", simulation.resolution.least);
  visit("last unresolved", simulation.resolution.last);
  visit("warned of rims", simulation.has_warned_of_rims);
  for (const auto &[name, balance] :
       {std::pair("initial ", &simulation.initial), std::pair("predicted ", &simulation.predicted)})
  {
    visit(name + std::string("energy"), balance->energy);
    visit(name + std::string("magnetic helicity"), balance->magnetic_helicity);
    visit(name + std::string("cross helicity"), balance->cross_helicity);
  }
}

/// A column of the budget is stored under its name, with blanks for underscores.
std::string replaced(std::string name, const char from, const char to)
{
  std::replace(name.begin(), name.end(), from, to);
  return name;
}
} // namespace

CellKey key_of(const CellName &name)
{
  CellKey key{name.coarse_cell};
  for (unsigned int up = name.level; up-- > 0;)
    key = key.child((name.offset[0] >> up & 1U) + 2 * (name.offset[1] >> up & 1U) +
                    4 * (name.offset[2] >> up & 1U));
  return key;
}

double fingerprint(const Shape &shape)
{
  const CoarseMesh &coarse = shape.coarse;
  uLong checksum = 0;
  for (const auto &cell : coarse.cells)
    for (const unsigned int vertex : cell)
      checksum = crc32(
        checksum, reinterpret_cast<const Bytef *>(coarse.vertices[vertex].data()), sizeof(Point));
  return static_cast<double>(checksum);
}

void check_same_mesh(const Checkpoint &checkpoint,
                     const Shape &shape,
                     const std::string &opening,
                     Log &log)
{
  Numbers numbers = checkpoint.header().numbers;
  const BeyondCorners now(shape);
  const double n_periodic_faces = take(numbers, "periodic faces"), bulge = take(numbers, "bulge");
  if (n_periodic_faces == 0 && now.n_periodic_faces > 0)
    throw InputError(opening + "the mesh in Mesh/File has periodic sides, where the checkpoint has "
                               "walls. Remove its $Periodic section, or start a new run.");
  if (numbers.at("coarse mesh") != fingerprint(shape) || n_periodic_faces != now.n_periodic_faces ||
      (bulge > 0 && std::abs(now.bulge - bulge) > same_bulge * bulge))
    throw InputError(opening + "the mesh in Mesh/File is not that of the checkpoint.");
  if (bulge == 0 && now.bulge > 0)
    log.print("The checkpoint's elements are straight, so the mesh file's curvature is ignored.");
}

void follow_mesh(const Checkpoint &checkpoint, Mesh &mesh)
{
  if (checkpoint.header().numbers.count("bulge") == 0)
    mesh.straighten();
  for (;;)
  {
    std::vector<Mesh::Change> changes;
    for (const OwnedCell &cell : mesh.cells())
      changes.push_back(checkpoint.is_refined(key_of(cell.name)) ? Mesh::Change::refine
                                                                 : Mesh::Change::keep);
    if (mesh.count_cells_after(changes) == mesh.n_global_cells())
      return;
    mesh.adapt(changes);
  }
}

CellState without_values(const CheckpointHeader &header)
{
  Numbers numbers = header.numbers;
  CellState state;
  state.values_per_cell = header.values_per_cell;
  state.n_memory = static_cast<unsigned int>(take(numbers, "memory vectors"));
  const auto next_flux = [&] { return "flux " + std::to_string(state.fluxes.size()); };
  while (numbers.count(next_flux()) > 0)
    state.fluxes.push_back(take(numbers, next_flux()));
  for (const auto &[name, text] : header.texts)
    for (std::size_t form = 0; form < form_names.size(); ++form)
      if (name.rfind(field_prefix, 0) == 0 && text == form_names[form])
        state.further[name.substr(field_prefix.size())] = static_cast<Form>(form);
  return state;
}

SavedState::SavedState(const Simulation &simulation, const Input &input)
  : state(simulation.scheme(), simulation.state)
  , header{simulation.clock.step, state.values_per_cell, input.values, {}}
{
  simulation.initial_record.save(header.texts);
  record_plugins(input.parameters, header.texts);
  for (const auto &[name, form] : state.further)
    header.texts[std::string(field_prefix) + name] = form_names.at(static_cast<std::size_t>(form));
  Numbers &numbers = header.numbers;
  for_each_number(simulation, [&](const std::string &name, const auto value) {
    numbers[name] = static_cast<double>(value);
  });
  simulation.model->save(numbers);
  for (const auto &[name, value] : simulation.predicted.columns)
    numbers[replaced(name, '_', ' ')] = value;
  for (const auto &[name, defect] : simulation.defects().norms)
  {
    numbers["initial " + name] = simulation.initial.norms.at(name);
    numbers["defect of " + name] = defect;
  }
  numbers["coarse mesh"] = fingerprint(simulation.mesh.shape());
  const BeyondCorners mesh(simulation.mesh.shape());
  if (mesh.n_periodic_faces > 0)
    numbers["periodic faces"] = mesh.n_periodic_faces;
  if (mesh.bulge > 0)
    numbers["bulge"] = mesh.bulge;
  numbers["coupling number"] = simulation.scheme().coupling;
  numbers["planar directions"] = static_cast<double>(simulation.planar.to_ulong());
  if (state.n_memory > 0)
    numbers["memory vectors"] = state.n_memory;
  for (std::size_t k = 0; k < state.fluxes.size(); ++k)
    numbers["flux " + std::to_string(k)] = state.fluxes[k];

  for (const OwnedCell &cell : simulation.mesh.cells())
    keys.push_back(key_of(cell.name));
}

void SavedState::write(CheckpointStore &store) const
{
  const auto copy = [&](const std::size_t cell, double *values) {
    std::copy_n(&state.values[cell * state.values_per_cell], state.values_per_cell, values);
  };
  store.write(header, {keys, copy});
}

void check_resumable(const Checkpoint &checkpoint, const Mesh &mesh, const Input &input, Log &log)
{
  require_plugins(input.parameters, checkpoint.header().texts);

  // A parameter that is newer than the checkpoint had its default then.
  std::map<std::string, std::string> texts = checkpoint.header().texts;
  texts.insert(input.fixed_on_resume.begin(), input.fixed_on_resume.end());

  std::vector<std::string> changes;
  for (const auto &[name, stored] : texts)
    if (const auto now = input.values.find(name);
        now != input.values.end() && now->second != stored)
    {
      const std::string change =
        fmt::format(R"({} changed from "{}" to "{}")", name, stored, now->second);
      if (input.fixed_on_resume.count(name) > 0)
        throw InputError("Cannot resume: " + change + ". Restore it, or start a new run.");
      changes.push_back(change);
    }
  check_same_mesh(checkpoint, mesh.shape(), "Cannot resume: ", log);
  for (const std::string &change : changes)
    log.print("Since the checkpoint, " + change + ".");
}

void read_checkpoint(const Checkpoint &checkpoint, Simulation &simulation)
{
  const CheckpointHeader &header = checkpoint.header();
  Numbers numbers = header.numbers;
  simulation.clock.step = header.step;
  for_each_number(simulation, [&](const std::string &name, auto &value) {
    value = static_cast<std::decay_t<decltype(value)>>(take(numbers, name));
  });
  simulation.model->load(numbers);
  simulation.initial_record = InitialRecord(header.texts);
  const Directions planar = static_cast<unsigned int>(take(numbers, "planar directions"));
  simulation.planar &= planar;

  follow_mesh(checkpoint, simulation.mesh);

  CellState state = without_values(header);
  numbers.erase("memory vectors");
  for (std::size_t k = 0; k < state.fluxes.size(); ++k)
    numbers.erase("flux " + std::to_string(k));
  for (const OwnedCell &cell : simulation.mesh.cells())
  {
    const double *values = checkpoint.values(key_of(cell.name));
    state.values.insert(state.values.end(), values, values + state.values_per_cell);
  }
  const auto accuracy = header.texts.find("Solver/Accuracy");
  simulation.load(state, planar, accuracy != header.texts.end() && accuracy->second != "round-off");

  // A new coupling number changes the energy of the same fields, which is no defect.
  const double ratio = take(numbers, "coupling number") / simulation.scheme().coupling;
  simulation.predicted.energy +=
    (1 - ratio) * (simulation.invariants.magnetic_energy + simulation.invariants.outer_energy);

  // Nor is what a new parameter does to the invariants of a further field.
  for (const auto &[name, value] : simulation.invariants.norms)
  {
    const double initial = simulation.initial.norms[name] = take(numbers, "initial " + name);
    simulation.predicted.norms[name] = value - initial - take(numbers, "defect of " + name);
  }

  // The rest is the budget, with the columns of terms that are now switched off.
  for (const char *name : {"coarse mesh", "periodic faces", "bulge"})
    numbers.erase(name);
  for (const auto &[name, value] : numbers)
    simulation.predicted.columns[replaced(name, ' ', '_')] = value;
}
} // namespace helicity_mhd
