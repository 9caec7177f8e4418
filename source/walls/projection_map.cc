// With R = inv(M0) M1 everything is a projection onto V0: w = H0, and X l = inv(M0) l + ... D.
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/walls/closed_walls.h>

namespace helicity_mhd
{
namespace
{
class ProjectionMap : public ClosedWalls
{
public:
  using ClosedWalls::ClosedWalls;

  std::vector<NamedField> fields() const override
  {
    return {projected_field("omega0", interior.solvers),
            projected_field("j0", interior.solvers),
            projected_field("H0", interior.solvers)};
  }

  std::vector<Equations> projections(const Equations::Residual &loads) override
  {
    // The plain projections come first. X then needs no solve.
    std::vector<std::string> plain{"H"}, mapped{"j"};
    (plain_vorticity ? plain : mapped).emplace_back("omega");

    const auto of_plain = [=](const Stage &stage, BlockVector &r) {
      loads(stage, r);
      b = r.block("H");
      for (const std::string name : {"omega", "H", "j"})
      {
        r.block(name + "0") = parts[name] = interior.part(r.block(name));
        operators::add_mass(complex, -1, r.block(name + "0"), stage.unknowns.block(name + "0"));
      }
      current_mass.add_of_walls(-1, r.block("j0"), stage.unknowns.block("j0"));
      for (const std::string &name : plain)
        operators::add_mass(complex, -1, r.block(name), stage.unknowns.block(name));
    };
    const auto solve = [=](Stage &stage, const BlockVector &r, const double reduction) {
      improve_currents(interior.solvers, {"H0", "omega0"}, "j0", stage, r, reduction);
      add_mass_inverse(solvers, plain, stage, r, reduction);
      auto &squared = stage.squared_corrections;
      squared["H"] += squared["H0"];
      squared["j"] = squared["j0"];
      squared["omega"] = squared["omega0"];
    };

    const auto of_mapped = [=](const Stage &stage, BlockVector &r) {
      const Vector &H = stage.unknowns.block("H"), &w = stage.unknowns.block("H0");
      const auto [w_b, w_j, w_omega, squared_H] = sum_over_ranks(
        std::array{local_dot(w, parts["H"]),
                   current_mass.has_thin_walls() ? local_dot(stage.unknowns.block("j0"), parts["H"])
                                                 : local_dot(w, parts["j"]),
                   local_dot(w, parts["omega"]),
                   local_dot(H, b)},
        complex.communicator());
      scale = stage.is_local ? 0 : inverse_or_zero(w_b, squared_H);
      interior.add(D = H, -1, w);
      for (const std::string &name : mapped)
      {
        combine(r.block(name), scale * (name == "j" ? w_j : w_omega), D, 0);
        interior.add(r.block(name), 1, stage.unknowns.block(name + "0"));
        combine(r.block(name), -1, stage.unknowns.block(name));
      }
    };
    const auto add = [=](Stage &stage, const BlockVector &r, double) {
      for (const std::string &name : mapped)
        combine(stage.unknowns.block(name), 1, r.block(name));
    };
    std::vector<std::string> solved = plain;
    solved.insert(solved.end(), {"omega0", "H0", "j0"});
    return {{of_plain, solve, solved}, {of_mapped, add, mapped}};
  }

  std::vector<Equations> induction(const Equations::Residual &loads) override
  {
    const auto residual = [=](const Stage &stage, BlockVector &r) {
      Vector &t = ideal_load(loads, stage, r), inside = stage.unknowns.block("A");
      combine(t, scale * dot(D, t), b);
      interior.clear_walls(inside);
      current_mass.add(-1, t, inside);
      finish_residual(stage, t);
    };
    return {{residual, [this](auto &&...arguments) { add_rate(arguments...); }, {"A"}}};
  }

private:
  std::array<double, 3> work(const Stage &stage, const BlockVector &, const Vector &load) override
  {
    const Vector part = interior.part(load);
    const auto with = [&](const char *name) { return local_dot(part, stage.unknowns.block(name)); };
    return {{with("omega0"), with("H0"), with("j0")}};
  }

  std::array<double, 2> lost_in_thin_walls(const Stage &stage) const override
  {
    const BlockVector &x = stage.unknowns;
    const Vector rate = interior.part(x.block("A"));
    return {{product_on_walls(rate, x.block("omega0")), product_on_walls(rate, x.block("H0"))}};
  }

  /// The three loads on V0.
  std::map<std::string, Vector> parts;
  Vector b, D;
  double scale = 0;
};
} // namespace

std::unique_ptr<WallMap> make_projection_map(Scheme &scheme, const Terms &terms)
{
  return std::make_unique<ProjectionMap>(scheme, terms);
}
} // namespace helicity_mhd
