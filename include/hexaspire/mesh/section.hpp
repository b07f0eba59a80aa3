#pragma once

#include "hexaspire/mesh/mesh.hpp"

namespace hexaspire {

/// A surface of constant last coordinate in one block. Between two layers, that coordinate is
/// linear in `layer`.
struct Section {
  int block;
  double layer;
};

namespace detail {

/// The last coordinate ξ at a fractional layer.
template <int Dim>
double coordinate_of_layer(const Block<Dim>& block, double layer) {
  if (!(layer > -1e-9 && layer < block.layers() - 1 + 1e-9)) {
    throw InputError("block \"", block.name, "\" has no layer ", layer, ". Choose one from 0 to ",
                     block.layers() - 1, ".");
  }
  const int below = std::min(int(layer), block.layers() - 2);
  const double xi =
      std::lerp(block.node(Dim - 1, below), block.node(Dim - 1, below + 1), layer - below);
  return std::clamp(xi, 0.0, 1.0);
}

}  // namespace detail

/// The sections that make up the sphere of this radius about the origin. In two dimensions that is
/// a circle, and in one a point.
template <int Dim>
std::vector<Section> sphere_sections(const Mesh<Dim>& mesh, double radius) {
  const double tolerance = 1e-12 * radius;
  std::vector<Section> sections;
  for (int b = 0; b < mesh.size(); ++b) {
    const auto distance = [&](double xi0, double xi1, double xi2) {
      Vec<double, Dim> xi;
      for (int a = 0; a < Dim; ++a) xi[a] = a == Dim - 1 ? xi2 : a == 0 ? xi0 : xi1;
      return norm(geometry_at(mesh[b], xi).x) - radius;
    };
    // A sphere on an interface belongs to the outer block.
    const bool is_outermost = !mesh[b].boundaries[2 * Dim - 1].empty();
    if (!(distance(0.5, 0.5, 0) <= tolerance) ||
        !(distance(0.5, 0.5, 1) > (is_outermost ? -tolerance : tolerance))) {
      continue;
    }
    double low = 0, high = mesh[b].layers() - 1;
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (low + high) / 2;
      (distance(0.5, 0.5, detail::coordinate_of_layer(mesh[b], middle)) > 0 ? high : low) = middle;
    }
    const double xi = detail::coordinate_of_layer(mesh[b], low);
    if (std::abs(distance(mesh[b].harmonics ? 0.1 : 0, 0, xi)) + std::abs(distance(0.8, 0.3, xi)) >
        100 * tolerance) {
      throw InputError("the layers of block \"", mesh[b].name, "\" are no spheres at the radius ",
                       radius, ". Choose a radius that lies in a spherical shell.");
    }
    sections.push_back({b, low});
  }
  if (sections.empty()) {
    throw InputError("the radius ", radius, " lies in no shell of the mesh. Choose one that does.");
  }
  return sections;
}

}  // namespace hexaspire
