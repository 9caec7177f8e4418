#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
Terms::Terms(const Parameters &parameters,
             const Case &problem,
             LinearSolvers &solvers,
             const Selection selection)
{
  for (const TermPlugin *plugin : parameters.plugins_of_kind<TermPlugin>())
    if (selection == Selection::all ||
        (selection == Selection::of_the_field && plugin->acts_on_the_field()))
      if (auto term = plugin->make(parameters, problem, solvers))
      {
        if (!plugin->is_basic())
          further.push_back(plugin->name);
        further_loads |= !plugin->is_basic() && !term->is_electromotive();
        uniform &= plugin->is_uniform();
        terms.push_back(std::move(term));
      }
}

void Terms::prepare(Stage &stage)
{
  for (const auto &term : terms)
    term->prepare(stage);
}

void Terms::add_loads(const Stage &stage,
                      const StageFields &x,
                      const Loads &loads,
                      const bool electromotive) const
{
  for (const auto &term : terms)
    if (term->is_electromotive() == electromotive)
      term->add_loads(stage, x, loads);
}

ImplicitPart Terms::implicit_part() const
{
  ImplicitPart sum;
  for (const auto &term : terms)
  {
    const ImplicitPart part = term->implicit_part();
    sum.of_velocity += part.of_velocity;
    sum.of_potential += part.of_potential;
    if (part.friction != nullptr)
      sum.friction = part.friction;
    if (part.damping != nullptr)
      sum.damping = part.damping;
  }
  return sum;
}

double Terms::crossing_rate(const Vector &B) const
{
  double sum = 0;
  for (const auto &term : terms)
    sum += term->crossing_rate(B);
  return sum;
}

Balance
Terms::balance_rates(const Stage &stage, const StageFields &x, const OhmWork &ohm_work) const
{
  Balance sum;
  for (const auto &term : terms)
  {
    Vector momentum = zero_like(x.u), ohm = zero_like(x.A);
    term->add_loads(stage, x, {momentum, ohm});
    Balance work = ohm_work(ohm, term->is_electromotive());
    work.add(1, {local_dot(momentum, x.u), 0, local_dot(momentum, x.H)});
    sum.add(1, term->balance_rates(stage, x, work));
  }
  return sum;
}

void Terms::add_columns(const BlockVector &state,
                        const Invariants &invariants,
                        Columns &columns) const
{
  for (const auto &term : terms)
    term->add_columns(state, invariants, columns);
}

std::vector<std::string> Terms::budget_columns() const
{
  std::vector<std::string> names;
  for (const auto &term : terms)
    for (const std::string &name : term->budget_columns())
      if (std::count(names.begin(), names.end(), name) == 0)
        names.push_back(name);
  return names;
}
} // namespace helicity_mhd
