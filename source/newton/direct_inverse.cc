// In a quasi-static scheme the matrix of dA/dt would be singular to round-off, since only the mass
// matrix sees its curl-free part. So the unknowns here are a, with div a = 0 as its gauge, and the
// electric potential phi and a few constants e_k, with
//
//   dA/dt = a + grad phi + sum of e_k (harmonic field k)
//
// a takes the block of dA/dt, and phi that of a.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/newton/jacobian_inverse.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/coarse_fields.h>
#include <helicity_mhd/solvers/factored_operator.h>

namespace helicity_mhd
{
namespace
{
class DirectInverse : public JacobianInverse
{
public:
  explicit DirectInverse(const StageEquations &equations)
    : equations(equations)
    , interior(equations.scheme.projection.interior)
    , factored(spaces(), equations.scheme.planar)
    , input(make_block_vector(spaces()))
    , output(input)
  {
    if (equations.scheme.is_quasi_static())
      harmonic = curl_free_fields(interior.complex);
  }

  bool set_up(const BlockVector &residual, const bool must_renew) override
  {
    if (!must_renew && step_size > 0 && covers(residual))
      return false;
    step_size = 0;
    const BlockVector x = equations.unknowns();
    const auto restore = [&] {
      for (Stage &stage : equations.stages)
        stage.is_local = false;
      equations.set(x, 0, x);
    };
    for (Stage &stage : equations.stages)
      stage.is_local = true;
    try
    {
      factor(x, residual);
    }
    catch (const CollectiveError &)
    {
      restore();
      throw;
    }
    restore();
    step_size = equations.stages[0].step_size;
    return true;
  }

  void apply(BlockVector &correction, const BlockVector &residual, double) override
  {
    const std::vector<double> ratios(equations.stages[0].values.n_blocks(),
                                     step_size / equations.stages[0].step_size);
    take_rows(input, residual);
    equations.rescale_residual(input, ratios);
    const std::vector<double> constants = factored.solve(output, input);

    correction = 0;
    auto constant = constants.begin();
    for (std::size_t b = 0; b < equations.n_blocks(); ++b)
    {
      if (equations.field(b).name == "P" && ignores_constants(b))
        output.block(b).space().remove_mean(output.block(b));
      add_change(
        b, output.block(b), [&](const std::size_t k) -> Vector & { return correction.block(k); });
      for (std::size_t k = 0; k < harmonic.size() && is_potential(b); ++k)
        interior.add(correction.block(rate_beside(b)), *constant++, harmonic[k]);
    }
    equations.rescale_correction(correction, ratios);
  }

  bool covers(const BlockVector &residual) const override
  {
    take_rows(input, residual);
    return factored.covers(input);
  }

  unsigned int patience() const override { return most_direct_iterations; }

private:
  bool is_potential(const std::size_t b) const { return !equations.field(b).part_of.empty(); }
  bool is_gauged(const std::size_t b) const
  {
    return equations.scheme.is_quasi_static() && equations.field(b).name == "A";
  }
  std::size_t rate_beside(const std::size_t b) const { return equations.beside(b, "A"); }

  bool ignores_constants(const std::size_t b) const
  {
    return (is_potential(b) || equations.field(b).name == "P") && spaces()[b]->contains_constants();
  }

  std::vector<const Space *> spaces() const
  {
    std::vector<const Space *> result;
    for (std::size_t b = 0; b < equations.n_blocks(); ++b)
      result.push_back(is_potential(b) ? &interior.complex.nodes : equations.field(b).space);
    return result;
  }

  void take_rows(BlockVector &rows, const BlockVector &residual) const
  {
    for (std::size_t b = 0; b < equations.n_blocks(); ++b)
      if (is_potential(b))
        rows.block(b) = 0;
      else
        rows.block(b) = residual.block(b);
  }

  /// Adds what @p change in our block @p b means for the stages' unknowns, which @p unknown gives.
  template <typename Unknown>
  void add_change(const std::size_t b, const Vector &change, const Unknown &unknown) const
  {
    if (is_potential(b))
    {
      Vector gradient = interior.complex.edges.make_vector();
      operators::grad(interior.complex, gradient, change);
      return interior.add(unknown(rate_beside(b)), 1, gradient);
    }
    combine(unknown(b), 1, change);
    if (is_gauged(b))
      combine(unknown(equations.beside(b, "a")), 1, change);
  }

  void factor(const BlockVector &x, const BlockVector &residual)
  {
    BlockVector before = zero_like(x), after = before;
    equations.residual(before);
    // Sets the output to what the present unknowns have taken from the residual, and resets them.
    const auto respond = [&](const std::size_t b) -> const BlockVector & {
      equations.set_values();
      equations.residual(after);
      for (std::size_t row = 0; row < equations.n_blocks(); ++row)
        if (is_potential(row))
          output.block(row) = 0;
        else
        {
          output.block(row).swap(after.block(row));
          combine(output.block(row), 1, before.block(row), -1);
        }
      for (const std::size_t k : {b,
                                  is_potential(b) ? rate_beside(b)
                                  : is_gauged(b)  ? equations.beside(b, "a")
                                                  : b})
        equations.unknown(k) = x.block(k);
      return output;
    };

    FactoredOperator::Map map;
    map.apply = [&](const std::size_t b, const Vector &change) -> const BlockVector & {
      add_change(b, change, [&](const std::size_t k) -> Vector & { return equations.unknown(k); });
      respond(b);
      if (is_gauged(b))
        operators::weak_divergence(
          interior.complex, output.block(equations.beside(b, "a")), interior.part(change));
      return output;
    };
    for (std::size_t b = 0; b < equations.n_blocks(); ++b)
    {
      map.is_driven.push_back(residual.block(b).linfty_norm() > 0 || x.block(b).linfty_norm() > 0);
      map.ignores_constants.push_back(ignores_constants(b));
      for (std::size_t k = 0; k < harmonic.size() && is_potential(b); ++k)
      {
        // The residual is linear in dA/dt, so a huge change shows its column to round-off.
        constexpr double amplitude = 0x1p100;
        interior.add(equations.unknown(rate_beside(b)), amplitude, harmonic[k]);
        Vector load = zero_like(harmonic[k]), row = zero_like(x.block(b));
        operators::mass(interior.complex, load, harmonic[k]);
        interior.add(row, 1, load);
        map.borders.push_back({respond(b), rate_beside(b), row});
        map.borders.back().column *= 1 / amplitude;
      }
    }
    factored.factor(map);
  }

  const StageEquations &equations;
  const Subspace &interior;
  FactoredOperator factored;
  /// Of V0.
  std::vector<Vector> harmonic;
  mutable BlockVector input;
  BlockVector output;
  /// Of the factors, or 0 without any.
  double step_size = 0;
};
} // namespace

std::unique_ptr<JacobianInverse> make_direct_inverse(const StageEquations &equations)
{
  return std::make_unique<DirectInverse>(equations);
}
} // namespace helicity_mhd
