#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/field_list.h>

namespace helicity_mhd
{
using Role = NamedField::Role;

void FieldList::add(NamedField field)
{
  for (const NamedField &other : all)
    if (other.name == field.name)
      throw std::logic_error("Two fields have the name '" + field.name + "'.");
  if (!field.metric)
    field.metric = [this](Vector &load, const Vector &v) { operators::mass(complex, load, v); };

  const bool is_state = field.role != Role::auxiliary;
  all.insert(is_state ? all.begin() + static_cast<long>(of_state.size()) : all.end(), field);
  if (is_state)
    of_state.push_back(field);
}

std::vector<NamedField> FieldList::with(const Role role) const
{
  std::vector<NamedField> result;
  std::copy_if(all.begin(), all.end(), std::back_inserter(result), [role](const NamedField &field) {
    return field.role == role;
  });
  return result;
}

BlockVector FieldList::make_blocks(const std::vector<NamedField> &fields)
{
  std::vector<Vector> blocks;
  std::vector<std::string> names;
  for (const NamedField &field : fields)
  {
    blocks.push_back(field.space->make_vector());
    names.push_back(field.name);
  }
  return BlockVector(std::move(blocks), std::move(names));
}

std::vector<double> FieldList::products(const BlockVector &x, const BlockVector &y) const
{
  std::vector<double> sums(2);
  for (unsigned int b = 0; b < of_state.size(); ++b)
  {
    Vector weighted = zero_like(x.block(b));
    of_state[b].metric(weighted, x.block(b));
    const Role role = of_state[b].role;
    (role == Role::further ? sums.emplace_back() : sums[role == Role::flow ? flow : magnetic]) +=
      local_dot(weighted, y.block(b));
  }
  return sum_over_ranks(sums, complex.communicator());
}

std::map<std::string, double> FieldList::further_norms(const BlockVector &state) const
{
  std::map<std::string, double> norms;
  for (const NamedField &field : with(Role::further))
  {
    Vector weighted = field.space->make_vector();
    field.metric(weighted, state.block(field.name));
    norms[field.name] = dot(weighted, state.block(field.name)) / 2;
  }
  return norms;
}

std::map<std::string, double> FieldList::further_invariants(const BlockVector &state) const
{
  std::map<std::string, double> values = further_norms(state);
  for (const NamedField &field : of_state)
    for (const NamedField::Moment &moment : field.moments)
      values[moment.name] = dot(*moment.load, state.block(field.name));
  return values;
}
} // namespace helicity_mhd
