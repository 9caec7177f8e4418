#include <helicity_mhd/newton/stage_equations.h>

namespace helicity_mhd
{
Vector &StageEquations::unknown(const std::size_t b) const
{
  return stages[b / fields().size()].unknowns.block(b % fields().size());
}

std::size_t StageEquations::beside(const std::size_t b, const std::string &name) const
{
  std::size_t other = b - b % fields().size();
  while (fields().at(other - b + b % fields().size()).name != name)
    ++other;
  return other;
}

BlockVector StageEquations::unknowns() const
{
  std::vector<Vector> blocks;
  for (std::size_t b = 0; b < n_blocks(); ++b)
    blocks.push_back(unknown(b));
  return BlockVector(std::move(blocks));
}

void StageEquations::set(const BlockVector &x,
                         const double factor,
                         const BlockVector &direction) const
{
  for (std::size_t b = 0; b < n_blocks(); ++b)
    for_each_entry(x.block(b),
                   [factor,
                    to = unknown(b).begin(),
                    from = x.block(b).begin(),
                    along = direction.block(b).begin()](const std::size_t i) {
                     to[i] = factor == 0 ? from[i] : from[i] + factor * along[i];
                   });
  set_values();
}

void StageEquations::residual(BlockVector &r) const
{
  if (of_one_stage.n_blocks() == 0)
    of_one_stage = scheme.field_list().make_unknowns();
  const std::size_t n = fields().size();
  for (std::size_t i = 0; i < stages.size(); ++i)
  {
    scheme.residual(stages[i], of_one_stage);
    for (std::size_t b = 0; b < n; ++b)
      if (fields()[b].part_of.empty())
        r.block(i * n + b).swap(of_one_stage.block(b));
      else
        r.block(i * n + b) = 0;
  }
}

void StageEquations::rescale_residual(BlockVector &r, const std::vector<double> &ratios) const
{
  // The constraint is one on du/dt.
  for (std::size_t b = 0; b < n_blocks(); ++b)
    if (field(b).name == "P")
      r.block(b) *= 1 / ratios[0];
}

void StageEquations::rescale_correction(BlockVector &correction,
                                        const std::vector<double> &ratios) const
{
  for (std::size_t first = 0; first < n_blocks(); first += fields().size())
    for (std::size_t k = 0; k < ratios.size(); ++k)
    {
      // Where a rate has a part that moves the field, the rest does not depend on the step.
      std::size_t moving = first + k;
      for (std::size_t b = 0; b < fields().size(); ++b)
        moving = fields()[b].part_of == fields()[k].name ? first + b : moving;
      Vector &part = correction.block(moving);
      if (moving != first + k)
        combine(correction.block(first + k), ratios[k] - 1, part);
      combine(part, ratios[k], part, 0);
    }
}
} // namespace helicity_mhd
