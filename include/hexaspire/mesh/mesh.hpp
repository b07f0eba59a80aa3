#pragma once

#include <algorithm>
#include <concepts>
#include <map>
#include <optional>
#include <vector>

#include "hexaspire/core/finite.hpp"
#include "hexaspire/mesh/detail/shell_matcher.hpp"

namespace hexaspire {

namespace detail {

template <int Dim>
void require_upright(const Block<Dim>& block, const LocalGeometry<Dim>& local) {
  if (!is_positive_and_finite(local.volume)) {
    throw InputError("block \"", block.name, "\" is inverted or degenerate at ", to_string(local.x),
                     ": its cells have the volume ", local.volume,
                     ". The map must be right-handed and regular; reverse or swap an axis.");
  }
}

template <int Dim>
void take_points_from_operators(Block<Dim>& block) {
  if constexpr (Dim == 3) {
    if (block.harmonics)
      block.points = {block.harmonics->rings(), block.harmonics->azimuths(), block.points[2]};
  }
  for (int a = 0; a < Dim; ++a) {
    const auto& line = block.operators[a];
    if (!line || block.is_angular(a)) continue;
    if (block.points[a] != 0 && block.points[a] != line->points()) {
      throw InputError("block \"", block.name, "\" has ", block.points[a], " points along axis ", a,
                       ", but its operator ", line->name(), " has ", line->points(),
                       ". Make them agree, or leave the points out.");
    }
    block.points[a] = line->points();
  }
}

template <int Dim>
void check_block(const Block<Dim>& block) {
  if (!block.map) throw InputError("block \"", block.name, "\" has no map. Give it one.");
  for (int a = 0; a < Dim; ++a) {
    if (block.points[a] < 2 && !block.is_angular(a)) {
      throw InputError("block \"", block.name, "\" has ", block.points[a], " points along axis ", a,
                       ". Give it at least 2.");
    }
  }
  const Block<Dim> coarse = thinned(block, 9);
  for (int layer = 0; layer < coarse.layers(); ++layer) {
    for (int p = 0; p < coarse.layer_size(); ++p) {
      require_upright(block, geometry_at(block, coarse.unit_coordinates(coarse.index(p, layer))));
    }
  }
}

}  // namespace detail

/// Blocks that touch face to face. A face may also meet one with other nodes, or halves or
/// quarters.
template <int Dim>
class Mesh {
  static_assert(1 <= Dim && Dim <= 3, "A mesh has one, two or three dimensions.");

 public:
  /// Finds which faces touch, and how they are turned. Faces a period apart count as touching.
  explicit Mesh(std::vector<Block<Dim>> blocks, const std::vector<Vec<double, Dim>>& periods = {})
      : blocks_(std::move(blocks)), interfaces_(blocks_.size()) {
    if (blocks_.empty()) throw InputError("the mesh has no blocks. Give it at least one.");
    for (Block<Dim>& block : blocks_) {
      detail::take_points_from_operators(block);
      detail::check_block(block);
    }
    const bool are_shells = std::any_of(blocks_.begin(), blocks_.end(), [](const Block<Dim>& b) {
      return b.harmonics.has_value();
    });
    if (are_shells) detail::check_shells(blocks_);
    std::vector<Face> open;
    for (int b = 0; b < size(); ++b) {
      for (int face = 0; face < 2 * Dim; ++face) {
        if (!blocks_[b].boundaries[face].empty() || blocks_[b].is_angular(face / 2)) continue;
        open.emplace_back(b, face);
        if (are_shells) interfaces_[b][face] = detail::adjacent_shell(blocks_, b, face);
      }
    }
    detail::FaceMatcher<Dim> matcher(are_shells ? std::vector<Block<Dim>>{} : blocks_, periods);
    const std::vector<Face> unmatched =
        are_shells ? std::vector<Face>{} : match_whole(matcher, open);
    for (const auto& [b, face] : open) require_mutual(b, face);
    match_parts(matcher, unmatched);
    for (const auto& [b, face] : are_shells ? std::vector<Face>{} : open)
      project_if_unlike(b, face);
  }

  /// The number of blocks.
  int size() const { return static_cast<int>(blocks_.size()); }
  const Block<Dim>& operator[](int block) const { return blocks_[block]; }
  const std::vector<Block<Dim>>& blocks() const { return blocks_; }

  /// Whether the blocks are harmonic shells.
  bool has_harmonics() const { return blocks_[0].harmonics.has_value(); }

  /// The faces that meet a face with other nodes, or a part of one.
  const std::vector<Mortar<Dim>>& mortars() const { return mortars_; }

  /// Empty for a face on a boundary, and for one on either side of a mortar.
  const std::optional<Interface<Dim>>& interface(int block, int face) const {
    return interfaces_[block][face];
  }

  /// Points on an interface count once for each block.
  std::size_t points() const {
    std::size_t count = 0;
    for (const Block<Dim>& block : blocks_)
      count += std::size_t(block.layer_size()) * block.layers();
    return count;
  }

  /// The same mesh, in which each axis that has no operator takes line(block, axis). That must have
  /// the axis's evenly spaced points.
  template <std::invocable<int, int> Lines>
  Mesh with_operators(const Lines& line) const {
    Mesh result = *this;
    for (int b = 0; b < size(); ++b) {
      Block<Dim>& block = result.blocks_[b];
      for (int a = 0; a < Dim; ++a) {
        if (!block.operators[a] && !block.is_angular(a)) block.operators[a] = line(b, a);
      }
      detail::take_points_from_operators(block);
    }
    return result;
  }

  /// The same mesh, in which each axis that has no operator takes these finite differences.
  Mesh with_operators(const sbp::Operator& derivative) const {
    return with_operators(
        [&](int b, int a) { return sbp::uniform(derivative, blocks_[b].points[a]); });
  }

 private:
  using Face = std::pair<int, int>;  ///< a block, and one of its faces

  /// Returns the faces that meet no whole face.
  std::vector<Face> match_whole(const detail::FaceMatcher<Dim>& matcher,
                                const std::vector<Face>& faces) {
    std::vector<Face> unmatched;
    for (const auto& [b, face] : faces) {
      if (const auto found = matcher.find(b, face)) {
        interfaces_[b][face] = found->across;
      } else {
        unmatched.emplace_back(b, face);
      }
    }
    return unmatched;
  }

  /// Each of these faces must be a part of another, or be covered by others exactly once.
  void match_parts(detail::FaceMatcher<Dim>& matcher, const std::vector<Face>& faces) {
    for (const auto& [b, face] : faces) matcher.divide(b, face);
    std::map<Face, std::array<int, 1 << Dim>> cover;  // by the corner of the block
    for (const auto& [b, face] : faces) {
      const auto found = matcher.find(b, face);
      for (int corner = 0; found && corner < 1 << Dim; ++corner) {
        bool is_inside = true;
        for (int a = 0; a < Dim; ++a)
          is_inside = is_inside && found->part[a] != ((corner >> a & 1) != 0 ? Part::lower_half
                                                                             : Part::upper_half);
        cover[{found->across.block, found->across.face}][corner] += is_inside ? 1 : 0;
        ++cover[{b, face}][corner];
      }
      if (found) mortars_.push_back(*found);
    }
    for (const auto& [b, face] : faces) {
      const auto& counts = cover[{b, face}];
      const int least = *std::min_element(counts.begin(), counts.end()),
                most = *std::max_element(counts.begin(), counts.end());
      if (least == 1 && most == 1) continue;
      throw InputError(
          detail::face_name(blocks_[b], face), ", with a corner at ",
          to_string(geometry_at(blocks_[b], blocks_[b].face_point(face, 0)).x),
          most == 0 ? ", touches no other face"
                    : ", is not covered exactly once by its halves or quarters,",
          " and belongs to no boundary. Correct the map, or name the boundary in boundaries[", face,
          "].");
    }
  }

  /// The face with more points carries the mortar.
  void project_if_unlike(int b, int face) {
    const auto joint = interface(b, face);
    if (!joint || detail::have_same_nodes(blocks_[b], face, blocks_[joint->block], *joint) ||
        blocks_[b].face_size(face) < blocks_[joint->block].face_size(joint->face))
      return;
    mortars_.push_back({b, face, *joint, {}});
    interfaces_[b][face] = interfaces_[joint->block][joint->face] = std::nullopt;
  }

  void require_mutual(int b, int face) const {
    const auto& joint = interface(b, face);
    if (!joint) return;
    const Interface<Dim>& back = *interface(joint->block, joint->face);
    if (back.block == b && back.face == face) return;
    throw InputError(detail::face_name(blocks_[joint->block], joint->face), " meets both ",
                     detail::face_name(blocks_[back.block], back.face), " and ",
                     detail::face_name(blocks_[b], face),
                     ", so those two blocks overlap. Remove or move one of them.");
  }

  std::vector<Block<Dim>> blocks_;
  std::vector<std::array<std::optional<Interface<Dim>>, 2 * Dim>> interfaces_;
  std::vector<Mortar<Dim>> mortars_;
};

}  // namespace hexaspire
