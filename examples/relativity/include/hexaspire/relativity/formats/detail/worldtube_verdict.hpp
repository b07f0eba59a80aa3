#pragma once

// Which way of reading a worldtube's rows makes them physical.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "hexaspire/relativity/formats/detail/worldtube_mass_aspect.hpp"
#include "hexaspire/relativity/formats/detail/worldtube_order.hpp"

namespace hexaspire::relativity::detail {

/// A spherical metric has g_ti ∝ n_i, and g_ij ∝ n_i n_j off the diagonal. So the three means of
/// g_ti n_i are equal, and so are those of g_ij n_i n_j. A mirror flips some of their signs.
inline bool points_radially(const sphere::Quadrature& quadrature,
                            std::span<const MetricOnSphere> metric) {
  std::array<double, 3> shift{}, shear{};
  for (std::size_t p = 0; p < metric.size(); ++p) {
    const Vec3<double>& n = quadrature.directions[p];
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3;
      shift[i] += quadrature.weights[p] * metric[p].g(0, i + 1) * n[i];
      shear[i] += quadrature.weights[p] * metric[p].g(i + 1, j + 1) * n[i] * n[j];
    }
  }
  const auto equal = [](const std::array<double, 3>& mean) {
    const double spread = std::max(std::abs(mean[0] - mean[1]), std::abs(mean[2] - mean[1]));
    return std::abs(mean[1]) > 1e-9 && spread < 0.1 * std::abs(mean[1]);
  };
  return equal(shift) || equal(shear);
}

/// What one row is like under one reading.
struct Plausibility {
  MassAspect mass;
  bool radial = false;
};

/// One row under each of `row_readings`.
using ReadingTrial = std::array<Plausibility, 4>;

struct Verdict {
  std::optional<bool> reordered, mirrored;  ///< empty where the data fit both ways
  bool fits_none = false;
  MassAspect best;  ///< the smoothest of any row and reading
};

/// The readings whose mass aspect is not much rougher than another's, over all rows.
inline std::vector<std::size_t> smooth_readings(const std::vector<ReadingTrial>& trials,
                                                double radius, double factor) {
  std::array<double, 4> evidence{};
  for (const ReadingTrial& trial : trials) {
    for (std::size_t k = 0; k < 4; ++k) {
      // A scrambled row need not even be a metric, and fmin passes over a NaN.
      evidence[k] += std::log(std::fmin(trial[k].mass.scatter / radius, 1e6) + 1e-11);
    }
  }
  const double least = *std::min_element(evidence.begin(), evidence.end());
  std::vector<std::size_t> kept;
  for (std::size_t k = 0; k < 4; ++k) {
    if (evidence[k] <= least + trials.size() * std::log(factor)) kept.push_back(k);
  }
  return kept;
}

/// The smoothness of the mass decides. It cannot near a binary, or in nearly isotropic coordinates,
/// and then the directions in the metric may still tell.
inline Verdict judge(const std::vector<ReadingTrial>& trials, double radius) {
  Verdict verdict{{}, {}, false, {0, HUGE_VAL}};
  bool any_smooth = false;
  std::array<bool, 4> aligned{};
  for (const ReadingTrial& trial : trials) {
    for (std::size_t k = 0; k < 4; ++k) {
      const MassAspect& mass = trial[k].mass;
      if (mass.scatter < verdict.best.scatter) verdict.best = mass;
      any_smooth = any_smooth || mass.scatter < 0.3 * std::abs(mass.mean) + 2e-4 * radius;
      aligned[k] = aligned[k] || trial[k].radial;
    }
  }
  // Strong waves roughen the mass aspect too, but then one reading still stands out.
  verdict.fits_none = !any_smooth && smooth_readings(trials, radius, 5).size() > 1;
  if (verdict.fits_none) return verdict;

  std::vector<std::size_t> kept =
      smooth_readings(trials, radius, std::pow(2, 0.5 + 1.0 / trials.size()));
  const auto askew = [&](std::size_t k) { return !aligned[k]; };
  if (!std::all_of(kept.begin(), kept.end(), askew)) std::erase_if(kept, askew);
  const auto unanimous = [&](bool RowReading::*part) -> std::optional<bool> {
    const bool first = row_readings[kept[0]].*part;
    const auto agrees = [&](std::size_t k) { return row_readings[k].*part == first; };
    return std::all_of(kept.begin(), kept.end(), agrees) ? std::optional(first) : std::nullopt;
  };
  verdict.reordered = unanimous(&RowReading::reordered);
  verdict.mirrored = unanimous(&RowReading::mirrored);
  return verdict;
}

}  // namespace hexaspire::relativity::detail
