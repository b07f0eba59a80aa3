#pragma once

#include <vector>

#include "hexaspire/core/function_ref.hpp"
#include "hexaspire/evolve/detail/kernels/groups.hpp"

namespace hexaspire::detail {

/// The batches that a small matrix multiplies at once.
inline constexpr int bundle_size = 3;
using Bundle = std::array<Batch, bundle_size>;

/// Calls f(k) for each batch of a bundle.
template <class F>
HEXASPIRE_INLINE void across_bundle(const F& f) {
  unroll<bundle_size>(f);
}

/// A dense matrix of a few to a hundred rows, for vectors whose entries are bundles.
class SmallMatrix {
 public:
  SmallMatrix() = default;
  SmallMatrix(int rows, int columns, FunctionRef<double(int row, int column)> entry)
      : rows_(rows), columns_(columns) {
    // Blocks of nearly equal height, since a single row would wait for its own sums.
    for (int first = 0, blocks = (rows + tallest - 1) / tallest; blocks > 0; --blocks) {
      const int height = heights_.emplace_back((rows - first) / blocks);
      for (int j = 0; j < columns; ++j) {
        for (int i = first; i < first + height; ++i) entries_.push_back(entry(i, j));
      }
      first += height;
    }
  }

  int rows() const { return rows_; }

  [[gnu::noinline]] void apply(const Bundle* in, Bundle* __restrict out) const {
    const double* entry = entries_.data();
    for (const int height : heights_) {
      unroll<tallest>([&](auto n) HEXASPIRE_LAMBDA {
        if (height == n + 1) block<n + 1>(entry, in, out);
      });
      entry += height * columns_;
      out += height;
    }
  }

 private:
  static constexpr int tallest = (vector_registers - bundle_size - 1) / bundle_size;

  template <int height>
  HEXASPIRE_INLINE void block(const double* entry, const Bundle* in, Bundle* out) const {
    Batch sum[height][bundle_size];
    unroll_both<height, bundle_size>([&](auto i, auto k)
                                         HEXASPIRE_LAMBDA { sum[i][k] = Batch(0.0); });
    for (int j = 0; j < columns_; ++j, entry += height) {
      Batch value[bundle_size];
      across_bundle([&](auto k) HEXASPIRE_LAMBDA { value[k] = in_register(in[j][k]); });
      unroll_both<height, bundle_size>([&](auto i, auto k) HEXASPIRE_LAMBDA {
        sum[i][k] = fused(Batch(entry[i]), value[k], sum[i][k]);
      });
    }
    unroll_both<height, bundle_size>([&](auto i, auto k)
                                         HEXASPIRE_LAMBDA { out[i][k] = sum[i][k]; });
  }

  int rows_ = 0, columns_ = 0;
  std::vector<int> heights_;
  std::vector<double> entries_;  ///< block by block, and within a block by columns
};

}  // namespace hexaspire::detail
