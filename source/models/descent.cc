#include <helicity_mhd/de_rham/field.h>
#include <helicity_mhd/models/descent.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/small_matrix.h>

namespace helicity_mhd
{
namespace
{
/// The line search compares forces that differ in their fifth digit, so H and j get six.
constexpr double projection_tolerance = 1e-6, projection_reduction = 1e-3;
/// Two passes of this give the direction's dA/dt to eight digits.
constexpr double rate_reduction = 1e-4;
/// What the solvers leave of a gradient, and of the current of a potential field.
constexpr double solver_error = 1e-11;
} // namespace

Descent::Descent(const Parameters &parameters,
                 const Case &problem,
                 LinearSolvers &solvers,
                 const Choices &choices)
  : GivenFlowScheme(parameters, problem, solvers, Terms::Selection::none)
  , choices(choices)
  , smoother(solvers, walls.no_slip)
{
  present.unknowns = declared.make_unknowns();
  present.given_flow = complex.edges.make_vector();
}

InitialData Descent::sample_initial_data() const
{
  return {{complex, Form::edge, nullptr}, {complex, Form::face, problem.initial_magnetic_field}};
}

double Descent::force_norm(const BlockVector &state)
{
  if (force.size() == 0)
  {
    present.values = state;
    GivenFlowScheme::prepare(present, state, 0);
    present.needs_vorticity = false;
    force = force_at(present);
  }
  return smoother.norm(force);
}

double Descent::current_weighted_sine(const BlockVector &state)
{
  force_norm(state);
  const Field current(complex.edges, named(present).j), field(complex.edges, named(present).H);
  std::array<double, 3> sums{};
  for_each_cell(complex.geometry, complex.degree + 1, [&](PointEvaluator &points) {
    const std::vector<Point> &j = current.values(points), &H = field.values(points);
    for (unsigned int q = 0; q < points.n_points; ++q)
      if (const double strength = coordinates::norm(H[q]); strength > 0)
      {
        sums[0] += points.JxW(q) * coordinates::norm(cross(j[q], H[q])) / strength;
        sums[1] += points.JxW(q) * coordinates::norm(j[q]);
        sums[2] += points.JxW(q) * strength;
      }
  });
  const auto [across, whole, of_field] = sum_over_ranks(sums, complex.communicator());
  // The current of a potential field is the error of its projection, and has no angle.
  return whole > solver_error * std::sqrt(complex.geometry.squared_grid_number()) * of_field
           ? across / whole
           : 0;
}

double Descent::uncertainty_of_force(const BlockVector &state)
{
  force_norm(state);
  const StageFields x = named(present);
  const Field current(complex.edges, x.j), field(complex.edges, x.H),
    curl(complex.faces, magnetic_field(complex, {}, x.H));
  double sum = 0;
  for_each_cell(complex.geometry, complex.degree + 1, [&](PointEvaluator &points) {
    const std::vector<Point> &j = current.values(points), &H = field.values(points),
                             &curl_H = curl.values(points);
    for (unsigned int q = 0; q < points.n_points; ++q)
    {
      const Point error = cross(j[q] - curl_H[q], H[q]);
      sum += points.JxW(q) * dot(error, error);
    }
  });
  return std::sqrt(dealii::Utilities::MPI::sum(sum, complex.communicator()));
}

Vector Descent::force_at(Stage &stage)
{
  const StageFields x = named(stage);
  for (unsigned int pass = 0; pass < 6; ++pass)
  {
    improve(of_projections, stage, projection_reduction);
    auto &squared = stage.squared_corrections;
    const auto [dH, dj, H, j] =
      sum_over_ranks(std::array{squared["H"], squared["j"], squared_norm(x.H), squared_norm(x.j)},
                     complex.communicator());
    if (std::max(relative(dH, H), relative(dj, j)) <= projection_tolerance)
      break;
  }

  Vector F = complex.edges.make_vector();
  operators::add_cross(complex, 1, F, x.j, x.H);
  if (choices.end_state == Choices::EndState::with_pressure)
  {
    Vector &P = stage.unknowns.block("P"), load = zero_like(P), gradient = zero_like(F);
    operators::grad_transpose(complex, load, F);
    load *= coupling;
    const double size = coupling * weighted_norm(F, solvers.mass_inverse.inverse_diagonal);
    if (size == 0)
      P = 0;
    solvers.solve_poisson(P, load, {0, solver_error * size});
    operators::grad(complex, gradient, P);
    operators::add_mass(complex, -1 / coupling, F, gradient);
  }
  return F;
}

double Descent::squared_free_field(const Vector &A) const
{
  Vector load = zero_like(A);
  operators::add_weak_curl(complex, 1, load, A);
  return dot(load, A);
}

Vector Descent::direction(const Vector &A, const bool smoothed)
{
  Vector v = force;
  if (!smoothed)
    v.scale(smoother.inverse_mass);
  else if (choices.method == Choices::Method::magneto_friction)
    v = smoother.apply(force, 0);
  else
  {
    // Over about the radius of the field's tubes.
    const double j =
      dealii::Utilities::MPI::sum(squared_norm(named(present).j), complex.communicator());
    const double widest = std::pow(complex.geometry.extent(), 2);
    v = smoother.apply(force, j > 0 ? std::min(2 * squared_free_field(A) / j, widest) : 0);
  }
  if (choices.end_state == Choices::EndState::with_pressure)
    solvers.remove_gradient(v, solver_error);
  // The rough solves do not keep a planar force planar.
  take_planar_mean(v, planar);
  return v;
}

Descent::Line Descent::follow_flow()
{
  const StageFields x = named(present);
  const double slope = dot(force, x.u);
  if (!(slope > 0))
    return {};
  present.unknowns.block("A") = 0;
  for (unsigned int pass = 0; pass < 2; ++pass)
  {
    add_terms(present, workspace());
    improve(of_induction, present, rate_reduction);
  }
  const double length = slope / squared_free_field(x.A_t);
  return {length, coupling * slope * length / 2};
}

/// To the distance between nodes, beyond which the midpoint's iteration is slow.
Descent::Line Descent::capped(const Line &line)
{
  const double crossings =
    line.length *
    largest_crossing_rate(complex, present.given_flow, complex.faces.make_vector(), Form::face, 0);
  return crossings > 1 ? Line{line.length / crossings, line.gain / crossings} : line;
}

Descent::Line Descent::aim_at_least_energy(const BlockVector &state)
{
  force_norm(state);
  Vector &v = present.given_flow = direction(magnetic_part_of(state), true);

  // Hestenes and Stiefel's direction, as long as it leads downhill.
  if (choices.method == Choices::Method::conjugate_gradients && !memory.empty())
  {
    Vector fall = memory[1];
    combine(fall, -1, force);
    const double curvature = dot(memory[0], fall), beta = -dot(v, fall) / curvature;
    if (curvature > 0 && beta > 0 && beta * dot(force, memory[0]) > -0.5 * dot(force, v))
      combine(v, beta, memory[0]);
  }
  return capped(follow_flow());
}

Descent::Line Descent::aim_at_least_force(const BlockVector &state)
{
  force_norm(state);
  Vector &v = present.given_flow = direction(magnetic_part_of(state), false);
  const Line probe = capped(follow_flow());
  if (probe.length == 0)
    return {};

  // What a step along the plain force would take from it, and what the last step took.
  Stage moved = present;
  combine(magnetic_part_of(moved.values), probe.length, named(present).A_t);
  std::vector<Vector> falls{force};
  combine(falls[0], -1, force_at(moved));
  if (!memory.empty())
    combine(falls.emplace_back(memory[1]), -1, force);

  const std::size_t n = falls.size();
  std::vector<double> gram(n * n), rhs(n);
  for (std::size_t k = 0; k < n; ++k)
  {
    rhs[k] = local_dot(falls[k], smoother.inverse_mass, force);
    for (std::size_t l = 0; l < n; ++l)
      gram[k * n + l] = local_dot(falls[k], smoother.inverse_mass, falls[l]);
  }
  const std::vector<double> weights = solve_gram(sum_over_ranks(gram, complex.communicator()),
                                                 sum_over_ranks(rhs, complex.communicator()));
  v *= weights[0] * probe.length;
  if (n > 1)
    combine(v, weights[1], memory[0]);
  const Line line = follow_flow();
  return line.length > 0 ? capped({1, line.gain / line.length}) : line;
}

void Descent::arrive(const Stage &midpoint)
{
  if (choices.method == Choices::Method::conjugate_gradients)
  {
    memory = {present.given_flow, force};
    memory[0] *= midpoint.step_size;
  }
  // H and j are linear in B, or nearly so between closed walls.
  for (unsigned int b = 0; b < present.unknowns.n_blocks(); ++b)
    combine(present.unknowns.block(b), 2, midpoint.unknowns.block(b), -1);
  force = Vector();
}

void Descent::prepare(Stage &stage, const BlockVector &state, const double time)
{
  GivenFlowScheme::prepare(stage, state, time);
  force_norm(state);
  stage.unknowns = present.unknowns;
  // The output shows the field at rest.
  stage.given_flow = stage.implicit_step > 0 ? present.given_flow : complex.edges.make_vector();
  if (stage.implicit_step == 0)
    stage.unknowns.block("A") = 0;
}

void Descent::add_columns(const BlockVector &state, const Invariants &, Columns &row) const
{
  row.emplace_back("free_energy", coupling * squared_free_field(magnetic_part_of(state)) / 2);
}
} // namespace helicity_mhd
