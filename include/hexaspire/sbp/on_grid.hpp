#pragma once

// Puts an operator on a line of `points` points that lie `spacing` apart, with no mesh.

#include <algorithm>
#include <cmath>
#include <span>

#include "hexaspire/sbp/diagonal.hpp"
#include "hexaspire/sbp/dissipation.hpp"
#include "hexaspire/sbp/operator.hpp"
#include "hexaspire/sbp/periodic.hpp"
#include "hexaspire/sbp/second_derivative.hpp"
#include "hexaspire/sbp/stencil.hpp"
#include "hexaspire/sbp/upwind.hpp"

namespace hexaspire::sbp {

namespace detail {

inline double checked_spacing(double spacing) {
  if (!(spacing > 0) || std::isinf(spacing)) {
    throw InputError("The grid spacing is ", spacing, ", but must be positive and finite.");
  }
  return spacing;
}

inline Taps<double> taps(std::span<const double> row, std::ptrdiff_t first_offset, double scale) {
  Taps<double> result;
  for (std::ptrdiff_t k = 0; k < std::ssize(row); ++k)
    if (row[k] != 0) result.push_back({first_offset + k, scale * row[k]});
  if (result.empty()) result.push_back({0, 0.0});
  return result;
}

/// Stretches a matrix to `points` rows by repeating its middle row.
inline Stencil stretched(const BandMatrix& sample, std::size_t points, double scale) {
  require_countable(points);
  CompactRows<double> rows{points, sample.size() / 2, {}};
  for (std::size_t i = 0; i < sample.size(); ++i)
    rows.rows.push_back(taps(sample.row(i), sample.first(i) - i, scale));
  return Stencil(rows);
}

/// The size of a sample that fits and whose middle row lies outside both closures.
inline std::size_t sample_size(const Pattern& pattern, std::size_t points, std::size_t reach = 0) {
  return std::min(points, std::max(pattern.min_points(), 2 * reach) + 1);
}

inline Stencil bounded(const Pattern& pattern, std::size_t points, double scale) {
  return stretched(pattern.matrix(sample_size(pattern, points)), points, scale);
}

inline Stencil wrapped(std::span<const double> stencil, std::size_t points, double scale) {
  require_countable(points);
  if (points < stencil.size()) {
    throw InputError("This periodic stencil needs at least ", stencil.size(), " points, but got ",
                     points, ". Use more points or a lower order.");
  }
  const std::ptrdiff_t reach = std::ssize(stencil) / 2, n = points;
  CompactRows<double> rows{points, stencil.size() / 2, {}};
  for (std::ptrdiff_t k = 0; k <= 2 * reach; ++k) {
    const std::ptrdiff_t i = k <= reach ? k : n - 1 - 2 * reach + k;
    for (auto& tap : rows.rows.emplace_back(taps(stencil, -reach, scale)))
      tap.offset = (i + tap.offset + n) % n - i;
  }
  return Stencil(rows);
}

}  // namespace detail

inline Stencil derivative(const Operator& op, std::size_t points, double spacing) {
  return detail::bounded(detail::pattern(op), points, 1 / detail::checked_spacing(spacing));
}

template <SecondDerivative Op>
Stencil derivative(const Op& op, std::size_t points, double spacing) {
  return detail::bounded(detail::pattern(op), points,
                         std::pow(detail::checked_spacing(spacing), -2));
}

template <UpwindPair Op>
Stencil derivative(const Op& op, Bias bias, std::size_t points, double spacing) {
  return detail::bounded(detail::pattern(op, bias), points, 1 / detail::checked_spacing(spacing));
}

/// On a ring the period is points * spacing: the first point is not repeated at the end.
template <int P, int K>
Stencil derivative(Periodic<P, K> op, std::size_t points, double spacing) {
  return detail::wrapped(op.stencil, points, std::pow(detail::checked_spacing(spacing), -K));
}

inline Stencil dissipation(const Operator& op, const Dissipation& term, std::size_t points,
                           double spacing) {
  const std::size_t q = detail::difference_order(op.interior_order, term);
  const auto sample =
      dissipation_matrix(op, term, detail::sample_size(detail::pattern(op), points, q));
  return detail::stretched(sample, points, term.scale(detail::checked_spacing(spacing)));
}

template <int P, int K>
Stencil dissipation(Periodic<P, K>, const Dissipation& term, std::size_t points, double spacing) {
  const std::size_t q = detail::difference_order(P, term);
  const auto sample = detail::damping(q, term.strength, std::vector<double>(2 * q + 1, 1.0));
  return detail::wrapped(sample.row(q), points, term.scale(detail::checked_spacing(spacing)));
}

}  // namespace hexaspire::sbp
