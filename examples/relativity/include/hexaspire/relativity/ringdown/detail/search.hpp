#pragma once

// From a waveform to the fit of the decay that ends it.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hexaspire/relativity/ringdown/detail/choice.hpp"
#include "hexaspire/relativity/ringdown/detail/sequel.hpp"
#include "hexaspire/relativity/ringdown/types.hpp"

namespace hexaspire::relativity::detail {

/// The data along the direction of the complex plane in which they vary most.
inline std::vector<double> main_component(const FitData& data) {
  const Eigen::VectorXd re = data.values.col(0).array() - data.values.col(0).mean();
  Eigen::VectorXd main = re;
  if (data.values.cols() == 2) {
    const Eigen::VectorXd im = data.values.col(1).array() - data.values.col(1).mean();
    const double angle = std::atan2(2 * re.dot(im), re.dot(re) - im.dot(im)) / 2;
    main = std::cos(angle) * re + std::sin(angle) * im;
  }
  return {main.data(), main.data() + main.size()};
}

/// Stretches of ringing. A decay too fast to show swings is left to the pencil, on the data after
/// their peak.
inline std::vector<Ringing> search(const FitData& data) {
  const Eigen::Index n = data.times.size();
  const std::vector<double> main = main_component(data);
  std::vector<Ringing> found = find_ringing({data.times.data(), data.times.data() + n}, main);
  const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
  const Eigen::Index peak = std::max_element(main.begin(), main.end(), smaller) - main.begin();
  const double begin = data.times[peak], end = data.times[n - 1];
  if (n - peak < 24) return found;
  for (const std::complex<double> omega : Pencil(cut(data, begin, end, 0)).oscillations(2)) {
    found.push_back({begin, end, 2 * std::numbers::pi / omega.real(), -1 / omega.imag()});
  }
  return found;
}

inline std::vector<Candidate> scan(const FitData& data, const ScanPlan& plan,
                                   const RingdownOptions& options) {
  std::vector<Candidate> candidates;
  for (const double end : plan.ends) {
    for (const Family& family : scan_starts(data, plan, end)) {
      if (family.modes != options.modes.value_or(family.modes)) continue;
      if (family.tail_terms != options.tail_terms.value_or(family.tail_terms)) continue;
      for (std::size_t i = 0; i < family.fits.size() && (i == 0 || !options.start); ++i) {
        if (family.fits[i].omega.empty()) continue;
        if (Candidate next = make_candidate(family, i); next.rings())
          candidates.push_back(std::move(next));
      }
    }
  }
  prefer_determined(candidates, options.modes.has_value());
  return candidates;
}

inline void obey(const RingdownOptions& options, const FitData& data, ScanPlan& plan) {
  plan.max_modes = options.modes.value_or(plan.max_modes);
  if (options.tail_terms) {
    std::erase_if(plan.tail_terms, [&](int terms) { return terms >= *options.tail_terms; });
    plan.tail_terms.push_back(*options.tail_terms);
  }
  if (options.start) {
    plan.tail_origin += data.times[0] - plan.starts[0];
    plan.starts = {data.times[0], data.times[0] + plan.step, data.times[0] + 2 * plan.step};
  }
  if (options.end) plan.ends = {data.times[data.times.size() - 1]};
}

/// The scan thins the data. This repeats the chosen fits with up to 20,000 samples.
inline void refine(const FitData& data, const ScanPlan& plan, Candidate& candidate) {
  const auto repeat = [&](WindowFit& fit) {
    const FitData window =
        cut(data, fit.start, fit.end, std::min(plan.spacing, (fit.end - fit.start) / 2e4));
    const int modes = static_cast<int>(fit.omega.size());
    if (window.times.size() < WindowProblem::min_samples(modes, fit.tail_terms)) return;
    WindowFit refined =
        WindowProblem(window, modes, {fit.tail_terms, plan.tail_origin}).solve({fit.omega}, 40);
    if (!refined.omega.empty()) fit = std::move(refined);
  };
  Candidate refined = candidate;
  repeat(refined.fit);
  for (WindowFit& neighbour : refined.neighbours) repeat(neighbour);
  // A mode that only absorbs noise can wander past the fundamental; then the scan's fit stands.
  const bool sound = refined.is_determined() || !candidate.is_determined();
  if (sound && refined.doubt() < 3 * candidate.doubt()) candidate = std::move(refined);
}

/// The fit of the likeliest stretch of ringing that can be fitted.
inline std::optional<Candidate> fit_likeliest(const FitData& data,
                                              const std::vector<Ringing>& stretches,
                                              const RingdownOptions& options) {
  constexpr double max_doubt = 0.2;
  for (const Ringing& ringing : stretches) {
    ScanPlan plan = plan_scan(ringing, data.times[data.times.size() - 1]);
    obey(options, data, plan);
    const std::vector<Candidate> candidates = scan(data, plan, options);
    if (candidates.empty()) continue;
    Candidate chosen = choose(candidates);
    refine(data, plan, chosen);
    if (chosen.doubt() < max_doubt) return chosen;
  }
  return {};
}

/// The size of what the fitted modes leave unexplained after their window.
inline double misfit_after(const FitData& data, const WindowFit& fit, double period) {
  FitData rest = cut(data, fit.end, HUGE_VAL, 0);
  for (std::size_t j = 0; j < fit.omega.size(); ++j) {
    for (Eigen::Index i = 0; i < rest.times.size(); ++i) {
      const double t = rest.times[i] - fit.start;
      const auto wave = std::polar(std::exp(fit.omega[j].imag() * t), fit.omega[j].real() * t);
      rest.values.row(i) -=
          wave.real() * fit.coefficients.row(2 * j) + wave.imag() * fit.coefficients.row(2 * j + 1);
    }
  }
  const std::span<const double> times(rest.times.data(), rest.times.size());
  return half_range(BlockMeans(times, main_component(rest), fit.end, period / 4).y);
}

struct Finding {
  std::optional<Candidate> ringdown = {};
  double later_signal = 0;
  std::optional<double> earlier_burst = {};  ///< the time at which it ends
};

/// Fits the likeliest ringing, and looks further if the signal goes on. Ringing that an inspiral
/// follows is no ringdown. Otherwise a later one must end the signal, be as well measured, and not
/// be a weaker copy of the first, as a reflection is.
inline Finding find_ringdown(const FitData& data, const RingdownOptions& options, int bursts = 4) {
  const Eigen::Index n = data.times.size();
  if (n < 12 || bursts == 0) return {};
  const std::vector<Ringing> stretches = search(data);
  if (stretches.empty()) return {};
  const std::optional<Candidate> first = fit_likeliest(data, stretches, options);
  const double end = first ? first->fit.end : stretches[0].end;
  const double period =
      first ? 2 * std::numbers::pi / first->fit.omega[0].real() : stretches[0].period;
  const Sequel sequel = find_sequel({data.times.data(), static_cast<std::size_t>(n)},
                                    main_component(data), end, period);
  const bool goes_on =
      sequel.inspiral || (first && misfit_after(data, first->fit, period) >
                                       std::max(0.02 * sequel.peak, 5 * first->fit.residual));
  if (!goes_on) return {first};
  const double share = sequel.amplitude / sequel.peak;
  if (options.start) return {first, share};

  Finding later = find_ringdown(cut(data, end, data.times[n - 1], 0), options, bursts - 1);
  later.earlier_burst = later.earlier_burst.value_or(end);
  if (sequel.inspiral) return later;
  if (!first || !later.ringdown) return {first, share};
  const bool echo =
      share < 1 && later.ringdown->distance_from(*first) < 0.1 * std::abs(first->fit.omega[0]);
  const bool as_good = share > 1 || later.ringdown->doubt() < std::max(first->doubt(), 0.02);
  if (echo || !as_good || (later.later_signal > 0 && share < 1)) return {first, share};
  return later;
}

}  // namespace hexaspire::relativity::detail
