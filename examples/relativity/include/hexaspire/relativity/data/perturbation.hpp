#pragma once

#include <cmath>
#include <cstdlib>
#include <numbers>

#include "hexaspire/core/error.hpp"
#include "hexaspire/core/real.hpp"
#include "hexaspire/sphere/modes.hpp"

namespace hexaspire::relativity {

using sphere::Parity;

/// The pulse that has Φ_ℓm = 0 at t = 0 and, with s = r − center,
///
///   ∂_t Φ_ℓm = amplitude · exp(−s²/width²) exp(i (phase − frequency · s)).
///
/// Its ingoing half oscillates as exp(−i frequency t). The metric is real: for m ≠ 0 the pulse
/// comes with Φ_ℓ,−m = (−1)^m conj(Φ_ℓm), and for m = 0 it is the real part.
///
/// An ingoing pulse has that function times `width` for Φ_ℓm itself, and ∂_t Φ_ℓm = ∂_r Φ_ℓm.
struct Perturbation {
  Parity parity = Parity::odd;
  int l = 2;
  int m = 0;
  double amplitude = 0.01;
  double center = 20;
  double width = 1;
  double frequency =
      0;             ///< of the carrier wave; it turns with a positive spin if m · frequency > 0
  double phase = 0;  ///< the argument of the complex amplitude
  bool is_ingoing = false;

  /// The real part of that function.
  template <Real T>
  T profile(const T& r) const {
    using std::cos, std::exp;
    const T distance = (1 / width) * (r - center);
    const T envelope = amplitude * exp(-(distance * distance));
    if (frequency == 0 && phase == 0) return envelope;
    return envelope * cos(phase - frequency * (r - center));
  }

  /// Whether Φ_ℓm has an imaginary part.
  bool is_complex() const { return m != 0 && (frequency != 0 || phase != 0); }

  /// The pulse whose real part is the imaginary part of this one.
  Perturbation imaginary_part() const {
    Perturbation turned = *this;
    turned.phase -= std::numbers::pi / 2;
    return turned;
  }

  /// The width of the plain Gaussian that is as hard to resolve: the spectra of both fall to 1e-4
  /// of their peaks at the same wavenumber.
  double resolved_width() const { return width / (1 + std::abs(frequency) * width / 6); }

  /// Farther than this from its center, the pulse and its derivatives are below round-off.
  double reach() const { return 7 * width; }
};

/// Throws InputError unless the pulse is a gravitational wave with a finite profile.
inline void validate(const Perturbation& pulse) {
  if (pulse.l < 2) {
    throw InputError("a perturbation has l = ", pulse.l,
                     ", which carries no gravitational wave; give l >= 2");
  }
  if (pulse.m < -pulse.l || pulse.m > pulse.l) {
    throw InputError("a perturbation has m = ", pulse.m, " with l = ", pulse.l, "; give m between ",
                     -pulse.l, " and ", pulse.l);
  }
  if (!(pulse.width > 0) || !std::isfinite(pulse.width)) {
    throw InputError("a perturbation has width ", pulse.width, "; give a positive number");
  }
  if (!std::isfinite(pulse.amplitude) || !std::isfinite(pulse.center)) {
    throw InputError("a perturbation has amplitude ", pulse.amplitude, " and center ", pulse.center,
                     "; give finite numbers");
  }
  if (!std::isfinite(pulse.frequency) || !std::isfinite(pulse.phase)) {
    throw InputError("a perturbation has frequency ", pulse.frequency, " and phase ", pulse.phase,
                     "; give finite numbers");
  }
}

/// □Φ = VΦ on the (t, r) plane of Schwarzschild: the Regge–Wheeler equation for odd parity, and
/// the Zerilli equation for even parity.
struct MasterEquation {
  Parity parity = Parity::odd;
  int l = 2;
  double mass = 1;

  /// λ = (ℓ−1)(ℓ+2)
  double lambda() const { return (l - 1.0) * (l + 2.0); }

  /// f²V as a function of 1/f, for the areal radius f. It is finite at infinity.
  template <Real T>
  T scaled_potential(const T& inverse_radius) const {
    const double k = lambda();
    const T q = (6 * mass) * inverse_radius;
    if (parity == Parity::odd) return (k + 2) - q;
    return (k * k * (k + 2 + q) + q * q * (k + (1.0 / 3) * q)) / ((k + q) * (k + q));
  }

  template <Real T>
  T potential(const T& areal_radius) const {
    const T inverse_radius = 1.0 / areal_radius;
    return inverse_radius * inverse_radius * scaled_potential(inverse_radius);
  }
};

}  // namespace hexaspire::relativity
