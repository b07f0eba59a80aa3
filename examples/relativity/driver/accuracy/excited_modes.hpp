#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "settings.hpp"

namespace hexaspire::driver {

/// The modes (ℓ, ±m) of one parity, and the pulses that excite them. A negative m stands for their
/// imaginary part, and any other for their real part.
struct ExcitedMode {
  relativity::Parity parity;
  int l, m;
  std::vector<relativity::Perturbation> pulses;  ///< moved to m = 0

  /// Roughly the peak of the master function.
  double size() const {
    double largest = 0;
    for (const relativity::Perturbation& pulse : pulses) {
      largest = std::max(largest, std::abs(pulse.amplitude) * pulse.resolved_width());
    }
    return largest;
  }

  /// Whether the grid's errors can pass between two modes. It has the symmetries of a cube, which
  /// conserve the sign under inversion, and m up to multiples of 4.
  bool mixes_with(const ExcitedMode& other) const {
    const bool same_sign = ((l + other.l) % 2 == 0) == (parity == other.parity);
    return same_sign && ((m + other.m) % 4 == 0 || (m - other.m) % 4 == 0);
  }
};

inline std::vector<ExcitedMode> excited_modes(const Settings& settings) {
  std::map<std::tuple<relativity::Parity, int, int>, std::vector<relativity::Perturbation>> groups;
  for (relativity::Perturbation pulse : settings.perturbations) {
    if (pulse.amplitude == 0) continue;
    if (pulse.m < 0 && pulse.m % 2 != 0) pulse.amplitude = -pulse.amplitude;
    const bool is_complex = pulse.is_complex(), is_mirrored = pulse.m < 0;
    const int m = std::abs(std::exchange(pulse.m, 0));
    groups[{pulse.parity, pulse.l, m}].push_back(pulse);
    if (!is_complex) continue;
    if (is_mirrored) pulse.amplitude = -pulse.amplitude;
    groups[{pulse.parity, pulse.l, -m}].push_back(pulse.imaginary_part());
  }
  std::vector<ExcitedMode> modes;
  modes.reserve(groups.size());
  for (const auto& [key, pulses] : groups) {
    modes.push_back({std::get<0>(key), std::get<1>(key), std::get<2>(key), pulses});
  }
  return modes;
}

/// Those of them that some observer writes.
inline std::vector<ExcitedMode> recorded_modes(const Settings& settings) {
  std::vector<ExcitedMode> modes = excited_modes(settings);
  std::erase_if(modes, [&](const ExcitedMode& mode) {
    return settings.extraction.radii.empty() || mode.l > settings.extraction.l_max;
  });
  return modes;
}

/// Roughly the largest change that the pulses make in the metric's components, but at most 1.
inline double metric_amplitude(const Settings& settings) {
  double sum = 0;
  for (const relativity::Perturbation& pulse : settings.perturbations) {
    sum += std::abs(pulse.amplitude) * pulse.l;
  }
  return std::min(1.0, sum);
}

}  // namespace hexaspire::driver
