#pragma once

// Polynomials on arbitrary nodes.

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "hexaspire/core/standard.hpp"

namespace hexaspire::sbp::detail {

struct LegendreValue {
  double value, slope;
};

/// P_k(x) and its derivative.
inline LegendreValue legendre(int degree, double x) {
  LegendreValue before{0, 0}, now{1, 0};
  for (int k = 1; k <= degree; ++k) {
    const LegendreValue next{((2 * k - 1) * x * now.value - (k - 1) * before.value) / k,
                             before.slope + (2 * k - 1) * now.value};
    before = now;
    now = next;
  }
  return now;
}

/// 1/Π_(k≠j) (x_j − x_k), up to a common factor. They are also the weights of the highest divided
/// difference on these nodes, which annihilates every polynomial of lower degree.
inline std::vector<double> barycentric_weights(std::span<const double> nodes) {
  const double scale = 4 / (nodes.back() - nodes.front());  // keeps long products near 1
  std::vector<double> weights(nodes.size(), 1.0);
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      if (k != j) weights[j] /= scale * (nodes[j] - nodes[k]);
    }
  }
  return weights;
}

/// The Lagrange polynomials of the nodes, at x.
inline std::vector<double> lagrange_weights(std::span<const double> nodes, double x) {
  std::vector<double> weights(nodes.size(), 1.0);
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      if (k != j) weights[j] *= (x - nodes[k]) / (nodes[j] - nodes[k]);
    }
  }
  return weights;
}

}  // namespace hexaspire::sbp::detail
