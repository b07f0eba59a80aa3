#pragma once

// Finds where a signal rings, as the eye does: by a run of even swings that shrink. Swings between
// turning points do not depend on an offset.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace hexaspire::relativity::detail {

struct Ringing {
  double begin = 0, end = 0;  ///< the first and last turning point
  double period = 0;
  double decay_time = 0;
  double score = 0;  ///< high for a long run of large swings
};

/// Extrema from which the signal comes back by more than `share` of the swing that led to them.
/// The first sample counts as one.
inline std::vector<std::size_t> turning_points(std::span<const double> y, double share) {
  std::vector<std::size_t> turns{0};
  std::size_t extreme = 0;
  for (std::size_t i = 1; i < y.size(); ++i) {
    const double swing = y[extreme] - y[turns.back()];
    const double onward = swing < 0 ? y[extreme] - y[i] : y[i] - y[extreme];
    if (swing != 0 && -onward > share * std::abs(swing)) {
      turns.push_back(extreme);
      extreme = i;
    } else if (onward > 0 || swing == 0) {
      extreme = i;
    }
  }
  return turns;
}

/// Adds every run of at least two swings to `found`.
inline void collect_runs(std::span<const double> t, std::span<const double> y, double share,
                         std::vector<Ringing>& found) {
  const std::vector<std::size_t> turns = turning_points(y, share);
  const auto height = [&](std::size_t k) { return std::abs(y[turns[k + 1]] - y[turns[k]]); };
  const auto duration = [&](std::size_t k) { return t[turns[k + 1]] - t[turns[k]]; };
  const auto continues = [&](std::size_t first, std::size_t k) {
    const double jitter = (t[turns[k] + 1] - t[turns[k] - 1]) / 2;
    const double shorter = std::min(duration(k), duration(k - 1));
    return std::max(duration(k), duration(k - 1)) < 1.6 * shorter + jitter &&
           height(k) < height(k >= first + 2 ? k - 2 : first);
  };
  for (std::size_t first = 0, last = 1; first + 1 < turns.size(); first = last++) {
    while (last + 1 < turns.size() && continues(first, last)) ++last;
    const std::size_t swings = last - first;
    if (swings < 2 || turns[last] - turns[first] < 2 * swings) continue;
    std::vector<double> durations;
    for (std::size_t k = first; k < last; ++k) durations.push_back(duration(k));
    std::sort(durations.begin(), durations.end());
    const double begin = t[turns[first]], end = t[turns[last]];
    const double e_foldings = std::max(std::log(height(first) / height(last - 1)), 0.01);
    found.push_back(
        {begin, end, 2 * durations[(swings - 1) / 2], (t[turns[last - 1]] - begin) / e_foldings,
         height(first) * std::pow(4.0, std::min<double>(swings, 5)) * (1 + 0.02 * swings)});
  }
}

/// The likeliest stretches first, without repeats. Averaging over blocks finds those under noise.
inline std::vector<Ringing> find_ringing(std::vector<double> t, std::vector<double> y) {
  std::vector<Ringing> found;
  while (t.size() >= 12) {
    for (const double share : {0.2, 0.01}) collect_runs(t, y, share, found);
    constexpr std::size_t block = 3;
    for (std::vector<double>* series : {&t, &y}) {
      std::vector<double>& v = *series;
      for (std::size_t i = 0; i < v.size() / block; ++i) {
        v[i] = (v[block * i] + v[block * i + 1] + v[block * i + 2]) / block;
      }
      v.resize(v.size() / block);
    }
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const auto& a, const auto& b) { return a.score > b.score; });
  std::vector<Ringing> distinct;
  for (const Ringing& run : found) {
    const auto repeats = [&](const Ringing& other) {
      return run.begin < other.end && other.begin < run.end &&
             std::abs(std::log(run.period / other.period)) < 0.4;
    };
    const bool likely = distinct.size() < 3 && run.score > 1e-3 * found[0].score;
    if (likely && std::none_of(distinct.begin(), distinct.end(), repeats)) {
      distinct.push_back(run);
    }
  }
  return distinct;
}

}  // namespace hexaspire::relativity::detail
