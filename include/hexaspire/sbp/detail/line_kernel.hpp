#pragma once

// The inner loops of sbp::Stencil. Widths are run-time values: the loops are bound by their loads,
// and each coefficient is fetched once for several SIMD vectors.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>
#include <xsimd/xsimd.hpp>

#include "hexaspire/core/real.hpp"

namespace hexaspire::sbp::detail {

template <class T>
struct Tap {
  std::ptrdiff_t offset;  ///< column minus row
  T weight;
};

template <class T>
using Taps = std::vector<Tap<T>>;

/// A matrix whose rows are all alike, apart from some at each end. No row is empty.
template <class T>
struct CompactRows {
  std::size_t points = 0;
  std::size_t head = 0;       ///< the number of special rows at the start
  std::vector<Taps<T>> rows;  ///< those, the common row, and the special rows at the end

  std::size_t tail() const { return rows.size() - 1 - head; }

  const Taps<T>& operator[](std::size_t i) const {
    if (i < head) return rows[i];
    return i + tail() < points ? rows[head] : rows[rows.size() - (points - i)];
  }
};

template <std::size_t Vectors, class T>
HEXASPIRE_INLINE void combine_vectors(const Tap<T>* tap, const Tap<T>* end, const T* in,
                                      std::ptrdiff_t stride, T* out) {
  using Batch = xsimd::batch<T>;
  std::array<Batch, Vectors> sums;
  const T* source = in + tap->offset * stride;
#pragma GCC unroll 8
  for (std::size_t v = 0; v < Vectors; ++v)
    sums[v] = Batch(tap->weight) * Batch::load_unaligned(source + v * Batch::size);
  while (++tap != end) {
    const Batch weight(tap->weight);
    source = in + tap->offset * stride;
#pragma GCC unroll 8
    for (std::size_t v = 0; v < Vectors; ++v)
      sums[v] = xsimd::fma(weight, Batch::load_unaligned(source + v * Batch::size), sums[v]);
  }
#pragma GCC unroll 8
  for (std::size_t v = 0; v < Vectors; ++v) sums[v].store_unaligned(out + v * Batch::size);
}

template <class T>
T combine_one(const Taps<T>& taps, const T* in, std::ptrdiff_t stride) {
  T sum = 0;
  for (const Tap<T>& tap : taps) sum += tap.weight * in[tap.offset * stride];
  return sum;
}

/// out[x] = sum of weight * in[x + offset * stride], for x < count.
template <class T>
void combine(const Taps<T>& taps, const T* in, std::ptrdiff_t stride, T* out, std::size_t count) {
  constexpr std::size_t width = xsimd::batch<T>::size;
  const Tap<T>* const first = taps.data();
  const Tap<T>* const end = first + taps.size();
  std::size_t x = 0;
  if (count < width) {
    for (; x < count; ++x) out[x] = combine_one(taps, in + x, stride);
    return;
  }
  // Ragged ends are covered by vectors that overlap their neighbours.
  const std::size_t misalignment = reinterpret_cast<std::uintptr_t>(out) / sizeof(T) % width;
  if (misalignment != 0 && count >= 16 * width) {
    combine_vectors<1>(first, end, in, stride, out);
    x = width - misalignment;
  }
  for (; x + 8 * width <= count; x += 8 * width)
    combine_vectors<8>(first, end, in + x, stride, out + x);
  if (x + 4 * width <= count) {
    combine_vectors<4>(first, end, in + x, stride, out + x);
    x += 4 * width;
  }
  if (x + 2 * width <= count) {
    combine_vectors<2>(first, end, in + x, stride, out + x);
    x += 2 * width;
  }
  for (; x < count; x += width) {
    const std::size_t start = std::min(x, count - width);
    combine_vectors<1>(first, end, in + start, stride, out + start);
  }
}

/// Applies a matrix to one line. On a contiguous line the closures are vectorised as well:
/// a SIMD vector of rows at a time, column by column.
template <class T>
class LineKernel {
 public:
  explicit LineKernel(const CompactRows<double>& matrix) : rows_{matrix.points, matrix.head, {}} {
    for (const auto& row : matrix.rows) {
      auto& taps = rows_.rows.emplace_back();
      for (const auto& tap : row) taps.push_back({tap.offset, static_cast<T>(tap.weight)});
    }
    const std::size_t n = rows_.points;
    if (n < width) return;
    for (; begin_ < rows_.head; begin_ += width) add_block(std::min(begin_, n - width));
    for (end_ = n; end_ > begin_ && (end_ + rows_.tail() > n || end_ < begin_ + width);) {
      end_ = std::max(end_, width) - width;
      add_block(end_);
    }
  }

  const CompactRows<T>& rows() const { return rows_; }

  void apply(const T* in, std::ptrdiff_t in_stride, T* out, std::ptrdiff_t out_stride) const {
    if (in_stride != 1 || out_stride != 1 || rows_.points < width)
      return apply_scalar(in, in_stride, out, out_stride);
    if (begin_ < end_) combine(rows_[begin_], in + begin_, 1, out + begin_, end_ - begin_);
    for (const Block& block : blocks_) {
      Batch sum(T{0});
      for (const Column& column : block.columns)
        sum = xsimd::fma(Batch(in[column.index]), column.weights, sum);
      sum.store_unaligned(out + block.first_row);
    }
  }

 private:
  using Batch = xsimd::batch<T>;
  static constexpr std::size_t width = Batch::size;

  struct Column {
    Batch weights;
    std::size_t index;
  };

  struct Block {
    std::size_t first_row;
    std::vector<Column> columns;
  };

  void apply_scalar(const T* in, std::ptrdiff_t in_stride, T* out,
                    std::ptrdiff_t out_stride) const {
    constexpr std::ptrdiff_t group = 8;  // independent sums, to hide the latency of addition
    const std::ptrdiff_t n = rows_.points, head = rows_.head, end = n - rows_.tail();
    for (std::ptrdiff_t i = 0; i < n;) {
      if (i < head || i + group > end) {
        out[i * out_stride] = combine_one(rows_[i], in + i * in_stride, in_stride);
        ++i;
        continue;
      }
      std::array<T, group> sums{};
      for (const Tap<T>& tap : rows_.rows[head]) {
        const T* const source = in + (i + tap.offset) * in_stride;
#pragma GCC unroll 8
        for (std::ptrdiff_t k = 0; k < group; ++k) sums[k] += tap.weight * source[k * in_stride];
      }
      for (const T sum : sums) out[i++ * out_stride] = sum;
    }
  }

  void add_block(std::size_t first_row) {
    std::map<std::size_t, std::array<T, width>> columns;
    for (std::size_t lane = 0; lane < width; ++lane)
      for (const Tap<T>& tap : rows_[first_row + lane])
        columns[first_row + lane + tap.offset][lane] += tap.weight;
    blocks_.push_back({first_row, {}});
    for (const auto& [index, weights] : columns)
      blocks_.back().columns.push_back({Batch::load_unaligned(weights.data()), index});
  }

  CompactRows<T> rows_;
  std::vector<Block> blocks_;
  std::size_t begin_ = 0, end_ = 0;  ///< the rows that no block covers
};

}  // namespace hexaspire::sbp::detail
