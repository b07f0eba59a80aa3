#pragma once

// Which harmonics the waves need. Spin and strong pulses pass a wave on to higher degrees, by about
// a fixed factor for each degree.

#include <algorithm>
#include <cmath>

#include "settings.hpp"

namespace hexaspire::driver {

/// The highest degree of a pulse that has an amplitude, or 0.
inline int pulse_degree(const Settings& settings) {
  int degree = 0;
  for (const relativity::Perturbation& pulse : settings.perturbations) {
    if (pulse.amplitude != 0) degree = std::max(degree, pulse.l);
  }
  return degree;
}

/// About the largest change that the pulses make in the metric from this radius outward.
inline double strength_beyond(const Settings& settings, double radius) {
  double sum = 0;
  for (const relativity::Perturbation& pulse : settings.perturbations) {
    const double own = std::abs(pulse.amplitude) * (pulse.m == 0 ? 0.5 : 0.75) * pulse.l;
    // The pulse starts as a rate. Its height then grows with its width, and falls as 1/r.
    const double near =
        std::max(1.0, 0.15 * pulse.l * pulse.resolved_width() / settings.black_hole.mass);
    sum += own * near * std::min(1.0, (pulse.center + pulse.width) / radius) *
           (pulse.is_ingoing ? 2 : 1);
  }
  return sum;
}

/// The factor by which the hole's own harmonics fall from one degree to the next, between two
/// radii. On a sphere Kerr's metric is singular at cos θ = i (r² − a²)/2ar, and on a spheroid at i
/// r/a.
inline double spin_falloff(const Settings& settings, double inner, double outer) {
  const double a = std::abs(settings.black_hole.spin) * settings.black_hole.mass;
  if (!settings.grid.follows_horizon || inner > settings.grid.inner_radius) return a / inner;
  return std::max(1.15 * a / (inner + std::hypot(inner, a)), a / outer);
}

/// The same factor for the products of the pulses. What they make near the hole travels outward.
inline double product_falloff(const Settings& settings, double inner) {
  const double strength = strength_beyond(settings, std::sqrt(inner * settings.grid.inner_radius));
  return std::min(0.85, std::pow(strength, 1.0 / std::max(2, pulse_degree(settings))));
}

/// The same factor for a wave, which the hole and the pulses both spread.
inline double wave_falloff(const Settings& settings, double inner, double outer) {
  return std::min(
      0.85, std::hypot(spin_falloff(settings, inner, outer), product_falloff(settings, inner)));
}

/// The error, as a fraction of the strongest wave, that a degree leaves in the written modes when
/// it serves between two radii. A mode above the degree is lost whole. The others lose only what
/// would have come back to them from above it.
inline double truncation_error(const Settings& settings, double inner, double outer, int degree) {
  const int source = pulse_degree(settings), written = std::max(source, settings.extraction.l_max);
  const double first = settings.grid.inner_radius;
  const double here = wave_falloff(settings, inner, outer),
               most = wave_falloff(settings, first, 2 * first);
  if (degree < source) return 1;
  if (degree < written) return std::pow(most, degree + 1 - source);
  const double in_theta = std::pow(here, 2 * (degree + 1) - source - written);
  // Only products change m, and the nodes in φ take an order for one that is their number lower.
  const int k = settings.grid.symmetry.order;
  if (k == 0) return in_theta;
  return std::max(in_theta, std::pow(product_falloff(settings, inner),
                                     std::max(1, k * (2 * (degree / k) + 1) - source - written)));
}

}  // namespace hexaspire::driver
