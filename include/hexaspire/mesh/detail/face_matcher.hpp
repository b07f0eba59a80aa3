#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "hexaspire/mesh/interface.hpp"

namespace hexaspire::detail {

template <int Dim>
std::string face_name(const Block<Dim>& block, int face) {
  return message("face ", face, " (xi_", face / 2, " = ", face % 2, ") of block \"", block.name,
                 '"');
}

/// The block with so many evenly spaced points along each axis.
template <int Dim>
Block<Dim> resampled(Block<Dim> block, int points) {
  block.points.fill(points);
  block.operators = {};
  return block;
}

/// The same with at most so many.
template <int Dim>
Block<Dim> thinned(Block<Dim> block, int most) {
  for (int& points : block.points) points = std::min(points, most);
  block.operators = {};
  return block;
}

/// The coordinate ξ of a block at the coordinate `xi` of its part.
template <Real T>
T within(Part part, const T& xi) {
  return part == Part::whole ? xi : 0.5 * xi + (part == Part::upper_half ? 0.5 : 0.0);
}

template <int Dim>
Block<Dim> part_of(Block<Dim> block, const std::array<Part, static_cast<std::size_t>(Dim)>& part) {
  block.map = [map = std::move(block.map), part](typename Block<Dim>::Coordinates xi) {
    for (int a = 0; a < Dim; ++a) xi[a] = within(part[a], xi[a]);
    return map(xi);
  };
  return block;
}

/// Whether the two faces of an interface have their nodes at the same coordinates.
template <int Dim>
bool have_same_nodes(const Block<Dim>& block, int face, const Block<Dim>& neighbour,
                     const Interface<Dim>& joint) {
  for (int a = 0; a < Dim; ++a) {
    if (a == face / 2) continue;
    const int points = block.points[a];
    if (points != neighbour.points[joint.axis[a]]) return false;
    for (int i = 0; i < points; ++i) {
      const double theirs = joint.reversed[a] ? 1 - neighbour.node(joint.axis[a], points - 1 - i)
                                              : neighbour.node(joint.axis[a], i);
      if (!(std::abs(block.node(a, i) - theirs) < 1e-12)) return false;
    }
  }
  return true;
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

/// Why two faces with the same corners and nodes cannot be joined; empty if they can.
template <int Dim>
std::string mismatch(const Block<Dim>& block, int face, const Block<Dim>& neighbour,
                     const Interface<Dim>& joint, const Vec<double, Dim>& shift, double tolerance) {
  const std::string pair = face_name(block, face) + " meets " + face_name(neighbour, joint.face);
  if (const std::string& boundary = neighbour.boundaries[joint.face]; !boundary.empty()) {
    return message(pair, ", which belongs to the boundary \"", boundary,
                   "\". Name a boundary on both faces, or on neither.");
  }
  if (const auto x = first_gap(block, face, neighbour, joint, shift, tolerance)) {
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

/// Finds the face that a face touches, or the half or quarter of one, directly or after a
/// translation by ± a period.
template <int Dim>
class FaceMatcher {
 public:
  FaceMatcher(const std::vector<Block<Dim>>& blocks, const std::vector<Vec<double, Dim>>& periods)
      : blocks_(blocks) {
    for (const auto& period : periods) shifts_.insert(shifts_.end(), {period, -period});
    for (int n = 0; n < std::ssize(blocks) * 2 * Dim; ++n)
      add_candidate(n / (2 * Dim), n % (2 * Dim), {});
  }

  /// Lets this face be met in parts too.
  void divide(int b, int face) {
    for (int n = 1; n < std::pow(3, Dim - 1); ++n) {
      std::array<Part, Dim> part{};
      for (int a = 0, rest = n; a < Dim; ++a) {
        if (a != face / 2) part[a] = static_cast<Part>(std::exchange(rest, rest / 3) % 3);
      }
      add_candidate(b, face, part);
    }
  }

  /// Nothing if no face has its corners. Throws if one has them, but does not fit.
  std::optional<Mortar<Dim>> find(int b, int face) const {
    const Block<Dim> corners = resampled(blocks_[b], 2);
    const auto origin = geometry_at(corners, Index<Dim>{});
    const double tolerance = 1e-10 * std::pow(origin.volume, 1.0 / Dim) + 1e-12 * norm(origin.x);
    const Vec<double, Dim>& mean = candidates_[b * 2 * Dim + face].mean_corner;
    std::string near_miss;
    for (const Candidate& other : candidates_) {
      for (const auto& shift : shifts_) {
        const double gap = norm(other.mean_corner - mean - shift);
        if ((other.block == b && other.face == face) || !(gap <= 2 * tolerance)) continue;
        const Block<Dim> neighbour = resampled(part_of(blocks_[other.block], other.part), 2);
        for (const auto& joint : orientations<Dim>(face, other.block, other.face)) {
          if (first_gap(corners, face, neighbour, joint, shift, tolerance)) continue;
          const int points = std::clamp(
              *std::max_element(blocks_[b].points.begin(), blocks_[b].points.end()), 4, 32);
          near_miss = mismatch(resampled(corners, points), face, resampled(neighbour, points),
                               joint, shift, tolerance);
          if (near_miss.empty()) return Mortar<Dim>{b, face, joint, other.part};
        }
      }
    }
    if (!near_miss.empty()) throw InputError(near_miss);
    return std::nullopt;
  }

 private:
  struct Candidate {
    int block, face;
    std::array<Part, Dim> part;
    Vec<double, Dim> mean_corner;  ///< rules most pairs out at once
  };

  void add_candidate(int b, int face, const std::array<Part, Dim>& part) {
    const Block<Dim> corners = resampled(part_of(blocks_[b], part), 2);
    Vec<double, Dim> mean{};
    for (int k = 0; k < corners.face_size(face); ++k) {
      mean += geometry_at(corners, corners.face_point(face, k)).x / corners.face_size(face);
    }
    candidates_.push_back({b, face, part, mean});
  }

  std::vector<Block<Dim>> blocks_;
  std::vector<Candidate> candidates_;  ///< the whole faces in their order, and then parts
  std::vector<Vec<double, Dim>> shifts_{Vec<double, Dim>{}};
};

}  // namespace hexaspire::detail
