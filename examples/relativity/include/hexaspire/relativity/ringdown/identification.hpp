#pragma once

// Names for the modes that a ringdown fit finds.

#include <algorithm>
#include <complex>
#include <cstddef>
#include <cstdlib>
#include <numeric>
#include <optional>
#include <vector>

#include "hexaspire/relativity/kerr/spectrum.hpp"
#include "hexaspire/relativity/ringdown/types.hpp"

namespace hexaspire::relativity {

/// The spherical harmonic whose coefficient was fitted.
struct FittedMultipole {
  int l = 2;
  std::optional<int> m = {};  ///< empty if it is not known
  bool real = false;          ///< a real signal holds the modes of both m and −m
};

namespace detail {

/// The modes that can ring in a multipole, likelier ones first. With spin the modes have spheroidal
/// harmonics, which mix neighbouring l.
inline std::vector<SpectralLine> lines_in(const FittedMultipole& multipole, bool spinning,
                                          bool mirror, int overtones) {
  const int l = multipole.l, sense = mirror ? -1 : 1;
  const auto allowed = [&](int m) {
    if (multipole.m) return m == *multipole.m || (multipole.real && m == -*multipole.m);
    return std::abs(m) <= l && (spinning || m == sense * l);
  };
  std::vector<SpectralLine> lines;
  for (const int other : {l, l - 1, l + 1, l - 2, l + 2}) {
    if (other < 2 || other > max_quasinormal_l || (other != l && !(spinning && multipole.m)))
      continue;
    for (int m = other; m >= -other; --m) {
      for (int n = 0; n < overtones && allowed(m); ++n) lines.push_back({{other, m, n, mirror}});
    }
  }
  const std::vector<KerrMode> parents{{2, 2 * sense, 0, mirror},
                                      {3, 3 * sense, 0, mirror},
                                      {2, 0, 0, mirror},
                                      {2, sense, 0, mirror},
                                      {2, -2 * sense, 0, mirror}};
  for (std::size_t i = 0; i < parents.size() && multipole.m; ++i) {
    for (std::size_t j = i; j < parents.size(); ++j) {
      const bool couples = spinning || l <= parents[i].l + parents[j].l;
      if (couples && allowed(parents[i].m + parents[j].m))
        lines.push_back({parents[i], parents[j]});
    }
  }
  return lines;
}

}  // namespace detail

/// For each fitted mode, the mode of this hole that it is. A name must agree within three error
/// bars and 1% of the frequency, and any other that does must be twice as far. The best measured
/// modes choose first, and no name is given twice. A mode whose bar exceeds a fifth of its decay
/// rate gets none.
inline std::vector<std::optional<SpectralLine>> identify(const RingdownFit& fit,
                                                         const FittedMultipole& multipole,
                                                         KerrSpectrum& spectrum) {
  std::vector<std::size_t> turns(fit.modes.size());
  std::iota(turns.begin(), turns.end(), 0);
  std::stable_sort(turns.begin(), turns.end(), [&](std::size_t a, std::size_t b) {
    return std::abs(fit.modes[a].error) < std::abs(fit.modes[b].error);
  });
  const int overtones = std::min(static_cast<int>(fit.modes.size()) + 1, 8);
  std::vector<std::optional<SpectralLine>> names(fit.modes.size());
  std::vector<std::complex<double>> taken;
  for (const std::size_t k : turns) {
    const RingdownMode& mode = fit.modes[k];
    const std::complex<double> omega = mode.signed_omega();
    const double tolerance = 3 * std::abs(mode.error) + 0.01 * std::abs(omega);
    if (!mode.determined || std::abs(mode.error) > -0.2 * omega.imag()) continue;
    std::optional<SpectralLine> nearest;
    std::vector<std::complex<double>> seen = taken;
    double least = HUGE_VAL, next = HUGE_VAL;
    for (const SpectralLine& line :
         detail::lines_in(multipole, spectrum.spin() != 0, mode.is_mirror(), overtones)) {
      // Without spin many modes share a frequency, and the first stands for them all.
      const std::complex<double> expected = spectrum.frequency(line);
      const auto same = [&](auto other) {
        return std::abs(other - expected) < 1e-9 * std::abs(other);
      };
      if (std::any_of(seen.begin(), seen.end(), same)) continue;
      seen.push_back(expected);
      const double distance = std::abs(expected - omega);
      next = std::min(next, std::max(least, distance));
      if (distance < least) nearest = line;
      least = std::min(least, distance);
    }
    if (!nearest || least > tolerance || next < std::min(tolerance, 2 * least)) continue;
    names[k] = nearest;
    taken.push_back(spectrum.frequency(*nearest));
  }
  return names;
}

}  // namespace hexaspire::relativity
