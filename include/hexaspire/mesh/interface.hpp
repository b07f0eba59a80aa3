#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <vector>

#include "hexaspire/core/error.hpp"
#include "hexaspire/core/system.hpp"
#include "hexaspire/mesh/block.hpp"

namespace hexaspire {

/// How a face meets the face of another block, or another face of its own.
template <int Dim>
struct Interface {
  int block;
  int face;
  Index<Dim> axis;                 ///< the neighbour's axis that goes with each of ours
  std::array<bool, Dim> reversed;  ///< whether the two run opposite ways

  /// The neighbour's index of one of our face points.
  Index<Dim> across(const Index<Dim>& i, const Block<Dim>& neighbour) const {
    Index<Dim> j{};
    for (int a = 0; a < Dim; ++a) {
      j[axis[a]] = reversed[a] ? neighbour.points[axis[a]] - 1 - i[a] : i[a];
    }
    j[face / 2] = neighbour.face_index(face);
    return j;
  }
};

namespace detail {

template <int Dim>
std::string face_name(const Block<Dim>& block, int face) {
  return message("face ", face, " (xi_", face / 2, " = ", face % 2, ") of block \"", block.name,
                 '"');
}

/// The block with at most so many points along each axis.
template <int Dim>
Block<Dim> thinned(Block<Dim> block, int most) {
  for (int& points : block.points) points = std::min(points, most);
  return block;
}

/// The first point of a face that is not `shift` away from its partner.
template <int Dim>
std::optional<Vec<double, Dim>> first_gap(const Block<Dim>& block, int face,
                                          const Block<Dim>& neighbour, const Interface<Dim>& joint,
                                          const Vec<double, Dim>& shift, double tolerance) {
  for (int k = 0; k < block.face_size(face); ++k) {
    const Index<Dim> i = block.face_point(face, k);
    const Vec<double, Dim> x = geometry_at(block, i).x;
    if (!(norm(geometry_at(neighbour, joint.across(i, neighbour)).x - x - shift) <= tolerance)) {
      return x;
    }
  }
  return std::nullopt;
}

/// Every way of laying our face on a given face of a neighbour.
template <int Dim>
std::vector<Interface<Dim>> orientations(int face, int neighbour, int neighbour_face) {
  std::vector<Interface<Dim>> all;
  Interface<Dim> joint{neighbour, neighbour_face, {}, {}};
  std::iota(joint.axis.begin(), joint.axis.end(), 0);
  do {
    if (joint.axis[face / 2] != neighbour_face / 2) continue;
    for (int flips = 0; flips < 1 << Dim; ++flips) {
      for (int a = 0; a < Dim; ++a) joint.reversed[a] = (flips >> a & 1) != 0;
      if (!joint.reversed[face / 2]) all.push_back(joint);
    }
  } while (std::next_permutation(joint.axis.begin(), joint.axis.end()));
  return all;
}

/// Why two faces with the same corners cannot be joined; empty if they can.
template <int Dim>
std::string mismatch(const Block<Dim>& block, int face, const Block<Dim>& neighbour,
                     const Interface<Dim>& joint, const Vec<double, Dim>& shift, double tolerance) {
  const std::string pair = face_name(block, face) + " meets " + face_name(neighbour, joint.face);
  if (const std::string& boundary = neighbour.boundaries[joint.face]; !boundary.empty()) {
    return message(pair, ", which belongs to the boundary \"", boundary,
                   "\". Name a boundary on both faces, or on neither.");
  }
  for (int a = 0; a < Dim; ++a) {
    if (a != face / 2 && block.points[a] != neighbour.points[joint.axis[a]]) {
      return message(pair, ", but they have ", block.points[a], " and ",
                     neighbour.points[joint.axis[a]],
                     " points along a common edge. Give both the same number.");
    }
  }
  if (const auto x =
          first_gap(thinned(block, 32), face, thinned(neighbour, 32), joint, shift, tolerance)) {
    return message(pair, " at the corners, but their points differ at ", to_string(*x),
                   ". Make both maps agree on the whole face.");
  }
  const auto outward = [](const Block<Dim>& b, int f, const Index<Dim>& i) {
    return (f % 2 == 0 ? -1.0 : 1.0) * geometry_at(b, i).gradient[f / 2];
  };
  const Index<Dim> i = block.face_point(face, 0);
  if (dot(outward(block, face, i), outward(neighbour, joint.face, joint.across(i, neighbour))) >
      0) {
    return pair + " from the same side, so the blocks overlap. Remove or move one of them.";
  }
  return {};
}

/// Finds the face that a face touches, directly or after a translation by ± a period.
template <int Dim>
Interface<Dim> find_interface(const std::vector<Block<Dim>>& blocks, int b, int face,
                              const std::vector<Vec<double, Dim>>& periods) {
  const Block<Dim> corners = thinned(blocks[b], 2);
  const auto origin = geometry_at(corners, Index<Dim>{});
  const double tolerance = 1e-10 * std::pow(origin.volume, 1.0 / Dim) + 1e-12 * norm(origin.x);
  std::vector<Vec<double, Dim>> shifts{Vec<double, Dim>{}};
  for (const auto& period : periods) shifts.insert(shifts.end(), {period, -period});

  std::string near_miss;
  for (int n = 0; n < static_cast<int>(blocks.size()); ++n) {
    const Block<Dim> neighbour_corners = thinned(blocks[n], 2);
    for (int other = 0; other < 2 * Dim; ++other) {
      if (n == b && other == face) continue;
      for (const auto& joint : orientations<Dim>(face, n, other)) {
        for (const auto& shift : shifts) {
          if (first_gap(corners, face, neighbour_corners, joint, shift, tolerance)) continue;
          near_miss = mismatch(blocks[b], face, blocks[n], joint, shift, tolerance);
          if (near_miss.empty()) return joint;
        }
      }
    }
  }
  if (!near_miss.empty()) throw InputError(near_miss);
  throw InputError(face_name(blocks[b], face), ", with a corner at ",
                   to_string(geometry_at(corners, corners.face_point(face, 0)).x),
                   ", touches no other face and belongs to no boundary. Correct the map, or name "
                   "the boundary in boundaries[",
                   face, "].");
}

}  // namespace detail
}  // namespace hexaspire
