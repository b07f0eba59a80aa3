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
#include "hexaspire/relativity/ringdown/detail/search.hpp"
#include "hexaspire/relativity/ringdown/types.hpp"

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
  const double after = options.after.value_or(-HUGE_VAL),
               before = options.before.value_or(HUGE_VAL);
  if (!(after < before)) {
    throw InputError("the search runs from ", after, " to ", before,
                     "; it must end after it starts");
  }
  for (const std::optional<double> edge : {options.start, options.end}) {
    if (!edge || (*edge >= after && *edge <= before)) continue;
    throw InputError("the window has an end at ", *edge, ", outside the search from ", after,
                     " to ", before, "; give --from and --to, or --after and --before");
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
  data = cut(data, options.start.value_or(options.after.value_or(times.front())),
             options.end.value_or(options.before.value_or(times.back())), 0);
  if (data.times.size() == 0) {
    throw InputError("the window holds no sample; the data run from t = ", times.front(), " to ",
                     times.back());
  }
  return data;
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

/// Finds the decay that ends a waveform at increasing, perhaps uneven, times. Many windows and
/// models are fitted, and the error bars come from moving the start of the chosen window. Throws
/// RunError if the data hold no ringdown.
inline RingdownFit fit_ringdown(std::span<const double> times,
                                std::span<const std::complex<double>> values,
                                const RingdownOptions& options = {}) {
  detail::validate(options);
  detail::FitData data = detail::gather(times, values, options);
  const double first = data.times[0], last = data.times[data.times.size() - 1];
  const double scale = data.values.cwiseAbs().maxCoeff();
  if (scale == 0) throw RunError("no ringdown found: the data are zero throughout");
  if (data.times.size() < 12) {
    throw RunError("no ringdown found: ", data.times.size(), " samples are too few; 12 are needed");
  }
  data.values /= scale;
  const detail::Finding found = detail::find_ringdown(data, options);
  if (found.ringdown) {
    RingdownFit fit = detail::to_result(*found.ringdown, scale);
    fit.later_signal = found.later_signal;
    fit.earlier_burst = found.earlier_burst;
    return fit;
  }
  if (found.earlier_burst) {
    throw RunError("no ringdown found between t = ", first, " and ", last,
                   ": a burst rings until t = ", std::ceil(*found.earlier_burst),
                   ", but the signal goes on as an inspiral does, ",
                   "and no decay ends it. The burst is probably junk radiation; to fit it all the ",
                   "same, give --before ", std::ceil(*found.earlier_burst));
  }
  throw RunError(
      "no ringdown found between t = ", first, " and ", last,
      ": no damped oscillation keeps its frequency when the window moves. A fit needs "
      "about two cycles of ringing above the noise",
      options.modes.value_or(1) > 1 ? ", and the data may hold fewer modes than asked for" : "",
      options.start ? message(". --from fixes the start of the window; to search from there on, ",
                              "give --after ", *options.start, " instead")
                    : "");
}

}  // namespace hexaspire::relativity
