#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hexaspire/core/standard.hpp"

namespace hexaspire::sbp::detail {

/// The largest |eigenvalue| of an n × n matrix, stored by rows. This is Gelfand's formula,
/// ρ = lim |L^k|^(1/k), with k doubled by squaring.
inline double spectral_radius(std::vector<double> l, std::size_t n) {
  double log_radius = 0;
  for (int doublings = 0; doublings < 30; ++doublings) {
    double norm = 0;
    for (const double x : l) norm = std::max(norm, std::abs(x));
    if (norm == 0) return 0;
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

}  // namespace hexaspire::sbp::detail
