#pragma once

#include <array>

#include "hexaspire/core/simd.hpp"

namespace hexaspire::detail {

/// Pieces that the sweep will soon need. The stencil loops ask memory for them a few cache lines
/// at a time, because a burst of requests would stall the core until most had been answered.
class Lookahead {
 public:
  static constexpr int capacity = 16;

  HEXASPIRE_INLINE void add(const void* piece) {
    if (count_ < capacity) pieces_[count_++] = static_cast<const char*>(piece);
  }

  /// Fetches the given field of every `parts`-th piece, starting from `part`.
  HEXASPIRE_INLINE void fetch(int field, int part, int parts) const {
    if (field * sizeof(Batch) % cache_line != 0) return;
    for (int i = part; i < count_; i += parts) {
      __builtin_prefetch(pieces_[i] + field * sizeof(Batch), 0, 2);
    }
  }

 private:
  static constexpr std::size_t cache_line = 64;

  std::array<const char*, capacity> pieces_;
  int count_ = 0;
};

}  // namespace hexaspire::detail
