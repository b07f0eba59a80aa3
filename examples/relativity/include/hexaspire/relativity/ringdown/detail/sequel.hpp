#pragma once

// A ringdown ends the signal. Junk radiation also rings and decays, but an inspiral follows it.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "hexaspire/relativity/ringdown/detail/ringing.hpp"

namespace hexaspire::relativity::detail {

/// What a signal does after a stretch of ringing.
struct Sequel {
  double amplitude = 0;  ///< half of its range
  double peak = 0;       ///< half of the range up to the end of the ringing
  bool inspiral = false;
};

/// Means over consecutive spans of time, from `start` on.
struct BlockMeans {
  std::vector<double> t, y;

  BlockMeans(std::span<const double> times, std::span<const double> values, double start,
             double span) {
    std::size_t i = std::upper_bound(times.begin(), times.end(), start) - times.begin();
    while (i < times.size() && times[i] + span <= times.back()) {
      const std::size_t first = i;
      double sum = values[i++];
      while (i < times.size() && times[i] < times[first] + span) sum += values[i++];
      t.push_back((times[first] + times[i - 1]) / 2);
      y.push_back(sum / (i - first));
    }
  }
};

inline double half_range(std::span<const double> y) {
  if (y.empty()) return 0;
  const auto range = std::minmax_element(y.begin(), y.end());
  return (*range.second - *range.first) / 2;
}

/// Whether the signal has a long run of even swings that do not shrink, are higher than `floor`,
/// and each last longer than a whole `period` of the ringing.
inline bool has_inspiral(const BlockMeans& slow, double period, double floor) {
  const std::vector<std::size_t> turns = turning_points(slow.y, 0.3);
  const auto height = [&](std::size_t k) {
    return std::abs(slow.y[turns[k + 1]] - slow.y[turns[k]]);
  };
  const auto duration = [&](std::size_t k) { return slow.t[turns[k + 1]] - slow.t[turns[k]]; };
  const auto continues = [&](std::size_t k) {
    return duration(k) > 1.5 * period && duration(k) < 1.2 * duration(k - 1) + period &&
           duration(k) > 0.5 * duration(k - 1) && height(k) > 0.8 * height(k - 1);
  };
  // The first sample counts as a turning point, so the first swing is only part of one.
  for (std::size_t first = 1, last = 2; first + 1 < turns.size(); first = last++) {
    while (last + 1 < turns.size() && continues(last)) ++last;
    const double length = slow.t[turns[last]] - slow.t[turns[first]];
    const bool lasts =
        last - first >= 8 || (last - first >= 3 && length > 0.4 * (slow.t.back() - slow.t.front()));
    if (lasts && height(first) > floor && height(last - 1) > 0.95 * height(first)) return true;
  }
  return false;
}

/// Looks at the signal after `end`, with the noise averaged down.
inline Sequel find_sequel(std::span<const double> t, std::span<const double> y, double end,
                          double period) {
  const std::size_t before = std::upper_bound(t.begin(), t.end(), end) - t.begin();
  const double peak = half_range(y.first(before));
  return {half_range(BlockMeans(t, y, end, period / 4).y), peak,
          has_inspiral(BlockMeans(t, y, end, period), period, 2e-3 * peak)};
}

}  // namespace hexaspire::relativity::detail
