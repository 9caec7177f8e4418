// A link names two surfaces, but a file need hold neither their faces nor their pairs of nodes. So
// the faces are told by whatever it does hold, and find their images by position.
#include <helicity_mhd/gmsh/element_steps.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
using namespace coordinates;
using Link = ElementList::PeriodicLink;

/// Translations that differ by less than this share are the same.
constexpr double relative_tolerance = 1e-6;
/// A file rounds its nodes, so one may miss its image by this share of an edge or a translation.
constexpr double node_tolerance = 1e-4;

bool is_near(const Point &a, const Point &b)
{
  return norm(a - b) <= relative_tolerance * norm(b);
}

InputError refusal(const ElementList &list, const Link &link, const std::string &predicate)
{
  return list.error(
    link.line,
    fmt::format("the periodic surfaces {} and {} {}", link.copy, link.original, predicate));
}

Point translation_of(const ElementList &list, const Link &link)
{
  const auto shift = [&](const std::pair<unsigned int, unsigned int> &nodes) {
    return list.nodes[nodes.first].position - list.nodes[nodes.second].position;
  };
  const std::vector<double> &matrix = link.transformation;
  if (matrix.empty() && link.nodes.empty())
    throw refusal(list, link, "have neither a transformation nor pairs of nodes. Mesh again");

  bool is_turned = false;
  for (std::size_t i = 0; i < 3 && !matrix.empty(); ++i)
    for (std::size_t j = 0; j < 3; ++j)
      is_turned |= std::abs(matrix[4 * i + j] - (i == j ? 1 : 0)) > relative_tolerance;
  for (std::size_t n = 0; n < link.nodes.size() && matrix.empty(); ++n)
    is_turned |= norm(shift(link.nodes[n]) - shift(link.nodes[0])) >
                 node_tolerance * norm(shift(link.nodes[0]));
  if (is_turned)
    throw refusal(list,
                  link,
                  "are turned or mirrored, but rotational periodicity is not supported. In Gmsh, "
                  "use Periodic Surface with Translate only, and mesh all sectors of a ring");
  if (matrix.empty())
    return shift(link.nodes[0]);

  // Mesh.ScalingFactor changes the nodes, but not the transformation.
  const Point stated{matrix[3], matrix[7], matrix[11]};
  for (const Link &other : list.links)
    if (other.transformation == matrix && !other.nodes.empty())
      return is_near(shift(other.nodes[0]), stated) ? stated : shift(other.nodes[0]);
  return stated;
}

/// Finds the faces of the boundary by surface and by position.
class FaceFinder
{
public:
  FaceFinder(const ElementList &list, const std::vector<Ring> &boundary)
    : list(list)
  {
    for (const Ring &face : boundary)
    {
      by_height.emplace(height(face, {}), face);
      const std::set<std::uint64_t> surfaces = surfaces_of(face);
      for (const std::uint64_t surface : surfaces)
        by_surface[surface].push_back({face, surfaces.size() == 1});
    }
  }

  struct Candidate
  {
    Ring face;
    /// A face whose corners are all on the common curves of two surfaces may lie in either.
    bool is_certain;
  };

  const std::vector<Candidate> &faces_of(const std::uint64_t surface)
  {
    return by_surface[surface];
  }

  /// The corresponding nodes of the face that lies at @p translation and looks the other way.
  std::optional<Ring> image(const Ring &face, const Point &translation) const
  {
    const unsigned int n = size_of(face);
    double shortest = norm(at(face[0]) - at(face[n - 1]));
    for (unsigned int i = 1; i < n; ++i)
      shortest = std::min(shortest, norm(at(face[i]) - at(face[i - 1])));
    const double tolerance = node_tolerance * shortest, expected = height(face, translation);

    for (auto entry = by_height.lower_bound(expected - tolerance);
         entry != by_height.end() && entry->first <= expected + tolerance;
         ++entry)
      for (unsigned int start = 0; start < n && size_of(entry->second) == n; ++start)
      {
        Ring other = face;
        bool fits = true;
        for (unsigned int i = 0; i < n && fits; ++i)
        {
          other[i] = entry->second[(start + n - i) % n];
          fits = other[i] != face[i] && norm(at(other[i]) - at(face[i]) - translation) <= tolerance;
        }
        if (fits)
          return other;
      }
    return std::nullopt;
  }

private:
  static unsigned int size_of(const Ring &face) { return face[3] == no_vertex ? 3 : 4; }

  const Point &at(const unsigned int node) const { return list.nodes[node].position; }

  /// Of the translated centre, along a direction that no regular mesh is likely to share.
  double height(const Ring &face, const Point &translation) const
  {
    Point centre = translation;
    for (unsigned int i = 0; i < size_of(face); ++i)
      centre = centre + 1. / size_of(face) * at(face[i]);
    return dot(centre, {0.3183098862, 0.5772156649, 0.7390851332});
  }

  std::set<std::uint64_t> surfaces_of(const Ring &face) const
  {
    if (const auto known = list.surface_of_face.find(face_key(face));
        known != list.surface_of_face.end())
      return {known->second};

    std::set<std::uint64_t> common;
    for (unsigned int i = 0; i < size_of(face); ++i)
    {
      const auto here = list.surfaces_at_node.find(face[i]);
      if (here == list.surfaces_at_node.end())
        return {};
      if (i == 0)
        common = here->second;
      for (auto surface = common.begin(); surface != common.end();)
        surface = here->second.count(*surface) > 0 ? std::next(surface) : common.erase(surface);
    }
    return common;
  }

  const ElementList &list;
  std::multimap<double, Ring> by_height;
  std::map<std::uint64_t, std::vector<Candidate>> by_surface;
};
} // namespace

std::vector<PeriodicPair> find_periodic_pairs(const ElementList &list,
                                              const std::vector<Ring> &boundary)
{
  std::optional<FaceFinder> finder;
  std::vector<PeriodicPair> pairs;
  std::map<FaceKey, FaceKey> partners;
  std::vector<Point> translations;
  for (const Link &link : list.links)
  {
    if (link.dimension != 2)
      continue;
    if (!finder)
      finder.emplace(list, boundary);

    // A side may consist of several surfaces, whose translations must not differ by round-off.
    const Point own = translation_of(list, link);
    const auto known = std::find_if(
      translations.begin(), translations.end(), [&](const Point &t) { return is_near(own, t); });
    const Point translation = known == translations.end() ? own : *known;
    if (known == translations.end())
      translations.insert(translations.end(), {own, -1 * own});

    bool has_faces = false;
    for (const bool from_copy : {false, true})
      for (const auto &[face, is_certain] : finder->faces_of(from_copy ? link.copy : link.original))
      {
        const auto image = finder->image(face, (from_copy ? -1 : 1) * translation);
        if (!image && is_certain)
          throw refusal(list,
                        link,
                        fmt::format("do not match: no face of the boundary lies opposite the one "
                                    "at node {}. In Gmsh, set Periodic Surface before meshing",
                                    list.nodes[face[0]].tag));
        if (!image)
          continue;
        has_faces = true;
        const auto [ours, is_new] = partners.emplace(face_key(face), face_key(*image));
        const auto theirs = partners.emplace(face_key(*image), face_key(face)).first;
        if (ours->second != theirs->first || theirs->second != ours->first)
          throw refusal(list, link, "have a face that is already joined to a third surface");
        if (is_new)
          pairs.push_back({from_copy ? *image : face, from_copy ? face : *image, translation});
      }
    if (!has_faces)
      throw refusal(list,
                    link,
                    "are not found on the boundary. In Gmsh, put both into a Physical Surface, or "
                    "remove that Periodic Surface");
  }
  return pairs;
}
} // namespace helicity_mhd
