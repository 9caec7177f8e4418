#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
StageFields stage_fields(const Stage &stage, const Vector &B_harmonic)
{
  const bool is_anchored = stage.anchored_j.size() > 0;
  const BlockVector &x = stage.unknowns;
  return {stage.given_flow.size() > 0 ? stage.given_flow : stage.values.block("u"),
          stage.values.block("A"),
          B_harmonic,
          stage.outside_current,
          x.block("u"),
          x.block("A"),
          x.block("P"),
          x.block("omega"),
          x.block("H"),
          x.block("j"),
          {is_anchored ? stage.increments.at("a") : stage.values.block("A"),
           is_anchored ? stage.nothing : B_harmonic,
           stage.exterior_current.size() > 0 ? stage.exterior_current : stage.given_current()}};
}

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
        const bool is_further_load = !plugin->is_basic() && !term->is_electromotive();
        further_loads |= is_further_load;
        further_ohm_loads |= is_further_load && term->has_ohm_load();
        uniform &= plugin->is_uniform();
        terms.push_back(std::move(term));
      }
}

std::vector<Equations> Terms::declare(FieldList &list, const Vector &B_harmonic) const
{
  std::vector<Equations> equations;
  for (const auto &term : terms)
  {
    for (const NamedField &field : term->fields)
      list.add(field);
    const auto residual = [&](const Stage &stage, BlockVector &r) {
      term->residual(stage, stage_fields(stage, B_harmonic), r);
    };
    const auto add_inverse = [&](Stage &stage, const BlockVector &r, const double reduction) {
      for (const NamedField &field : term->fields)
      {
        const Vector correction = term->inverse(stage, r.block(field.name), reduction);
        combine(stage.unknowns.block(field.name), 1, correction);
        stage.squared_corrections[field.name] = local_dot(correction, r.block(field.name));
      }
    };
    equations.push_back({residual, add_inverse});
    for (const NamedField &field : term->fields)
      equations.back().unknowns.push_back(field.name);
  }
  return equations;
}

void Terms::prepare(Stage &stage)
{
  for (const auto &term : terms)
    term->prepare(stage);
}

void Terms::prepare(Stage &stage, const BlockVector &state, const double time)
{
  prepare(stage);
  for (const auto &term : terms)
    term->begin_step(stage, state, time);
}

void Terms::add_columns(const BlockVector &state,
                        const Invariants &invariants,
                        Columns &columns) const
{
  for (const auto &term : terms)
    term->add_columns(state, invariants, columns);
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
    if ((part.friction && sum.friction) || (part.damping && sum.damping))
      throw std::logic_error("Two terms bring an implicit wall friction or grid-scale damping.");
    sum.linear_loads.insert(
      sum.linear_loads.end(), part.linear_loads.begin(), part.linear_loads.end());
    sum.friction = part.friction ? part.friction : sum.friction;
    sum.damping = part.damping ? part.damping : sum.damping;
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

double Terms::frequency(const BlockVector &state) const
{
  double sum = 0;
  for (const auto &term : terms)
    sum += term->frequency(state);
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
