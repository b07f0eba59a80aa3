#pragma once

// The fields of harmonic shells at other angles than their nodes. Each call is collective; the root
// rank gets the points, and the others none.

#include "hexaspire/evolve/surface.hpp"
#include "hexaspire/mesh/detail/shell_interpolation.hpp"

namespace hexaspire {

namespace detail {

inline const sphere::HarmonicGrid& harmonics_of(const Mesh<3>& mesh, int b) {
  if (b >= 0 && b < mesh.size() && mesh[b].harmonics) return *mesh[b].harmonics;
  throw InputError(
      "block ", b,
      " is no harmonic shell of this mesh, so it has no fields by angle. Use surface(), ",
      "or a mesh from spherical_shells.");
}

inline LocalGeometry<3> geometry_at_angles(const Block<3>& block, const sphere::Angles& at,
                                           double layer) {
  constexpr double pi = std::numbers::pi;
  return geometry_at(
      block, Vec3<double>{at.theta / pi, at.phi / (2 * pi), coordinate_of_layer(block, layer)});
}

}  // namespace detail

/// The fields and their gradients on a section, at any angles. The points have no area.
template <class System>
std::vector<SurfacePoint<System, 3>> at_angles(const Problem<System, 3>& problem, const State& u,
                                               const Section& section,
                                               const std::vector<sphere::Angles>& angles) {
  using Point = SurfacePoint<System, 3>;
  const sphere::HarmonicGrid& grid = detail::harmonics_of(problem.mesh(), section.block);
  const std::vector<Point> whole = surface(problem, u, {section});
  if (whole.empty()) return {};
  static const detail::Turning turning = detail::turning_of<Point>();
  std::vector<Point> stored, points;
  for (int p = 0; p < grid.size(); ++p) {
    stored.push_back(turned(sphere::to_polar_axes(grid.angles(p)),
                            whole[p / grid.rings() * (grid.degree() + 1) + p % grid.rings()]));
  }
  for (const sphere::Angles& at : angles) {
    Point& point = points.emplace_back(detail::interpolate_in_angle(grid, turning, stored, at));
    point.x = detail::geometry_at_angles(problem.mesh()[section.block], at, section.layer).x;
    point.area = 0;
  }
  return points;
}

/// The fields on a section, on the nodes of the whole sphere for another degree. With a higher one
/// nothing is lost, and spheres in different shells can share their nodes.
template <class System>
std::vector<SurfacePoint<System, 3>> on_sphere(const Problem<System, 3>& problem, const State& u,
                                               const Section& section, sphere::Harmonics nodes) {
  const sphere::HarmonicGrid& from = detail::harmonics_of(problem.mesh(), section.block);
  if (nodes.degree == from.degree()) return surface(problem, u, {section});
  const sphere::HarmonicGrid to(nodes, from.symmetry());
  std::vector<sphere::Angles> angles(to.size());
  for (int p = 0; p < to.size(); ++p) angles[p] = to.angles(p);
  std::vector<SurfacePoint<System, 3>> stored = at_angles(problem, u, section, angles), points;
  if (stored.empty()) return points;
  for (int p = 0; p < to.size(); ++p) {
    const LocalGeometry<3> local =
        detail::geometry_at_angles(problem.mesh()[section.block], angles[p], section.layer);
    stored[p].area = to.solid_angle(p % to.rings()) * local.volume * norm(local.gradient[2]);
  }
  for (const auto& [p, q] : to.images()) points.push_back(turned(q, stored[p]));
  return points;
}

}  // namespace hexaspire
