#pragma once

#include <cmath>
#include <vector>

#include "hexaspire/sbp/operator.hpp"

namespace hexaspire::sbp {

/// With interior order 2p, strength eps, and Delta_q the undivided q-th differences:
enum class DissipationKind {
  scaled,        ///< -(eps / h) 4^-p H^-1 Delta_p^T Delta_p
  unscaled,      ///< the same without 1 / h (Mattsson, Svard and Nordstrom)
  kreiss_oliger  ///< -(eps / h) 4^-(p+1) H^-1 Delta_(p+1)^T Delta_(p+1)
};

/// A term that damps grid-scale noise and is negative semidefinite in the operator's norm.
struct Dissipation {
  double strength = 0.2;
  DissipationKind kind = DissipationKind::scaled;

  /// What the matrix at h = 1 is multiplied by on a grid of this spacing.
  double scale(double spacing) const { return kind == DissipationKind::unscaled ? 1 : 1 / spacing; }
};

/// The dissipation at h = 1.
inline BandMatrix dissipation_matrix(const Operator& op, const Dissipation& dissipation,
                                     std::size_t points) {
  const auto weights = norm_weights(op, points);
  const std::size_t q =
      op.interior_order / 2 + (dissipation.kind == DissipationKind::kreiss_oliger);
  std::vector<double> difference(q + 1, 1.0);
  for (std::size_t k = 1; k <= q; ++k) difference[k] = -difference[k - 1] * (q + 1 - k) / k;
  BandMatrix matrix;
  for (std::size_t i = 0; i < points; ++i) {
    const std::size_t first = i > q ? i - q : 0;
    std::vector<double> row(std::min(i + q + 1, points) - first);
    for (std::size_t m = first; m <= i && m + q < points; ++m)
      for (std::size_t k = 0; k <= q; ++k) row[m + k - first] += difference[i - m] * difference[k];
    for (double& x : row) x *= -dissipation.strength / std::pow(4.0, q) / weights[i];
    matrix.push_row(first, row);
  }
  return matrix;
}

}  // namespace hexaspire::sbp
