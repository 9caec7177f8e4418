#include <helicity_mhd/de_rham/vectors.h>
#include <helicity_mhd/schemes/balance.h>

namespace helicity_mhd
{
void Balance::add(const double factor, const Balance &other)
{
  energy += factor * other.energy;
  magnetic_helicity += factor * other.magnetic_helicity;
  cross_helicity += factor * other.cross_helicity;
  for (const auto &[name, value] : other.columns)
    columns[name] += factor * value;
  for (const auto &[name, value] : other.norms)
    norms[name] += factor * value;
}

Balance sum_over_ranks(Balance shares, MPI_Comm communicator)
{
  std::vector<double *> places{&shares.energy, &shares.magnetic_helicity, &shares.cross_helicity};
  for (auto *named : {&shares.columns, &shares.norms})
    for (auto &entry : *named)
      places.push_back(&entry.second);
  std::vector<double> values(places.size());
  std::transform(places.begin(), places.end(), values.begin(), [](const double *x) { return *x; });
  values = sum_over_ranks(values, communicator);
  for (std::size_t i = 0; i < places.size(); ++i)
    *places[i] = values[i];
  return shares;
}
} // namespace helicity_mhd
