#pragma once

#include <concepts>

#include "hexaspire/core/standard.hpp"

/// For pointwise code that must vanish into its caller's loop.
#define HEXASPIRE_INLINE [[gnu::always_inline]] inline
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
