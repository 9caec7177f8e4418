// u, B, the pressure and the further fields at given points. On a face, where they jump, the cells'
// mean is taken.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/de_rham/cell_map.h>
#include <helicity_mhd/diagnostics/diagnostic.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/parameters/value_text.h>

#include <list>

namespace helicity_mhd
{
namespace
{
/// In widths of a cell: how well a point is located, and how near to a face it counts as on it.
constexpr double accuracy = 1e-9, on_face = 1e-8;
/// A point of the true domain may lie so far outside the cells of a curved wall.
constexpr double curved_overhang = 0.25;
/// From a cell's centre: half its width, and a little more than that overhang.
constexpr double search_radius = 0.8;

/// Where @p x lies on the cell's unit cube, if it is near the cell.
std::optional<Point> locate(const DeRhamComplex &complex, const std::size_t cell, const Point &x)
{
  for (unsigned int d = 0; d < 3; ++d)
  {
    const double *nodes = complex.geometry.nodes(cell, d);
    const auto [low, high] = std::minmax_element(nodes, nodes + complex.nodes.basis.size);
    if (std::abs(x[d] - (*low + *high) / 2) > search_radius * (*high - *low))
      return std::nullopt;
  }
  return CellMap{complex, cell}.locate(x, accuracy);
}

class Probe
{
public:
  Probe(const DeRhamComplex &complex, const std::string &name, const Point &x)
    : name(name)
  {
    std::vector<std::tuple<double, std::size_t, Point>> near;
    double nearest = Parameters::infinity;
    for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
      if (const auto reference = locate(complex, cell, x))
      {
        double outside = 0;
        for (const double coordinate : *reference)
          outside = std::max({outside, -coordinate, coordinate - 1});
        if (outside < (complex.geometry.is_cartesian(cell) ? on_face : curved_overhang))
        {
          near.emplace_back(outside, cell, *reference);
          nearest = std::min(nearest, outside);
        }
      }
    nearest = dealii::Utilities::MPI::min(nearest, complex.communicator());
    if (!std::isfinite(nearest))
      throw InputError("Diagnostics/Probes: the point " + text::quote(name) +
                       " lies outside the mesh.");
    for (const auto &[outside, cell, at] : near)
      if (outside <= nearest + on_face)
      {
        const std::array<kernels::Rule, 3> point{{{1, {at[0]}}, {1, {at[1]}}, {1, {at[2]}}}};
        places.emplace_back(complex.geometry, point).reinit(cell);
      }
  }

  void add_columns(const Fields &fields,
                   const Field &flow_of_pressure,
                   MPI_Comm communicator,
                   Columns &columns)
  {
    std::array<double, 8> sums{};
    for (PointEvaluator &place : places)
    {
      const Point u = fields.velocity.values(place)[0], B = fields.magnetic_field.values(place)[0],
                  v = flow_of_pressure.values(place)[0];
      for (unsigned int d = 0; d < 3; ++d)
      {
        sums[d] += u[d];
        sums[3 + d] += B[d];
      }
      sums[6] += fields.total_pressure.values(place)[0][0] - dot(v, v) / 2;
      sums[7] += 1;
    }
    sums = sum_over_ranks(sums, communicator);
    for (unsigned int k = 0; k < 6; ++k)
      columns.emplace_back((k < 3 ? "velocity_" : "magnetic_field_") +
                             ("xyz"[k % 3] + ("_" + name)),
                           sums[k] / sums[7]);
    columns.emplace_back("pressure_" + name, sums[6] / sums[7]);
  }

  void add_further(const std::string &title, const Vector &values, Columns &columns)
  {
    const Space &space = values.space();
    const Field field(space, values);
    std::array<double, 4> sums{};
    for (PointEvaluator &place : places)
    {
      for (unsigned int d = 0; d < 3; ++d)
        sums[d] += field.values(place)[0][d];
      sums[3] += 1;
    }
    sums = sum_over_ranks(sums, space.mesh.communicator());
    const int n = kernels::n_components(space.basis.form);
    for (int d = 0; d < n; ++d)
      columns.emplace_back(title + (n > 1 ? std::string("_") + "xyz"[d] : "") + "_" + name,
                           sums[d] / sums[3]);
  }

private:
  std::string name;
  std::list<PointEvaluator> places;
};

struct Probes : DiagnosticPlugin
{
  std::vector<std::pair<std::string, Point>> points;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    const auto tidy = [&table](const Setting &setting) {
      std::vector<std::string> parts;
      for (const auto &[name, point] : canonical::named_parts(setting.text, ';', ':'))
        parts.push_back(name + ": " + canonical::triple(point, table.constants, canonical::number));
      return text::join(parts, "; ");
    };
    const auto store = [this](const std::string &value, const std::string &) {
      points.clear();
      for (const auto &[name, point] : canonical::named_parts(value, ';', ':'))
      {
        const std::vector<std::string> x = text::split(point, ',');
        points.emplace_back(
          name, Point{{std::atof(x[0].c_str()), std::atof(x[1].c_str()), std::atof(x[2].c_str())}});
      }
    };
    table.begin_section("Diagnostics");
    table.add_text(
      {"Probes",
       "",
       "NAME: X, Y, Z, separated by semicolons",
       "Points at which u, B, the pressure and T are reported, as in `centre: 0, 0, 0; "
       "top: 0, 0, 1`. Each name ends its columns' names."},
      tidy,
      store);
  }

  Diagnostic make(const Parameters &, Scheme &scheme, const Integrator &integrator) const override
  {
    if (points.empty())
      return nullptr;
    auto probes = std::make_shared<std::list<Probe>>();
    for (const auto &[name, x] : points)
      probes->emplace_back(scheme.complex, name, x);

    return [&, probes](
             const BlockVector &state, const double time, const Invariants &, Columns &columns) {
      const Stage stage =
        integrator.last_stage() ? *integrator.last_stage() : integrator.solve_instant(state, time);
      Fields fields = scheme.fields(state, false);
      fields.total_pressure = {*scheme.auxiliary_spaces()[0], scheme.total_pressure(stage)};
      const Field flow = scheme.fields(stage.values, false).velocity;
      for (Probe &probe : *probes)
      {
        probe.add_columns(fields, flow, scheme.complex.communicator(), columns);
        for (const NamedField &field : scheme.field_list().with(NamedField::Role::further))
          probe.add_further(field.name, state.block(field.name), columns);
      }
    };
  }
};

const Registration<Probes> registration("probes", 60);
} // namespace
} // namespace helicity_mhd
