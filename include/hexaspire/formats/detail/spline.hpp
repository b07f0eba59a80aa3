#pragma once

// Waveform catalogues store only the points through which a spline passes.

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "hexaspire/core/standard.hpp"

namespace hexaspire::io::detail {

/// The spline of odd degree through points with rising x, with the not-a-knot condition at its
/// ends. That is what FITPACK gives without smoothing.
class Spline {
 public:
  static constexpr std::size_t max_degree = 5;

  /// Needs two points. The degree is lowered if it is even, or if the points are too few for it.
  Spline(const std::vector<double>& x, std::vector<double> y, std::size_t degree)
      : degree_((std::clamp<std::size_t>(std::min(degree, x.size() - 1), 1, max_degree) - 1) | 1),
        coefficients_(std::move(y)) {
    const std::size_t n = x.size(), k = degree_;
    knots_.assign(k + 1, x.front());
    for (std::size_t i = (k + 1) / 2; i + (k + 1) / 2 < n; ++i) knots_.push_back(x[i]);
    knots_.insert(knots_.end(), k + 1, x.back());

    // The collocation matrix is banded and totally positive, so elimination needs no pivoting.
    std::vector<Row> rows;
    for (std::size_t i = 0; i < n; ++i) {
      Row row = basis(x[i]);
      for (std::size_t j = row.first; j < i; ++j) {
        const Row& pivot = rows[j];
        const double factor = row.at(j) / pivot.values[j - pivot.first];
        for (std::size_t c = j; c <= pivot.first + k; ++c) {
          row.at(c) -= factor * pivot.values[c - pivot.first];
        }
        coefficients_[i] -= factor * coefficients_[j];
      }
      rows.push_back(row);
    }
    for (std::size_t i = n; i-- > 0;) {
      for (std::size_t c = i + 1; c <= rows[i].first + k; ++c) {
        coefficients_[i] -= rows[i].at(c) * coefficients_[c];
      }
      coefficients_[i] /= rows[i].at(i);
    }
  }

  double operator()(double x) const {
    const Row row = basis(x);
    double sum = 0;
    for (std::size_t j = 0; j <= degree_; ++j) sum += row.values[j] * coefficients_[row.first + j];
    return sum;
  }

 private:
  /// The B-splines that do not vanish at one point.
  struct Row {
    std::size_t first;
    std::array<double, max_degree + 1> values;
    double& at(std::size_t column) { return values[column - first]; }
  };

  /// The recurrence of Cox and de Boor.
  Row basis(double x) const {
    const auto above =
        std::upper_bound(knots_.begin() + degree_ + 1, knots_.end() - degree_ - 1, x);
    const std::size_t span = above - knots_.begin() - 1;
    Row row{span - degree_, {1}};
    for (std::size_t order = 1; order <= degree_; ++order) {
      double carried = 0;
      for (std::size_t j = 0; j < order; ++j) {
        const double left = knots_[span + 1 + j - order], right = knots_[span + 1 + j];
        const double share = row.values[j] / (right - left);
        row.values[j] = carried + (right - x) * share;
        carried = (x - left) * share;
      }
      row.values[order] = carried;
    }
    return row;
  }

  std::size_t degree_;
  std::vector<double> knots_, coefficients_;
};

}  // namespace hexaspire::io::detail
