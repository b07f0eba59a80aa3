#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "hexaspire/evolve/detail/geometry/axis.hpp"
#include "hexaspire/evolve/detail/kernels/groups.hpp"
#include "hexaspire/evolve/detail/kernels/prefetch_queue.hpp"

// A spectral element along an axis within a layer, at a third of the cost of its two matrices.

namespace hexaspire::detail {

/// The derivative on mirror-symmetric nodes turns even parts into odd ones and odd into even. With
/// i′ = n − 1 − i, and sums over the first half of the nodes,
///
///   (D u)_i = Q_i + P_i,   P_i = Σ_j ½(D_ij + D_ij′)(u_j + u_j′),
///   (D u)_i′ = Q_i − P_i,  Q_i = Σ_j ½(D_ij − D_ij′)(u_j − u_j′).
///
/// The dissipation has rank one: (A u)_i = shape_i Σ_j top_j u_j. That sum is the highest mode.
class Element {
 public:
  std::vector<double> shape;

  /// Nothing, unless the axis is such an element.
  static std::optional<Element> of(const Axis& axis) {
    const int n = axis.line.points();
    if (!axis.line.is_spectral() || n > 2 * longest_half) return std::nullopt;
    for (int i = 0; i < n; ++i) {
      const double asymmetry = axis.line.nodes()[i] + axis.line.nodes()[n - 1 - i] - 1;
      if (std::abs(asymmetry) > 1e-15) return std::nullopt;
    }
    return Element(axis);
  }

  /// For `count` lines that lie side by side, with `step` from one point to the next in both `u`
  /// and `slope`. `top` gets each line's highest mode.
  template <int group>
  [[gnu::noinline]] void apply(const Batch* u, std::ptrdiff_t step, int count,
                               Batch* __restrict slope, Batch* __restrict top,
                               PrefetchQueue& ahead) const {
    const int half = (points_ + 1) / 2;
    const std::ptrdiff_t across = (points_ - 1) * step;
    const Parts<double>* const matrices = matrices_.data();
    const Parts<double>* const tops = tops_.data();
    PrefetchQueue::Cursor cursor = ahead.cursor;
    in_groups<group>(count, [&](auto width, int line) HEXASPIRE_LAMBDA {
      Parts<Batch> parts[longest_half][width], sum[width];
      const auto clear = [&](auto f) HEXASPIRE_LAMBDA { sum[f] = {Batch(0.0), Batch(0.0)}; };
      const auto add = [&](auto f, const Parts<Batch>& weight, const Parts<Batch>& part)
                           HEXASPIRE_LAMBDA {
                             sum[f].even = fused(weight.even, part.even, sum[f].even);
                             sum[f].odd = fused(weight.odd, part.odd, sum[f].odd);
                           };
      unroll<width>(clear);
      for (int j = 0; j < half; ++j) {
        const Batch *left = u + line + j * step, *right = u + line + across - j * step;
        const Parts<Batch> weight{Batch(tops[j].even), Batch(tops[j].odd)};
        unroll<width>([&](auto f) HEXASPIRE_LAMBDA {
          const Batch a = in_register(left[f]), b = in_register(right[f]);
          const Batch even = a + b, odd = a - b;
          parts[j][f].even = even;
          parts[j][f].odd = odd;
          add(f, weight, {even, odd});
        });
      }
      unroll<width>([&](auto f) HEXASPIRE_LAMBDA { top[line + f] = sum[f].even + sum[f].odd; });
      const Parts<double>* entry = matrices;
      for (int i = 0; i < half; ++i) {
        cursor.fetch<lines_of(8)>();
        unroll<width>(clear);
        for (int j = 0; j < half; ++j, ++entry) {
          const Parts<Batch> weight{Batch(entry->even), Batch(entry->odd)};
          unroll<width>([&](auto f) HEXASPIRE_LAMBDA { add(f, weight, parts[j][f]); });
        }
        Batch *left = slope + line + i * step, *right = slope + line + across - i * step;
        unroll<width>([&](auto f) HEXASPIRE_LAMBDA {
          right[f] = sum[f].odd - sum[f].even;
          left[f] = sum[f].odd + sum[f].even;
        });
      }
    });
    ahead.cursor = cursor;
  }

 private:
  static constexpr int longest_half = 24;

  template <class T>
  struct Parts {
    T even, odd;
  };

  explicit Element(const Axis& axis) : points_(axis.line.points()) {
    const auto fold = [n = points_](std::vector<Parts<double>>& folded, const auto& weight) {
      for (int j = 0; 2 * j < n; ++j) {
        // A middle node is its own mirror image, and so is counted twice.
        const double share = 2 * j + 1 == n ? 0.25 : 0.5;
        folded.push_back(
            {share * (weight(j) + weight(n - 1 - j)), share * (weight(j) - weight(n - 1 - j))});
      }
    };
    for (const Band<double>& row : axis.rows) shape.push_back(row.weights[0].dissipation);
    fold(tops_,
         [&](int j) { return shape[0] == 0 ? 0 : axis.rows[0].weights[j].dissipation / shape[0]; });
    for (int i = 0; 2 * i < points_; ++i) {
      fold(matrices_, [&](int j) { return axis.rows[i].weights[j].derivative; });
    }
  }

  int points_;
  std::vector<Parts<double>> matrices_, tops_;
};

}  // namespace hexaspire::detail
