#pragma once

// The narrow second derivative (b u′)′ with a variable coefficient b, for any line operator.
//
// It has the fully compatible form of Mattsson (2012), D₂(b) = D b D − H⁻¹ Σ_r L_rᵀ b L_r. The
// first term reaches twice as far as D, and does not see the mode that alternates in sign. The
// second is positive semidefinite for every b ≥ 0, and cancels the outer half of that stencil.

#include <cmath>
#include <span>
#include <vector>

#include "hexaspire/sbp/line.hpp"

namespace hexaspire::sbp {

namespace detail {

/// The weight of the i-th of 2p + 1 points in the difference of order p + 1 that starts at the
/// a-th.
inline double difference_weight(int p, int a, int i) {
  double weight = i < a ? 0 : 1;
  for (int k = 1; k <= i - a; ++k) weight *= -(p + 2.0 - k) / k;
  return weight;
}

/// Let d be the interior stencil of the first derivative, and Δ the p differences of order p + 1 on
/// its points. This is the one symmetric W for which d dᵀ + Δᵀ W Δ has no entry farther than p from
/// its diagonal.
inline Rows narrowing_form(const Operator& op) {
  const std::vector<double> d = pattern(op).interior;
  const int p = static_cast<int>(op.interior.size());
  const auto delta = [p](int a, int i) { return difference_weight(p, a, i); };
  Rows w(p, std::vector<double>(p));
  for (int a = 0; a < p; ++a) {
    for (int b = p - 1; b >= a; --b) {
      const int j = b + p + 1;
      double entry = d[a] * d[j];
      for (int k = 0; k <= a; ++k) {
        for (int l = b; l < p; ++l) entry += delta(k, a) * w[k][l] * delta(l, j);
      }
      w[a][b] = w[b][a] = -entry / delta(b, j);
    }
  }
  return w;
}

/// The rows of the L_r on those points: Cᵀ Δ, where W = C Cᵀ.
inline Rows narrowing_stencils(const Operator& op) {
  Rows w = narrowing_form(op);
  const int p = static_cast<int>(w.size());
  Rows stencils(p, std::vector<double>(2 * p + 1));
  for (int r = 0; r < p; ++r) {
    if (!(w[r][r] > 0)) {
      throw InputError("the interior stencil of ", op.name, " has no stable narrow second ",
                       "derivative. Use an operator with the standard centred stencil.");
    }
    for (int a = r; a < p; ++a) {
      for (int i = 0; i <= 2 * p; ++i)
        stencils[r][i] += w[r][a] / std::sqrt(w[r][r]) * difference_weight(p, a, i);
      for (int b = a; a > r && b < p; ++b) w[a][b] -= w[r][a] * w[r][b] / w[r][r];
    }
  }
  return stencils;
}

/// How many L_r a line has. Only finite differences have any.
inline int narrowing_rank(const Line& line) {
  const auto& op = line.finite_difference();
  return op ? static_cast<int>(op->interior.size()) : 0;
}

/// L_r, or −H⁻¹ L_rᵀ. A node has a row in L_r if the whole interior stencil fits around it.
inline BandMatrix narrowing_matrix(const Line& line, int r, bool adjoint) {
  const int n = line.points(), p = narrowing_rank(line);
  const auto stencil =
      r < p ? narrowing_stencils(*line.finite_difference())[r] : Rows::value_type{};
  if (line.is_ring() && r < p) {
    std::vector<double> weights = stencil;
    for (int k = 0; adjoint && k <= 2 * p; ++k) weights[k] = -stencil[2 * p - k];
    return wrapped(weights, n);
  }
  const auto entry = [&](int m, int i) { return m < p || m + p >= n ? 0 : stencil[i - m + p]; };
  BandMatrix matrix;
  for (int i = 0; i < n; ++i) {
    const int first = std::max(0, i - p);
    std::vector<double> row(std::min(n, i + p + 1) - first);
    for (int j = first; r < p && j < first + static_cast<int>(row.size()); ++j) {
      row[j - first] = adjoint ? -entry(j, i) / line.weights()[i] : entry(i, j);
    }
    matrix.push_row(first, row);
  }
  return matrix;
}

}  // namespace detail

/// D₂(b) = H⁻¹(−M + B b D), which approximates (b u′)′ at a mean spacing of 1, given b at each
/// node. M is symmetric, and M ≥ Dᵀ H b D for every b ≥ 0 (Mattsson 2012).
///
/// For finite differences of order 2p, it has order 2p on 2p + 1 points inside, and order p − 1 at
/// the boundary. For other operators it is D b D.
inline BandMatrix second_derivative_matrix(const Line& line, std::span<const double> b) {
  const std::size_t n = line.points();
  if (b.size() != n) {
    throw InputError("the coefficient has ", b.size(), " values, but ", line.name(), " has ", n,
                     " nodes. Give one value for each node.");
  }
  std::vector<std::array<BandMatrix, 2>> products{{line.derivative(), line.derivative()}};
  for (int r = 0; r < detail::narrowing_rank(line); ++r) {
    products.push_back(
        {detail::narrowing_matrix(line, r, true), detail::narrowing_matrix(line, r, false)});
  }
  BandMatrix matrix;
  for (std::size_t i = 0; i < n; ++i) {
    std::vector<double> row(n), size(n);
    for (const auto& [outer, inner] : products) {
      for (std::size_t m = outer.first(i); m < outer.first(i) + outer.row(i).size(); ++m) {
        for (std::size_t j = inner.first(m); j < inner.first(m) + inner.row(m).size(); ++j) {
          const double term = outer(i, m) * b[m] * inner(m, j);
          row[j] += term;
          size[j] += std::abs(term);
        }
      }
    }
    // Where the terms cancel, only round-off is left.
    for (std::size_t j = 0; j < n; ++j) row[j] = std::abs(row[j]) <= 1e-13 * size[j] ? 0 : row[j];
    matrix.push_row(0, row);
  }
  return matrix;
}

}  // namespace hexaspire::sbp
