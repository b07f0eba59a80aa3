#pragma once

// Finite differences at one point, for the inside of a host code's own loop.

#include <cmath>
#include <concepts>
#include <cstddef>
#include <type_traits>

#include "hexaspire/core/tensor.hpp"
#include "hexaspire/sbp/detail/centred.hpp"
#include "hexaspire/sbp/detail/spacing.hpp"
#include "hexaspire/sbp/periodic.hpp"

namespace hexaspire::sbp {

namespace detail {

template <class V>
struct ElementOf {
  using type = typename V::value_type;
};
template <std::floating_point T>
struct ElementOf<T> {
  using type = T;
};

/// The weight of u_offset in the first derivative at 0 on the points first ... last.
constexpr long double lagrange_slope(int first, int last, int offset) {
  long double value = 1, slope = 0;
  for (int node = first; node <= last; ++node) {
    if (node == offset) continue;
    slope = (value - node * slope) / (offset - node);
    value *= -node / static_cast<long double>(offset - node);
  }
  return slope;
}

/// weight(0) ... weight(reach)
template <class T, int reach, class Weight>
constexpr Vec<T, reach + 1> tabulated(const Weight& weight) {
  Vec<T, reach + 1> weights{};
  for (int k = 0; k <= reach; ++k) weights[k] = static_cast<T>(weight(k));
  return weights;
}

}  // namespace detail

/// What a pointwise stencil computes with: float, double, or an xsimd batch of either.
template <class V>
concept PointValue = std::floating_point<V> || requires(const typename V::value_type* values) {
  requires std::floating_point<typename V::value_type>;
  { V::load_unaligned(values) } -> std::same_as<V>;
};

/// The interior stencils of even order P along one axis of an array. Each takes a pointer to the
/// point, whose neighbours must exist. If V is a batch, its lanes are the points that follow in
/// memory. The weights are compile-time constants, and nothing is allocated.
template <int P, PointValue V = double>
class Pointwise {
 public:
  static_assert(P >= 2 && P % 2 == 0, "A centred stencil has an even order of at least 2.");
  using Element = typename detail::ElementOf<V>::type;

  /// How far `first`, `second` and `mixed` reach.
  static constexpr int reach = P / 2;
  /// How far `advection` and `dissipation` reach.
  static constexpr int wide_reach = reach + 1;

  /// Neighbours along this axis lie `stride` elements and the distance `spacing` apart.
  HEXASPIRE_POINTWISE Pointwise(std::ptrdiff_t stride, double spacing)
      : stride_(stride), inverse_(static_cast<Element>(1 / detail::checked_spacing(spacing))) {}

  /// ∂u
  HEXASPIRE_POINTWISE V first(const Element* u) const { return inverse_ * difference(u); }

  /// ∂²u, on P + 1 points.
  HEXASPIRE_POINTWISE V second(const Element* u) const {
    constexpr auto weights = second_weights;
    return (inverse_ * inverse_) * detail::even_stencil<reach>(around(u), weights);
  }

  /// The derivative along this axis and another. It reads the corners of the ghost zones.
  HEXASPIRE_POINTWISE V mixed(const Pointwise& other, const Element* u) const {
    const auto slope = [&](int k) HEXASPIRE_LAMBDA { return other.difference(u + k * stride_); };
    constexpr auto weights = first_weights;
    return (inverse_ * other.inverse_) * detail::odd_stencil<reach>(slope, weights);
  }

  /// β ∂u for the equation ∂_t u = β ∂u + ..., with the stencil moved one point to the side that
  /// β points to. Both sides are computed, so that no branch keeps a loop from being vectorised.
  HEXASPIRE_POINTWISE V advection(const V& shift, const Element* u) const {
    using std::abs;
    const V speed = abs(shift);
    return (inverse_ / 2) * detail::multiply_add(speed + shift, lopsided(u, stride_),
                                                 (speed - shift) * lopsided(u, -stride_));
  }

  /// The Kreiss-Oliger term −(ε/h) 4^−q (−h² D₊D₋)^q u with q = P/2 + 1, to be added to ∂_t u.
  HEXASPIRE_POINTWISE V dissipation(const V& strength, const Element* u) const {
    constexpr auto weights = damping_weights;
    return (inverse_ * strength) * detail::even_stencil<wide_reach>(around(u), weights);
  }

 private:
  // Each function takes a constant copy, since a CUDA kernel cannot refer to these.
  static constexpr auto first_weights =
      detail::tabulated<Element, reach>([](int k) { return central_weight<1>(reach, k); });
  static constexpr auto second_weights =
      detail::tabulated<Element, reach>([](int k) { return central_weight<2>(reach, k); });
  static constexpr auto damping_weights = detail::tabulated<Element, wide_reach>([](int k) {
    double weight = central_weight<2 * wide_reach>(wide_reach, k);
    for (int q = 0; q < wide_reach; ++q) weight /= -4;
    return -weight;
  });
  static constexpr auto lopsided_weights = detail::tabulated<Element, P>(
      [](int k) { return detail::lagrange_slope(1 - reach, wide_reach, k + 1 - reach); });

  /// The first difference on the points 1 − reach ... reach + 1, counted in steps of `step`.
  HEXASPIRE_POINTWISE static V lopsided(const Element* u, std::ptrdiff_t step) {
    constexpr auto weights = lopsided_weights;
    V sum = weights[0] * detail::load<V>(u + (1 - reach) * step);
    HEXASPIRE_UNROLL
    for (int k = 1; k <= P; ++k) {
      sum = detail::multiply_add(V(weights[k]), detail::load<V>(u + (k + 1 - reach) * step), sum);
    }
    return sum;
  }

  HEXASPIRE_POINTWISE auto around(const Element* u) const {
    return [u, stride = stride_](int k)
               HEXASPIRE_LAMBDA { return detail::load<V>(u + k * stride); };
  }

  HEXASPIRE_POINTWISE V difference(const Element* u) const {
    constexpr auto weights = first_weights;
    return detail::odd_stencil<reach>(around(u), weights);
  }

  std::ptrdiff_t stride_;
  Element inverse_;
};

}  // namespace hexaspire::sbp
