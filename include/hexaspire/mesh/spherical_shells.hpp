#pragma once

#include "hexaspire/mesh/cubed_sphere.hpp"

// Shells with spin-weighted harmonics in angle, each of which is one block.

namespace hexaspire {

/// One of several harmonic shells. It starts where the one before it ends.
struct HarmonicShell {
  double outer;
  sbp::Line radial;
  sphere::Harmonics angular;
  RadialMap map = RadialMap::linear;
  double stretch = 1;  ///< bends the map, so that dr/dξ (or d ln r/dξ) grows by this factor in all
};

/// The radii and operators of `spherical_shells`, from the inside out.
struct SphericalShells {
  double inner;
  sphere::Symmetry symmetry{};
  std::vector<HarmonicShell> shells;
};

/// A mesh of harmonic shells. It has a type of its own so that `discretize` compiles the angular
/// transforms only for the programs that use them.
class HarmonicMesh : public Mesh<3> {
 public:
  explicit HarmonicMesh(Mesh<3> mesh) : Mesh<3>(std::move(mesh)) {
    if (has_harmonics()) return;
    throw InputError("block \"", (*this)[0].name, "\" has no harmonics. Make the mesh with ",
                     "spherical_shells, or keep it as a Mesh<3>.");
  }

  const sphere::Symmetry& symmetry() const { return (*this)[0].harmonics->symmetry(); }

  /// The same shells, with every point x moved to move(x). Write that function with `auto`.
  template <std::invocable<Block<3>::Coordinates> Move>
  HarmonicMesh deformed(const Move& move) const {
    std::vector<Block<3>> moved = blocks();
    for (Block<3>& block : moved) {
      block.map = [move, map = block.map](const auto& xi) { return move(map(xi)); };
    }
    return HarmonicMesh(Mesh<3>(std::move(moved)));
  }
};

/// Concentric shells; block s is shell s. The boundaries are "inner" and "outer".
inline HarmonicMesh spherical_shells(const SphericalShells& shape) {
  std::vector<Block<3>> blocks;
  double inner = shape.inner;
  for (const HarmonicShell& shell : shape.shells) {
    Block<3> block;
    block.name = message("shell ", blocks.size());
    block.map = [radius = detail::shell_radius(inner, shell.outer, shell.map, shell.stretch)](
                    const Block<3>::Coordinates& xi) {
      const auto theta = std::numbers::pi * xi[0], phi = 2 * std::numbers::pi * xi[1];
      const auto r = radius(xi[2]), from_axis = r * sin(theta);
      return Block<3>::Coordinates{from_axis * cos(phi), from_axis * sin(phi), r * cos(theta)};
    };
    block.operators[2] = shell.radial;
    block.harmonics.emplace(shell.angular, shape.symmetry);
    if (blocks.empty()) block.boundaries[4] = "inner";
    if (blocks.size() + 1 == shape.shells.size()) block.boundaries[5] = "outer";
    blocks.push_back(std::move(block));
    inner = shell.outer;
  }
  return HarmonicMesh(Mesh<3>(std::move(blocks)));
}

}  // namespace hexaspire
