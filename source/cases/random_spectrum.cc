#include <helicity_mhd/cases/random_spectrum.h>
#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/formulas/noise.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>

#include <fmt/format.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
using namespace coordinates;

/// Every rank lists all the modes, 45 MB of them at this limit.
constexpr int most_shells = 64;
/// A shell holds the wave numbers that round to its own, so it ends just short of one half.
constexpr double half_shell = 0.4999;

Point sides_of(const Parameters::Mesh &mesh)
{
  return mesh.upper_corner - mesh.lower_corner;
}

/// The lowest wave number along each side, over the least of those that have modes.
Point relative_units(const Parameters &parameters)
{
  const Point sides = sides_of(parameters.mesh);
  double longest = 0;
  for (unsigned int d = 0; d < 3; ++d)
    if (RandomSpectrum::varies_along(parameters, d))
      longest = std::max(longest, sides[d]);
  return {{longest / sides[0], longest / sides[1], longest / sides[2]}};
}

std::array<int, 3> largest_indices(const Parameters &parameters, const unsigned int largest)
{
  std::array<int, 3> result{};
  for (unsigned int d = 0; d < 3; ++d)
    if (RandomSpectrum::varies_along(parameters, d))
      result[d] = static_cast<int>((largest + half_shell) / relative_units(parameters)[d]);
  return result;
}
} // namespace

void RandomSpectrum::declare_parameters(ParameterTable &table)
{
  const std::size_t first = table.entries().size();
  table.add("Smallest wave number",
            smallest,
            1,
            most_shells,
            "The first shell that has energy, in units of 2 pi over the box's longest side.");
  table.add("Largest wave number", largest, 1, most_shells, "The last such shell.");
  table.add("Peak wave number", peak, Interval::positive(), "Where the two slopes meet.");
  table.add("Slope below the peak",
            rising_slope,
            Interval::between(-20, 20),
            "The power of k in the energy of a shell.");
  table.add("Slope above the peak", falling_slope, Interval::between(-20, 20), "Likewise.");
  table.add("Helicity fraction",
            helicity_fraction,
            Interval::between(-1, 1),
            "Each mode's helicity, over the most that its energy allows.");
  table.add("Seed", seed, 0, 1'000'000'000, "Another seed gives other phases.");
  for (std::size_t i = first; i < table.entries().size(); ++i)
    names.push_back(table.entries()[i].name);
}

bool RandomSpectrum::varies_along(const Parameters &parameters, const unsigned int direction)
{
  return parameters.mesh.cells[direction] > 1 || parameters.mesh.cells == std::array{1U, 1U, 1U};
}

void RandomSpectrum::find_conflicts(const Parameters &parameters,
                                    const std::string &size,
                                    Objections &objections) const
{
  const Parameters::Mesh &mesh = parameters.mesh;
  const std::string name = section + "/" + size, last = section + "/Largest wave number";
  const std::string cause = "a random field needs an unwarped box, periodic in x, y and z";
  objections.add_if(
    mesh.geometry != Parameters::Mesh::Geometry::box, {name, "Mesh/Geometry"}, cause);
  objections.add_if(
    mesh.periodic != std::array{true, true, true}, {name, "Mesh/Periodic directions"}, cause);
  objections.add_if(mesh.warp != 0, {name, "Mesh/Warp"}, cause);
  objections.add_if(parameters.discretization.scheme !=
                      Parameters::Discretization::Scheme::conservative,
                    {name, "Discretization/Scheme"},
                    "a random field needs the conservative scheme");
  objections.add_if(smallest > largest,
                    {section + "/Smallest wave number", last},
                    "the first shell lies beyond the last");
  if (!objections.list.empty())
    return;

  const std::array<int, 3> indices = largest_indices(parameters, largest);
  for (unsigned int d = 0; d < 3; ++d)
  {
    const double nodes =
      std::ldexp(static_cast<double>(mesh.cells[d]) * parameters.discretization.degree,
                 static_cast<int>(mesh.refinements));
    objections.add_if(
      2 * indices[d] >= nodes,
      {last, "Mesh/Cells", "Discretization/Degree"},
      fmt::format("{} waves along {} need more than {} cells times degree, and the mesh has {:g}",
                  indices[d],
                  "xyz"[d],
                  2 * indices[d],
                  nodes));
  }
}

FourierSeries RandomSpectrum::make(const Parameters &parameters, const std::uint64_t draw) const
{
  FourierSeries series;
  series.origin = parameters.mesh.lower_corner;
  series.largest = largest_indices(parameters, largest);
  for (unsigned int d = 0; d < 3; ++d)
    series.units[d] = 2 * M_PI / sides_of(parameters.mesh)[d];

  const Point units = relative_units(parameters);
  const auto wave_vector = [&](const std::array<int, 3> &index) {
    return Point{{index[0] * units[0], index[1] * units[1], index[2] * units[2]}};
  };
  const auto shell_of = [&](const std::array<int, 3> &index) {
    return static_cast<std::size_t>(std::lround(norm(wave_vector(index))));
  };

  // A mode stands for its mirror image too.
  std::vector<double> counts(largest + 1);
  const auto [nx, ny, nz] = series.largest;
  for (int x = 0; x <= nx; ++x)
    for (int y = -ny; y <= ny; ++y)
      for (int z = -nz; z <= nz; ++z)
        if (const std::array index{x, y, z}; index > std::array{0, 0, 0} &&
                                             shell_of(index) >= smallest &&
                                             shell_of(index) <= largest)
        {
          series.modes.push_back({index, {}});
          counts[shell_of(index)] += 1;
        }

  std::vector<double> energies(largest + 1);
  double total = 0;
  const double turn = std::clamp<double>(peak, smallest, largest);
  for (unsigned int shell = smallest; shell <= largest; ++shell)
    total += energies[shell] = std::pow(shell / turn, shell < peak ? rising_slope : falling_slope);

  const std::uint64_t stream = noise::stream(fmt::format("{} {} {}", section, seed, draw));
  for (auto &[index, amplitude] : series.modes)
  {
    // With k, these two are right-handed, so e1 + i e2 is its own curl over |k|.
    const Point k = wave_vector(index);
    const Point across =
      index[0] == 0 && index[1] == 0 ? Point{{1, 0, 0}} : Point{{-k[1], k[0], 0}};
    const Point e1 = 1 / norm(across) * across, e2 = 1 / norm(k) * cross(k, e1);
    const double key = noise::key(stream, {{1. * index[0], 1. * index[1], 1. * index[2]}}, 0);
    const double share = energies[shell_of(index)] / total / counts[shell_of(index)];
    for (const double sign : {1, -1})
    {
      const std::complex<double> a =
        std::polar(std::sqrt(share * (1 + sign * helicity_fraction) / 2),
                   2 * M_PI * noise::uniform(key, 1 + sign, 0));
      for (unsigned int c = 0; c < 3; ++c)
        amplitude[c] += a * std::complex<double>(e1[c], sign * e2[c]);
    }
  }
  return series;
}
} // namespace helicity_mhd
