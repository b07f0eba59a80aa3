#pragma once

#include <algorithm>
#include <type_traits>
#include "hexaspire/core/function_ref.hpp"

#include "hexaspire/core/simd.hpp"

namespace hexaspire::detail {

/// Covers `count` batches with calls of body(size, first), where `size` is a constant, so that a
/// kernel can keep a group's sums in registers. The last group may overlap the one before it.
template <int size, class Body>
HEXASPIRE_INLINE void in_groups(int count, const Body& body) {
  if (count < size) {
    for (int first = 0; first < count; ++first) body(std::integral_constant<int, 1>{}, first);
    return;
  }
  for (int first = 0; first < count; first += size) {
    body(std::integral_constant<int, size>{}, std::min(first, count - size));
  }
}

/// Consecutive zeros within a row of weights.
struct Gap {
  int first = 0, size = 0;
};

/// The widest that has a weight on each side. One that is not worth a jump has the size 0.
inline Gap widest_gap(int size, FunctionRef<bool(int)> is_zero) {
  Gap widest;
  for (int j = 1, first = 1; j < size; ++j) {
    if (j + 1 < size && is_zero(j)) continue;
    if (j - first > std::max(widest.size, 2)) widest = {first, j - first};
    first = j + 1;
  }
  return widest;
}

/// `unroll` over two indices.
template <int rows, int columns, class F>
HEXASPIRE_INLINE void unroll_both(const F& f) {
  unroll<rows>(
      [&](auto r) HEXASPIRE_LAMBDA { unroll<columns>([&](auto c) HEXASPIRE_LAMBDA { f(r, c); }); });
}

}  // namespace hexaspire::detail
