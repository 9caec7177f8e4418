#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/operators/radau.h>
#include <helicity_mhd/walls/wall_map.h>

namespace helicity_mhd
{
void WallMap::subtract_mass(Vector &load, const Vector &field) const
{
  operators::add_mass(complex, -1, load, field);
}

namespace
{
template <typename AnyStage>
auto &from_the_end(AnyStage &stage, const unsigned int k)
{
  return stage.unknowns.block(stage.unknowns.n_blocks() - 1 - k);
}

/// With R = inv(M0) M1 everything is a projection onto V0: w = H0, and X l = inv(M0) l + ... D.
class ProjectionMap : public WallMap
{
public:
  using WallMap::WallMap;

  std::vector<const Space *> spaces() const override { return {3, &interior.complex.edges}; }

  Auxiliaries<double> improve(Stage &stage,
                              const StageFields &x,
                              Auxiliaries<Vector> &loads,
                              const double reduction) override
  {
    Vector &H0 = from_the_end(stage, 0), &j0 = from_the_end(stage, 1),
           &omega0 = from_the_end(stage, 2);
    b = loads.H;
    const Auxiliaries<Vector> parts{
      interior.part(loads.omega), interior.part(b), interior.part(loads.j)};
    Auxiliaries<Vector> r = parts;
    std::vector<EdgeSystem> inside{{H0, r.H}, {j0, r.j}, {omega0, r.omega}}, whole{{x.H, loads.H}};
    if (plain_vorticity)
      whole.push_back({x.omega, loads.omega});
    for (const auto &[load, field] : {std::pair(&r.H, &H0),
                                      std::pair(&r.j, &j0),
                                      std::pair(&r.omega, &omega0),
                                      std::pair(&loads.H, &x.H)})
      subtract_mass(*load, *field);
    if (plain_vorticity)
      subtract_mass(loads.omega, x.omega);
    interior.solvers.improve(inside, reduction);
    solvers.improve(whole, reduction);

    const auto [w_b, w_j, w_omega, squared_H] =
      sum_over_ranks(std::array{local_dot(H0, parts.H),
                                local_dot(H0, parts.j),
                                local_dot(H0, parts.omega),
                                local_dot(x.H, b)},
                     complex.communicator());
    scale = inverse_or_zero(w_b, squared_H);
    D = x.H;
    interior.add(D, -1, H0);
    combine(x.j, scale * w_j, D, 0);
    interior.add(x.j, 1, j0);
    if (!plain_vorticity)
    {
      combine(x.omega, scale * w_omega, D, 0);
      interior.add(x.omega, 1, omega0);
    }
    return {inside[2].squared_correction,
            inside[0].squared_correction + whole[0].squared_correction,
            inside[1].squared_correction};
  }

  const Vector *transpose(Stage &, Vector &t, double) override
  {
    combine(t, scale * dot(D, t), b);
    return nullptr;
  }

  Auxiliaries<double> work(const Stage &stage,
                           const StageFields &,
                           const Auxiliaries<Vector> &,
                           const Vector &load,
                           const Vector &) override
  {
    const Vector part = interior.part(load);
    return {local_dot(part, from_the_end(stage, 2)),
            local_dot(part, from_the_end(stage, 0)),
            local_dot(part, from_the_end(stage, 1))};
  }

private:
  Vector b, D;
  double scale = 0;
};

/// With y = inv(M1) t as an unknown and d = M1 D = b - R^T b, X^T t = R y + w (d . y) / (w . b).
class MomentMap : public WallMap
{
public:
  MomentMap(LinearSolvers &solvers, Subspace &interior, const bool plain_vorticity)
    : WallMap(solvers, interior, plain_vorticity)
    , correction(complex.edges, interior.complex.edges.constrained_boundaries)
  {}

  std::vector<const Space *> spaces() const override { return {&complex.edges}; }

  Auxiliaries<double> improve(Stage &,
                              const StageFields &x,
                              Auxiliaries<Vector> &loads,
                              const double reduction) override
  {
    // H comes first, since the other two depend on it.
    const Vector b = loads.H;
    subtract_mass(loads.H, x.H);
    std::vector<EdgeSystem> first{{x.H, loads.H}}, others{{x.omega, loads.omega}, {x.j, loads.j}};
    solvers.improve(first, reduction);
    set_direction(x.H, b);

    const auto [w_omega, w_j] = sum_over_ranks(
      std::array{local_dot(w, loads.omega), local_dot(w, loads.j)}, complex.communicator());
    if (!plain_vorticity)
    {
      apply_R_transpose(loads.omega);
      combine(loads.omega, w_omega, d);
    }
    apply_R_transpose(loads.j);
    combine(loads.j, w_j, d);
    subtract_mass(loads.omega, x.omega);
    subtract_mass(loads.j, x.j);
    solvers.improve(others, reduction);
    return {
      others[0].squared_correction, first[0].squared_correction, others[1].squared_correction};
  }

  const Vector *transpose(Stage &stage, Vector &t, const double reduction) override
  {
    Vector &y = from_the_end(stage, 0);
    subtract_mass(t, y);
    std::vector<EdgeSystem> system{{y, t}};
    solvers.improve(system, reduction);
    return &ideal_rate(y);
  }

  Auxiliaries<double> work(const Stage &stage,
                           const StageFields &x,
                           const Auxiliaries<Vector> &loads,
                           const Vector &load,
                           const Vector &rate) override
  {
    const Vector part = interior.part(load);
    if (dot(part, part) == 0)
      return {};
    // If this is the only such load, the step has already found its rate.
    set_direction(x.H, loads.H);
    Vector guess = rate, found = zero_like(rate);
    combine(guess, -1, ideal_rate(from_the_end(stage, 0)));
    interior.add(found, 1, interior.solvers.project(part, interior.part(guess)));
    return {local_dot(found, loads.omega), local_dot(found, loads.H), local_dot(found, loads.j)};
  }

private:
  void apply_R(Vector &field) const
  {
    correction.add(field);
    interior.clear_walls(field);
  }

  void apply_R_transpose(Vector &load) const
  {
    interior.clear_walls(load);
    correction.add_transpose(load);
  }

  /// Sets d, and w scaled to w . b = 1.
  void set_direction(const Vector &H, const Vector &b)
  {
    apply_R_transpose(d = b);
    combine(d, 1, b, -1);
    apply_R(w = H);
    auto [w_b, squared_H] =
      sum_over_ranks(std::array{local_dot(w, b), local_dot(H, b)}, complex.communicator());
    if (w_b < 0.1 * squared_H)
    {
      // Any w in V0 conserves. The lumped projection always has w . b >= 0.
      Vector lumped = b;
      lumped.scale(solvers.mass_inverse.inverse_diagonal);
      interior.clear_walls(lumped);
      const double gain = dot(lumped, b),
                   share = gain > 0 ? std::min((0.1 * squared_H - w_b) / gain, 1e3) : 0;
      combine(w, share, lumped);
      w_b += share * gain;
    }
    combine(w, inverse_or_zero(w_b, squared_H), w, 0);
  }

  const Vector &ideal_rate(const Vector &y)
  {
    apply_R(rate = y);
    combine(rate, dot(d, y), w);
    return rate;
  }

  const TraceCorrection correction;
  Vector w, d, rate;
};
} // namespace

std::unique_ptr<WallMap>
make_wall_map(LinearSolvers &solvers, Subspace &interior, const bool plain_vorticity)
{
  if (solvers.complex.degree == 1)
    return std::make_unique<ProjectionMap>(solvers, interior, plain_vorticity);
  return std::make_unique<MomentMap>(solvers, interior, plain_vorticity);
}
} // namespace helicity_mhd
