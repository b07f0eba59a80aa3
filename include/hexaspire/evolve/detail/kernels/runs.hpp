#pragma once

#include <vector>

#include "hexaspire/evolve/detail/geometry/axis.hpp"
#include "hexaspire/evolve/detail/kernels/groups.hpp"
#include "hexaspire/evolve/detail/kernels/prefetch_queue.hpp"

// Any operator along an axis within a layer. All lanes share its weights.

namespace hexaspire::detail {

/// As many rows as keep two sums for each of three fields in registers.
inline constexpr int longest_run = vector_registers / 8;

/// The rows of `size` consecutive points from `start` on, which are applied together.
struct Run {
  int start = 0, size = 1;
  int first = 0;  ///< the first point that they read
  /// By the point read, then by row.
  std::vector<Weight<double>> weights = std::vector<Weight<double>>(1);

  /// On a ring, rows by the seam skip `gap` points after the first `before_gap`.
  int before_gap = 0, gap = 0;

  int end() const { return start + size; }

  /// Applies the rows to `count` lines that lie side by side. `u` is their point 0, and the next
  /// point is `step` further on. Each row's results lie `out_step` after those of the one before.
  template <int group>
  HEXASPIRE_INLINE void apply(const Batch* u, std::ptrdiff_t step, int count, Batch* slope,
                              Batch* loss, std::ptrdiff_t out_step, PrefetchQueue& ahead) const {
    unroll<longest_run>([&](auto k) HEXASPIRE_LAMBDA {
      if (size != k + 1) return;
      multiply<k + 1, group>(u + first * step, step, count, slope, loss, out_step, ahead);
    });
  }

 private:
  template <int rows, int group>
  [[gnu::noinline]] void multiply(const Batch* lines, std::ptrdiff_t step, int count,
                                  Batch* __restrict slopes, Batch* __restrict losses,
                                  std::ptrdiff_t out_step, PrefetchQueue& ahead) const {
    const Weight<double>* const begin = weights.data();
    const Weight<double>* const end = begin + weights.size();
    const Weight<double>* const pause = gap > 0 ? begin + before_gap * rows : end;
    PrefetchQueue::Cursor cursor = ahead.cursor;
    in_groups<group>(count, [&](auto width, int line) HEXASPIRE_LAMBDA {
      Batch slope[rows][width], loss[rows][width];
      unroll_both<rows, width>([&](auto r, auto f)
                                   HEXASPIRE_LAMBDA { slope[r][f] = loss[r][f] = Batch(0.0); });
      const Batch* u = lines + line;
      const Weight<double>* weight = begin;
      cursor.fetch<lines_of(rows * width)>();
      for (const Weight<double>* stop = pause; weight != end; stop = end, u += gap * step) {
        do {
          Batch value[width];
          unroll<width>([&](auto f) HEXASPIRE_LAMBDA { value[f] = in_register(u[f]); });
          unroll<rows>([&](auto r) HEXASPIRE_LAMBDA {
            const Batch derivative(weight[r].derivative);
            unroll<width>([&](auto f) HEXASPIRE_LAMBDA {
              slope[r][f] = fused(derivative, value[f], slope[r][f]);
            });
            const Batch dissipation(weight[r].dissipation);
            unroll<width>([&](auto f) HEXASPIRE_LAMBDA {
              loss[r][f] = fused(dissipation, value[f], loss[r][f]);
            });
          });
          u += step;
          weight += rows;
        } while (weight != stop);
      }
      unroll_both<rows, width>([&](auto r, auto f) HEXASPIRE_LAMBDA {
        slopes[r * out_step + line + f] = slope[r][f];
        losses[r * out_step + line + f] = loss[r][f];
      });
    });
    ahead.cursor = cursor;
  }
};

/// A short run goes in the middle, so that the closures at both ends are cut alike.
inline std::vector<Run> cut_into_runs(const std::vector<Band<double>>& line) {
  const int points = static_cast<int>(line.size()), rest = points % longest_run;
  std::vector<Run> cut;
  for (int start = 0; start < points; start += cut.back().size) {
    const bool is_short = rest > 0 && start == points / longest_run / 2 * longest_run;
    Run run{start, is_short ? rest : longest_run, start, {}};
    int end = 0;
    for (int i = start; i < run.end(); ++i) {
      run.first = std::min(run.first, line[i].first);
      end = std::max(end, line[i].end());
    }
    run.weights.resize(std::size_t(end - run.first) * run.size);
    for (int r = 0; r < run.size; ++r) {
      const Band<double>& row = line[start + r];
      for (int m = 0; m < row.size(); ++m) {
        run.weights[(row.first + m - run.first) * run.size + r] = row.weights[m];
      }
    }
    const Gap gap = widest_gap(end - run.first, [&](int j) {
      return std::all_of(&run.weights[j * run.size], &run.weights[j * run.size] + run.size,
                         [](const auto& w) { return w.derivative == 0 && w.dissipation == 0; });
    });
    run.before_gap = gap.first;
    run.gap = gap.size;
    const auto skipped = run.weights.begin() + gap.first * run.size;
    run.weights.erase(skipped, skipped + gap.size * run.size);
    cut.push_back(std::move(run));
  }
  return cut;
}

}  // namespace hexaspire::detail
