#pragma once

#include <vector>

#include "hexaspire/evolve/harmonic_sphere.hpp"
#include "hexaspire/relativity/waves/sphere_fields.hpp"

namespace hexaspire::relativity {

/// Searches the mesh for the spheres, once. The problem and u must outlive the result. Harmonic
/// shells give all spheres the nodes of their highest degree, or more if `l_max` needs more.
template <class System>
requires HoldsGhFields<FieldsOf<System>> SphereSampler
sample_spheres(const Problem<System, 3>& problem, const State& u, const std::vector<double>& radii,
               int l_max = 0) {
  std::vector<std::vector<Section>> sections;
  sections.reserve(radii.size());
  for (const double radius : radii) sections.push_back(sphere_sections(problem.mesh(), radius));
  std::optional<sphere::Harmonics> nodes;
  if (const auto& first = problem.mesh()[0].harmonics) {
    nodes = {std::max(l_max, 2)};
    for (const auto& sphere : sections) {
      nodes->degree = std::max(nodes->degree, problem.mesh()[sphere[0].block].harmonics->degree());
    }
    const int wanted = l_max > 0 ? l_max : nodes->degree;
    while (sphere::HarmonicGrid(*nodes, first->symmetry()).whole_azimuths() <= 2 * wanted)
      ++nodes->degree;
  }
  return [&problem, &u, radii, sections, nodes](std::size_t k) {
    SphereFields fields;
    for (const auto& point : nodes ? on_sphere(problem, u, sections.at(k)[0], *nodes)
                                   : surface(problem, u, sections.at(k))) {
      fields.directions.push_back(point.x / norm(point.x));
      fields.weights.push_back(point.area / (radii[k] * radii[k]));
      fields.u.push_back(gh_part(point.u));
      fields.d.push_back(by_direction(gh_part(point.d)));
    }
    return fields;
  };
}

}  // namespace hexaspire::relativity
