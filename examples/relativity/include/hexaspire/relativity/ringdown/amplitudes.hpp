#pragma once

// Fits the amplitudes of modes whose frequencies are known. It needs Eigen.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "hexaspire/relativity/ringdown/fit.hpp"

namespace hexaspire::relativity {
namespace detail {

/// The columns are the two parts of each amplitude, the offset and tail terms of each part of the
/// data, and the data. The imaginary parts of the data lie below the real ones.
inline Eigen::MatrixXd amplitude_system(const FitData& data,
                                        std::span<const std::complex<double>> omega,
                                        const TailBasis& tail) {
  const Eigen::Index n = data.times.size(), parts = data.values.cols(), waves = 2 * omega.size();
  Eigen::MatrixXd system = Eigen::MatrixXd::Zero(parts * n, waves + parts * (1 + tail.terms) + 1);
  for (Eigen::Index row = 0; row < system.rows(); ++row) {
    const Eigen::Index i = row % n, part = row / n, offset = waves + part * (1 + tail.terms);
    const double t = data.times[i] - data.times[0];
    for (std::size_t j = 0; j < omega.size(); ++j) {
      const std::complex<double> wave =
          std::polar((parts == 1 ? 2 : 1) * std::exp(omega[j].imag() * t), -omega[j].real() * t);
      system(row, 2 * j) = part == 0 ? wave.real() : wave.imag();
      system(row, 2 * j + 1) = part == 0 ? -wave.imag() : wave.real();
    }
    const double x = (data.times[0] - tail.origin) / (data.times[i] - tail.origin);
    system(row, offset) = 1;
    for (int k = 0; k < tail.terms; ++k) {
      system(row, offset + 1 + k) = std::pow(x, TailBasis::first_power + k);
    }
    system(row, system.cols() - 1) = data.values(i, part);
  }
  return system;
}

/// Linear least squares on one window, with standard errors.
inline AmplitudeFit solve_amplitudes(const FitData& data,
                                     std::span<const std::complex<double>> omega,
                                     const TailBasis& tail, double reference_time,
                                     const std::function<double(double)>& weight = {}) {
  Eigen::MatrixXd system = amplitude_system(data, omega, tail);
  const Eigen::Index n = data.times.size(), unknowns = system.cols() - 1;
  for (Eigen::Index row = 0; weight && row < system.rows(); ++row) {
    const double t = data.times[row % n], factor = weight(t);
    if (!(factor > 0 && factor < 1e100)) {
      throw InputError("the weight at t = ", t, " is ", factor,
                       "; it must be positive and below 1e100");
    }
    system.row(row) *= factor;
  }
  const Eigen::MatrixXd r = triangular_factor(system);
  for (std::size_t k = 0; k < 2 * omega.size(); ++k) {
    if (std::abs(r(k, k)) > 1e-12 * system.col(k).norm()) continue;
    throw InputError("frequency ", k / 2 + 1, " cannot be told from those before it in this ",
                     "window; leave it out",
                     data.values.cols() == 1 ? ". Real data hold each mirror mode already" : "");
  }
  const Eigen::MatrixXd upper = r.topLeftCorner(unknowns, unknowns);
  const Eigen::MatrixXd c = solve_triangular(upper, r.topRightCorner(unknowns, 1));
  const Eigen::MatrixXd spread =
      solve_triangular(upper, Eigen::MatrixXd::Identity(unknowns, unknowns));
  Eigen::VectorXd residual = system.col(unknowns);
  for (Eigen::Index k = 0; k < unknowns; ++k) residual -= c(k, 0) * system.col(k);
  const double noise =
      noise_level(residual, static_cast<int>(unknowns), system.col(unknowns).squaredNorm());

  const Eigen::Index offset = 2 * omega.size();
  AmplitudeFit fit{{},
                   {c(offset, 0), data.values.cols() == 2 ? c(offset + 1 + tail.terms, 0) : 0},
                   data.times[0],
                   data.times[n - 1],
                   reference_time,
                   std::sqrt(residual.squaredNorm() / n)};
  for (std::size_t j = 0; j < omega.size(); ++j) {
    const auto shift = std::exp(std::complex(0.0, fit.start - reference_time) * omega[j]);
    fit.modes.push_back({omega[j], std::complex(c(2 * j, 0), c(2 * j + 1, 0)) * shift,
                         noise * spread.middleRows(2 * j, 2).norm() * std::abs(shift)});
    if (!std::isfinite(std::abs(fit.modes[j].amplitude) + fit.modes[j].error)) {
      throw InputError("amplitude ", j + 1, " overflows at the reference time ", reference_time,
                       "; give one near the window, which starts at ", fit.start);
    }
  }
  return fit;
}

}  // namespace detail

/// Fits Σ A exp(−iωτ), an offset and perhaps a tail, with the frequencies held fixed. An error bar
/// adds in quadrature the standard error and the scatter over windows that start up to one decay
/// time later, which shows what the model leaves out.
inline AmplitudeFit fit_amplitudes(std::span<const double> times,
                                   std::span<const std::complex<double>> values,
                                   std::span<const std::complex<double>> frequencies,
                                   const AmplitudeOptions& options) {
  const RingdownOptions window{{}, options.tail_terms, options.start, options.end};
  detail::validate(window);
  if (frequencies.empty()) throw InputError("there is no frequency to hold fixed; give one");
  double fastest = 0;
  for (const std::complex<double> omega : frequencies) {
    if (!(omega.imag() <= 0 && std::isfinite(std::abs(omega)))) {
      throw InputError("the frequency ", omega.real(), " + ", omega.imag(), "i does not decay; ",
                       "modes go as exp(-i omega t), so give a negative imaginary part");
    }
    fastest = std::max(fastest, std::abs(omega.real()));
  }
  const detail::FitData data = detail::gather(times, values, window);
  const double start = data.times[0], end = data.times[data.times.size() - 1];
  const auto slowest = std::max_element(frequencies.begin(), frequencies.end(),
                                        [](auto a, auto b) { return a.imag() < b.imag(); });
  const double reach = std::min(1 / std::abs(slowest->imag()), (end - start) / 4);
  const detail::TailBasis tail{options.tail_terms, start - 1.5 * reach};
  const auto solve = [&](double from) {
    const detail::FitData part = cut(data, from, end, std::min((end - from) / 2e4, 0.5 / fastest));
    const int needed =
        detail::WindowProblem::min_samples(static_cast<int>(frequencies.size()), tail.terms);
    if (part.times.size() < needed) {
      throw InputError("the window from t = ", start, " to ", end, " has too few samples for this ",
                       "model; give one with ", 4 * needed / 3 + 1, " or more");
    }
    return detail::solve_amplitudes(part, frequencies, tail, options.reference_time.value_or(start),
                                    options.weight);
  };
  constexpr int shifts = 4;
  const AmplitudeFit whole = solve(start);
  AmplitudeFit fit = whole;
  for (int k = 1; k <= shifts; ++k) {
    const AmplitudeFit later = solve(start + reach * k / shifts);
    for (std::size_t j = 0; j < fit.modes.size(); ++j) {
      // A shorter window is noisier, which explains a part of the change.
      const FixedMode &a = whole.modes[j], &b = later.modes[j];
      const double by_noise = std::max(b.error * b.error - a.error * a.error, 0.0);
      const double by_model = std::max(std::norm(b.amplitude - a.amplitude) - by_noise, 0.0);
      fit.modes[j].error = std::hypot(fit.modes[j].error, std::sqrt(by_model / shifts));
    }
  }
  return fit;
}

}  // namespace hexaspire::relativity
