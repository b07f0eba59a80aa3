#pragma once

#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

#include "hexaspire/core/error.hpp"
#include "hexaspire/sphere/frame.hpp"

namespace hexaspire::sphere {

/// Nodes on the unit sphere, with weights that sum to about 4π. A node may occur more than once,
/// as on the edges of blocks.
struct Quadrature {
  std::vector<Vec3<double>> directions;
  std::vector<double> weights;
  int exact_degree = -1;  ///< Harmonics up to this degree are known to be integrated exactly.

  std::size_t size() const { return directions.size(); }
};

/// A quadrature on [−1, 1], with ascending nodes.
struct LineRule {
  std::vector<double> nodes;
  std::vector<double> weights;
};

/// The n-point Gauss–Legendre rule, exact for polynomials of degree 2n − 1.
inline LineRule gauss_legendre_line(int n) {
  if (n < 1) throw InputError("a Gauss-Legendre rule cannot have ", n, " nodes; give at least 1");
  LineRule rule;
  for (int j = 0; j < n; ++j) {
    double x = -std::cos(std::numbers::pi * (j + 0.75) / (n + 0.5));
    double slope = 1;
    for (int newton_step = 0; newton_step < 6; ++newton_step) {
      double previous = 1, legendre = x;
      for (int k = 2; k <= n; ++k) {
        const double next = ((2 * k - 1) * x * legendre - (k - 1) * previous) / k;
        previous = legendre;
        legendre = next;
      }
      slope = n * (previous - x * legendre) / ((1 - x) * (1 + x));
      x -= legendre / slope;
    }
    rule.nodes.push_back(x);
    rule.weights.push_back(2 / ((1 - x) * (1 + x) * slope * slope));
  }
  return rule;
}

/// L + 1 Gauss–Legendre rings, north first, of 2L + 1 nodes each; φ runs fastest, from 0.
/// The product of any two harmonics with ℓ ≤ L is integrated exactly.
inline Quadrature gauss_legendre(int l_max) {
  const LineRule line = gauss_legendre_line(l_max + 1);
  const int around = 2 * l_max + 1;
  const double step = 2 * std::numbers::pi / around;
  Quadrature quadrature{{}, {}, 2 * l_max};
  for (int j = 0; j <= l_max; ++j) {
    for (int k = 0; k < around; ++k) {
      quadrature.directions.push_back(frame({std::acos(-line.nodes[j]), k * step}).radial);
      quadrature.weights.push_back(line.weights[j] * step);
    }
  }
  return quadrature;
}

/// Throws InputError unless there are nodes, each with a direction and a positive weight.
inline void validate(const Quadrature& quadrature) {
  if (quadrature.directions.empty() || quadrature.weights.size() != quadrature.size()) {
    throw InputError("a quadrature has ", quadrature.size(), " directions and ",
                     quadrature.weights.size(), " weights; give one weight for each direction");
  }
  for (std::size_t p = 0; p < quadrature.size(); ++p) {
    const double length = norm(quadrature.directions[p]), weight = quadrature.weights[p];
    if (!(length > 0 && weight > 0) || !std::isfinite(length * weight)) {
      throw InputError("quadrature node ", p, " has a direction of length ", length, " and weight ",
                       weight, "; give a unit vector and a positive weight");
    }
  }
}

}  // namespace hexaspire::sphere
