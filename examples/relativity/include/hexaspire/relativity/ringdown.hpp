#pragma once

// Fits damped sinusoids, an offset and a power-law tail to a waveform. It needs Eigen.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <optional>
#include <span>
#include <vector>

#include "hexaspire/core/error.hpp"
#include "hexaspire/relativity/detail/ringdown/choice.hpp"
#include "hexaspire/relativity/ringdown_fit.hpp"

namespace hexaspire::relativity {
namespace detail {

inline void validate(const RingdownOptions& options) {
  if (const int modes = options.modes.value_or(1); modes < 1 || modes > 8) {
    throw InputError("cannot fit ", modes, " modes; ask for 1 to 8");
  }
  if (const int terms = options.tail_terms.value_or(0); terms < 0 || terms > 10) {
    throw InputError("cannot fit ", terms, " tail terms; ask for 0 to 10");
  }
  if (!(options.start.value_or(-HUGE_VAL) < options.end.value_or(HUGE_VAL))) {
    throw InputError("the window runs from ", options.start.value_or(-HUGE_VAL), " to ",
                     options.end.value_or(HUGE_VAL), "; it must end after it starts");
  }
}

/// The samples inside the user's window, with one column if they are real.
inline FitData gather(std::span<const double> times, std::span<const std::complex<double>> values,
                      const RingdownOptions& options) {
  if (times.size() != values.size() || times.empty()) {
    throw InputError("a fit needs one value for each time, and got ", values.size(), " for ",
                     times.size());
  }
  const bool real = std::all_of(values.begin(), values.end(), [](auto z) { return z.imag() == 0; });
  FitData data{Eigen::VectorXd(times.size()), Eigen::MatrixXd(times.size(), real ? 1 : 2)};
  for (std::size_t i = 0; i < times.size(); ++i) {
    const bool finite = std::abs(times[i]) < 1e100 && std::isfinite(std::abs(values[i]));
    if (!finite || (i > 0 && !(times[i] > times[i - 1]))) {
      throw InputError("sample ", i + 1, " has time ", times[i], " and value ", values[i],
                       "; a fit needs finite values at increasing times below 1e100");
    }
    data.times[i] = times[i];
    data.values(i, 0) = values[i].real();
    if (!real) data.values(i, 1) = values[i].imag();
  }
  data = cut(data, options.start.value_or(times.front()), options.end.value_or(times.back()), 0);
  if (data.times.size() == 0) {
    throw InputError("the window holds no sample; the data run from t = ", times.front(), " to ",
                     times.back());
  }
  return data;
}

/// Stretches of ringing in the direction of the complex plane in which the data vary most. A decay
/// too fast to show swings is left to the pencil, on the data after their peak.
inline std::vector<Ringing> search(const FitData& data) {
  const Eigen::Index n = data.times.size();
  const Eigen::VectorXd re = data.values.col(0).array() - data.values.col(0).mean();
  Eigen::VectorXd main = re;
  if (data.values.cols() == 2) {
    const Eigen::VectorXd im = data.values.col(1).array() - data.values.col(1).mean();
    const double angle = std::atan2(2 * re.dot(im), re.dot(re) - im.dot(im)) / 2;
    main = std::cos(angle) * re + std::sin(angle) * im;
  }
  std::vector<Ringing> found =
      find_ringing({data.times.data(), data.times.data() + n}, {main.data(), main.data() + n});
  Eigen::Index peak = 0;
  main.cwiseAbs().maxCoeff(&peak);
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

inline RingdownFit to_result(const Candidate& candidate, double scale) {
  const auto coefficient = [&](const WindowFit& fit, std::size_t row) {
    const Eigen::MatrixXd& c = fit.coefficients;
    return scale * std::complex(c(row, 0), c.cols() == 2 ? c(row, 1) : 0.0);
  };
  const WindowFit& fit = candidate.fit;
  const std::size_t offset_row = 2 * fit.omega.size();
  RingdownFit result{.modes = {},
                     .offset = coefficient(fit, offset_row),
                     .tail_terms = fit.tail_terms,
                     .start = fit.start,
                     .end = fit.end,
                     .residual = scale * fit.residual};
  for (std::size_t j = 0; j < fit.omega.size(); ++j) {
    const auto cosine = coefficient(fit, 2 * j) / 2.0;
    const auto sine = std::complex(0.0, 0.5) * coefficient(fit, 2 * j + 1);
    result.modes.push_back({fit.omega[j], candidate.error(j), cosine + sine, cosine - sine,
                            candidate.is_determined(j)});
  }
  for (const WindowFit& other : candidate.neighbours) {
    result.offset_error =
        std::max(result.offset_error, std::abs(coefficient(other, offset_row) - result.offset));
  }
  return result;
}

}  // namespace detail

/// Finds the ringdown in a waveform at increasing, perhaps uneven, times. Many windows and models
/// are fitted, and the error bars come from moving the start of the chosen window. Throws RunError
/// if the data hold no ringdown.
inline RingdownFit fit_ringdown(std::span<const double> times,
                                std::span<const std::complex<double>> values,
                                const RingdownOptions& options = {}) {
  constexpr double max_doubt = 0.2;
  detail::validate(options);
  detail::FitData data = detail::gather(times, values, options);
  const double first = data.times[0], last = data.times[data.times.size() - 1];
  const double scale = data.values.cwiseAbs().maxCoeff();
  if (scale == 0) throw RunError("no ringdown found: the data are zero throughout");
  if (data.times.size() < 12) {
    throw RunError("no ringdown found: ", data.times.size(), " samples are too few; 12 are needed");
  }
  data.values /= scale;
  for (const detail::Ringing& ringing : detail::search(data)) {
    detail::ScanPlan plan = detail::plan_scan(ringing, last);
    detail::obey(options, data, plan);
    const std::vector<detail::Candidate> candidates = detail::scan(data, plan, options);
    if (candidates.empty()) continue;
    detail::Candidate chosen = detail::choose(candidates);
    detail::refine(data, plan, chosen);
    if (chosen.doubt() < max_doubt) return detail::to_result(chosen, scale);
  }
  throw RunError(
      "no ringdown found between t = ", first, " and ", last,
      ": no damped oscillation keeps its frequency when the window moves. A fit needs "
      "about two cycles of ringing above the noise",
      options.modes.value_or(1) > 1 ? ", and the data may hold fewer modes than asked for" : "");
}

}  // namespace hexaspire::relativity
