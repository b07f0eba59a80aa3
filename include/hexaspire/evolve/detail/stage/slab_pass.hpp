#pragma once

#include <exception>

#include "hexaspire/evolve/detail/exchange/exchange.hpp"
#include "hexaspire/evolve/detail/kernels/axis_matrices.hpp"
#include "hexaspire/evolve/detail/stage/scheme.hpp"

namespace hexaspire::detail {

/// One slab in one pass.
template <class System, int Dim>
struct SlabPass {
  const Scheme<System, Dim>& scheme;
  const Exchange<Dim>& exchange;
  double t;
  const State& y;
  int s;

  const Grid<Dim>& grid = scheme.grid;
  const Slab& slab = grid.partition[s];
  const Block<Dim>& block = grid.mesh[slab.any_block()];
  std::size_t first_piece = grid.partition.first_piece(s);
  mutable PrefetchQueue ahead{};  ///< the kernels work through it

  /// A piece of one of this rank's arrays, as the struct of batches that it holds.
  template <class Struct, class Array>
  HEXASPIRE_INLINE auto& piece(Array& array, int p) const {
    using Element = std::conditional_t<std::is_const_v<Array>, const Struct, Struct>;
    return reinterpret_cast<Element*>(array.data())[first_piece + p];
  }
  HEXASPIRE_INLINE const FieldsOf<System, Batch>& u(int p) const {
    return piece<FieldsOf<System, Batch>>(y, p);
  }
  HEXASPIRE_INLINE const auto& coefficients(int p) const {
    return scheme.coefficients(first_piece + p);
  }
  HEXASPIRE_INLINE const Jacobian<Batch, Dim>& jacobian(int p) const {
    return grid.jacobian(first_piece + p);
  }
  HEXASPIRE_INLINE const Place<Batch, Dim>& place(int p) const {
    return grid.place(first_piece + p);
  }
  HEXASPIRE_INLINE Point<Batch, Dim> point(int p) const { return {place(p).x, t}; }

  Plane<> plane(State& array, int width, int component) const {
    return {batches(array) + first_piece * width + component, width};
  }
  /// The array whose halo this pass's exchange has brought.
  Column column(const State& array, int width) const {
    return {exchange.halo.sources(grid, array, s), slab.number - grid.reach(s).first / lanes,
            slab.pieces, width};
  }

  /// Queues an array's pieces on this slab, or on one higher up its stack if this rank has that.
  void queue(const State& array, int width, int higher = 0) const {
    const std::vector<int>& stack = grid.partition.stack(slab.stack);
    if (slab.number + higher < 0 || slab.number + higher >= std::ssize(stack)) return;
    const int other = stack[slab.number + higher];
    if (!grid.partition.owns(other)) return;
    ahead.add(batches(array) + grid.partition.first_piece(other) * width, slab.pieces * width);
  }

  /// The last step of the whole slab's right-hand side.
  void settle(LaneSet active, Batch* rates) const {
    const LaneMask is_active = mask_of(active);
    for (int p = 0; p < slab.pieces && (scheme.subtracted || active != all_lanes); ++p) {
      scheme.settle(first_piece + p, active, is_active, rates + p * field_count<System>);
    }
  }

  /// The position of the k-th point that a layer has on a face.
  int face_position(int face, int k) const {
    if (face / 2 == Dim - 1) return k;
    const int length = block.points[0], end = block.face_index(face);
    return face / 2 == 0 ? k * length + end : end * length + k;
  }

  /// Calls visit(position, indices within the layer) on the pieces that hold a point of a face.
  template <class Visit>
  HEXASPIRE_INLINE void for_each_face_piece(const Visit& visit) const {
    const bool has_cap = std::any_of(slab.layers.begin(), slab.layers.end(), [&](const Layer& l) {
      return l.index == 0 || l.index == grid.mesh[l.block].layers() - 1;
    });
    const int length = Dim > 1 ? block.points[0] : 1, rows = slab.pieces / length;
    for (int j = 0; j < rows; ++j) {
      const bool is_whole = has_cap || (Dim == 3 && (j == 0 || j == rows - 1));
      for (int i = 0; i < length && (has_cap || Dim > 1); i += is_whole ? 1 : length - 1) {
        Index<Dim> index{};
        if constexpr (Dim > 1) index[0] = i;
        if constexpr (Dim > 2) index[1] = j;
        visit(j * length + i, index);
      }
    }
  }
};

/// A first pass over the wanted slabs.
template <int Dim>
class FirstPass {
 public:
  FirstPass(const Grid<Dim>& grid, int fields, const LayerSelection& wanted)
      : exchange_(grid, fields, fields, wanted) {
    for (const int s : slabs_by_stack(grid.partition)) {
      if (wanted[s] != 0) (exchange_.waits(s) ? waiting_ : ready_).push_back(s);
    }
  }

  bool reads(int s) const { return exchange_.is_read(s); }

  /// Calls work(pass) on each slab. It returns what that throws, since the other ranks go on to the
  /// second pass and wait for this one's messages.
  template <class System, class Work>
  std::exception_ptr run(const Scheme<System, Dim>& scheme, double t, const State& y,
                         Traffic& traffic, const Work& work) {
    const auto transfer = exchange_.start(scheme.grid.partition, y, y, traffic);
    const auto on = [&](const std::vector<int>& slabs) {
      parallel_for(slabs.size(), [&](std::size_t i) {
        work(SlabPass<System, Dim>{scheme, exchange_, t, y, slabs[i]});
        if (on_main_thread()) transfer->progress();
      });
    };
    try {
      on(ready_);
      exchange_.receive(*transfer);
      on(waiting_);
    } catch (...) {
      return std::current_exception();
    }
    return nullptr;
  }

 private:
  Exchange<Dim> exchange_;
  std::vector<int> ready_, waiting_;
};

}  // namespace hexaspire::detail
