#pragma once

// Gravitational quasinormal modes of a Schwarzschild black hole, by Leaver's continued fraction
// (Proc. R. Soc. Lond. A 402, 285). Both parities have the same spectrum.

#include <algorithm>
#include <cmath>
#include <complex>
#include <optional>
#include <vector>

#include "hexaspire/core/error.hpp"

namespace hexaspire::relativity {

/// Beyond this, round-off spoils the continued fraction for overtones.
inline constexpr int max_quasinormal_l = 64;

namespace detail {

/// Zero where α_k a_{k+1} + β_k a_k + γ_k a_{k−1} = 0 has a minimal solution. The fraction is
/// inverted n times, which leaves its roots in place. Here M = 1, and ρ = −2iω.
inline std::complex<double> leaver_condition(std::complex<double> omega, int l, int n, int depth) {
  const std::complex<double> rho = std::complex<double>(0, -2) * omega;
  const auto alpha = [&](double k) { return (k + 1) * (k + 1 + 2.0 * rho); };
  const auto beta = [&](double k) {
    return 3 - l * (l + 1.0) - 2 * k * (k + 1) - rho * (8 * k + 4 + 8.0 * rho);
  };
  const auto gamma = [&](double k) { return (k + 2.0 * rho) * (k + 2.0 * rho) - 4.0; };
  // a_{k+1}/a_k from its asymptotic series downward, and a_{k−1}/a_k from zero upward.
  std::complex<double> above =
      1.0 - std::sqrt(2.0 * rho / double(depth)) + (2.0 * rho - 0.75) / double(depth);
  for (int k = depth; k > n; --k) above = -gamma(k) / (beta(k) + alpha(k) * above);
  std::complex<double> below = 0;
  for (int k = 0; k < n; ++k) below = -alpha(k) / (beta(k) + gamma(k) * below);
  return beta(n) + alpha(n) * above + gamma(n) * below;
}

/// The secant method. The fraction converges as exp(−4 Re √(2ρ k)), slowly near the imaginary axis.
inline std::optional<std::complex<double>> leaver_root(std::complex<double> guess, int l, int n) {
  const auto condition = [&](std::complex<double> omega) {
    const double rate = std::sqrt(std::complex<double>(0, -4) * omega).real();
    const double depth = std::min(100 / (rate * rate), 2e5) + 100 + 20 * n + 4 * l;
    // Round-off is least if the two recurrences meet near here.
    return leaver_condition(omega, l, n + (l - 2) * 3 / 16, static_cast<int>(depth));
  };
  std::complex<double> previous = guess + 1e-4, omega = guess;
  std::complex<double> previous_value = condition(previous);
  for (int iteration = 0; iteration < 40; ++iteration) {
    const std::complex<double> value = condition(omega);
    std::complex<double> step = value * (previous - omega) / (value - previous_value);
    if (std::abs(step) > 0.03) step *= 0.03 / std::abs(step);
    previous = omega;
    previous_value = value;
    omega += step;
    if (!(std::abs(omega - guess) < 0.2)) return {};
    omega.real(std::abs(omega.real()));
    if (std::abs(step) < 1e-10 * std::abs(omega)) return omega;
  }
  return {};
}

}  // namespace detail

/// The frequencies of overtones 0 to `count` − 1, for time dependence exp(−iωt) and Re ω ≥ 0.
inline std::vector<std::complex<double>> quasinormal_frequencies(int l, int count,
                                                                 double mass = 1) {
  if (l < 2 || l > max_quasinormal_l || count < 0 || count > 1000 ||
      !(mass > 0 && std::isfinite(mass))) {
    throw InputError("no quasinormal modes for l = ", l, ", ", count, " overtones and mass ", mass,
                     "; l must be from 2 to ", max_quasinormal_l,
                     ", the count at most 1000 and the mass positive");
  }
  // The light ring gives the first guess, and each root is extrapolated to the next.
  const double light_ring = 1 / std::sqrt(27.0);
  std::complex<double> guess(light_ring * (l + 0.5 - 1.3 / (l + 0.5)), -0.5 * light_ring);
  const std::complex<double> special(0, -(l - 1.0) * l * (l + 1.0) * (l + 2.0) / 12);
  std::vector<std::complex<double>> roots;
  for (int n = 0; n < count; ++n) {
    // The sequence meets the imaginary axis at the algebraically special frequency, where the
    // fraction has no limit.
    const std::optional<std::complex<double>> root =
        std::abs(guess - special) < 0.1 ? special : detail::leaver_root(guess, l, n);
    if (!root) throw RunError("Leaver's method does not converge for l = ", l, ", n = ", n);
    const std::complex<double> step =
        n == 0 ? std::complex<double>(0, -light_ring) : *root - roots.back();
    guess = {std::max(root->real() + step.real(), 0.04), root->imag() + step.imag()};
    if (*root == special) guess = {0.05, special.imag() - 0.28};
    roots.push_back(*root);
  }
  for (std::complex<double>& root : roots) root /= mass;
  return roots;
}

/// The frequency of overtone n of a Schwarzschild black hole, by the method of Leaver (1985).
inline std::complex<double> quasinormal_frequency(int l, int n, double mass = 1) {
  if (n < 0 || n >= 1000) throw InputError("the overtone number is ", n, "; it must be 0 to 999");
  return quasinormal_frequencies(l, n + 1, mass).back();
}

}  // namespace hexaspire::relativity
