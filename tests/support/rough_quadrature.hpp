#pragma once

#include <cmath>
#include <numbers>

#include "hexaspire/sphere/quadrature.hpp"

namespace hexaspire::testing {

/// The trapezoidal rule on a cubed sphere of 6n² nodes: only of second order, with nodes repeated
/// on the edges and, for odd n, on the axis.
inline sphere::Quadrature rough_quadrature(int n) {
  const double h = std::numbers::pi / 2 / (n - 1);
  const auto share = [n](int i) { return i == 0 || i == n - 1 ? 0.5 : 1.0; };
  sphere::Quadrature quadrature;
  for (int face = 0; face < 6; ++face) {
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        const double a = std::tan((i - 0.5 * (n - 1)) * h), b = std::tan((j - 0.5 * (n - 1)) * h);
        Vec3<double> x{};
        x[face % 3] = face < 3 ? 1 : -1;
        x[(face + 1) % 3] = a;
        x[(face + 2) % 3] = b;
        quadrature.directions.push_back(x / norm(x));
        quadrature.weights.push_back(share(i) * share(j) * h * h * (1 + a * a) * (1 + b * b) /
                                     std::pow(norm(x), 3));
      }
    }
  }
  return quadrature;
}

}  // namespace hexaspire::testing
