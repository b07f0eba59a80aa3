#pragma once

// Fits of several models to many windows.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <vector>

#include "hexaspire/relativity/ringdown/detail/least_squares.hpp"
#include "hexaspire/relativity/ringdown/detail/pencil.hpp"
#include "hexaspire/relativity/ringdown/detail/ringing.hpp"

namespace hexaspire::relativity::detail {

/// The samples from `start` to `end`, thinned to no less than `spacing` apart.
inline FitData cut(const FitData& data, double start, double end, double spacing) {
  const double* const times = data.times.data();
  std::vector<Eigen::Index> rows;
  for (Eigen::Index i = std::lower_bound(times, times + data.times.size(), start) - times;
       i < data.times.size() && times[i] <= end; ++i) {
    if (rows.empty() || times[i] - times[rows.back()] >= spacing) rows.push_back(i);
  }
  return {data.times(rows), data.values(rows, Eigen::indexing::all)};
}

struct ScanPlan {
  std::vector<double> starts, ends;
  double step = 0;  ///< between starts
  int max_modes = 4;
  std::vector<int> tail_terms = {0, 1, 2, 4, 7, 10};
  double tail_origin = 0;
  double spacing = 0;     ///< of the samples that are used
  double min_length = 0;  ///< of a window
  std::complex<double> guess;
};

/// Windows start every quarter of a period, or more widely if the decay is slow. They end before
/// the ringing does, in case a reflection stopped it, and after, in case noise did.
inline ScanPlan plan_scan(const Ringing& ringing, double last_time) {
  const double unit = std::clamp(1.5 * ringing.decay_time, ringing.period, 8 * ringing.period);
  ScanPlan plan;
  plan.step = std::min(unit, (last_time - ringing.begin) / 3) / 4;
  for (int i = 0; i < 26 && (i < 3 || ringing.begin + i * plan.step < ringing.end); ++i) {
    plan.starts.push_back(ringing.begin + i * plan.step);
  }
  for (const double beyond : {-1.5, -0.5, 1.0, 4.0}) {
    const double end =
        std::min({ringing.end + beyond * unit, ringing.begin + 12 * unit, last_time});
    if (plan.ends.empty() || end > plan.ends.back()) plan.ends.push_back(end);
  }
  plan.tail_origin = ringing.begin - unit;
  plan.spacing = std::min(unit / 40, ringing.period / 8);
  plan.min_length = std::min(ringing.period, (last_time - ringing.begin) / 2);
  plan.guess = {2 * std::numbers::pi / ringing.period, -1 / ringing.decay_time};
  return plan;
}

/// The fits of one model to windows with one end, in the order of their starts.
struct Family {
  int modes = 0;
  int tail_terms = 0;
  std::vector<WindowFit> fits;
};

/// Overtones of a black hole oscillate a little slower than the mode before and decay 3, 5, 7...
/// times as fast as the fundamental.
inline Frequencies with_next_overtone(Frequencies omega) {
  if (!omega.empty())
    omega.emplace_back(0.9 * omega.back().real(), omega.back().imag() + 2.1 * omega[0].imag());
  return omega;
}

/// Each fit starts from the best of: the pencil, the window before, and the two next simpler
/// models.
inline std::vector<Family> scan_starts(const FitData& data, const ScanPlan& plan, double end) {
  std::vector<Family> families;
  for (int modes = 1; modes <= plan.max_modes; ++modes) {
    for (const int terms : plan.tail_terms) families.push_back({modes, terms, {}});
  }
  const std::size_t tails = plan.tail_terms.size();
  for (const double start : plan.starts) {
    const FitData window = cut(data, start, end, plan.spacing);
    if (end - start < plan.min_length || window.times.size() < WindowProblem::min_samples(1, 0))
      break;
    const Pencil pencil(window);
    for (std::size_t k = 0; k < families.size(); ++k) {
      Family& family = families[k];
      if (window.times.size() < WindowProblem::min_samples(family.modes, family.tail_terms)) {
        family.fits.emplace_back();
        continue;
      }
      std::vector<Frequencies> guesses{
          k < tails ? Frequencies{plan.guess}
                    : with_next_overtone(families[k - tails].fits.back().omega),
          k % tails == 0 ? pencil.oscillations(2 * family.modes)
                         : families[k - 1].fits.back().omega};
      if (k % tails == 1) guesses.push_back(pencil.oscillations(2 * family.modes + 1));
      if (!family.fits.empty()) guesses.push_back(family.fits.back().omega);
      WindowProblem problem(window, family.modes, {family.tail_terms, plan.tail_origin});
      family.fits.push_back(problem.solve(guesses, 20));
    }
  }
  return families;
}

}  // namespace hexaspire::relativity::detail
