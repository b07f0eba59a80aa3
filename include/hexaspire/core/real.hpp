#pragma once

#include <concepts>

#include "hexaspire/core/standard.hpp"

/// For pointwise code that must vanish into its caller's loop.
#define HEXASPIRE_INLINE [[gnu::always_inline]] inline
#define HEXASPIRE_PRAGMA(text) _Pragma(#text)
#ifndef __CUDACC__
/// Lets CUDA kernels call a function.
#define HEXASPIRE_DEVICE
/// Unrolls the loop that follows so many times.
#define HEXASPIRE_UNROLL_BY(count) HEXASPIRE_PRAGMA(GCC unroll count)
/// These enclose device code that the host also uses on numbers that only it has, such as batches.
#define HEXASPIRE_ANY_NUMBER_BEGIN
#define HEXASPIRE_ANY_NUMBER_END
#else
#define HEXASPIRE_DEVICE __host__ __device__
#define HEXASPIRE_ANY_NUMBER_BEGIN \
  _Pragma("nv_diagnostic push") _Pragma("nv_diag_suppress 20011, 20013, 20014, 20015")
#define HEXASPIRE_ANY_NUMBER_END _Pragma("nv_diagnostic pop")
#ifdef __CUDA_ARCH__
#define HEXASPIRE_UNROLL_BY(count) HEXASPIRE_PRAGMA(unroll)
#else
#define HEXASPIRE_UNROLL_BY(count)
#endif
#endif
/// Unrolls the loop that follows, so that its tensor indices become constants.
#define HEXASPIRE_UNROLL HEXASPIRE_UNROLL_BY(64)
/// HEXASPIRE_INLINE for code that CUDA kernels may call too.
#define HEXASPIRE_POINTWISE [[gnu::always_inline]] HEXASPIRE_DEVICE inline
/// HEXASPIRE_INLINE for a lambda; it follows the parameters.
#define HEXASPIRE_LAMBDA __attribute__((always_inline))

namespace hexaspire {

/// What pointwise code is written over: double, a SIMD batch or a dual number.
/// Call functions unqualified (`using std::sqrt; sqrt(x)`) and do not branch on values.
template <class T>
concept Real = std::constructible_from<T, double> && requires(const T& a, const T& b) {
  { a + b } -> std::convertible_to<T>;
  { a - b } -> std::convertible_to<T>;
  { (a * b) } -> std::convertible_to<T>;
  { a / b } -> std::convertible_to<T>;
  { -a } -> std::convertible_to<T>;
};

}  // namespace hexaspire
