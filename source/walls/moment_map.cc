// With y = inv(M1) t as an unknown and d = M1 D = b - R^T b, X^T t = R y + w (d . y) / (w . b).
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/operators/radau.h>
#include <helicity_mhd/walls/closed_walls.h>

namespace helicity_mhd
{
namespace
{
/// X grows as w . b falls, so w is changed to keep it above this share of |H|^2,
constexpr double least_overlap = 0.1;
/// but by no more than so many times the lumped projection.
constexpr double largest_admixture = 1e3;

class MomentMap : public ClosedWalls
{
public:
  using ClosedWalls::ClosedWalls;

  std::vector<NamedField> fields() const override { return {projected_field("y", solvers)}; }

  std::vector<Equations> projections(const Equations::Residual &loads) override
  {
    // H comes first, since the other two depend on it.
    const auto of_H = [=](const Stage &stage, BlockVector &r) {
      loads(stage, r);
      b = r.block("H");
      operators::add_mass(complex, -1, r.block("H"), stage.unknowns.block("H"));
    };
    const auto of_others = [this](const Stage &stage, BlockVector &r) {
      Vector &omega = r.block("omega"), &j = r.block("j");
      set_direction(stage);
      const auto [w_omega, w_j] =
        sum_over_ranks(std::array{local_dot(w, omega), local_dot(w, j)}, complex.communicator());
      if (!plain_vorticity)
        combine(apply_R_transpose(omega), w_omega, d);
      combine(apply_R_transpose(j), w_j, d);
      operators::add_mass(complex, -1, omega, stage.unknowns.block("omega"));
      current_mass.add(-1, j, stage.unknowns.block("j"));
    };
    const auto invert_H = [this](Stage &stage, const BlockVector &r, const double reduction) {
      add_mass_inverse(solvers, {"H"}, stage, r, reduction);
    };
    return {{of_H, invert_H, {"H"}}, with_mass_inverse(of_others, {"omega"}, "j")};
  }

  std::vector<Equations> induction(const Equations::Residual &loads) override
  {
    const auto of_y = [=](const Stage &stage, BlockVector &r) {
      r.block("y").swap(ideal_load(loads, stage, r));
      current_mass.add(-1, r.block("y"), stage.unknowns.block("y"));
    };
    const auto of_rate = [this](const Stage &stage, BlockVector &r) {
      Vector missing = ideal_rate(stage);
      combine(missing, -1, stage.unknowns.block("A"));
      interior.clear_walls(missing);
      operators::mass(complex, r.block("A"), missing);
      current_mass.add_of_walls(1, r.block("A"), missing);
      finish_residual(stage, r.block("A"));
    };
    // Without terms, the mass matrix and its inverse cancel.
    const auto of_ideal_rate = [this](const Stage &stage, BlockVector &r) {
      combine(r.block("A") = ideal_rate(stage), -1, stage.unknowns.block("A"));
      finish_residual(stage, r.block("A"));
    };
    const auto add = [this](Stage &stage, const BlockVector &r, double) {
      const Vector &missing = r.block("A");
      combine(stage.unknowns.block("A"), 1, missing);
      stage.squared_corrections["A"] = local_dot(missing, solvers.mass_inverse.diagonal, missing);
    };
    return {with_mass_inverse(of_y, {}, "y"),
            has_ohm_terms
              ? Equations{of_rate, [this](auto &&...arguments) { add_rate(arguments...); }, {"A"}}
              : Equations{of_ideal_rate, add, {"A"}}};
  }

private:
  Equations with_mass_inverse(const Equations::Residual &residual,
                              const std::vector<std::string> &plain,
                              const std::string &current)
  {
    std::vector<std::string> names = plain;
    names.push_back(current);
    return {residual,
            [=](Stage &stage, const BlockVector &r, const double reduction) {
              improve_currents(solvers, plain, current, stage, r, reduction);
            },
            names};
  }

  std::array<double, 3>
  work(const Stage &stage, const BlockVector &loads, const Vector &load) override
  {
    const Vector part = interior.part(load);
    if (dot(part, part) == 0)
      return {};
    // If this is the only such load, the step has already found its rate.
    b = loads.block("H");
    set_direction(stage);
    Vector guess = stage.unknowns.block("A"), found = zero_like(guess);
    combine(guess, -1, ideal_rate(stage));
    interior.add(found, 1, current_mass.project(interior.solvers, part, interior.part(guess)));
    const auto with = [&](const char *name) { return local_dot(found, loads.block(name)); };
    return {{with("omega"), with("H"), with("j")}};
  }

  std::array<double, 2> lost_in_thin_walls(const Stage &stage) const override
  {
    const BlockVector &x = stage.unknowns;
    return {{product_on_walls(x.block("y"), x.block("omega")),
             product_on_walls(x.block("y"), x.block("H"))}};
  }

  Vector &apply_R(Vector &field) const
  {
    correction.add(field);
    interior.clear_walls(field);
    return field;
  }

  Vector &apply_R_transpose(Vector &load) const
  {
    interior.clear_walls(load);
    correction.add_transpose(load);
    return load;
  }

  /// Sets d, and w scaled to w . b = 1.
  void set_direction(const Stage &stage)
  {
    const Vector &H = stage.unknowns.block("H");
    if (stage.is_local || interior.is_whole())
    {
      (w = H) = 0;
      d = w;
      return;
    }
    combine(apply_R_transpose(d = b), 1, b, -1);
    apply_R(w = H);
    auto [w_b, squared_H] =
      sum_over_ranks(std::array{local_dot(w, b), local_dot(H, b)}, complex.communicator());
    if (const double missing = least_overlap * squared_H - w_b; missing > 0)
    {
      // Any w in V0 conserves. The lumped projection always has w . b >= 0.
      Vector lumped = b;
      lumped.scale(solvers.mass_inverse.inverse_diagonal);
      interior.clear_walls(lumped);
      const double gain = dot(lumped, b),
                   share = gain > 0 ? std::min(missing / gain, largest_admixture) : 0;
      combine(w, share, lumped);
      w_b += share * gain;
    }
    combine(w, inverse_or_zero(w_b, squared_H), w, 0);
  }

  Vector ideal_rate(const Stage &stage) const
  {
    Vector rate = stage.unknowns.block("y");
    const double along_w = dot(d, rate);
    combine(apply_R(rate), along_w, w);
    return rate;
  }

  const TraceCorrection correction{complex.edges, interior.complex.edges.constrained_boundaries};
  Vector b, w, d;
};
} // namespace

std::unique_ptr<WallMap> make_moment_map(Scheme &scheme, const Terms &terms)
{
  return std::make_unique<MomentMap>(scheme, terms);
}
} // namespace helicity_mhd
