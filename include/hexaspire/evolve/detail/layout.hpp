#pragma once

#include <algorithm>
#include <vector>

#include "hexaspire/core/simd.hpp"
#include "hexaspire/evolve/state.hpp"
#include "hexaspire/mesh/mesh.hpp"
#include "hexaspire/parallel/communicator.hpp"

// How fields lie in memory, and on which rank.
//
// A slab is as many consecutive layers of a block as a batch has lanes. A piece is one position of
// those layers: one batch for each field, which is the user's Fields<Batch> itself. An array holds
// the rank's slabs one after another, and in each slab its pieces. The lanes past a block's last
// layer hold valid values that never change and that nothing depends on.

namespace hexaspire::detail {

inline Batch* batches(State& array) { return reinterpret_cast<Batch*>(array.data()); }
inline const Batch* batches(const State& array) {
  return reinterpret_cast<const Batch*>(array.data());
}

struct Slab {
  int block;
  int number;  ///< within the block
  int pieces;
  int layers;  ///< the lanes in use

  int first_layer() const { return number * lanes; }
};

class Layout {
 public:
  /// Slabs are ordered by number and then by block, so that a run of them is a run of layers.
  template <int Dim>
  Layout(const Mesh<Dim>& mesh, const Communicator& communicator)
      : communicator_(communicator), rank_(communicator.rank()), ids_(mesh.size()) {
    for (int b = 0; b < mesh.size(); ++b) {
      for (int first = 0; first < mesh[b].layers(); first += lanes) {
        slabs_.push_back(
            {b, first / lanes, mesh[b].layer_size(), std::min(lanes, mesh[b].layers() - first)});
      }
    }
    std::stable_sort(slabs_.begin(), slabs_.end(),
                     [](const Slab& a, const Slab& b) { return a.number < b.number; });
    for (int s = 0; s < size(); ++s) ids_[slabs_[s].block].push_back(s);
    share(std::vector<bool>(size(), true));
  }

  int size() const { return static_cast<int>(slabs_.size()); }
  const Slab& operator[](int slab) const { return slabs_[slab]; }
  int id(int block, int number) const { return ids_[block][number]; }
  int slab_of(int block, int layer) const { return id(block, layer / lanes); }

  const Communicator& communicator() const { return communicator_; }
  int rank() const { return rank_; }
  int owner(int slab) const { return owners_[slab]; }
  bool owns(int slab) const { return owners_[slab] == rank_; }
  const std::vector<int>& owned() const { return owned_; }
  std::size_t first_piece(int slab) const { return first_pieces_[slab]; }

  /// An array with `width` batches in each piece.
  State allocate(int width) const { return State(doubles(width)); }
  std::size_t doubles(int width) const { return pieces_ * width * lanes; }

  /// Gives each rank an equal run of the active slabs, and an equal run of the others.
  void share(const std::vector<bool>& active) {
    std::size_t total[2] = {}, before[2] = {};
    for (int s = 0; s < size(); ++s) total[active[s] ? 1 : 0] += slabs_[s].pieces;
    owners_.assign(size(), 0);
    first_pieces_.assign(size(), 0);
    owned_.clear();
    pieces_ = 0;
    for (int s = 0; s < size(); ++s) {
      const int kind = active[s] ? 1 : 0;
      const std::size_t middle = before[kind] + slabs_[s].pieces / 2;
      owners_[s] = static_cast<int>(middle * communicator_.size() / total[kind]);
      before[kind] += slabs_[s].pieces;
      if (!owns(s)) continue;
      owned_.push_back(s);
      first_pieces_[s] = pieces_;
      pieces_ += slabs_[s].pieces;
    }
  }

  /// The active pieces of the busiest rank.
  std::size_t largest_load(const std::vector<bool>& active) const {
    std::vector<std::size_t> loads(communicator_.size());
    for (int s = 0; s < size(); ++s) loads[owners_[s]] += active[s] ? slabs_[s].pieces : 0;
    return *std::max_element(loads.begin(), loads.end());
  }

  /// Moves an array from the ranks that held it under another layout. Collective.
  void adopt(State& array, int width, const Layout& before) const {
    State moved = allocate(width);
    std::vector<Outgoing> sends;
    std::vector<Incoming> receives;
    const std::size_t piece = std::size_t(width) * lanes;
    for (int s = 0; s < size() && width > 0; ++s) {
      const std::span<const double> from(array.data() + before.first_piece(s) * piece,
                                         slabs_[s].pieces * piece);
      const std::span<double> to(moved.data() + first_piece(s) * piece, from.size());
      if (before.owns(s) && owns(s)) {
        std::copy(from.begin(), from.end(), to.begin());
      } else if (before.owns(s)) {
        sends.push_back({owner(s), from});
      } else if (owns(s)) {
        receives.push_back({before.owner(s), to});
      }
    }
    communicator_.transport().start(sends, receives)->wait();
    array = std::move(moved);
  }

 private:
  Communicator communicator_;
  int rank_;
  std::vector<Slab> slabs_;
  std::vector<std::vector<int>> ids_;
  std::vector<int> owners_, owned_;
  std::vector<std::size_t> first_pieces_;
  std::size_t pieces_ = 0;
};

/// One point's values, from a lane of a piece.
template <class Struct>
Struct from_lane(const Batch* piece, int l) {
  Struct values;
  const auto flat = components(values);
  for (std::size_t f = 0; f < flat.size(); ++f) flat[f] = lane(piece[f], l);
  return values;
}

/// Stores one point's values. The block's last layer also fills the unused lanes.
inline void to_lane(std::span<const double> values, Batch* piece, int l, const Slab& slab) {
  const int end = l == slab.layers - 1 ? lanes : l + 1;
  for (; l < end; ++l) {
    for (std::size_t f = 0; f < values.size(); ++f) lane(piece[f], l) = values[f];
  }
}

}  // namespace hexaspire::detail
