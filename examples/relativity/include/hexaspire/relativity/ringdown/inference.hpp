#pragma once

// The mass and spin of a black hole from its ringdown.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdlib>
#include <optional>
#include <vector>

#include "hexaspire/relativity/ringdown/identification.hpp"

namespace hexaspire::relativity {

/// A black hole as its ringing shows it.
struct KerrEstimate {
  double mass = 0;
  double spin = 0;  ///< a/M along +z; a mode with m = 0 gives only its size
  double mass_error = 0;
  double spin_error = 0;
  KerrMode mode;  ///< the one from which they follow
};

namespace detail {

inline double quality(std::complex<double> omega) { return -std::abs(omega.real()) / omega.imag(); }

/// The least spin at which a mode has this quality, or else the one at which it comes nearest.
/// `forward` is the sign of the spins that raise the quality.
inline double spin_with_quality(QuasinormalSequence& sequence, double wanted, int forward) {
  const auto excess = [&](double spin) { return quality(sequence.at(spin).omega) - wanted; };
  const double start = excess(0), direction = start < 0 ? forward : -forward;
  double inner = 0, nearest = 0, least = std::abs(start);
  while (std::abs(inner) < max_quasinormal_spin) {
    const double size = std::abs(inner);
    double outer = direction * std::min({size + 0.05, (1 + size) / 2, max_quasinormal_spin});
    const double miss = excess(outer);
    if (miss * start <= 0) {
      for (int halving = 0; halving < 40; ++halving) {
        const double middle = (inner + outer) / 2;
        (excess(middle) * start > 0 ? inner : outer) = middle;
      }
      return inner;
    }
    if (std::abs(miss) < least) nearest = outer;
    least = std::min(least, std::abs(miss));
    inner = outer;
  }
  return nearest;
}

}  // namespace detail

/// The hole in which `mode` has the frequency `omega`, if there is one. The ratio of the two parts
/// gives the spin, and then their size gives the mass. `error` holds the bars of the two parts.
inline std::optional<KerrEstimate> infer_kerr(const KerrMode& mode, std::complex<double> omega,
                                              std::complex<double> error = 0) {
  QuasinormalSequence sequence(mode);
  const int forward = (mode.m < 0) != mode.mirror ? -1 : 1;
  const double wanted = detail::quality(omega), re = std::abs(omega.real());
  if (!(wanted > 0 && std::isfinite(wanted))) return {};
  const auto hole = [&](double quality) {
    double spin = detail::spin_with_quality(sequence, quality, forward);
    if (mode.m == 0) spin = std::abs(spin);
    return KerrEstimate{std::abs(sequence.at(spin).omega.real()) / re, spin, 0, 0, mode};
  };
  const double spread = wanted * std::hypot(error.real() / re, error.imag() / omega.imag());
  KerrEstimate found = hole(wanted);
  const double reached = detail::quality(sequence.at(found.spin).omega);
  if (std::abs(reached - wanted) > 3 * spread + 0.005 * wanted) return {};
  for (const KerrEstimate& other : {hole(wanted - spread), hole(wanted + spread)}) {
    found.spin_error = std::max(found.spin_error, std::abs(other.spin - found.spin));
    found.mass_error = std::max(found.mass_error, std::abs(other.mass - found.mass));
  }
  found.mass_error = std::hypot(found.mass_error, found.mass * error.real() / re);
  return found;
}

/// Takes the strongest of the slowly decaying modes to be a fundamental. Where l > |m| it may have
/// leaked from a lower l, and the choice that names the most fitted modes wins. If m is unknown, it
/// is taken to be ±l. Throws RunError if no hole rings like that.
inline KerrEstimate infer_kerr(const RingdownFit& fit, const FittedMultipole& multipole) {
  const auto strength = [&](const RingdownMode& mode) {
    const bool slow = mode.determined && mode.omega.imag() > 1.8 * fit.modes[0].omega.imag();
    return slow ? std::max(std::abs(mode.amplitude), std::abs(mode.mirror_amplitude)) : 0;
  };
  if (fit.modes.empty()) throw InputError("the fit has no mode to infer a black hole from");
  const RingdownMode& strongest =
      *std::max_element(fit.modes.begin(), fit.modes.end(),
                        [&](const auto& a, const auto& b) { return strength(a) < strength(b); });
  int m = multipole.m.value_or(strongest.is_mirror() ? -multipole.l : multipole.l);
  if (multipole.real) m = std::abs(m);
  std::optional<KerrEstimate> best;
  std::ptrdiff_t most = -1;
  for (int l = multipole.l; l >= std::max({2, std::abs(m), multipole.l - 2}); --l) {
    const auto estimate =
        infer_kerr({l, m, 0, strongest.is_mirror()}, strongest.omega, strongest.error);
    if (!estimate) continue;
    KerrSpectrum spectrum(estimate->mass, estimate->spin);
    const auto names = identify(fit, multipole, spectrum);
    const auto named = std::count_if(names.begin(), names.end(),
                                     [](const auto& name) { return name.has_value(); });
    if (named > most) best = estimate;
    most = std::max(most, named);
  }
  if (best) return *best;
  throw RunError("no Kerr black hole has a fundamental with l = ", multipole.l, " and m = ", m,
                 " whose Re ω / |Im ω| is ", detail::quality(strongest.omega),
                 "; check the multipole, or give it with --mode");
}

}  // namespace hexaspire::relativity
