#pragma once

#include <algorithm>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "hexaspire/core/error.hpp"
#include "hexaspire/sbp/band_matrix.hpp"

namespace hexaspire::sbp::detail {

using Rows = std::vector<std::vector<double>>;

template <class Range>
std::vector<double> to_vector(const Range& values) {
  return std::vector<double>(std::begin(values), std::end(values));
}

template <class Range>
Rows to_rows(const Range& rows) {
  Rows result;
  result.reserve(std::size(rows));
  for (const auto& row : rows) result.push_back(to_vector(row));
  return result;
}

inline std::vector<double> reversed(std::vector<double> values) {
  std::reverse(values.begin(), values.end());
  return values;
}

inline std::vector<double> negated(std::vector<double> values) {
  for (double& x : values) x = 0 - x;  // not -x, which would make -0
  return values;
}

inline Rows negated(Rows rows) {
  for (auto& row : rows) row = negated(std::move(row));
  return rows;
}

/// Catches a negative count, which arrives as a huge one.
inline void require_countable(std::size_t points) {
  if (static_cast<std::ptrdiff_t>(points) < 0) {
    throw InputError("The number of points is ", static_cast<std::ptrdiff_t>(points),
                     ", but must be positive.");
  }
}

/// What every kind of table comes down to: two closures and one row that repeats between them.
struct Pattern {
  std::string name;
  Rows left;  ///< the first rows, each from the first column
  std::vector<double> interior;
  std::size_t diagonal;  ///< the place of the diagonal in `interior`
  Rows right;            ///< the last rows, with rows and columns counted from the end

  std::size_t min_points() const {
    std::size_t points = left.size() + right.size();
    for (const auto& row : left) points = std::max(points, row.size());
    for (const auto& row : right) points = std::max(points, row.size());
    return points;
  }

  void require_fit(std::size_t points) const {
    if (left.empty() || left.size() != right.size() || diagonal >= interior.size()) {
      throw InputError("The table of ", name, " is incomplete. It needs closures of equal height ",
                       "at both ends, and an interior stencil that covers the diagonal.");
    }
    const std::size_t reach = std::max(diagonal, interior.size() - 1 - diagonal);
    if (left.size() < reach) {
      throw InputError("The table of ", name, " has ", left.size(), " closure rows, but its ",
                       "stencil reaches ", reach, " points out. Give at least as many rows.");
    }
    require_countable(points);
    if (points < min_points()) {
      throw InputError(name, " needs at least ", min_points(), " points, but got ", points,
                       ". Use more points or an operator of lower order.");
    }
  }

  BandMatrix matrix(std::size_t points) const {
    require_fit(points);
    BandMatrix result;
    for (const auto& row : left) result.push_row(0, row);
    for (std::size_t i = left.size(); i + right.size() < points; ++i)
      result.push_row(i - diagonal, interior);
    for (auto row = right.rbegin(); row != right.rend(); ++row)
      result.push_row(points - row->size(), reversed(*row));
    return result;
  }

  std::vector<double> norm(const std::vector<double>& leading, std::size_t points) const {
    require_fit(points);
    if (leading.size() > left.size()) {
      throw InputError("The table of ", name, " has ", leading.size(), " weights but only ",
                       left.size(), " closure rows. Give a row for each weight.");
    }
    std::vector<double> weights(points, 1.0);
    std::copy(leading.begin(), leading.end(), weights.begin());
    std::copy(leading.begin(), leading.end(), weights.rbegin());
    return weights;
  }
};

}  // namespace hexaspire::sbp::detail
