// The helicity of a region, the integral of A . (B + B_harmonic) in the Coulomb gauge. Adding
// grad g to A changes it by the integral of g (B + B_harmonic) . n over the region's boundary, so
// the flux of |B . n| says how much it means.
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/diagnostics/diagnostic.h>
#include <helicity_mhd/diagnostics/region.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/parameters/value_text.h>

namespace helicity_mhd
{
namespace
{
class LocalHelicity
{
public:
  LocalHelicity(const Parameters &parameters, Scheme &scheme)
    : scheme(scheme)
    // Pulled back to the unit cube, A . B is of degree 2 p - 1 in each direction.
    , rule(kernels::gauss(2 * static_cast<int>(scheme.complex.degree)))
  {
    for (const auto &[name, formula] : parameters.diagnostics.helicity_regions)
      entries.push_back({name, Region(formula, parameters.mesh, scheme.complex), std::nullopt});
  }

  void operator()(const BlockVector &state, const double time, const Invariants &, Columns &columns)
  {
    const DeRhamComplex &complex = scheme.complex;
    on_all_ranks(complex.communicator(), [&] {
      for (Entry &entry : entries)
        if (!entry.cells || entry.region.formula.depends_on_time())
          entry.cells = cut_cells(entry.region, time, complex.geometry, rule);
    });

    const Fields fields = scheme.fields(state, true);
    const Field &B =
      fields.projected_magnetic_field ? *fields.projected_magnetic_field : fields.magnetic_field;
    const Field B_harmonic =
      scheme.harmonic.field.size() == 0 ? Field() : Field(complex.faces, scheme.harmonic.field);
    for (const Entry &entry : entries)
    {
      const auto [helicity, flux] = integrate(*entry.cells, fields.vector_potential, B, B_harmonic);
      columns.emplace_back("helicity_" + entry.name, helicity);
      columns.emplace_back("flux_" + entry.name, flux);
    }
  }

private:
  struct Entry
  {
    std::string name;
    Region region;
    std::optional<std::vector<RegionCell>> cells;
  };

  std::array<double, 2> integrate(const std::vector<RegionCell> &cells,
                                  const Field &potential,
                                  const Field &field,
                                  const Field &harmonic) const
  {
    PointEvaluator points(scheme.complex.geometry, rule);
    std::vector<Point> pulled_back(points.n_points);
    std::vector<double> shape;
    double helicity = 0, flux = 0;
    for (const RegionCell &part : cells)
    {
      points.reinit(part.cell);
      const auto &A = potential.values(points), &B = field.values(points),
                 &B_harmonic = harmonic.values(points);
      for (unsigned int q = 0; q < points.n_points; ++q)
      {
        helicity += dot(A[q], B[q] + B_harmonic[q]) * points.determinant(q) *
                    (part.weights.empty() ? points.weight(q) : part.weights[q]);
        for (unsigned int c = 0; c < 3 && !part.facets.empty(); ++c)
          pulled_back[q][c] = dot(B[q], points.normals(q)[c]);
      }
      for (const RegionCell::Facet &facet : part.facets)
      {
        lagrange_values(rule, facet.centre, shape);
        double through = 0;
        for (unsigned int q = 0; q < points.n_points; ++q)
          through += shape[q] * dot(pulled_back[q], facet.area);
        flux += std::abs(through);
      }
    }
    return sum_over_ranks(std::array{helicity, flux}, scheme.complex.communicator());
  }

  Scheme &scheme;
  const kernels::Rule rule;
  std::vector<Entry> entries;
};

struct LocalHelicityPlugin : DiagnosticPlugin
{
  void declare_parameters(ParameterTable &table, Parameters &parameters) override
  {
    auto &regions = parameters.diagnostics.helicity_regions;
    table.begin_section("Diagnostics");
    ParameterTable::Entry &entry = table.add_text(
      {"Helicity regions",
       "",
       "NAME: FORMULA, separated by semicolons",
       "Regions whose helicity is reported, as in `left: 0.5 - x; top: z - 0.5`. A region is where "
       "its formula is positive. Its name, of letters, digits and underscores, ends its columns' "
       "names."},
      [&table](const Setting &setting) {
        return canonical::named_formulas(setting.text, table.constants);
      },
      [&table, &regions](const std::string &value, const std::string &origin) {
        regions.clear();
        for (const auto &[name, formula] : canonical::named_parts(value, ';', ':'))
          regions.emplace_back(name, Formula(formula, 1, table.constants, origin + ": " + name));
      });
    entry.evaluate(FormulaUse::for_output);
    entry.formulas = [&regions] {
      std::vector<Formula> formulas;
      for (const auto &region : regions)
        formulas.push_back(region.second);
      return formulas;
    };
  }

  Diagnostic make(const Parameters &parameters, Scheme &scheme, const Integrator &) const override
  {
    return parameters.diagnostics.helicity_regions.empty() ? Diagnostic()
                                                           : LocalHelicity(parameters, scheme);
  }
};

const Registration<LocalHelicityPlugin> registration("local helicity", 20);
} // namespace
} // namespace helicity_mhd
