#pragma once

#include <map>

#include "hexaspire/evolve/detail/geometry/grid.hpp"

namespace hexaspire::detail {

/// The fields across the interfaces of the wanted layers. Those on this rank are read where they
/// lie, and those of other ranks come in messages.
template <int Dim>
class NeighbourValues {
 public:
  /// The place of a point's first field: in the state, or if negative at ~source in the inbox.
  using Source = std::ptrdiff_t;

  /// The lanes of a slab that have an interface on one of the faces along the last axis.
  struct Side {
    LaneSet coupled = 0;
    bool is_aligned = false;      ///< each piece faces one whole piece of the state
    std::vector<Source> sources;  ///< by position along the face, then by lane
  };

  /// A layer that is itself an interface, at an end of its block's last axis.
  struct Cap {
    int lane, face;
    std::vector<Source> sources;  ///< by position; on harmonic shells by the neighbour's own
  };

  NeighbourValues() = default;

  NeighbourValues(const Grid<Dim>& grid, int fields, const LayerSelection& wanted)
      : fields_(fields), slabs_(grid.partition.size()) {
    for (int s = 0; s < grid.partition.size(); ++s) {
      for (int l = 0; l < lanes; ++l) {
        if (!has_lane(wanted[s], l)) continue;
        for (int face = 0; face < 2 * Dim; ++face) connect(grid, s, l, face);
      }
      for (Side& side : slabs_[s].sides) side.is_aligned = is_aligned(side);
    }
  }

  /// Makes all points of a face known to the rank that holds the slab `target`. Every rank makes
  /// the same calls in the same order.
  std::vector<Source> fetch_face(const Grid<Dim>& grid, int b, int face, int target) {
    std::vector<Source> sources(grid.mesh[b].face_size(face));
    for (int k = 0; k < std::ssize(sources); ++k) {
      const Index<Dim> i = grid.mesh[b].face_point(face, k);
      sources[k] = route(grid.partition, grid.partition.seat(b, i[last]),
                         grid.mesh[b].position_in_layer(i), target);
    }
    return sources;
  }

  /// Adds the messages that bring the other ranks' values of y.
  void post(const State& y, std::vector<Outgoing>& sends, std::vector<Incoming>& receives) {
    for (auto& [rank, parcel] : outgoing_) {
      parcel.values.resize(parcel.sources.size() * fields_);
      const auto pack = [&, &parcel = parcel](std::size_t i) {
        const double* from = y.data() + parcel.sources[i];
        for (int f = 0; f < fields_; ++f) parcel.values[i * fields_ + f] = from[f * lanes];
      };
      parallel_for(parcel.sources.size(), pack, 1 + 16384 / fields_);
      sends.push_back({rank, parcel.values});
    }
    for (auto& [rank, parcel] : incoming_) {
      parcel.values.resize(parcel.sources.size() * fields_);
      receives.push_back({rank, parcel.values});
    }
    inbox_.resize(received_points_ * fields_);
  }

  /// After the messages have arrived.
  void unpack() {
    for (const auto& [rank, parcel] : incoming_) {
      for (std::size_t i = 0; i < parcel.sources.size(); ++i) {
        std::copy_n(&parcel.values[i * fields_], fields_, &inbox_[~parcel.sources[i]]);
      }
    }
  }

  const Side& side(int s, int face) const { return slabs_[s].sides[face]; }
  const std::vector<Cap>& caps(int s) const { return slabs_[s].caps; }

  /// One point's fields.
  Strided locate(const State& y, Source source) const {
    return source >= 0 ? Strided{y.data() + source, lanes} : Strided{&inbox_[~source], 1};
  }

  double value(const State& y, Source source, int f) const {
    return source >= 0 ? y.data()[source + f * lanes] : inbox_[~source + f];
  }

  /// The piece that faces the k-th position of a side: in the state, or else put in `gathered`.
  template <int fields>
  HEXASPIRE_INLINE const Batch* facing(const State& y, const Side& side, int k, const Batch* own,
                                       Batch (&gathered)[fields]) const {
    if (side.is_aligned) {
      return batches(y) + side.sources[k * lanes + std::countr_zero(side.coupled)] / lanes;
    }
    std::array<Strided, lanes> points;
    for (int l = 0; l < lanes; ++l) {
      points[l] = has_lane(side.coupled, l)
                      ? locate(y, side.sources[k * lanes + l])
                      : Strided{reinterpret_cast<const double*>(own) + l, lanes};
    }
    gather(points, fields, gathered);
    return gathered;
  }

  /// Asks the cache for the pieces that face a slab's sides.
  void prefetch_sides(const State& y, int s) const {
    for (const Side& side : slabs_[s].sides) {
      for (std::size_t n = std::countr_zero(side.coupled); n < side.sources.size(); n += lanes) {
        if (side.sources[n] < 0) continue;
        prefetch(y.data() + side.sources[n]);
        prefetch(y.data() + side.sources[n] + (fields_ - 1) * lanes);
      }
    }
  }

  /// Whether a wanted layer of any rank reads this slab.
  bool is_read(int s) const { return slabs_[s].is_read; }
  /// Whether this slab reads a message.
  bool waits(int s) const { return slabs_[s].waits; }

 private:
  static constexpr int last = Dim - 1;

  struct SlabFaces {
    std::array<Side, 2 * std::max(last, 1)> sides;
    std::vector<Cap> caps;
    bool is_read = false, waits = false;
  };
  struct Parcel {
    std::vector<Source> sources;
    std::vector<double> values;
  };

  void connect(const Grid<Dim>& grid, int s, int l, int face) {
    const Partition& partition = grid.partition;
    const Layer layer = partition[s].layers[l];
    const Block<Dim>& block = grid.mesh[layer.block];
    const Interface<Dim>* joint = grid.pointwise_interface(layer.block, face);
    const bool is_cap = face / 2 == last;
    if (joint == nullptr || (is_cap && layer.index != block.face_index(face))) return;
    const Block<Dim>& neighbour = grid.mesh[joint->block];
    // Harmonic shells may differ in degree, so each reads the whole face of the other.
    const Block<Dim>& nodes = block.harmonics ? neighbour : block;
    const int count = nodes.layer_size() / (is_cap ? 1 : block.points[face / 2]);
    std::vector<Source> sources(count);
    for (int k = 0; k < count; ++k) {
      const Index<Dim> i = nodes.face_point(face, is_cap ? k : layer.index * count + k);
      const Index<Dim> j = joint->across(i, neighbour);
      sources[k] = route(partition, partition.seat(joint->block, j[last]),
                         neighbour.position_in_layer(j), s);
    }
    if (!partition.owns(s)) return;
    if (is_cap) return slabs_[s].caps.push_back({l, face, std::move(sources)});
    Side& side = slabs_[s].sides[face];
    side.coupled |= 1U << l;
    side.sources.resize(std::size_t(count) * lanes);
    for (int k = 0; k < count; ++k) side.sources[k * lanes + l] = sources[k];
  }

  /// Every rank goes through the same points in the same order, so senders and receivers agree.
  Source route(const Partition& partition, const Seat& from, int position, int target) {
    slabs_[from.slab].is_read = true;
    if (partition.owns(from.slab)) {
      const std::size_t piece = partition.first_piece(from.slab) + position;
      const auto source = static_cast<Source>(piece * fields_ * lanes + from.lane);
      if (!partition.owns(target)) outgoing_[partition.owner(target)].sources.push_back(source);
      return source;
    }
    if (!partition.owns(target)) return 0;
    slabs_[target].waits = true;
    return incoming_[partition.owner(from.slab)].sources.emplace_back(
        ~static_cast<Source>(received_points_++ * fields_));
  }

  static bool is_aligned(const Side& side) {
    const int first = std::countr_zero(side.coupled);
    for (std::size_t n = 0; n < side.sources.size(); ++n) {
      const int l = static_cast<int>(n % lanes);
      const Source source = side.sources[n];
      if (has_lane(side.coupled, l) && (source < 0 || source % lanes != l ||
                                        source - l != side.sources[n - l + first] - first)) {
        return false;
      }
    }
    return true;
  }

  int fields_ = 0;
  std::vector<SlabFaces> slabs_;
  std::map<int, Parcel> outgoing_, incoming_;  ///< by rank
  std::size_t received_points_ = 0;
  std::vector<double> inbox_;
};

}  // namespace hexaspire::detail
