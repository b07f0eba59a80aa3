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
  /// The well-measured modes of the fit, by their index, that this hole does not have.
  std::vector<std::size_t> unexplained = {};
  bool tilted = false;  ///< the fit holds several m, so the spin is not along z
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

namespace detail {

inline double strength(const RingdownMode& mode) {
  return std::max(std::abs(mode.amplitude), std::abs(mode.mirror_amplitude));
}

inline bool is_well_measured(const RingdownMode& mode) {
  return mode.determined && std::abs(mode.error) < 0.003 * std::abs(mode.omega);
}

/// Whether `mode` decays like a fundamental of the hole that has the fundamental `other`.
inline bool is_as_slow(const RingdownMode& mode, const RingdownMode& other) {
  return mode.determined && mode.omega.imag() > 1.8 * other.omega.imag();
}

/// A hole, and how much of a fit it explains.
struct KerrCandidate {
  KerrEstimate hole;
  std::size_t anchor;  ///< the fitted mode that is taken to be its fundamental
  double unexplained_power = 0;
  int named = 0;

  bool is_better(const KerrCandidate& other) const {
    if (unexplained_power != other.unexplained_power)
      return unexplained_power < other.unexplained_power;
    return named > other.named;
  }
};

/// Adds the hole in which the fitted mode `anchor` is the fundamental (l, m), if there is one.
inline void try_hole(const RingdownFit& fit, const FittedMultipole& multipole, std::size_t anchor,
                     int l, int m, std::vector<KerrCandidate>& candidates) {
  const RingdownMode& mode = fit.modes[anchor];
  const auto hole = infer_kerr({l, m, 0, mode.is_mirror()}, mode.omega, mode.error);
  if (!hole) return;
  KerrCandidate candidate{*hole, anchor};
  KerrSpectrum spectrum(hole->mass, hole->spin);
  const auto names = identify(fit, multipole, spectrum);
  for (std::size_t k = 0; k < names.size(); ++k) {
    const RingdownMode& other = fit.modes[k];
    if (names[k] || k == anchor) {
      ++candidate.named;
    } else if (is_well_measured(other)) {
      candidate.hole.unexplained.push_back(k);
      candidate.unexplained_power += std::pow(strength(other), 2) / -other.omega.imag();
    }
  }
  candidates.push_back(candidate);
}

/// The modes that may be a fundamental, starting with the strongest of the slowest.
inline std::vector<std::size_t> anchors(const RingdownFit& fit) {
  const auto rank = [&](const RingdownMode& mode) {
    return is_as_slow(mode, fit.modes[0]) ? strength(mode) : 0;
  };
  std::vector<std::size_t> found{0};
  for (std::size_t k = 1; k < fit.modes.size(); ++k) {
    if (rank(fit.modes[k]) > rank(fit.modes[found[0]])) found[0] = k;
  }
  for (std::size_t k = 0; k < fit.modes.size(); ++k) {
    if (k != found[0] && is_well_measured(fit.modes[k])) found.push_back(k);
  }
  return found;
}

inline bool is_same_hole(const KerrEstimate& a, const KerrEstimate& b) {
  return std::abs(a.mass - b.mass) < 3 * (a.mass_error + b.mass_error) + 0.02 * a.mass &&
         std::abs(a.spin - b.spin) < 3 * (a.spin_error + b.spin_error) + 0.03;
}

}  // namespace detail

/// The holes that explain a fit best, all equally well, with the likeliest first. Each
/// well-measured mode is tried as a fundamental. Where l > |m| it may have leaked from a lower l,
/// and another m is considered if that explains more modes. If m is unknown, it is taken to be ±l.
/// Throws RunError if no hole rings like that, or if the best one would leave a stronger
/// fundamental unexplained.
inline std::vector<KerrEstimate> kerr_candidates(const RingdownFit& fit,
                                                 const FittedMultipole& multipole) {
  if (fit.modes.empty()) throw InputError("the fit has no mode to infer a black hole from");
  const std::vector<std::size_t> anchors = detail::anchors(fit);
  const auto order_of = [&](std::size_t k) {
    const int m = multipole.m.value_or(fit.modes[k].is_mirror() ? -multipole.l : multipole.l);
    return multipole.real ? std::abs(m) : m;
  };
  const auto better = [](const auto& a, const auto& b) { return a.is_better(b); };
  std::vector<detail::KerrCandidate> all, tilted;
  for (const std::size_t k : anchors) {
    const int m = order_of(k);
    for (int l = multipole.l; l >= std::max({2, std::abs(m), multipole.l - 2}); --l) {
      detail::try_hole(fit, multipole, k, l, m, all);
    }
  }
  const auto no_hole = [&](const RingdownMode& mode) {
    return RunError("no Kerr black hole has a fundamental with l = ", multipole.l,
                    " and m = ", order_of(anchors[0]), " whose Re ω / |Im ω| is ",
                    detail::quality(mode.omega), "; check the multipole, or give it with --mode");
  };
  if (all.empty()) throw no_hole(fit.modes[anchors[0]]);
  std::stable_sort(all.begin(), all.end(), better);

  const std::size_t anchor = all[0].anchor;
  for (int m = multipole.l; m >= 0 && !all[0].hole.unexplained.empty(); --m) {
    const int sense = fit.modes[anchor].is_mirror() ? -1 : 1;
    detail::try_hole(fit, {multipole.l, {}, multipole.real}, anchor, multipole.l, sense * m,
                     tilted);
  }
  std::erase_if(tilted, [&](const auto& other) {
    return !other.is_better(all[0]) || other.named <= all[0].named;
  });
  for (detail::KerrCandidate& candidate : tilted) candidate.hole.tilted = true;
  std::stable_sort(tilted.begin(), tilted.end(), better);
  if (!tilted.empty()) all = tilted;

  const RingdownMode& fundamental = fit.modes[all[0].anchor];
  for (const std::size_t k : all[0].hole.unexplained) {
    const RingdownMode& mode = fit.modes[k];
    if (detail::is_as_slow(mode, fundamental) &&
        detail::strength(mode) > 3 * detail::strength(fundamental))
      throw no_hole(mode);
  }
  std::vector<KerrEstimate> holes;
  for (const detail::KerrCandidate& candidate : all) {
    const auto same = [&](const KerrEstimate& hole) {
      return detail::is_same_hole(hole, candidate.hole);
    };
    if (all[0].is_better(candidate) || std::any_of(holes.begin(), holes.end(), same)) continue;
    holes.push_back(candidate.hole);
  }
  return holes;
}

/// The first of `kerr_candidates`.
inline KerrEstimate infer_kerr(const RingdownFit& fit, const FittedMultipole& multipole) {
  return kerr_candidates(fit, multipole).front();
}

}  // namespace hexaspire::relativity
