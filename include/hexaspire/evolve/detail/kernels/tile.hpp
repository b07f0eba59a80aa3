#pragma once

#include <utility>

#include "hexaspire/evolve/detail/kernels/stencils.hpp"

namespace hexaspire::detail {

/// The operators of each axis A, applied to the fields of one piece.
template <int Dim>
struct AxisSums {
  std::array<const Batch*, Dim> slope;  ///< D_A u, by field
  std::array<const Batch*, Dim> loss;   ///< the dissipation along A, by field, but for its factors
  std::array<double, Dim> shape;        ///< the factor that the Jacobian does not hold
  const Jacobian<Batch, Dim>* jacobian;

  /// Sets d[field * Dim + k] to ∂_k of each field.
  template <int fields>
  HEXASPIRE_INLINE void gradient(Batch* __restrict d) const {
    Batch factor[Dim][Dim];
    unroll_both<Dim, Dim>([&](auto a, auto k)
                              HEXASPIRE_LAMBDA { factor[a][k] = jacobian->gradient[a][k]; });
    HEXASPIRE_UNROLL_BY(10)
    for (int f = 0; f < fields; ++f) {
      unroll<Dim>([&](auto k) HEXASPIRE_LAMBDA {
        Batch sum = slope[0][f] * factor[0][k];
        unroll<Dim - 1>(
            [&](auto a) HEXASPIRE_LAMBDA { sum = fused(slope[a + 1][f], factor[a + 1][k], sum); });
        d[f * Dim + k] = sum;
      });
    }
  }

  /// Sets `rate` to `terms` and the dissipation.
  template <int fields>
  HEXASPIRE_INLINE void dissipate(const Batch* terms, Batch* __restrict rate) const {
    Batch factor[Dim];
    unroll<Dim>([&](auto a) HEXASPIRE_LAMBDA { factor[a] = shape[a] * jacobian->damping[a]; });
    HEXASPIRE_UNROLL_BY(10)
    for (int f = 0; f < fields; ++f) {
      Batch sum = terms[f];
      unroll<Dim>([&](auto a) HEXASPIRE_LAMBDA { sum = fused(factor[a], loss[a][f], sum); });
      rate[f] = sum;
    }
  }
};

/// The operators within a layer, applied to one tile of a slab after another.
template <int Dim, int fields>
class Tile {
 public:
  /// `slab` is the slab's first piece.
  Tile(const Stencils<Dim>& stencils, const Batch* slab)
      : stencils_(stencils),
        slab_(slab),
        row_(stencils.row_length() * fields),
        memory_(std::move(spare_memory())) {
    std::array<std::ptrdiff_t, 4> sizes{row_, fields, row_ * stencils.row_count(), row_};
    if (!stencils.has_elements()) sizes.fill(longest_run * widest_tile(fields) * fields);
    const std::size_t size = sizes[0] + sizes[1] + sizes[2] + sizes[3];
    if (memory_.size() < size) memory_.resize(size);
    slope_[0] = memory_.data();
    loss_[0] = slope_[0] + sizes[0];
    slope_[1] = loss_[0] + sizes[1];
    loss_[1] = slope_[1] + sizes[2];
  }
  Tile(const Tile&) = delete;
  Tile& operator=(const Tile&) = delete;
  ~Tile() { spare_memory() = std::move(memory_); }

  /// On elements, the tiles must come in their order.
  void differentiate(const TileShape& tile, PrefetchQueue& ahead) {
    if constexpr (Dim > 1) {
      if (stencils_.has_elements()) return on_elements(tile.bottom, ahead);
      const int count = tile.width * fields;
      for (int j = 0; j < tile.height; ++j) {
        for (int n = tile.first_run; n < tile.end_run; ++n) {
          const Run& run = stencils_.runs[0][n];
          const int out = j * count + (run.start - tile.left) * fields;
          run.apply<group>(slab_ + (tile.bottom + j) * row_, fields, fields, slope_[0] + out,
                           loss_[0] + out, fields, ahead);
        }
      }
      if constexpr (Dim > 2) {
        stencils_.runs[1][tile.row_run].template apply<3>(slab_ + tile.left * fields, row_, count,
                                                          slope_[1], loss_[1], count, ahead);
      }
    }
  }

  /// Fills in the axes within a layer, for the piece with the indices (i, j).
  HEXASPIRE_INLINE void find(const TileShape& tile, int i, int j, AxisSums<Dim>& sums) const {
    const bool is_element = stencils_.has_elements();
    const std::ptrdiff_t here = ((j - tile.bottom) * tile.width + i - tile.left) * fields;
    unroll<Dim - 1>([&](auto a) HEXASPIRE_LAMBDA {
      sums.slope[a] = slope_[a] + here + (is_element && a == 1 ? j * row_ : 0);
      sums.loss[a] = loss_[a] + (is_element && a == 0 ? 0 : here);
      sums.shape[a] = is_element ? stencils_.elements[a].shape[a == 0 ? i : j] : 1.0;
    });
  }

 private:
  /// Fields are taken in groups, so that both sums on a whole run stay in registers.
  static constexpr int group = fields == 4 ? 2 : std::min(fields, 3);

  /// Kept from one slab to the next.
  static std::vector<Batch>& spare_memory() {
    thread_local std::vector<Batch> memory;
    return memory;
  }

  /// The second axis is differentiated on the whole slab at once, and the first row by row.
  void on_elements(int j, PrefetchQueue& ahead) {
    constexpr int widest = 5;
    if (Dim > 2 && j == 0) {
      stencils_.elements[1].template apply<widest>(slab_, row_, static_cast<int>(row_), slope_[1],
                                                   loss_[1], ahead);
    }
    stencils_.elements[0].template apply<std::min(fields, widest)>(slab_ + j * row_, fields, fields,
                                                                   slope_[0], loss_[0], ahead);
  }

  const Stencils<Dim>& stencils_;
  const Batch* slab_;
  std::ptrdiff_t row_;  ///< the batches in a row of the slab
  std::vector<Batch> memory_;
  std::array<Batch*, 2> slope_, loss_;
};

}  // namespace hexaspire::detail
