#pragma once

#include "hexaspire/evolve/detail/kernels/planes.hpp"
#include "hexaspire/evolve/detail/kernels/prefetch_queue.hpp"
#include "hexaspire/sbp/variable_second_derivative.hpp"

namespace hexaspire::detail {

/// The term −H⁻¹ Σ_r L_rᵀ b L_r u of the narrow second derivative, along an axis within the layer.
///
/// It equals −H⁻¹ Σ_m b_m Δᵀ W Δ u over the nodes m that have a whole stencil. One walk along a
/// line takes the differences Δ, applies W and takes the differences again, all in registers.
class Narrowing {
 public:
  explicit Narrowing(const sbp::Line& line)
      : rank_(sbp::detail::narrowing_rank(line)), points_(line.points()) {
    if (rank_ == 0) return;
    for (const auto& row : sbp::detail::narrowing_form(*line.finite_difference())) {
      for (const double entry : row) form_.emplace_back(entry);
    }
    // Δᵀ is a backward difference times (−1)^(p + 1).
    const std::vector<double> unrolled(points_ + 4 * rank_, 1.0);
    for (const double weight : line.is_ring() ? unrolled : line.weights())
      factors_.push_back((rank_ % 2 == 0 ? 1 : -1) / weight);
  }

  /// Adds the term to `out` on all lines along an axis of a slab with this many pieces.
  [[gnu::noinline]] void add(int axis, int pieces, Plane<const Batch> u, Plane<const Batch> b,
                             Plane<> out, PrefetchQueue& ahead) const {
    if (rank_ == 0) return;
    const int points = points_, lines = pieces / points;
    const std::ptrdiff_t along = axis == 0 ? 1 : lines, beside = axis == 0 ? points : 1;
    for (int line = 0; line < lines; ++line) {
      const auto on_line = [&](auto plane) {
        return decltype(plane){&plane[line * beside], along * plane.step};
      };
      if (std::ssize(factors_) == points) {
        add_on_line(on_line(u), on_line(b), on_line(out), ahead);
      } else {
        add_on_ring(on_line(u), on_line(b), on_line(out), ahead);
      }
    }
  }

 private:
  static constexpr int most_unrolled = 4;

  [[gnu::noinline]] void add_on_line(Plane<const Batch> u, Plane<const Batch> b, Plane<> out,
                                     PrefetchQueue& ahead) const {
    unroll<most_unrolled + 1>([&](auto rank) HEXASPIRE_LAMBDA {
      if (rank == (rank_ <= most_unrolled ? rank_ : 0)) walk<rank>(u, b, out, ahead);
    });
  }

  /// Walks along a copy that goes on past both ends.
  void add_on_ring(Plane<const Batch> u, Plane<const Batch> b, Plane<> out,
                   PrefetchQueue& ahead) const {
    const int period = points_ - 1, margin = 2 * rank_, length = points_ + 2 * margin;
    thread_local std::vector<Batch> memory;
    memory.resize(std::max<std::size_t>(memory.size(), 3 * length));
    Batch* const copy = memory.data();
    for (int k = 0, i = (period - margin % period) % period; k < length;
         ++k, i = i + 1 == period ? 0 : i + 1) {
      copy[3 * k] = i == 0 ? 0.5 * (u[0] + u[period]) : u[i];
      copy[3 * k + 1] = i == 0 ? 0.5 * (b[0] + b[period]) : b[i];
      copy[3 * k + 2] = Batch(0.0);
    }
    add_on_line({copy, 3}, {copy + 1, 3}, {copy + 2, 3}, ahead);
    for (int i = 0; i < points_; ++i) out[i] += copy[3 * (margin + i) + 2];
  }

  /// `fixed` is the rank, or 0 for any.
  template <int fixed>
  void walk(Plane<const Batch> u, Plane<const Batch> b, Plane<> out, PrefetchQueue& ahead) const {
    const int p = fixed > 0 ? fixed : rank_, points = static_cast<int>(factors_.size());
    const auto zeros = [&] {
      if constexpr (fixed > 0) {
        return Vec<Batch, fixed + 1>{};
      } else {
        return std::vector<Batch>(p + 1, Batch(0.0));
      }
    };
    const auto each = [&](int more, const auto& visit) HEXASPIRE_LAMBDA {
      if constexpr (fixed > 0) {
        unroll<fixed + 1>([&](auto k) HEXASPIRE_LAMBDA {
          if (k < fixed + more) visit(k);
        });
      } else {
        for (int k = 0; k < p + more; ++k) visit(k);
      }
    };
    // Takes the next value of a sequence, and gives its backward difference of order p + 1.
    const auto difference = [&](auto& previous, Batch value) HEXASPIRE_LAMBDA {
      each(1, [&](int k) HEXASPIRE_LAMBDA {
        const Batch before = previous[k];
        previous[k] = value;
        value -= before;
      });
      return value;
    };
    const auto shift = [&](auto& window) HEXASPIRE_LAMBDA {
      each(0, [&](int k) HEXASPIRE_LAMBDA { window[k] = window[k + 1]; });
    };

    auto of_u = zeros(), of_sums = zeros(), window = zeros(), sums = zeros();
    const Batch* const form = form_.data();
    const double* const factors = factors_.data();
    const auto read = [&](int i) HEXASPIRE_LAMBDA {
      window[p] = difference(of_u, u[i]);
      shift(window);
    };
    const auto write = [&](int i) HEXASPIRE_LAMBDA {
      out[i] = fused(Batch(factors[i]), difference(of_sums, sums[0]), out[i]);
      shift(sums);
    };
    PrefetchQueue::Cursor cursor = ahead.cursor;
    for (int i = 0; i < std::min(2 * p, points); ++i) read(i);
    for (int i = 0; i + 2 * p < points; ++i) {
      cursor.fetch<lines_of(4)>();
      read(i + 2 * p);
      const Batch coefficient = b[i + p];
      each(0, [&](int k) HEXASPIRE_LAMBDA {
        const Batch value = coefficient * window[k];
        each(0, [&](int l) HEXASPIRE_LAMBDA { sums[l] = fused(form[k * p + l], value, sums[l]); });
      });
      write(i);
    }
    for (int i = std::max(0, points - 2 * p); i < points; ++i) write(i);
    ahead.cursor = cursor;
  }

  int rank_, points_;
  std::vector<Batch> form_;      ///< W, by rows
  std::vector<double> factors_;  ///< ±H⁻¹
};

}  // namespace hexaspire::detail
