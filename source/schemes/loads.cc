#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/de_rham/field.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/loads.h>

namespace helicity_mhd
{
kernels::Rule load_quadrature(const DeRhamComplex &complex)
{
  return kernels::gauss(static_cast<int>(complex.degree) + 3);
}

SampledField::SampledField(const DeRhamComplex &complex,
                           const Form form,
                           const Case::VectorFunction &function,
                           const double time)
  : form(form)
  , loads(complex.geometry.n_cells * complex.space(form).basis.size)
{
  least.fill(function ? Parameters::infinity : 0);
  greatest.fill(function ? -Parameters::infinity : 0);
  const kernels::Rule rule = load_quadrature(complex),
                      coarse = kernels::gauss(static_cast<int>(complex.degree));
  const kernels::Matrix1D moments = transposed(interpolation(coarse, rule)) * weight_matrix(rule);
  const unsigned int p = complex.degree;

  PointEvaluator points(complex.geometry, rule);
  std::vector<Point> values(points.n_points);
  std::vector<double> component(points.n_points), fit;
  for (std::size_t cell = 0; cell < complex.geometry.n_cells && function; ++cell)
  {
    points.reinit(cell);
    evaluate(function, points.all_positions(), time, values);
    double norm = 0;
    for (unsigned int q = 0; q < points.n_points; ++q)
    {
      norm += dot(values[q], values[q]) * points.JxW(q);
      for (unsigned int c = 0; c < 3; ++c)
      {
        least[c] = std::min(least[c], values[q][c]);
        greatest[c] = std::max(greatest[c], values[q][c]);
      }
    }
    points.integrate(complex.space(form).basis, values, loads);

    // On the unit cube, so that the cell's curvature counts as detail too.
    double whole = 0, resolved = 0;
    for (unsigned int c = 0; c < 3; ++c)
    {
      const double metric = complex.geometry.mean_metric(cell)[c];
      const double scale = form == Form::edge ? metric : 1 / metric;
      for (unsigned int q = 0; q < points.n_points; ++q)
      {
        component[q] =
          dot(values[q], (form == Form::edge ? points.tangents(q) : points.normals(q))[c]);
        whole += scale * points.weight(q) * component[q] * component[q];
      }
      fit.assign(std::size_t{p} * p * p, 0);
      add_tensor_product(moments, moments, moments, component.data(), fit.data());
      for (unsigned int i = 0; i < fit.size(); ++i)
        resolved += scale * fit[i] * fit[i] /
                    (coarse.weights[i % p] * coarse.weights[i / p % p] * coarse.weights[i / p / p]);
    }
    squared_norm += norm;
    squared_detail += whole > 0 ? norm * std::max(0., 1 - resolved / whole) : 0;
  }
}

Vector constant_load(const DeRhamComplex &complex, const Form form, const Point &value)
{
  const Space &space = complex.space(form);
  CellValues loads(space.n_cells * space.basis.size);
  std::vector<Point> values;
  for_each_cell(complex.geometry, complex.degree + 1, [&](PointEvaluator &points) {
    values.resize(points.n_points, value);
    points.integrate(space.basis, values, loads);
  });
  return space.assemble(loads);
}

double squared_face_norm(const DeRhamComplex &complex, const Vector &B)
{
  Vector load = zero_like(B);
  operators::face_mass(complex, load, B);
  return dot(load, B);
}

namespace
{
void integrate_sources(const DeRhamComplex &complex,
                       const Case &problem,
                       const Form form,
                       Stage &stage)
{
  const Space &space = complex.space(form);
  PointEvaluator points(complex.geometry, load_quadrature(complex));
  CellValues force_loads(space.n_cells * complex.edges.basis.size),
    electric_loads(space.n_cells * space.basis.size);
  std::vector<Point> f(points.n_points), s(points.n_points);
  on_all_ranks(complex.communicator(), [&] {
    for (std::size_t cell = 0; cell < space.n_cells; ++cell)
    {
      points.reinit(cell);
      if (problem.force)
        evaluate(problem.force, points.all_positions(), stage.time, f);
      for (unsigned int q = 0; q < points.n_points && !problem.force; ++q)
      {
        const Case::Sources sources = problem.sources(points.position(q), stage.time);
        f[q] = sources.force;
        s[q] = sources.electric;
      }
      points.integrate(complex.edges.basis, f, force_loads);
      if (problem.has_electric_source)
        points.integrate(space.basis, s, electric_loads);
    }
  });
  stage.force = complex.edges.assemble(force_loads);
  if (problem.has_electric_source)
    stage.electric_source = space.assemble(electric_loads);
}
} // namespace

void assemble_sources(LinearSolvers &solvers, const Case &problem, const Form form, Stage &stage)
{
  if (!problem.sources)
    return;
  if (stage.force.size() == 0 || problem.sources_depend_on_time)
    integrate_sources(solvers.complex, problem, form, stage);
  stage.squared_impulse += std::pow(
    stage.step_size * weighted_norm(stage.force, solvers.mass_inverse.inverse_diagonal), 2);
}
} // namespace helicity_mhd
