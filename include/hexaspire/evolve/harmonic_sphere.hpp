#pragma once

#include "hexaspire/evolve/surface.hpp"
#include "hexaspire/mesh/detail/shell_interpolation.hpp"

namespace hexaspire {

/// The fields on a sphere of harmonic shells, on the nodes of the whole sphere for another degree.
/// With a higher one nothing is lost, and spheres in different shells can share their nodes.
template <class System>
std::vector<SurfacePoint<System, 3>> on_sphere(const Problem<System, 3>& problem, const State& u,
                                               const Section& section, sphere::Harmonics nodes) {
  std::vector<SurfacePoint<System, 3>> own = surface(problem, u, {section});
  const Block<3>& block = problem.mesh()[section.block];
  if (!block.harmonics) {
    throw InputError("block \"", block.name, "\" is no harmonic shell, so its spheres have no ",
                     "degree. Leave the degree out.");
  }
  const sphere::HarmonicGrid& from = *block.harmonics;
  if (own.empty() || nodes.degree == from.degree()) return own;

  struct Values {
    FieldsOf<System> u;
    FieldsOf<System, Vec3<double>> d;
  };
  static const detail::Turning turning = [] {
    detail::Turning fields = detail::turning_of<FieldsOf<System>>();
    return fields.append(fields.of_elements(detail::Turning::vector()));
  }();
  std::vector<Values> stored;
  for (int p = 0; p < from.size(); ++p) {
    const auto& point = own[p / from.rings() * (from.degree() + 1) + p % from.rings()];
    turning.turn(sphere::to_polar_axes(from.angles(p)),
                 components(stored.emplace_back(Values{point.u, point.d})).data());
  }
  const sphere::HarmonicGrid to(nodes, from.symmetry());
  const double radial = detail::coordinate_of_layer(block, section.layer);
  std::vector<Values> values;
  std::vector<LocalGeometry<3>> places;
  for (int p = 0; p < to.size(); ++p) {
    const sphere::Angles at = to.angles(p);
    values.push_back(detail::interpolate_in_angle(from, turning, stored, at));
    places.push_back(geometry_at(
        block, Vec3<double>{at.theta / std::numbers::pi, at.phi / (2 * std::numbers::pi), radial}));
  }
  own.clear();
  for (const auto& [p, q] : to.images()) {
    Values image = values[p];
    turning.turn(q, components(image).data());
    own.push_back({matrix_times(q, places[p].x),
                   to.solid_angle(p % to.rings()) * places[p].volume * norm(places[p].gradient[2]),
                   image.u, image.d});
  }
  return own;
}

}  // namespace hexaspire
