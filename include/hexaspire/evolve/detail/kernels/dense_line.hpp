#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "hexaspire/evolve/detail/kernels/planes.hpp"
#include "hexaspire/sbp/band_matrix.hpp"

namespace hexaspire::detail {

/// The full matrix of a spectral element on one plane, at the savings that `Element` has: a filter
/// has rank one, and a derivative turns even parts into odd ones and odd into even.
class DenseLine {
 public:
  /// Nothing, unless the matrix is one of those two.
  static std::optional<DenseLine> of(const sbp::BandMatrix& matrix) {
    const int n = static_cast<int>(matrix.size());
    if (n < 6 || n > 2 * longest_half || std::ssize(matrix.row(0)) < n || matrix(0, 0) == 0)
      return std::nullopt;
    const auto holds = [&](const auto& entry) {
      for (int k = 0; k < n * n; ++k) {
        if (std::abs(matrix(k / n, k % n) - entry(k / n, k % n)) > 1e-14 * std::abs(matrix(0, 0)))
          return false;
      }
      return true;
    };
    DenseLine line;
    line.points_ = n;
    if (holds([&](int i, int j) { return matrix(i, 0) * matrix(0, j) / matrix(0, 0); })) {
      for (int j = 0; j < n; ++j)
        line.weights_.push_back({matrix(j, 0), matrix(0, j) / matrix(0, 0)});
      line.has_rank_one_ = true;
      return line;
    }
    if (!holds([&](int i, int j) { return -matrix(n - 1 - i, n - 1 - j); })) return std::nullopt;
    for (int i = 0; 2 * i < n; ++i) {
      for (int j = 0; 2 * j < n; ++j) {
        const double share = 2 * j + 1 == n ? 0.25 : 0.5, near = matrix(i, j),
                     far = matrix(i, n - 1 - j);
        line.weights_.push_back({share * (near + far), share * (near - far)});
      }
    }
    return line;
  }

  /// On `count` lines that lie `beside` positions apart, whose points lie `along` apart.
  template <int count>
  HEXASPIRE_INLINE void apply(Plane<const Batch> in, Plane<> out, std::ptrdiff_t along,
                              std::ptrdiff_t beside, bool adds) const {
    const auto put = [&](int i, auto n, const Batch& value) HEXASPIRE_LAMBDA {
      Batch& to = out[i * along + n * beside];
      to = adds ? to + value : value;
    };
    const auto each = [](const auto& visit) HEXASPIRE_LAMBDA { unroll<count>(visit); };
    const std::array<double, 2>* weight = weights_.data();
    const int points = points_, half = (points + 1) / 2;
    Batch parts[longest_half][2][count], sum[2][count];
    if (has_rank_one_) {
      each([&](auto n) HEXASPIRE_LAMBDA { sum[0][n] = Batch(0.0); });
      for (int j = 0; j < points; ++j)
        each([&](auto n) HEXASPIRE_LAMBDA {
          sum[0][n] = fused(Batch(weight[j][1]), in[j * along + n * beside], sum[0][n]);
        });
      for (int i = 0; i < points; ++i)
        each([&](auto n) HEXASPIRE_LAMBDA { put(i, n, weight[i][0] * sum[0][n]); });
      return;
    }
    for (int j = 0; j < half; ++j) {
      each([&](auto n) HEXASPIRE_LAMBDA {
        const Batch a = in[j * along + n * beside], b = in[(points - 1 - j) * along + n * beside];
        parts[j][0][n] = a + b;
        parts[j][1][n] = a - b;
      });
    }
    for (int i = 0; i < half; ++i) {
      each([&](auto n) HEXASPIRE_LAMBDA { sum[0][n] = sum[1][n] = Batch(0.0); });
      for (int j = 0; j < half; ++j, ++weight) {
        const Batch even((*weight)[0]), odd((*weight)[1]);
        each([&](auto n) HEXASPIRE_LAMBDA {
          sum[0][n] = fused(even, parts[j][0][n], sum[0][n]);
          sum[1][n] = fused(odd, parts[j][1][n], sum[1][n]);
        });
      }
      each([&](auto n) HEXASPIRE_LAMBDA { put(i, n, sum[1][n] + sum[0][n]); });
      if (2 * i + 1 < points)
        each([&](auto n) HEXASPIRE_LAMBDA { put(points - 1 - i, n, sum[1][n] - sum[0][n]); });
    }
  }

 private:
  static constexpr int longest_half = 24;

  int points_ = 0;
  bool has_rank_one_ = false;
  /// The column and the row whose product it is, or else the entries for the even and the odd part.
  std::vector<std::array<double, 2>> weights_;
};

}  // namespace hexaspire::detail
