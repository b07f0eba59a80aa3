#pragma once

// The arithmetic of a centred stencil, whatever the layout of its values. An accessor u(k) gives
// the value k points further on, as a float, a double or a batch. Its argument is an Offset<k>,
// which converts to int and is a constant expression.

#include <cmath>
#include <type_traits>
#include <utility>

#include "hexaspire/core/real.hpp"
#include "hexaspire/core/simd.hpp"

namespace hexaspire::sbp::detail {

template <int k>
struct Offset {
  HEXASPIRE_POINTWISE constexpr operator int() const { return k; }
};

/// One number, or a batch of the numbers from there on.
template <class V, class T>
HEXASPIRE_POINTWISE V load(const T* values) {
  if constexpr (std::is_same_v<V, T>) {
    return *values;
  } else {
    return V::load_unaligned(values);
  }
}

/// a b + c, fused if the processor can. Left to itself, a compiler may fuse a batch and a lone
/// number differently, and a point's bits would then depend on its place in the array.
template <class V>
HEXASPIRE_POINTWISE V multiply_add(const V& a, const V& b, const V& c) {
#if defined(__FMA__) || defined(__AVX512F__) || defined(__ARM_FEATURE_FMA) || defined(FP_FAST_FMA)
  if constexpr (std::is_arithmetic_v<V>) {
    return std::fma(a, b, c);
  } else {
    return hexaspire::detail::fused(a, b, c);
  }
#else
  return a * b + c;
#endif
}

/// Calls visit(Offset<k>, u(k) − u(−k), u(k) + u(−k)) for k = 1 ... reach, so that an odd and an
/// even stencil can share their loads. What `visit` does not use costs nothing.
template <int reach, class Shifted, class Visit>
HEXASPIRE_POINTWISE void for_each_pair(const Shifted& u, const Visit& visit) {
  if constexpr (reach > 0) {
    for_each_pair<reach - 1>(u, visit);
    const auto after = u(Offset<reach>{}), before = u(Offset<-reach>{});
    visit(Offset<reach>{}, after - before, after + before);
  }
}

/// Σ w[k] (u(k) − u(−k)) over k = 1 ... reach. w[0] is not read.
template <int reach, class Shifted, class Weights>
HEXASPIRE_POINTWISE auto odd_stencil(const Shifted& u, const Weights& w) {
  using V = std::remove_cvref_t<decltype(u(Offset<1>{}))>;
  V sum(0);
  for_each_pair<reach>(u, [&](auto k, const V& difference, const V&) HEXASPIRE_LAMBDA {
    sum = k == 1 ? V(w[k]) * difference : multiply_add(V(w[k]), difference, sum);
  });
  return sum;
}

/// w[0] u(0) + Σ w[k] (u(k) + u(−k)) over k = 1 ... reach.
template <int reach, class Shifted, class Weights>
HEXASPIRE_POINTWISE auto even_stencil(const Shifted& u, const Weights& w) {
  using V = std::remove_cvref_t<decltype(u(Offset<0>{}))>;
  V sum = V(w[0]) * u(Offset<0>{});
  for_each_pair<reach>(u, [&](auto k, const V&, const V& pair)
                              HEXASPIRE_LAMBDA { sum = multiply_add(V(w[k]), pair, sum); });
  return sum;
}

template <class V>
struct OddAndEven {
  V odd, even;
};

/// Both at once, such as a derivative and its dissipation. u is asked for each value once.
template <int reach, class Shifted, class OddWeights, class EvenWeights>
HEXASPIRE_POINTWISE auto odd_and_even_stencils(const Shifted& u, const OddWeights& odd,
                                               const EvenWeights& even) {
  using V = std::remove_cvref_t<decltype(u(Offset<0>{}))>;
  OddAndEven<V> sums{V(0), V(even[0]) * u(Offset<0>{})};
  for_each_pair<reach>(u, [&](auto k, const V& difference, const V& pair) HEXASPIRE_LAMBDA {
    sums.odd = k == 1 ? V(odd[k]) * difference : multiply_add(V(odd[k]), difference, sums.odd);
    sums.even = multiply_add(V(even[k]), pair, sums.even);
  });
  return sums;
}

}  // namespace hexaspire::sbp::detail
