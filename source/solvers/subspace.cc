#include <helicity_mhd/solvers/subspace.h>

namespace helicity_mhd
{
namespace
{
std::size_t form_of(const Vector &v)
{
  return static_cast<std::size_t>(v.space().basis.form);
}
} // namespace

Subspace::Subspace(LinearSolvers &whole, const BoundarySet &free)
  : own_complex(free == whole.complex.free_boundaries
                  ? nullptr
                  : std::make_unique<DeRhamComplex>(whole.complex, free))
  , own_solvers(own_complex ? std::make_unique<LinearSolvers>(*own_complex, whole.box != nullptr)
                            : nullptr)
  , solvers(own_solvers ? *own_solvers : whole)
  , complex(solvers.complex)
{
  for (std::size_t f = 0; f < 3 && own_complex; ++f)
  {
    const Space &ours = complex.space(static_cast<Form>(f)),
                &theirs = whole.complex.space(static_cast<Form>(f));
    entries[f].resize(ours.numbering.n_unknowns);
    std::vector<bool> is_ours(theirs.numbering.n_unknowns);
    for (std::size_t cell = 0; cell < ours.n_cells; ++cell)
      for (unsigned int i = 0; i < ours.basis.size; ++i)
        // Both number deal.II's unknowns, so they agree on the owner and on the sign.
        ours.numbering.for_each_term(
          ours.numbering.unique_indices(cell, i), [&](const std::uint32_t entry, double) {
            theirs.numbering.for_each_term(theirs.numbering.indices(cell, i),
                                           [&](const std::uint32_t other, double) {
                                             is_ours.at(entries[f][entry] = other) = true;
                                           });
          });
    for (std::uint32_t entry = 0; entry < is_ours.size(); ++entry)
      if (!is_ours[entry])
        wall_entries[f].push_back(entry);
  }
}

Vector Subspace::part(const Vector &whole) const
{
  if (!own_complex)
    return whole;
  Vector result = complex.space(whole.space().basis.form).make_vector();
  double *out = result.begin();
  for (const std::uint32_t entry : entries[form_of(whole)])
    *out++ = whole.begin()[entry];
  return result;
}

void Subspace::add(Vector &whole, const double factor, const Vector &part) const
{
  if (!own_complex)
    return combine(whole, factor, part);
  Assert(&part.space() == &complex.space(whole.space().basis.form),
         dealii::ExcMessage("The part is of another space."));
  const double *in = part.begin();
  for (const std::uint32_t entry : entries[form_of(whole)])
    whole.begin()[entry] += factor * *in++;
}

void Subspace::clear_walls(Vector &whole) const
{
  for (const std::uint32_t entry : wall_entries[form_of(whole)])
    whole.begin()[entry] = 0;
}

Vector Subspace::on_walls(const Vector &whole) const
{
  Vector result = zero_like(whole);
  for (const std::uint32_t entry : wall_entries[form_of(whole)])
    result.begin()[entry] = whole.begin()[entry];
  return result;
}
} // namespace helicity_mhd
