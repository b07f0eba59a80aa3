#pragma once

// Steps of any explicit tableau, which keep every slope.

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "hexaspire/core/finite.hpp"
#include "hexaspire/time/detail/stages.hpp"
#include "hexaspire/time/method.hpp"

namespace hexaspire::rk::detail {

/// h (sum_{j < i} w_j k_j + w_i k): the stored slopes that have a weight, and the current one.
template <class T, std::size_t S>
struct SlopeSum {
  std::array<const T*, S> slopes{};
  std::array<T, S> weights{};
  std::size_t terms = 0;
  T current;

  template <class State>
  SlopeSum(const std::vector<State>& k, const std::array<double, S>& w, std::size_t i, double h)
      : current(T(h * w[i])) {
    for (std::size_t j = 0; j < i; ++j) {
      if (w[j] == 0) continue;
      slopes[terms] = k[j].data();
      weights[terms++] = T(h * w[j]);
    }
  }

  template <class At, class V>
  V operator()(const At& at, const V& k) const {
    V sum = current * k;
    for (std::size_t j = 0; j < terms; ++j) sum += weights[j] * at(slopes[j]);
    return sum;
  }
};

/// A running maximum in which NaN counts as infinity, so that the order does not matter. A sum
/// carries the NaN, since -ffast-math removes comparisons that would find it.
template <class T>
class Maximum {
 public:
  void add(const Batch<T>& x) {
    lanes_ = xsimd::max(x, lanes_);
    sum_ += x;
  }
  void add(T x) { add(Batch<T>(x)); }

  void merge_into(std::atomic<T>& shared) const {
    std::array<T, Batch<T>::size> values{}, sums{};
    lanes_.store_unaligned(values.data());
    sum_.store_unaligned(sums.data());
    const bool finite = std::all_of(sums.begin(), sums.end(), [](T x) { return is_finite(x); });
    const T largest = finite ? *std::max_element(values.begin(), values.end()) : infinity;
    T seen = shared.load();
    while (seen < largest && !shared.compare_exchange_weak(seen, largest)) continue;
  }

 private:
  static constexpr T infinity = std::numeric_limits<T>::infinity();
  Batch<T> lanes_ = Batch<T>(T(0));
  Batch<T> sum_ = Batch<T>(T(0));
};

template <ButcherMethod M, class State>
class ButcherScheme {
  using T = Scalar<State>;
  static constexpr std::size_t stages = decltype(M::tableau)::stages;
  static constexpr std::size_t last = stages - 1;
  static constexpr bool reuses_last = EmbeddedPair<M> && M::tableau.first_same_as_last();
  using Row = std::array<double, stages>;
  using Sum = SlopeSum<T, stages>;

 public:
  /// A fixed step uses its last slope at once.
  static constexpr std::size_t stored_slopes = EmbeddedPair<M> ? stages : last;

  explicit ButcherScheme(const State& u) : k_(stored_slopes, u), y_(2, u) {}

  /// Makes the frozen pieces of every stage equal to those of u, and their slopes zero.
  void freeze(const State& u) {
    for (State& y : y_) copy_values(u, y);
    if constexpr (EmbeddedPair<M>) {
      for (State& k : k_) set_to_zero(k);
    }
  }

  void step(const Stages<State>& f, double t, double h, State& u) {
    if constexpr (stages == 1) copy_values(u, input(last));
    run_stages(f, t, h, u, 0);
    f.sweep(t + M::tableau.c[last] * h, input(last), streams(u, last), {&u, true},
            [out = u.data(), sum = Sum(k_, M::tableau.b, last, h)](auto at, auto k) {
              at.store(out, at(out) + sum(at, k));
            });
  }

  /// To be called when u or f may have changed since the last attempt.
  void forget_slope() { known_slope_ = Known::none; }

  /// Tries a step and returns max |error| / (absolute + relative |u|), with the mean of |u|
  /// at its ends. It leaves u alone.
  double attempt(const Stages<State>& f, double t, double h, const State& u, double absolute,
                 double relative) {
    if (known_slope_ == Known::last) std::swap(k_.front(), k_.back());
    if (known_slope_ != Known::none) combine(u, {M::tableau.a[1][0]}, 0, h, input(1));
    run_stages(f, t, h, u, known_slope_ == Known::none ? 0 : 1);
    known_slope_ = Known::first;

    Row difference = M::tableau.b;
    for (std::size_t i = 0; i < stages; ++i) difference[i] -= M::embedded_weights[i];
    const auto error_ratio = [start = u.data(), end = result().data(), slope = k_[last].data(),
                              change = Sum(k_, M::tableau.b, last, h),
                              error = Sum(k_, difference, last, h), floor = T(absolute),
                              share = T(relative / 2)](auto at, auto k) {
      using std::abs;
      at.store(slope, k);
      if constexpr (!reuses_last) at.store(end, at(start) + change(at, k));
      return abs(error(at, k)) / (floor + share * (abs(at(start)) + abs(at(end))));
    };
    std::atomic<T> worst{0};
    f.pieces(t + M::tableau.c[last] * h, input(last), streams(u, stages), {},
             [&](std::size_t offset, const T* slope, std::size_t count) {
               Maximum<T> maximum;
               for_lanes(offset, slope, count, [&maximum, error_ratio](auto at, auto k) {
                 maximum.add(error_ratio(at, k));
               });
               maximum.merge_into(worst);
             });
    return f.global_max(worst.load());
  }

  void accept(State& u) {
    std::swap(u, result());
    known_slope_ = reuses_last ? Known::last : Known::none;
  }

  /// The solution at the fraction theta of the accepted step of length h, which ended in u.
  void interpolate(double theta, double h, const State& u, State& out) const {
    Row weights = M::dense_weights(theta);
    for (std::size_t i = 0; i < stages; ++i) weights[i] -= M::tableau.b[i];
    combine(u, weights, last, h, out);
  }

 private:
  /// Which register holds f(t, u).
  enum class Known { none, first, last };

  State& input(std::size_t stage) { return y_[stage % 2]; }
  State& result() { return input(reuses_last ? last : stages); }

  /// u, the first `slopes` slopes, and the input of the stage after them if it is written.
  std::vector<const State*> streams(const State& u, std::size_t slopes,
                                    const State* written = nullptr) const {
    std::vector<const State*> list{&u};
    for (std::size_t j = 0; j < slopes; ++j) list.push_back(&k_[j]);
    if (written != nullptr) list.push_back(written);
    return list;
  }

  /// Every stage but the last, each of which stores its slope and the input of the next.
  void run_stages(const Stages<State>& f, double t, double h, const State& u, std::size_t from) {
    for (std::size_t i = from; i != last; ++i) {
      const auto touched = streams(u, i + 1, &input(i + 1));
      f.sweep(t + M::tableau.c[i] * h, i == 0 ? u : input(i),
              std::span(touched).subspan(i == 0 ? 1 : 0), {&input(i + 1)},
              [start = u.data(), slope = k_[i].data(), out = input(i + 1).data(),
               sum = Sum(k_, M::tableau.a[i + 1], i, h)](auto at, auto k) {
                at.store(slope, k);
                at.store(out, at(start) + sum(at, k));
              });
    }
  }

  /// out = u + h sum_{j <= i} weights_j k_j
  void combine(const State& u, const Row& weights, std::size_t i, double h, State& out) const {
    const auto kernel = [start = u.data(), to = out.data(), sum = Sum(k_, weights, i, h)](
                            auto at, auto k) { at.store(to, at(start) + sum(at, k)); };
    for_pieces(u.size(), [&](std::size_t offset, std::size_t count) {
      for_lanes(offset, k_[i].data() + offset, count, kernel);
    });
  }

  std::vector<State> k_;
  std::vector<State> y_;
  Known known_slope_ = Known::none;
};

}  // namespace hexaspire::rk::detail
