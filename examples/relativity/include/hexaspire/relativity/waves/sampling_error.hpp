#pragma once

// Whether the samples of a waveform are close enough together to be interpolated.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "hexaspire/relativity/waves/detail/polynomials.hpp"
#include "hexaspire/sphere/modes.hpp"

namespace hexaspire::relativity {

/// The greatest error of any mode when a sample is left out and interpolated from the `width`
/// around it. Interpolation between the samples errs by a tenth of that or less, unless they are so
/// sparse that it is of the size of the wave.
inline double sampling_error(std::span<const double> times, std::span<const sphere::Modes> history,
                             std::size_t width = 10) {
  if (times.size() < 3 || width < 2) return 0;
  const std::size_t reach = std::clamp<std::size_t>(times.size() / 3, 1, width / 2);
  double worst = 0;
  for (std::size_t i = reach; i + reach < times.size(); ++i) {
    const auto neighbour = [&](std::size_t j) { return i - reach + j + (j < reach ? 0 : 1); };
    std::vector<double> others(2 * reach);
    for (std::size_t j = 0; j < others.size(); ++j) others[j] = times[neighbour(j)];
    const detail::LocalPolynomial near(others, times[i], width);
    for (std::size_t k = 0; k < history[i].size(); ++k) {
      const auto sample = [&](std::size_t j) { return history[neighbour(j)].data()[k]; };
      worst = std::max(worst, std::abs(near.value(sample) - history[i].data()[k]));
    }
  }
  return worst;
}

}  // namespace hexaspire::relativity
