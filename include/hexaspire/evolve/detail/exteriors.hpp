#pragma once

#include <map>

#include "hexaspire/evolve/detail/grid.hpp"

namespace hexaspire::detail {

/// Where the pieces on one face of a slab find the fields across the interface.
template <int Dim>
struct Exterior {
  enum class Source { none, state, gathered } source = Source::none;
  std::ptrdiff_t origin = 0;
  Index<Dim> stride{};

  std::ptrdiff_t piece(const Index<Dim>& i) const {
    std::ptrdiff_t result = origin;
    for (int a = 0; a < Dim - 1; ++a) result += stride[a] * i[a];
    return result;
  }
};

/// The fields across the interfaces of the wanted slabs. A neighbour on the same rank whose layers
/// run with ours is read in place. Any other is gathered into pieces that line up with ours.
template <int Dim>
class Exteriors {
 public:
  Exteriors() = default;

  Exteriors(const Grid<Dim>& grid, int fields, const std::vector<bool>& wanted)
      : fields_(fields),
        faces_(grid.layout.size()),
        is_read_(grid.layout.size()),
        waits_(grid.layout.size()) {
    for (int s = 0; s < grid.layout.size(); ++s) {
      for (int face = 0; wanted[s] && face < 2 * Dim; ++face) connect(grid, s, face);
    }
    gathered_ = State(gathered_pieces_ * fields * lanes);
  }

  /// Gathers what this rank holds, and adds the messages for the rest.
  void post(const State& y, std::vector<Outgoing>& sends, std::vector<Incoming>& receives) {
    run(local_, y.data(), lanes, gathered_.data(), lanes);
    for (auto& [rank, parcel] : outgoing_) {
      run(parcel.copies, y.data(), lanes, parcel.values.data(), 1);
      sends.push_back({rank, parcel.values});
    }
    for (auto& [rank, parcel] : incoming_) receives.push_back({rank, parcel.values});
  }

  /// After the messages have arrived.
  void unpack() {
    for (const auto& [rank, parcel] : incoming_) {
      run(parcel.copies, parcel.values.data(), 1, gathered_.data(), lanes);
    }
  }

  /// The piece across a face from index i of slab s; null where there is no interface.
  const Batch* across(const State& y, int s, int face, const Index<Dim>& i) const {
    const Exterior<Dim>& exterior = faces_[s][face];
    if (exterior.source == Source::none) return nullptr;
    return batches(exterior.source == Source::state ? y : gathered_) + exterior.piece(i) * fields_;
  }

  bool is_read(int s) const { return is_read_[s]; }
  bool waits(int s) const { return waits_[s]; }

 private:
  using Source = typename Exterior<Dim>::Source;

  /// Of a whole piece, or of the fields in one lane.
  struct Copy {
    std::size_t from, to;
    bool whole;
  };
  struct Parcel {
    std::vector<Copy> copies;
    std::vector<double> values;
  };

  void run(const std::vector<Copy>& copies, const double* from, int from_step, double* to,
           int to_step) const {
    const auto copy = [&](std::size_t i) {
      const Copy& c = copies[i];
      if (c.whole) {
        std::copy_n(from + c.from, fields_ * lanes, to + c.to);
      } else {
        for (int f = 0; f < fields_; ++f) to[c.to + f * to_step] = from[c.from + f * from_step];
      }
    };
    parallel_for(copies.size(), copy, 1 + 16384 / fields_);
  }

  void connect(const Grid<Dim>& grid, int s, int face) {
    const Layout& layout = grid.layout;
    const Slab& slab = layout[s];
    const Block<Dim>& block = grid.mesh[slab.block];
    const auto& joint = grid.mesh.interface(slab.block, face);
    constexpr int last = Dim - 1;
    const int axis = face / 2;
    if (!joint || (axis == last && block.face_index(face) / lanes != slab.number)) return;
    const Block<Dim>& neighbour = grid.mesh[joint->block];
    const bool aligned = axis != last && joint->axis[last] == last && !joint->reversed[last];
    const auto position_across = [&](const Index<Dim>& i) {
      return neighbour.position_in_layer(joint->across(i, neighbour));
    };

    Exterior<Dim>& exterior = faces_[s][face];
    const int partner = aligned ? layout.id(joint->block, slab.number) : -1;
    if (aligned && layout.owner(partner) == layout.owner(s)) {
      is_read_[partner] = true;
      exterior.source = Source::state;
      exterior.origin = std::ptrdiff_t(layout.first_piece(partner)) + position_across({});
      for (int a = 0; a < last; ++a) {
        Index<Dim> step{};
        step[a] = 1;
        exterior.stride[a] = position_across(step) - position_across({});
      }
      return;
    }

    exterior.source = Source::gathered;
    exterior.origin = std::ptrdiff_t(gathered_pieces_);
    int count = 1;
    for (int a = 0; a < last; ++a) {
      if (a != axis) exterior.stride[a] = std::exchange(count, count * block.points[a]);
    }
    if (layout.owns(s)) gathered_pieces_ += count;
    const int first_lane = axis == last ? block.face_index(face) % lanes : 0;
    const int end_lane = axis == last || aligned ? first_lane + 1 : slab.layers;
    for (int p = 0; p < slab.pieces; ++p) {
      for (int l = first_lane; l < end_lane; ++l) {
        const Index<Dim> i = block.index(p, slab.first_layer() + l);
        if (i[axis] != block.face_index(face)) break;
        const int layer = joint->across(i, neighbour)[last];
        const int source = layout.slab_of(joint->block, layer);
        const std::size_t from = layout.first_piece(source) + position_across(i);
        route(layout, source, s,
              {from * fields_ * lanes + layer % lanes,
               std::size_t(exterior.piece(i)) * fields_ * lanes + l, aligned});
      }
    }
  }

  void route(const Layout& layout, int source, int target, const Copy& copy) {
    is_read_[source] = true;
    const auto append = [&](Parcel& parcel) {
      const std::size_t offset = parcel.values.size();
      parcel.values.resize(offset + fields_ * (copy.whole ? lanes : 1));
      return offset;
    };
    if (layout.owns(source) && layout.owns(target)) {
      local_.push_back(copy);
    } else if (layout.owns(source)) {
      Parcel& parcel = outgoing_[layout.owner(target)];
      parcel.copies.push_back({copy.from, append(parcel), copy.whole});
    } else if (layout.owns(target)) {
      Parcel& parcel = incoming_[layout.owner(source)];
      parcel.copies.push_back({append(parcel), copy.to, copy.whole});
      waits_[target] = true;
    }
  }

  int fields_ = 0;
  std::vector<std::array<Exterior<Dim>, 2 * Dim>> faces_;  ///< by slab
  std::vector<bool> is_read_, waits_;
  std::vector<Copy> local_;
  std::map<int, Parcel> outgoing_, incoming_;  ///< by rank
  std::size_t gathered_pieces_ = 0;
  State gathered_;
};

}  // namespace hexaspire::detail
