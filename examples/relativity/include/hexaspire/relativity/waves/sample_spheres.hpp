#pragma once

#include <vector>

#include "hexaspire/evolve/surface.hpp"
#include "hexaspire/relativity/waves/sphere_fields.hpp"

namespace hexaspire::relativity {

/// Searches the mesh for the spheres, once. The problem and u must outlive the result.
template <class System>
requires std::same_as<FieldsOf<System>, GhFields<double>> SphereSampler sample_spheres(
    const Problem<System, 3>& problem, const State& u, const std::vector<double>& radii) {
  std::vector<std::vector<Section>> sections;
  sections.reserve(radii.size());
  for (const double radius : radii) sections.push_back(sphere_sections(problem.mesh(), radius));
  return [&problem, &u, radii, sections](std::size_t k) {
    SphereFields fields;
    for (const auto& point : surface(problem, u, sections.at(k))) {
      fields.directions.push_back(point.x / norm(point.x));
      fields.weights.push_back(point.area / (radii[k] * radii[k]));
      fields.u.push_back(point.u);
      fields.d.push_back(by_direction(point.d));
    }
    return fields;
  };
}

}  // namespace hexaspire::relativity
