#pragma once

#include "hexaspire/core/system.hpp"
#include "hexaspire/core/turning.hpp"
#include "hexaspire/sbp/detail/polynomials.hpp"
#include "hexaspire/sphere/harmonic_grid.hpp"

namespace hexaspire::detail {

/// The weights of a harmonic grid's stored nodes in the value at any angles, for components along
/// (r̂, θ̂, φ̂). They are exact for the spin-weighted harmonics up to the grid's degree.
class AngularWeights {
 public:
  AngularWeights(const sphere::HarmonicGrid& grid, const sphere::Angles& at) {
    const std::vector<double>& x = grid.cosines();
    const std::vector<double> lagrange = sbp::detail::lagrange_weights(x, std::cos(at.theta));
    for (std::vector<double>& weights : weights_) weights.resize(grid.size());
    for (int j = 0; j < grid.azimuths(); ++j) {
      std::array<double, 2> fourier{1.0 / grid.azimuths(), 0};  // of the even and the odd orders
      for (int n = 1; n <= grid.orders(); ++n) {
        const int m = n * grid.symmetry().order;
        fourier[m % 2] += 2 * std::cos(m * (at.phi - grid.phi(j))) / grid.azimuths();
      }
      for (int i = 0; i <= grid.degree(); ++i) {
        const double sines = std::sin(at.theta) / std::sqrt((1 - x[i]) * (1 + x[i]));
        const bool mirrored = i >= grid.rings();
        const int position = j * grid.rings() + (mirrored ? grid.degree() - i : i);
        for (int odd = 0; odd < 2; ++odd) {
          const double weight = lagrange[i] * (fourier[odd] + sines * fourier[1 - odd]);
          weights_[2 * odd][position] += weight;
          weights_[2 * odd + 1][position] += mirrored ? -weight : weight;
        }
      }
    }
  }

  /// Those of one component, by position.
  const std::vector<double>& of(const Turning& turning, int c) const {
    return weights_[(turning.is_odd_at_poles(c, 0) ? 2 : 0) + (turning.mirror_sign(c) < 0 ? 1 : 0)];
  }

 private:
  std::array<std::vector<double>, 4> weights_;
};

/// The Cartesian value at any angles, from those along (r̂, θ̂, φ̂) at the stored nodes.
template <class Value>
Value interpolate_in_angle(const sphere::HarmonicGrid& grid, const Turning& turning,
                           const std::vector<Value>& values, const sphere::Angles& at) {
  const AngularWeights angular(grid, at);
  Value sum{};
  for (int c = 0; c < turning.size(); ++c) {
    const std::vector<double>& weights = angular.of(turning, c);
    double total = 0;
    for (std::size_t p = 0; p < weights.size(); ++p) total += weights[p] * components(values[p])[c];
    components(sum)[c] = total;
  }
  turning.turn(transposed(sphere::to_polar_axes(at)), components(sum).data());
  return sum;
}

}  // namespace hexaspire::detail
