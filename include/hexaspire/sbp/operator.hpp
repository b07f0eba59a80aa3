#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "hexaspire/core/error.hpp"
#include "hexaspire/sbp/band_matrix.hpp"
#include "hexaspire/sbp/concepts.hpp"

namespace hexaspire::sbp {

/// The penalty that joins two blocks.
enum class Coupling { upwind, conservative };

/// Any first derivative as a run-time value.
struct Operator {
  std::string name;
  int interior_order;
  int boundary_order;
  std::vector<double> interior;
  std::vector<double> weights;
  std::vector<std::vector<double>> closure;

  template <FirstDerivative Op>
  Operator(const Op& op)
      : name(op.name),
        interior_order(op.interior_order),
        boundary_order(op.boundary_order),
        interior(std::begin(op.interior), std::end(op.interior)),
        weights(std::begin(op.weights), std::end(op.weights)) {
    for (const auto& row : op.closure) closure.emplace_back(std::begin(row), std::end(row));
  }

  std::size_t min_points() const { return 2 * closure.size(); }

  /// The largest |eigenvalue| times h of advection at unit speed on a ring of 101 points.
  double spectral_radius(Coupling coupling = Coupling::upwind) const;
};

namespace detail {

inline void require_points(const Operator& op, std::size_t points) {
  if (points < op.min_points()) {
    throw InputError(op.name, " needs at least ", op.min_points(), " points, but got ", points,
                     ". Use more points or an operator of lower order.");
  }
}

}  // namespace detail

/// The diagonal of H at h = 1.
inline std::vector<double> norm_weights(const Operator& op, std::size_t points) {
  detail::require_points(op, points);
  std::vector<double> weights(points, 1.0);
  std::copy(op.weights.begin(), op.weights.end(), weights.begin());
  std::copy(op.weights.begin(), op.weights.end(), weights.rbegin());
  return weights;
}

/// D at h = 1.
inline BandMatrix derivative_matrix(const Operator& op, std::size_t points) {
  detail::require_points(op, points);
  const std::size_t p = op.interior.size(), r = op.closure.size();
  std::vector<double> inside(2 * p + 1);
  for (std::size_t k = 1; k <= p; ++k) {
    inside[p + k] = op.interior[k - 1];
    inside[p - k] = -op.interior[k - 1];
  }
  BandMatrix matrix;
  for (const auto& row : op.closure) matrix.push_row(0, row);
  for (std::size_t i = r; i + r < points; ++i) matrix.push_row(i - p, inside);
  for (std::size_t i = r; i-- > 0;) {
    std::vector<double> row(op.closure[i].rbegin(), op.closure[i].rend());
    for (double& x : row) x = 0 - x;
    matrix.push_row(points - row.size(), row);
  }
  return matrix;
}

// Gelfand's formula, rho = lim |L^k|^(1/k), with k doubled by squaring.
inline double Operator::spectral_radius(Coupling coupling) const {
  const std::size_t n = std::max<std::size_t>(101, min_points());
  const BandMatrix d = derivative_matrix(*this, n);
  std::vector<double> l(n * n);
  for (std::size_t i = 0; i < n * n; ++i) l[i] = -d(i / n, i % n);
  const double delta = coupling == Coupling::upwind ? 0 : -0.5;
  l[0] -= (1 + delta) / weights[0];
  l[n - 1] += (1 + delta) / weights[0];
  l[n * n - 1] -= delta / weights[0];
  l[n * n - n] += delta / weights[0];
  double log_radius = 0;
  for (int doublings = 0; doublings < 30; ++doublings) {
    double norm = 0;
    for (const double x : l) norm = std::max(norm, std::abs(x));
    log_radius += std::ldexp(std::log(norm), -doublings);
    for (double& x : l) x = std::abs(x) < 1e-100 * norm ? 0 : x / norm;
    std::vector<double> square(n * n);
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t k = 0; k < n; ++k)
        for (std::size_t j = 0; j < n; ++j) square[i * n + j] += l[i * n + k] * l[k * n + j];
    l.swap(square);
  }
  return std::exp(log_radius);
}

}  // namespace hexaspire::sbp
