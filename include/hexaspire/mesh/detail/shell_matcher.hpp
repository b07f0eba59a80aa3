#pragma once

#include "hexaspire/mesh/detail/face_matcher.hpp"

namespace hexaspire::detail {

/// The harmonic shell that lies against the inner or the outer face of another. Their degrees may
/// differ, but their maps must agree at equal angles.
template <int Dim>
Interface<Dim> adjacent_shell(const std::vector<Block<Dim>>& blocks, int b, int face) {
  const Block<Dim>& block = blocks[b];
  const auto meets = [&](const Block<Dim>& other) {
    for (int k = 0; k < 16; ++k) {
      Vec<double, Dim> xi;
      for (int a = 0; a < Dim; ++a) xi[a] = std::fmod((k + 1) * (0.7549 - 0.185 * a), 1.0);
      xi[Dim - 1] = face % 2;
      const Vec<double, Dim> x = geometry_at(block, xi).x;
      xi[Dim - 1] = 1 - face % 2;
      if (!(norm(geometry_at(other, xi).x - x) <= 1e-11 * norm(x))) return false;
    }
    return true;
  };
  for (int other = 0; other < std::ssize(blocks); ++other) {
    if (!blocks[other].boundaries[face ^ 1].empty() || !meets(blocks[other])) continue;
    Interface<Dim> joint{other, face ^ 1, {}, {}};
    std::iota(joint.axis.begin(), joint.axis.end(), 0);
    return joint;
  }
  throw InputError(face_name(block, face), " meets no other shell at the same angles. Make their ",
                   "maps agree there, or give the face the name of a boundary.");
}

/// Throws unless the blocks are all harmonic shells, with one symmetry that their maps share.
template <int Dim>
void check_shells(const std::vector<Block<Dim>>& blocks) {
  for (const Block<Dim>& block : blocks) {
    if (Dim != 3 || !block.harmonics || !blocks[0].harmonics ||
        block.harmonics->symmetry() != blocks[0].harmonics->symmetry()) {
      throw InputError(
          "the blocks \"", blocks[0].name, "\" and \"", block.name, "\" cannot share a ",
          "mesh. If one has harmonics, all must, in three dimensions and with the same "
          "symmetry.");
    }
    for (int face = 0; face < 2 * Dim - 2; ++face) {
      if (block.boundaries[face].empty() && !block.operators[face / 2]) continue;
      throw InputError("the harmonic shell \"", block.name,
                       "\" has a boundary or an operator along ", "its angular axis ", face / 2,
                       ". Remove it: only the last axis has ends.");
    }
    if constexpr (Dim == 3) {
      const sphere::Symmetry symmetry = block.harmonics->symmetry();
      const double turns = symmetry.order == 0 ? 0.381966 : 1.0 / symmetry.order;
      for (int k = 0; k < 16; ++k) {
        const Vec3<double> xi{(k + 0.5) / 16, std::fmod(0.57 * k, 1.0), std::fmod(0.43 * k, 1.0)};
        const bool mirrored = symmetry.equatorial && k % 2 == 1;
        const Vec3<double> x = geometry_at(block, xi).x;
        const Vec3<double> image{mirrored ? 1 - xi[0] : xi[0], xi[1] + turns, xi[2]};
        const auto q = sphere::rotation_about_z(2 * std::numbers::pi * turns, mirrored);
        if (norm(geometry_at(block, image).x - matrix_times(q, x)) <= 1e-11 * norm(x)) continue;
        throw InputError("the map of the shell \"", block.name, "\" breaks its symmetry (",
                         to_string(symmetry), ") at ", to_string(x),
                         ", or is not periodic in phi. ",
                         "Declare less symmetry, or change the map.");
      }
    }
  }
}

}  // namespace hexaspire::detail
