#pragma once

#include "hexaspire/evolve/detail/kernels/small_matrix.hpp"
#include "hexaspire/sphere/harmonic_grid.hpp"

namespace hexaspire::detail {

/// Real Fourier sums in φ, on arrays of 2M + 1 rows of batches. The rows are azimuths, or else
/// coefficients: those of cos(n k φ) in row n ≤ M, and those of sin(n k φ) in row M + n. Even and
/// odd parts are summed apart, which halves the products. Input and output may be one array.
class Fourier {
 public:
  /// `length` is the batches in a row.
  Fourier(const sphere::HarmonicGrid& grid, int length) : orders_(grid.orders()), length_(length) {
    const int m = orders_, count = grid.azimuths(), step = grid.symmetry().order;
    const auto angle = [&](int n, int j) { return 2 * std::numbers::pi * (n * j % count) / count; };
    const auto cosine = [&](int n, int j) { return std::cos(angle(n, j)); };
    const auto sine = [&](int n, int j) { return std::sin(angle(n + 1, j + 1)); };
    to_cosines_ = {m + 1, m + 1,
                   [&](int n, int j) { return (n == 0 ? 1.0 : 2.0) / count * cosine(n, j); }};
    to_sines_ = {m, m, [&](int n, int j) { return 2.0 / count * sine(n, j); }};
    from_cosines_ = {m + 1, m + 1, cosine};
    from_sines_ = {m, m, sine};
    slope_of_sines_ = {m + 1, m, [&](int j, int n) { return (n + 1) * step * cosine(n + 1, j); }};
    slope_of_cosines_ = {m, m, [&](int j, int n) { return -(n + 1) * step * sine(n, j); }};
  }

  /// From values to coefficients. It also gives the values' ∂_φ, unless `slopes` is null.
  void analyse(const Batch* values, Batch* coefficients, Batch* slopes = nullptr) const {
    const int m = orders_;
    Bundle in[most_rows], out[most_rows];
    for (int first = 0; first < length_; first += bundle_size) {
      const Columns at = columns(first);
      across_bundle([&](auto k) HEXASPIRE_LAMBDA { in[0][k] = values[at[k]]; });
      for (int j = 1; j <= m; ++j) {
        const Batch *east = values + j * length_, *west = values + (2 * m + 1 - j) * length_;
        across_bundle([&](auto k) HEXASPIRE_LAMBDA {
          const Batch a = east[at[k]], b = west[at[k]];
          in[j][k] = a + b;
          in[m + j][k] = a - b;
        });
      }
      to_cosines_.apply(in, out);
      to_sines_.apply(in + m + 1, out + m + 1);
      for (int n = 0; n <= 2 * m; ++n) {
        across_bundle([&](auto k)
                          HEXASPIRE_LAMBDA { coefficients[n * length_ + at[k]] = out[n][k]; });
      }
      if (slopes == nullptr) continue;
      slope_of_sines_.apply(out + m + 1, in);
      slope_of_cosines_.apply(out + 1, in + m + 1);
      join(in, at, slopes);
    }
  }

  /// From coefficients to values.
  void synthesise(Batch* array) const {
    Bundle in[most_rows], out[most_rows];
    for (int first = 0; first < length_; first += bundle_size) {
      const Columns at = columns(first);
      for (int n = 0; n <= 2 * orders_; ++n) {
        across_bundle([&](auto k) HEXASPIRE_LAMBDA { in[n][k] = array[n * length_ + at[k]]; });
      }
      from_cosines_.apply(in, out);
      from_sines_.apply(in + orders_ + 1, out + orders_ + 1);
      join(out, at, array);
    }
  }

 private:
  static constexpr int most_rows = 2 * sphere::Harmonics::highest_degree + 1;
  using Columns = std::array<std::ptrdiff_t, bundle_size>;

  /// The last bundle repeats the last column.
  HEXASPIRE_INLINE Columns columns(int first) const {
    Columns at;
    across_bundle(
        [&](auto k) HEXASPIRE_LAMBDA { at[k] = std::min<std::ptrdiff_t>(first + k, length_ - 1); });
    return at;
  }

  /// The values from their parts that are even and odd in φ.
  HEXASPIRE_INLINE void join(const Bundle* parts, const Columns& at, Batch* values) const {
    const int m = orders_;
    across_bundle([&](auto k) HEXASPIRE_LAMBDA { values[at[k]] = parts[0][k]; });
    for (int j = 1; j <= m; ++j) {
      Batch *east = values + j * length_, *west = values + (2 * m + 1 - j) * length_;
      across_bundle([&](auto k) HEXASPIRE_LAMBDA {
        const Batch even = parts[j][k], odd = parts[m + j][k];
        east[at[k]] = even + odd;
        west[at[k]] = even - odd;
      });
    }
  }

  int orders_;
  std::ptrdiff_t length_;
  SmallMatrix to_cosines_, to_sines_, from_cosines_, from_sines_;
  SmallMatrix slope_of_sines_, slope_of_cosines_;
};

}  // namespace hexaspire::detail
