#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "hexaspire/core/dual.hpp"
#include "hexaspire/sbp/line.hpp"
#include "hexaspire/sphere/harmonic_grid.hpp"

namespace hexaspire {

/// A grid point of a block, counted from 0 along each axis.
template <int Dim>
using Index = std::array<int, static_cast<std::size_t>(Dim)>;

/// A block is the image of the unit cube under a smooth, right-handed map.
/// Face 2a lies at ξ_a = 0 and face 2a + 1 at ξ_a = 1.
/// The points that share their last index form a layer; work is divided between layers.
template <int Dim>
struct Block {
  /// Maps are evaluated on dual numbers, which gives their Jacobians: write them with `auto`.
  using Coordinates = Vec<Dual<double, Dim>, Dim>;

  std::string name;
  Index<Dim> points{};  ///< may be left out for axes that have their own operator
  std::function<Coordinates(const Coordinates&)> map;
  /// The boundary that each face belongs to; empty for a face that touches another.
  std::array<std::string, 2 * Dim> boundaries{};
  /// Each axis's own operator and nodes. An axis without one has evenly spaced points, and takes
  /// the finite differences that are given to `discretize`.
  std::array<std::optional<sbp::Line>, Dim> operators{};
  /// Makes it a harmonic shell: ξ₀ = θ/π and ξ₁ = φ/2π then cover a sphere, and have no faces.
  std::optional<sphere::HarmonicGrid> harmonics{};

  /// Whether an axis is θ or φ of a harmonic shell.
  bool is_angular(int axis) const { return harmonics && axis < Dim - 1; }

  int layers() const { return points[Dim - 1]; }

  int layer_size() const {
    int count = 1;
    for (int a = 0; a < Dim - 1; ++a) count *= points[a];
    return count;
  }

  /// The grid point at a position in a layer, in which the first index runs fastest.
  Index<Dim> index(int position, int layer) const {
    Index<Dim> i{};
    for (int a = 0; a < Dim - 1; ++a) {
      i[a] = position % points[a];
      position /= points[a];
    }
    i[Dim - 1] = layer;
    return i;
  }

  int position_in_layer(const Index<Dim>& i) const {
    int position = 0;
    for (int a = Dim - 2; a >= 0; --a) position = position * points[a] + i[a];
    return position;
  }

  /// The coordinate ξ of the i-th node of an axis.
  double node(int axis, int i) const {
    if (is_angular(axis)) {
      return (axis == 0 ? harmonics->theta(i) : harmonics->phi(i) / 2) / std::numbers::pi;
    }
    return operators[axis] ? operators[axis]->nodes()[i] : i / (points[axis] - 1.0);
  }

  Vec<double, Dim> unit_coordinates(const Index<Dim>& i) const {
    Vec<double, Dim> xi;
    for (int a = 0; a < Dim; ++a) xi[a] = node(a, i[a]);
    return xi;
  }

  /// di_A/dξ_A, for the coordinates i_A of a `LocalGeometry`.
  double extent(int axis, const Vec<double, Dim>& xi) const {
    constexpr double pi = std::numbers::pi;
    return !is_angular(axis) ? points[axis] - 1 : axis == 0 ? pi : 2 * pi * std::sin(pi * xi[0]);
  }

  /// The value that the face's own index has on it.
  int face_index(int face) const { return face % 2 == 0 ? 0 : points[face / 2] - 1; }

  int face_size(int face) const {
    int count = 1;
    for (int a = 0; a < Dim; ++a) count *= a == face / 2 ? 1 : points[a];
    return count;
  }

  /// The k-th point of a face.
  Index<Dim> face_point(int face, int k) const {
    Index<Dim> i{};
    for (int a = 0; a < Dim; ++a) {
      i[a] = a == face / 2 ? face_index(face) : k % points[a];
      if (a != face / 2) k /= points[a];
    }
    return i;
  }

  int position_in_face(int face, const Index<Dim>& i) const {
    int k = 0;
    for (int a = Dim - 1; a >= 0; --a) k = a == face / 2 ? k : k * points[a] + i[a];
    return k;
  }
};

/// A block's map near one point, in the coordinates i_A = (points − 1) ξ_A. On evenly spaced points
/// these are the grid indices. A harmonic shell's first two are arc lengths on the unit sphere.
template <int Dim>
struct LocalGeometry {
  Vec<double, Dim> x;
  Mat<double, Dim> gradient;  ///< gradient[A][k] = ∂i_A/∂x_k
  double volume;              ///< det ∂x/∂i, the volume of a cell
};

/// Evaluates a block's map and its derivatives at the coordinates ξ in the unit cube.
template <int Dim>
LocalGeometry<Dim> geometry_at(const Block<Dim>& block, const Vec<double, Dim>& xi) {
  const auto mapped = block.map(variables(xi));
  LocalGeometry<Dim> local;
  Mat<double, Dim> tangent, cofactor;
  for (int a = 0; a < Dim; ++a) {
    local.x[a] = mapped[a].value;
    const double extent = block.extent(a, xi);
    for (int k = 0; k < Dim; ++k) tangent[a][k] = mapped[k].d[a] / extent;
  }
  if constexpr (Dim == 1) {
    cofactor[0][0] = 1;
  } else if constexpr (Dim == 2) {
    cofactor[0] = {tangent[1][1], -tangent[1][0]};
    cofactor[1] = {-tangent[0][1], tangent[0][0]};
  } else {
    for (int a = 0; a < 3; ++a) cofactor[a] = cross(tangent[(a + 1) % 3], tangent[(a + 2) % 3]);
  }
  local.volume = dot(tangent[0], cofactor[0]);
  local.gradient = cofactor / local.volume;
  return local;
}

/// Evaluates a block's map and its derivatives at the node with the index i.
template <int Dim>
LocalGeometry<Dim> geometry_at(const Block<Dim>& block, const Index<Dim>& i) {
  return geometry_at(block, block.unit_coordinates(i));
}

}  // namespace hexaspire
