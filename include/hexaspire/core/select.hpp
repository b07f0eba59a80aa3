#pragma once

// What takes the place of a branch in pointwise code, for doubles, SIMD batches and dual numbers.

#include "hexaspire/core/dual.hpp"
#include "hexaspire/core/simd.hpp"

namespace hexaspire::lanewise {

/// `yes` where `sign` is positive, and `no` elsewhere. Both are evaluated.
HEXASPIRE_INLINE double select(double sign, double yes, double no) { return sign > 0 ? yes : no; }

template <class Arch>
HEXASPIRE_INLINE auto select(const xsimd::batch<double, Arch>& sign,
                             const xsimd::batch<double, Arch>& yes,
                             const xsimd::batch<double, Arch>& no) {
  return xsimd::select(sign > xsimd::batch<double, Arch>(0.0), yes, no);
}

template <class T, int N>
HEXASPIRE_INLINE Dual<T, N> select(const Dual<T, N>& sign, const Dual<T, N>& yes,
                                   const Dual<T, N>& no) {
  Dual<T, N> result;
  result.value = lanewise::select(sign.value, yes.value, no.value);
  for (int k = 0; k < N; ++k) result.d[k] = lanewise::select(sign.value, yes.d[k], no.d[k]);
  return result;
}

/// The larger of two numbers, of which the second may be a plain double.
template <Real T, std::convertible_to<T> S>
HEXASPIRE_INLINE T max(const T& a, const S& b) {
  return lanewise::select(T(b) - a, T(b), a);
}

/// The smaller of them.
template <Real T, std::convertible_to<T> S>
HEXASPIRE_INLINE T min(const T& a, const S& b) {
  return lanewise::select(a - T(b), T(b), a);
}

}  // namespace hexaspire::lanewise
