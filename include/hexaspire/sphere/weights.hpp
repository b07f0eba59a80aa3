#pragma once

// Turns rough weights into solid angles.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "hexaspire/sphere/detail/transform.hpp"
#include "hexaspire/sphere/detail/unfold.hpp"

namespace hexaspire::sphere {

namespace detail {

inline double real_product(const Modes& a, const Modes& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += times(conj(a.data()[k]), b.data()[k]).real();
  return sum;
}

/// The factors Σ c_ℓm Y_ℓm that make the weights integrate all harmonics up to this degree, if
/// conjugate gradients find them. They solve G c = √(4π) e₀₀, where G is the Gram matrix.
inline std::optional<std::vector<Complex>> weight_factors(const Quadrature& whole, int degree) {
  const Transform transform(whole, 0, degree);
  Modes solution(degree), residual(degree);
  residual(0, 0) = std::sqrt(4 * std::numbers::pi);
  Modes direction = residual;
  const double start = real_product(residual, residual);
  double square = start;
  for (int iteration = 0; iteration < 100 && square > 1e-29 * start; ++iteration) {
    const Modes image = transform.gram_product(direction);
    const double step = square / real_product(direction, image);
    for (std::size_t k = 0; k < solution.size(); ++k) {
      solution.data()[k] += step * direction.data()[k];
      residual.data()[k] -= step * image.data()[k];
    }
    const double previous = std::exchange(square, real_product(residual, residual));
    if (!is_finite(square) || square > 100 * start) return std::nullopt;
    for (std::size_t k = 0; k < solution.size(); ++k) {
      direction.data()[k] = residual.data()[k] + square / previous * direction.data()[k];
    }
  }
  if (square > 1e-29 * start) return std::nullopt;
  return transform.synthesize(solution);
}

}  // namespace detail

/// The largest mean of a harmonic with 1 ≤ ℓ ≤ l_max, in units of Y₀₀. Exact weights give zero.
inline double weight_error(const Quadrature& quadrature, int l_max) {
  const Quadrature whole = detail::unfolded(quadrature);
  const Modes sums =
      detail::Transform(whole, 0, l_max).integrate<double>(std::vector<double>(whole.size(), 1.0));
  double largest = 0;
  for (std::size_t k = 1; k < sums.size(); ++k) largest = std::max(largest, abs(sums.data()[k]));
  return largest / sums(0, 0).real();
}

/// Weights with a larger error than this are not solid angles at all, and projectors correct them.
inline constexpr double fair_weight_error = 0.02;

/// Leaves a quadrature as it is if it finds the means of the harmonics with ℓ ≤ 4 to within the
/// tolerance. Otherwise it multiplies the weights by the smooth function that makes them exact to
/// as high a degree as the nodes allow, up to `most`. So they may lack sin θ, or all be equal.
inline Quadrature with_corrected_weights(Quadrature quadrature, double tolerance = 1e-12,
                                         int most = 32) {
  validate(quadrature);
  if (quadrature.exact_degree >= 2) return quadrature;
  const Quadrature whole = detail::unfolded(quadrature);
  if (weight_error(whole, 4) <= tolerance) return quadrature;
  for (const int degree : {32, 24, 20, 16, 14, 12, 10, 8, 6, 4, 2}) {
    if (degree > most || Modes::index(degree, degree) >= whole.size()) continue;
    const auto factors = detail::weight_factors(whole, degree);
    if (!factors) continue;
    std::vector<double> weights = quadrature.weights;
    for (std::size_t p = 0; p < weights.size(); ++p) weights[p] *= (*factors)[p].real();
    if (*std::min_element(weights.begin(), weights.end()) < 0) continue;
    quadrature.weights = std::move(weights);
    quadrature.exact_degree = degree;
    break;
  }
  return quadrature;
}

/// The tolerance to which projectors correct weights. Nodes on rings of latitude are corrected in
/// full: their usual weights sin θ Δθ Δφ are of second order only, and exact ones are near.
inline double projector_weight_tolerance(const Quadrature& quadrature) {
  std::set<long long> rings;
  for (const Vec3<double>& n : quadrature.directions) rings.insert(std::llround(1e9 * n[2]));
  const bool has_rings =
      double(rings.size()) <= 1.5 * std::sqrt(double(quadrature.size())) && quadrature.size() > 100;
  return has_rings ? 1e-12 : fair_weight_error;
}

}  // namespace hexaspire::sphere
