#pragma once

#include <cstddef>
#include <utility>

// g++ 12 warns about its own AVX-512 intrinsics.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#include "hexaspire/core/real.hpp"

namespace hexaspire {

/// The widest batch of doubles that the compiler's flags allow.
using Batch = xsimd::batch<double>;

namespace detail {

inline constexpr int lanes = Batch::size;

#if defined(__AVX512VL__) || defined(__aarch64__)
inline constexpr int vector_registers = 32;
#else
inline constexpr int vector_registers = 16;
#endif

template <int shift, int... lane>
HEXASPIRE_INLINE Batch slide(const Batch& low, const Batch& high,
                             std::integer_sequence<int, lane...>) {
  return __builtin_shufflevector(low.data, high.data, (shift + lane)...);
}

/// The batch that starts `shift` lanes into `low` and goes on into `high`.
template <int shift>
HEXASPIRE_INLINE Batch slide(const Batch& low, const Batch& high) {
#if defined(__AVX512F__) && !defined(__clang__)
  // g++ does not find this instruction by itself.
  return _mm512_castsi512_pd(
      _mm512_alignr_epi64(_mm512_castpd_si512(high), _mm512_castpd_si512(low), shift));
#else
  return slide<shift>(low, high, std::make_integer_sequence<int, lanes>{});
#endif
}

inline constexpr std::size_t cache_line = 64;

/// Asks for a line to be brought to the second-level cache. Any address is allowed.
HEXASPIRE_INLINE void prefetch(const void* line) { __builtin_prefetch(line, 0, 2); }

/// Keeps the compiler from loading a value again for each of its uses.
HEXASPIRE_INLINE Batch in_register(Batch value) {
#ifdef __x86_64__
  asm("" : "+v"(value.data));
#endif
  return value;
}

/// Calls f(std::integral_constant<int, i>) for i = 0 ... count − 1.
template <int count, class F>
HEXASPIRE_INLINE void unroll(const F& f) {
  [&]<int... i>(std::integer_sequence<int, i...>) HEXASPIRE_LAMBDA {
    (f(std::integral_constant<int, i>{}), ...);
  }
  (std::make_integer_sequence<int, count>{});
}

HEXASPIRE_INLINE double& lane(Batch& batch, int i) { return reinterpret_cast<double*>(&batch)[i]; }
HEXASPIRE_INLINE double lane(const Batch& batch, int i) {
  return reinterpret_cast<const double*>(&batch)[i];
}

}  // namespace detail
}  // namespace hexaspire
