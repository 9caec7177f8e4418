// Random solenoidal fields in a periodic box, as Fourier series. Only the phases are random, so the
// energy and helicity of each shell are exact. They are hashes of the wave vector and the seed, and
// so do not depend on the mesh or the ranks.
#pragma once

#include <helicity_mhd/cases/case.h>

#include <complex>

namespace helicity_mhd
{
/// The real part of the sum of amplitude exp(i k . (x - origin)), with k = (mode_d unit_d).
struct FourierSeries
{
  struct Mode
  {
    std::array<int, 3> index;
    std::array<std::complex<double>, 3> amplitude;
  };
  std::vector<Mode> modes;
  Point origin{}, units{};
  /// Of the indices' magnitudes.
  std::array<int, 3> largest{};
};

/// One subsection of parameters. Wave numbers count in 2 pi over the box's longest side.
class RandomSpectrum
{
public:
  explicit RandomSpectrum(std::string section)
    : section(std::move(section))
  {}

  /// Into the section, which must have been begun.
  void declare_parameters(ParameterTable &table);
  /// @p size is the parameter of the section that has switched the field on.
  void find_conflicts(const Parameters &parameters,
                      const std::string &size,
                      Objections &objections) const;
  std::vector<std::string> parameter_names() const { return names; }

  /// A side of one cell has no modes along it.
  static bool varies_along(const Parameters &parameters, unsigned int direction);

  /// Field number @p draw of the sequence, with a mean square of 1.
  FourierSeries make(const Parameters &parameters, std::uint64_t draw = 0) const;

  const std::string section;

private:
  std::vector<std::string> names;
  unsigned int smallest = 1, largest = 3, seed = 1;
  double peak = 1, rising_slope = 4, falling_slope = 0, helicity_fraction = 0;
};
} // namespace helicity_mhd
