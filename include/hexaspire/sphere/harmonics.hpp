#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numbers>

#include "hexaspire/core/error.hpp"
#include "hexaspire/sphere/frame.hpp"
#include "hexaspire/sphere/modes.hpp"

namespace hexaspire::sphere {
namespace detail {

/// Calls `visit(ℓ, ₛY_ℓm(θ, 0))` for max(|s|, |m|) ≤ ℓ ≤ l_max. The upward recurrence in ℓ of
/// Wigner's d^ℓ_mk is stable, whereas the explicit sum loses all digits near ℓ = 50.
template <class Visit>
void for_each_degree(int spin, int m, int l_max, double theta, const Visit& visit) {
  const int k = -spin;
  const int sines = std::abs(m - k), cosines = std::abs(m + k);
  const double half_sin = std::sin(theta / 2), half_cos = std::cos(theta / 2);
  double d = std::pow(half_cos, cosines);
  for (int j = 1; j <= sines; ++j) d *= half_sin * std::sqrt((cosines + j) / (1.0 * j));
  if ((spin + (m > k ? sines : 0)) % 2 != 0) d = -d;

  const double x = std::cos(theta);
  const auto link = [&](double l) { return std::sqrt((l * l - m * m) * (l * l - k * k)) / l; };
  double previous = 0;
  for (int l = std::max(std::abs(m), std::abs(k)); l <= l_max; ++l) {
    visit(l, std::sqrt((2 * l + 1) / (4 * std::numbers::pi)) * d);
    const double next =
        l == 0
            ? x * d
            : ((2 * l + 1) * (x - m * k / (l * (l + 1.0))) * d - link(l) * previous) / link(l + 1);
    previous = d;
    d = next;
  }
}

/// √((ℓ+s)!/(ℓ−s)!), the factor by which s angular derivatives of Y_ℓm exceed ₛY_ℓm.
inline double derivative_factor(int l, int s) {
  double product = 1;
  for (int j = l - s + 1; j <= l + s; ++j) product *= j;
  return std::sqrt(product);
}

}  // namespace detail

/// ₛY_ℓm = (−1)^s √((2ℓ+1)/4π) d^ℓ_{m,−s}(θ) e^{imφ}, orthonormal, and zero for ℓ < |s|.
inline Complex spin_harmonic(int spin, int l, int m, const Angles& at) {
  if (l < 0 || m < -l || m > l) {
    throw InputError("there is no harmonic with l = ", l, " and m = ", m, "; give |m| <= l");
  }
  double polar = 0;
  detail::for_each_degree(spin, m, l, at.theta, [&](int, double value) { polar = value; });
  return polar * std::polar(1.0, m * at.phi);
}

/// Y_ℓm, with the Condon–Shortley sign.
inline Complex scalar_harmonic(int l, int m, const Angles& at) {
  return spin_harmonic(0, l, m, at);
}

/// Y_A = ∇_A Y (even) or S_A = ε^B_A ∇_B Y (odd), in the basis (e_θ, e_φ) of the unit sphere.
inline Vec<Complex, 2> vector_harmonic(Parity parity, int l, int m, const Angles& at) {
  const Complex i(0, 1);
  const double factor = 0.5 * detail::derivative_factor(l, 1);
  const Complex up = spin_harmonic(1, l, m, at), down = spin_harmonic(-1, l, m, at);
  const Complex theta = factor * (down - up), phi = factor * i * (down + up);
  if (parity == Parity::even) return {theta, phi};
  return {-phi, theta};
}

/// The trace-free part Y_AB of ∇_A ∇_B Y (even) or S_AB = ∇_(A S_B) (odd), in the same basis.
inline Sym<Complex, 2> tensor_harmonic(Parity parity, int l, int m, const Angles& at) {
  const Complex i(0, 1);
  const double factor = 0.25 * detail::derivative_factor(l, 2);
  const Complex up = spin_harmonic(2, l, m, at), down = spin_harmonic(-2, l, m, at);
  const Complex plus = factor * (down + up), cross = factor * i * (down - up);
  if (parity == Parity::even) return {plus, cross, -plus};
  return {-cross, plus, cross};
}

}  // namespace hexaspire::sphere
