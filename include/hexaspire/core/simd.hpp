#pragma once

#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <utility>

// g++ 12 warns about its own AVX-512 intrinsics.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#include "hexaspire/core/finite.hpp"
#include "hexaspire/core/real.hpp"

// What pointwise code expects of a number, and a batch lacks. Calls find these through their
// arguments, so they must be in xsimd's namespace.
namespace xsimd {

#if XSIMD_VERSION_MAJOR < 9
// Both specialisations are always inlined and so leave no symbol: a host's other files keep
// xsimd's.

/// `T{1.0}` fills every lane, as it does in later versions. This one would read past the list.
template <>
HEXASPIRE_INLINE batch<double>::batch(std::initializer_list<double> data) noexcept
    : batch(data.size() == 0 ? 0.0 : *data.begin()) {
  if (data.size() == size) *this = load_unaligned(data.begin());
  assert(data.size() <= 1 || data.size() == size);
}

#if XSIMD_WITH_AVX512BW && !defined(__clang__)
/// This version's own does not compile with g++, and `log` and `pow` need it.
template <>
HEXASPIRE_INLINE batch<std::int64_t> select(const batch_bool<std::int64_t>& condition,
                                            const batch<std::int64_t>& yes,
                                            const batch<std::int64_t>& no) noexcept {
  return _mm512_mask_blend_epi64(condition, no, yes);
}
#endif
#endif

/// A whole exponent is multiplied out, which is quicker and more accurate.
template <class Arch>
HEXASPIRE_INLINE batch<double, Arch> pow(const batch<double, Arch>& x, double exponent) {
  if (exponent >= -64 && exponent <= 64 && exponent == static_cast<int>(exponent)) {
    return pow(x, static_cast<int>(exponent));
  }
  return pow(x, batch<double, Arch>(exponent));
}

template <class Arch>
HEXASPIRE_INLINE batch<double, Arch> pow(double base, const batch<double, Arch>& exponent) {
  return pow(batch<double, Arch>(base), exponent);
}

}  // namespace xsimd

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
#ifdef __CUDACC__
  // nvcc cannot expand a pack within the builtin.
  double both[2 * lanes];
  low.store_unaligned(both);
  high.store_unaligned(both + lanes);
  return Batch::load_unaligned(both + shift);
#else
  return __builtin_shufflevector(low.data, high.data, (shift + lane)...);
#endif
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

/// a b + c with one rounding, if the processor has that. Older xsimd lacks it for AVX-512.
template <class T>
HEXASPIRE_INLINE T fused(const T& a, const T& b, const T& c) {
#ifdef __AVX512F__
  if constexpr (std::is_same_v<T, xsimd::batch<double>> && sizeof(T) == 64)
    return _mm512_fmadd_pd(a, b, c);
  if constexpr (std::is_same_v<T, xsimd::batch<float>> && sizeof(T) == 64)
    return _mm512_fmadd_ps(a, b, c);
#endif
  return xsimd::fma(a, b, c);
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

/// Whether no lane is NaN or infinite, whatever the compiler's flags.
HEXASPIRE_INLINE bool is_finite(const Batch& x) {
  // Adding 1 to an exponent of all ones carries into the sign.
  using Bits = std::uint64_t __attribute__((vector_size(sizeof(Batch))));
  Bits bits = std::bit_cast<Bits>(x.data);
  bits = (bits & detail::infinity_bits) + (std::uint64_t{1} << 52);
  std::uint64_t any = 0;
  for (int l = 0; l < detail::lanes; ++l) any |= bits[l];
  return any >> 63 == 0;
}

}  // namespace hexaspire
