#pragma once

#include "hexaspire/mesh/mesh.hpp"

namespace hexaspire {

/// A surface of constant last coordinate in one block. It may lie between layers.
struct Section {
  int block;
  double layer;
};

/// The sections that make up the sphere of this radius about the origin.
inline std::vector<Section> sphere_sections(const Mesh<3>& mesh, double radius) {
  const double tolerance = 1e-12 * radius;
  std::vector<Section> sections;
  for (int b = 0; b < mesh.size(); ++b) {
    const auto distance = [&](double xi0, double xi1, double xi2) {
      return norm(geometry_at(mesh[b], Vec3<double>{xi0, xi1, xi2}).x) - radius;
    };
    // A sphere on an interface belongs to the outer block.
    const bool is_outermost = !mesh.interface(b, 5);
    if (!(distance(0.5, 0.5, 0) <= tolerance) ||
        !(distance(0.5, 0.5, 1) > (is_outermost ? -tolerance : tolerance))) {
      continue;
    }
    double low = 0, high = 1;
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (low + high) / 2;
      (distance(0.5, 0.5, middle) > 0 ? high : low) = middle;
    }
    if (std::abs(distance(0, 0, low)) + std::abs(distance(0.8, 0.3, low)) > 100 * tolerance) {
      throw InputError("the layers of block \"", mesh[b].name, "\" are no spheres at the radius ",
                       radius, ". Choose a radius that lies in a spherical shell.");
    }
    sections.push_back({b, low * (mesh[b].layers() - 1)});
  }
  if (sections.empty()) {
    throw InputError("the radius ", radius, " lies in no shell of the mesh. Choose one that does.");
  }
  return sections;
}

}  // namespace hexaspire
