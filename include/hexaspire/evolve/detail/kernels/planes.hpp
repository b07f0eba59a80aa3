#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hexaspire/core/simd.hpp"
#include "hexaspire/core/tensor.hpp"

// Views of one quantity on a whole slab, for the kernels that take one quantity at a time.

namespace hexaspire::detail {

/// One batch for each position of a slab.
template <class B = Batch>
struct Plane {
  B* first;
  std::ptrdiff_t step;

  HEXASPIRE_INLINE B& operator[](std::ptrdiff_t p) const { return first[p * step]; }
  template <std::same_as<const Batch> Constant>
  operator Plane<Constant>() const {
    return {first, step};
  }
};

/// An array on a slab, with a copy, made when it is first needed, of its lines along the last axis
/// in which the layers of the slabs beside it follow on without a gap. A thread has only one of
/// these at a time.
class Column {
 public:
  /// `slabs` are the first pieces of consecutive slabs, and `width` the batches in a piece.
  Column(std::vector<const Batch*> slabs, int own, int pieces, int width)
      : slabs_(std::move(slabs)),
        own_(own),
        pieces_(pieces),
        width_(width),
        length_(std::ssize(slabs_)) {}

  int width() const { return width_; }
  Plane<const Batch> plane(int component) const { return {slabs_[own_] + component, width_}; }
  /// One component at the first position of a layer, which is counted through the slabs.
  const double* layer(unsigned n, int component) const {
    return reinterpret_cast<const double*>(slabs_[n / lanes] + component) + n % lanes;
  }

  /// The first lane of one component of a piece, in the copy.
  const double* line(int component, int p) const {
    if (middle_ == nullptr) copy_lines();
    return middle_ + (component * pieces_ + p) * step();
  }
  /// From one position's line to the next.
  std::ptrdiff_t step() const { return length_ * lanes; }

 private:
  [[gnu::noinline]] void copy_lines() const {
    const int pieces = pieces_, width = width_;
    thread_local std::vector<Batch> memory;
    // Lanes without a weight read up to one batch past either end.
    const std::size_t size = length_ * pieces * width + 2;
    if (memory.size() < size) memory.resize(size);
    memory[0] = memory[size - 1] = Batch(0.0);
    Batch* const lines = memory.data() + 1;
    const std::ptrdiff_t length = length_;
    const auto copy = [&](auto count, int first) HEXASPIRE_LAMBDA {
      const Batch* from[count];
      std::copy_n(&slabs_[first], count(), from);
      Batch* to = lines + first;
      for (int c = 0; c < width; ++c) {
        for (int i = c; i < pieces * width; i += width, to += length) {
          unroll<count>([&](auto n) HEXASPIRE_LAMBDA { to[n] = from[n][i]; });
        }
      }
    };
    int first = 0;
    for (; first + 3 <= length; first += 3) copy(std::integral_constant<int, 3>{}, first);
    for (; first < length; ++first) copy(std::integral_constant<int, 1>{}, first);
    middle_ = reinterpret_cast<const double*>(lines + own_);
  }

  std::vector<const Batch*> slabs_;
  int own_, pieces_, width_;
  std::ptrdiff_t length_;
  mutable const double* middle_ = nullptr;
};

/// Planes in this thread's own memory. A thread has only one set of them at a time. Pass them by
/// value, so that the compiler keeps their address in a register.
class ScratchPlanes {
 public:
  /// The odd number of cache lines between planes keeps them in different sets of the cache.
  ScratchPlanes(int pieces, int count) : stride_(((pieces / per_line + 1) | 1) * per_line) {
    thread_local std::vector<Batch> memory;
    if (memory.size() < std::size_t(stride_ * count)) memory.resize(stride_ * count);
    first_ = memory.data();
  }

  HEXASPIRE_INLINE Plane<> operator[](int n) const { return {first_ + n * stride_, 1}; }

  /// One position of N consecutive planes.
  template <int N>
  HEXASPIRE_INLINE Vec<Batch, N> vector(int first, int p) const {
    Vec<Batch, N> v;
    unroll<N>([&](auto n) HEXASPIRE_LAMBDA { v[n] = (*this)[first + n][p]; });
    return v;
  }

 private:
  static constexpr int per_line = std::max<int>(1, cache_line / sizeof(Batch));

  std::ptrdiff_t stride_;
  Batch* first_;
};

}  // namespace hexaspire::detail
