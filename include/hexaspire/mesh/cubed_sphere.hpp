#pragma once

#include <numbers>
#include <span>

#include "hexaspire/mesh/mesh.hpp"

// Meshes of six wedges, one for each face of a cube. A wedge's last axis points outward.

namespace hexaspire {

/// The radii and points of a `cubed_sphere_shell`.
struct Shell {
  double inner;
  double outer;
  int angular_points;  ///< along each edge of a block
  int radial_points;
  double stretch = 1;  ///< the radial spacing grows linearly with the index, by this factor in all
};

/// One of several shells, which starts where the one before it ends.
struct RadialSegment {
  double outer;
  int radial_points;
  double stretch = 1;
};

/// The radii and points of `stacked_shells`, from the inside out.
struct StackedShells {
  double inner;
  int angular_points;
  std::vector<RadialSegment> segments;
};

/// How the radius of a shell grows with its last coordinate ξ.
enum class RadialMap {
  linear,
  logarithmic  ///< ln r is linear in ξ, which suits fields that fall off as powers of r
};

/// One of several shells, with its own radial operator. It starts where the one before it ends.
struct SphericalShell {
  double outer;
  sbp::Line radial;
  RadialMap map = RadialMap::linear;
  double stretch = 1;  ///< bends the map, so that dr/dξ (or d ln r/dξ) grows by this factor in all
};

/// The radii and line operators of `cubed_sphere_shells`, from the inside out.
struct CubedSphereShells {
  double inner;
  sbp::Line angular;  ///< along each edge of a block
  std::vector<SphericalShell> shells;
};

/// The dimensions of a `ball`, which is a central cube inside six wedges.
struct Ball {
  double radius;
  int angular_points;  ///< also along each edge of the central cube
  int radial_points;
  double core = 0.35;  ///< half the cube's edge, as a fraction of the radius
};

/// The dimensions and line operators of `ball_in_shells`, from the inside out.
struct BallInShells {
  double radius;      ///< of the ball
  sbp::Line angular;  ///< along each edge of a block, and of the central cube
  sbp::Line radial;   ///< between the cube and the ball's surface
  std::vector<SphericalShell> shells{};
  double core = 0.35;  ///< half the cube's edge, as a fraction of the radius
};

namespace detail {

inline constexpr std::array<const char*, 6> wedge_names{"+x", "-x", "+y", "-y", "+z", "-z"};

/// Spaces a cube's edge from −1 to 1 so that its points are equal angles apart.
template <Real T>
T equiangular(const T& xi) {
  return tan(std::numbers::pi / 2 * (xi - 0.5));
}

/// The point of the cube [−1, 1]³ that a wedge's angular coordinates name.
template <Real T>
Vec3<T> on_cube(int wedge, const Vec3<T>& xi) {
  const int axis = wedge / 2;
  const double sign = wedge % 2 == 0 ? 1 : -1;
  Vec3<T> x;
  x[axis] = T(sign);
  x[(axis + 1) % 3] = sign * equiangular(xi[0]);
  x[(axis + 2) % 3] = equiangular(xi[1]);
  return x;
}

/// A shell's radius as a function of its last coordinate.
inline auto shell_radius(double inner, double outer, RadialMap map, double stretch) {
  if (!(0 < inner && inner < outer)) {
    throw InputError("a shell runs from the radius ", inner, " to ", outer,
                     ". Radii must be positive and grow outward.");
  }
  if (!(stretch > 0)) {
    throw InputError("a shell has the stretch ", stretch,
                     ". It must be positive; 1 gives even spacing.");
  }
  return [=, bend = (stretch - 1) / (stretch + 1)](const auto& xi) {
    const auto bent = 1 + bend * (xi - 1);
    return map == RadialMap::linear ? inner + (outer - inner) * xi * bent
                                    : inner * exp(std::log(outer / inner) * xi * bent);
  };
}

/// Adds the six wedges of one of `count` shells, with their points and operators left open.
inline std::span<Block<3>> add_shell(std::vector<Block<3>>& blocks, std::size_t count, double inner,
                                     double outer, RadialMap map, double stretch) {
  const auto radius = shell_radius(inner, outer, map, stretch);
  const std::size_t number = blocks.size() / 6;
  for (int wedge = 0; wedge < 6; ++wedge) {
    Block<3>& block = blocks.emplace_back();
    block.name = (count == 1 ? "" : message("shell ", number, ' ')) + wedge_names[wedge];
    block.map = [=](const auto& xi) {
      const auto direction = on_cube(wedge, xi);
      return radius(xi[2]) / norm(direction) * direction;
    };
    if (number == 0) block.boundaries[4] = "inner";
    if (number + 1 == count) block.boundaries[5] = "outer";
  }
  return std::span(blocks).last(6);
}

}  // namespace detail

/// Concentric shells of six blocks each, which bring their own operators. Block 6s + w is wedge w
/// of shell s. The boundaries are "inner" and "outer".
inline Mesh<3> cubed_sphere_shells(const CubedSphereShells& shape) {
  std::vector<Block<3>> blocks;
  double inner = shape.inner;
  for (const SphericalShell& shell : shape.shells) {
    for (Block<3>& block : detail::add_shell(blocks, shape.shells.size(), inner, shell.outer,
                                             shell.map, shell.stretch)) {
      block.operators = {shape.angular, shape.angular, shell.radial};
    }
    inner = shell.outer;
  }
  return Mesh<3>(std::move(blocks));
}

/// The radial grid of those shells alone, for a problem in one dimension whose coordinate is r.
inline Mesh<1> radial_mesh(const CubedSphereShells& shape) {
  std::vector<Block<1>> blocks;
  double inner = shape.inner;
  for (const SphericalShell& shell : shape.shells) {
    const auto radius = detail::shell_radius(inner, shell.outer, shell.map, shell.stretch);
    const bool is_last = blocks.size() + 1 == shape.shells.size();
    blocks.push_back({message("shell ", blocks.size()),
                      {},
                      [=](const auto& xi) { return Block<1>::Coordinates{radius(xi[0])}; },
                      {blocks.empty() ? "inner" : "", is_last ? "outer" : ""},
                      {shell.radial}});
    inner = shell.outer;
  }
  return Mesh<1>(std::move(blocks));
}

/// Shells with evenly spaced points, for the finite differences that `discretize` is given.
inline Mesh<3> stacked_shells(const StackedShells& shape) {
  std::vector<Block<3>> blocks;
  double inner = shape.inner;
  for (const RadialSegment& segment : shape.segments) {
    for (Block<3>& block : detail::add_shell(blocks, shape.segments.size(), inner, segment.outer,
                                             RadialMap::linear, segment.stretch)) {
      block.points = {shape.angular_points, shape.angular_points, segment.radial_points};
    }
    inner = segment.outer;
  }
  return Mesh<3>(std::move(blocks));
}

/// Six blocks between two spheres. The boundaries are "inner" and "outer".
inline Mesh<3> cubed_sphere_shell(const Shell& shape) {
  return stacked_shells(
      {shape.inner, shape.angular_points, {{shape.outer, shape.radial_points, shape.stretch}}});
}

namespace detail {

inline std::vector<Block<3>> ball_blocks(const Ball& shape) {
  if (!(shape.radius > 0) || !(0 < shape.core && shape.core < std::numbers::inv_sqrt3)) {
    throw InputError("a ball of radius ", shape.radius,
                     " cannot hold a cube with core = ", shape.core,
                     ". Use a positive radius and 0 < core < 0.577.");
  }
  const int n = shape.angular_points;
  const double half_edge = shape.core * shape.radius;
  std::vector<Block<3>> blocks{{"core", {n, n, n}, [=](auto xi) {
                                  for (auto& x : xi) x = half_edge * equiangular(x);
                                  return xi;
                                }}};
  for (int wedge = 0; wedge < 6; ++wedge) {
    blocks.push_back({wedge_names[wedge], {n, n, shape.radial_points}, [=](const auto& xi) {
                        const auto direction = on_cube(wedge, xi);
                        return (half_edge * (1 - xi[2]) + shape.radius * xi[2] / norm(direction)) *
                               direction;
                      }});
    blocks.back().boundaries[5] = "outer";
  }
  return blocks;
}

}  // namespace detail

/// A cube and six wedges that blend from its faces to a sphere. The boundary is "outer".
inline Mesh<3> ball(const Ball& shape) { return Mesh<3>(detail::ball_blocks(shape)); }

/// Such a ball with spherical shells round it, all with their own operators. Block 0 is the cube,
/// and block 7 + 6s + w is wedge w of shell s. The boundary is "outer".
inline Mesh<3> ball_in_shells(const BallInShells& shape) {
  auto blocks = detail::ball_blocks(
      {shape.radius, shape.angular.points(), shape.radial.points(), shape.core});
  for (Block<3>& block : blocks) {
    block.operators = {shape.angular, shape.angular,
                       &block == blocks.data() ? shape.angular : shape.radial};
    if (!shape.shells.empty()) block.boundaries = {};
  }
  if (shape.shells.empty()) return Mesh<3>(std::move(blocks));
  const Mesh<3> shells = cubed_sphere_shells({shape.radius, shape.angular, shape.shells});
  for (Block<3> block : shells.blocks()) {
    if (shape.shells.size() == 1) block.name = "shell " + block.name;
    block.boundaries[4].clear();
    blocks.push_back(std::move(block));
  }
  return Mesh<3>(std::move(blocks));
}

}  // namespace hexaspire
