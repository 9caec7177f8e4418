#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/chebyshev.h>
#include <helicity_mhd/solvers/mass_inverse.h>

namespace helicity_mhd
{
Vector solve_mass(const DeRhamComplex &complex, const Vector &load, const double reduction)
{
  const Vector weights =
    operators::reciprocal(operators::approximate_diagonal(complex.geometry, load.space(), 1, 0));
  Vector field = zero_like(load);
  conjugate_gradients(
    "A mass solve",
    [&](Vector &dst, const Vector &src) { operators::mass(complex, dst, src); },
    [&](Vector &dst, const Vector &src) { (dst = src).scale(weights); },
    weights,
    field,
    load,
    {reduction});
  return field;
}

MassInverse::MassInverse(const DeRhamComplex &complex, const Space &space)
  : diagonal(operators::approximate_diagonal(complex.geometry, space, 1, 0))
  , inverse_diagonal(operators::reciprocal(diagonal))
  , complex(complex)
  , space(space)
{}

Spectrum MassInverse::estimate(const double alpha, const double beta) const
{
  Vector scaled = zero_like(diagonal);
  const auto precondition = [&](Vector &dst, const Vector &src) {
    scaled = src;
    scaled.scale(inverse_diagonal);
    cell_loop(
      complex,
      std::tuple(edge(scaled)),
      std::tuple(edge(dst)),
      [](const auto &cell, const auto &v, auto &result) { result = cell.scaled_inverse_mass(v); });
    dst.scale(inverse_diagonal);
  };
  const auto matrix = [&](Vector &dst, const Vector &src) {
    operators::mass_and_curl_curl(complex, alpha, beta, dst, src);
  };
  return estimate_spectrum(matrix, precondition, inverse_diagonal, 20);
}

Spectrum MassInverse::spectrum(const double tau)
{
  if (!mass_spectrum)
  {
    mass_spectrum = estimate(1, 0);
    for (const double weight : inverse_diagonal)
      weights.push_back(static_cast<float>(weight * complex.geometry.length_unit()));
  }
  if (tau > 0 && !largest_of_curl_curl)
    largest_of_curl_curl = estimate(0, 1).largest;
  // An eigenvalue above the interval would be amplified, so the stiff end gets a wider margin.
  return {0.99 * mass_spectrum->smallest,
          1.01 * mass_spectrum->largest + 1.08 * tau * largest_of_curl_curl.value_or(0)};
}

double MassInverse::condition_number(const double tau)
{
  const Spectrum bounds = spectrum(tau);
  return bounds.largest / bounds.smallest;
}

void MassInverse::improve(std::vector<EdgeSystem> &systems, const double reduction)
{
  std::vector<ChebyshevRecurrence> recurrences;
  std::vector<unsigned int> n_steps;
  std::vector<double> scales(systems.size());
  for (const EdgeSystem &system : systems)
  {
    Assert(&system.solution.space() == &space,
           dealii::ExcMessage("The system is of another space."));
    n_steps.push_back(
      recurrences.emplace_back(spectrum(system.tau + system.damping.tau())).steps_for(reduction));
    if (workspaces.size() < n_steps.size())
    {
      const FloatVector zero(space.numbering.partitioner);
      workspaces.push_back({zero, zero, zero, zero});
    }
  }

  const double unit = complex.geometry.length_unit();
  [[maybe_unused]] const FlushSubnormals flush;
  const float *weight = weights.data();
  for (unsigned int k = 0; k < *std::max_element(n_steps.begin(), n_steps.end()); ++k)
  {
    std::vector<std::size_t> active;
    std::vector<single_precision::Application> of_steps, of_residuals;
    for (std::size_t f = 0; f < systems.size(); ++f)
      if (Workspace &work = workspaces[f]; k < n_steps[f])
      {
        active.push_back(f);
        of_steps.push_back(
          {&work.product, &work.step, static_cast<float>(systems[f].tau / (unit * unit))});
        of_residuals.push_back({&work.product, &work.residual});
      }

    // The stored residual is already scaled by the inverse diagonal. Products are left zero.
    if (k > 0)
      add_mass_and_curl_curl(complex.geometry, of_steps);
    for (const std::size_t f : active)
    {
      if (k > 0 && systems[f].damping.tau() > 0)
        add_damping(workspaces[f], systems[f].damping);
      float *residual = workspaces[f].residual.begin(), *product = workspaces[f].product.begin();
      if (k == 0)
        scales[f] = workspaces[f].scale.fit(complex.communicator(), [&](const double factor) {
          return largest_of(weights.size(),
                            [=, load = systems[f].residual.begin()](const std::size_t i) {
                              const double scaled = weight[i] * load[i];
                              residual[i] = static_cast<float>(factor * scaled);
                              return scaled;
                            });
        });
      else
        for_each_entry(diagonal, [=](const std::size_t i) {
          residual[i] -= weight[i] * product[i];
          product[i] = 0;
        });
    }

    add_cell_inverses(complex.geometry, of_residuals);
    for (const std::size_t f : active)
      if (k + 1 < n_steps[f])
        take_step(workspaces[f], recurrences[f], k == 0);
      else
        take_last_step(workspaces[f], recurrences[f], k == 0, 1 / (scales[f] * unit), systems[f]);
  }
}

// The matrix is then no longer symmetric. It is M1 times a product of two that are, so its spectrum
// stays real, which is all that the Chebyshev iteration needs.
void MassInverse::add_damping(Workspace &work, const ImplicitDamping &damping)
{
  if (current.size() == 0)
    current_load = current = FloatVector(space.numbering.partitioner);
  const auto scale = [&](FloatVector &v) {
    for_each_entry(
      v, [x = v.begin(), weight = weights.data()](const std::size_t i) { x[i] *= weight[i]; });
  };
  const Geometry &geometry = complex.geometry;
  const auto tau = static_cast<float>(damping.tau() / std::pow(geometry.length_unit(), 2));
  single_precision::add_curl_curl(geometry, {&current_load, &work.step});
  scale(current_load);
  single_precision::add_cell_inverses(geometry, {{&current, &current_load}});
  scale(current);
  single_precision::add_grid_scale_mass(
    geometry, damping.forms->shares(), {&work.product, &current, tau});
  current_load = 0;
  current = 0;
}

void MassInverse::take_step(Workspace &work,
                            ChebyshevRecurrence &recurrence,
                            const bool first) const
{
  float *step = work.step.begin(), *solution = work.solution.begin(),
        *product = work.product.begin();
  const float *weight = weights.data();
  const auto a = static_cast<float>(recurrence.of_step),
             b = static_cast<float>(recurrence.of_residual);
  if (first)
    for_each_entry(diagonal, [=](const std::size_t i) {
      solution[i] = step[i] = b * weight[i] * product[i];
      product[i] = 0;
    });
  else
    for_each_entry(diagonal, [=](const std::size_t i) {
      solution[i] += step[i] = a * step[i] + b * weight[i] * product[i];
      product[i] = 0;
    });
  recurrence.advance();
}

void MassInverse::take_last_step(Workspace &work,
                                 const ChebyshevRecurrence &recurrence,
                                 const bool first,
                                 const double scale,
                                 EdgeSystem &system) const
{
  const auto add = [&](const auto &before) {
    double *result = system.solution.begin(), sum = 0;
    const double *load = system.residual.begin();
    const float *weight = weights.data(), b = static_cast<float>(recurrence.of_residual);
    float *product = work.product.begin();
    const std::size_t n = weights.size();
#pragma omp simd reduction(+ : sum) simdlen(16)
    for (std::size_t i = 0; i < n; ++i)
    {
      const double correction = scale * (before(i) + b * weight[i] * product[i]);
      product[i] = 0;
      result[i] += correction;
      sum += correction * load[i];
    }
    system.squared_correction = sum;
  };
  if (first)
    add([](std::size_t) { return 0.F; });
  else
    add([a = static_cast<float>(recurrence.of_step),
         step = work.step.begin(),
         solution = work.solution.begin()](const std::size_t i) {
      return solution[i] + a * step[i];
    });
}
} // namespace helicity_mhd
