#pragma once

#include <utility>
#include <vector>

#include "hexaspire/evolve/detail/geometry/grid.hpp"
#include "hexaspire/evolve/detail/kernels/groups.hpp"
#include "hexaspire/evolve/detail/kernels/prefetch_queue.hpp"
#include "hexaspire/sbp/detail/centred.hpp"

namespace hexaspire::detail {

/// The rows of a slab along the last axis. There each lane has its own row.
class LastAxisRows {
 public:
  Band<Batch> band;  ///< over heights in the stack

  template <int Dim>
  LastAxisRows(const Grid<Dim>& grid, int s) {
    const Slab& slab = grid.partition[s];
    const auto [first, end] = grid.reach(s);
    band = {first, std::vector<Weight<Batch>>(end - first, {Batch(0.0), Batch(0.0)})};
    const Band<double>& model = grid.row_of(slab.layers[0]);
    const int width = model.size() / 2;
    bool is_centred = slab.used == lanes && model.size() % 2 == 1 && width <= widest_centred;
    for (int l = 0; l < slab.used; ++l) {
      const Layer& layer = slab.layers[l];
      const Band<double>& row = grid.row_of(layer);
      is_centred = is_centred && row.size() == model.size() && row.first == layer.index - width;
      for (int m = 0; m < row.size(); ++m) {
        Weight<Batch>& weight =
            band.weights[grid.partition.offset(layer.block) + row.first + m - first];
        lane(weight.derivative, l) = row.weights[m].derivative;
        lane(weight.dissipation, l) = row.weights[m].dissipation;
        is_centred = is_centred &&
                     row.weights[m].derivative == -model.weights[2 * width - m].derivative &&
                     row.weights[m].dissipation == model.weights[2 * width - m].dissipation;
      }
    }
    if (is_centred) centred_.assign(model.weights.begin() + width, model.weights.end());
    gap_ = widest_gap(band.size(), [&](int m) {
      return xsimd::all(abs(band.weights[m].derivative) + abs(band.weights[m].dissipation) ==
                        Batch(0.0));
    });
  }

  /// Where the values that the band reads begin.
  struct Sources {
    std::vector<const Batch*> slabs;
    std::vector<const double*> layers;  ///< whose numbers are `lanes` apart
  };

  Sources locate(std::vector<const Batch*> slabs) const {
    Sources sources{std::move(slabs), std::vector<const double*>(band.size())};
    for (int m = 0; m < band.size(); ++m) {
      const int height = band.first % lanes + m;
      sources.layers[m] =
          reinterpret_cast<const double*>(sources.slabs[height / lanes]) + height % lanes;
    }
    return sources;
  }

  /// The derivative and the dissipation of the `count` batches from `offset` on.
  HEXASPIRE_INLINE void apply(const Sources& sources, std::ptrdiff_t offset, int count,
                              Batch* slope, Batch* loss, PrefetchQueue& ahead) const {
    if (centred_.empty()) return banded(sources, offset, count, slope, loss, ahead);
    unroll<widest_centred>([&](auto k) HEXASPIRE_LAMBDA {
      if (centred_.size() == k + 2) centred<k + 1>(sources, offset, count, slope, loss, ahead);
    });
  }

 private:
  /// The widest centred stencil that has a kernel of its own; wider ones are applied as bands.
  static constexpr int widest_centred = 6;

  /// Away from the ends of the axis, where neighbours come from shifting lanes.
  template <int width>
  [[gnu::noinline]] void centred(const Sources& sources, std::ptrdiff_t offset, int count,
                                 Batch* __restrict slope, Batch* __restrict loss,
                                 PrefetchQueue& ahead) const {
    constexpr int reach = (width + lanes - 1) / lanes;
    const Batch* line[2 * reach + 1];
    unroll<2 * reach + 1>([&](auto n) HEXASPIRE_LAMBDA { line[n] = sources.slabs[n] + offset; });
    Batch derivative[width + 1], dissipation[width + 1];
    unroll<width + 1>([&](auto m) HEXASPIRE_LAMBDA {
      derivative[m] = Batch(centred_[m].derivative);
      dissipation[m] = Batch(centred_[m].dissipation);
    });
    PrefetchQueue::Cursor cursor = ahead.cursor;
    for (int f = 0; f < count; ++f) {
      cursor.fetch<lines_of(2)>();
      Batch u[2 * reach + 1];
      unroll<2 * reach + 1>([&](auto n) HEXASPIRE_LAMBDA { u[n] = in_register(line[n][f]); });
      const auto shifted = [&](auto shift) HEXASPIRE_LAMBDA {
        constexpr int start = reach * lanes + shift, n = start / lanes;
        if constexpr (start % lanes == 0) {
          return u[n];
        } else {
          return slide<start % lanes>(u[n], u[n + 1]);
        }
      };
      const auto along =
          sbp::detail::odd_and_even_stencils<width>(shifted, derivative, dissipation);
      slope[f] = along.odd;
      loss[f] = along.even;
    }
    ahead.cursor = cursor;
  }

  /// Anywhere: each layer's value is broadcast against a column of weights.
  [[gnu::noinline]] void banded(const Sources& sources, std::ptrdiff_t offset, int count,
                                Batch* __restrict slopes, Batch* __restrict losses,
                                PrefetchQueue& ahead) const {
    in_groups<vector_registers * 5 / 16>(count, [&](auto width, int first) HEXASPIRE_LAMBDA {
      Batch slope[width], loss[width];
      unroll<width>([&](auto f) HEXASPIRE_LAMBDA { slope[f] = loss[f] = Batch(0.0); });
      ahead.cursor.fetch<lines_of(4 * width)>();
      const Weight<Batch>* weight = band.weights.data();
      const double* const* layer = sources.layers.data();
      for (const int layers : {gap_.first, band.size() - gap_.first - gap_.size}) {
        for (const auto* const end = layer + layers; layer != end; ++layer) {
          const double* u = *layer + (offset + first) * lanes;
          const Batch derivative = weight->derivative, dissipation = weight->dissipation;
          unroll<width>([&](auto f) HEXASPIRE_LAMBDA {
            const Batch value(u[f * lanes]);
            slope[f] = fused(derivative, value, slope[f]);
            loss[f] = fused(dissipation, value, loss[f]);
          });
          ++weight;
        }
        if (layer != sources.layers.data() + gap_.first) break;
        weight += gap_.size;
        layer += gap_.size;
      }
      unroll<width>([&](auto f) HEXASPIRE_LAMBDA {
        slopes[first + f] = slope[f];
        losses[first + f] = loss[f];
      });
    });
  }

  /// If all lanes have the same centred stencil: its weights, from the centre forward.
  std::vector<Weight<double>> centred_;
  Gap gap_;  ///< in the band, by the seam of a ring
};

}  // namespace hexaspire::detail
