#pragma once

// The amplitude of a quadratic quasinormal mode, relative to those of its parents. Needs Eigen.

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>
#include <vector>

#include "hexaspire/formats/waveform.hpp"
#include "hexaspire/relativity/kerr/spectrum.hpp"
#include "hexaspire/relativity/ringdown/amplitudes.hpp"

namespace hexaspire::relativity {
namespace detail {

/// A frequency of a model, and how many overtone steps it is from the slowest.
struct RankedFrequency {
  std::complex<double> omega;
  int rank;
};

/// The linear modes in the spherical multipole (l, m), the fundamental first.
inline std::vector<RankedFrequency> linear_modes(KerrSpectrum& spectrum, int l, int m,
                                                 int overtones) {
  std::vector<RankedFrequency> modes;
  for (const bool mirror : {false, true}) {
    for (int n = 0; n <= overtones - int{mirror}; ++n) {
      modes.push_back({spectrum.frequency(KerrMode{l, m, n, mirror}), n});
    }
  }
  // With spin, a spheroidal harmonic holds some of the neighbouring spherical ones.
  if (std::abs(spectrum.spin()) > 0.01) {
    modes.push_back({spectrum.frequency(KerrMode{l + 1, m, 0}), 1});
    if (l > std::max(2, std::abs(m)))
      modes.push_back({spectrum.frequency(KerrMode{l - 1, m, 0}), 1});
  }
  return modes;
}

/// The strain amplitude of the first frequency at the window's start. Rows are weighted by the
/// inverse of the slowest decay, so that all of the window counts.
inline std::complex<double> leading_strain(const io::Waveform& wave,
                                           const std::vector<RankedFrequency>& modes, double start,
                                           double end, bool psi4) {
  std::vector<std::complex<double>> omega;
  double slowest = HUGE_VAL;
  for (const RankedFrequency& mode : modes) {
    const auto is_same = [&](auto other) { return std::abs(other / mode.omega - 1.0) < 1e-6; };
    if (std::none_of(omega.begin(), omega.end(), is_same)) omega.push_back(mode.omega);
    slowest = std::min(slowest, -mode.omega.imag());
  }
  const auto begin = wave.times.begin();
  const auto first = std::lower_bound(begin, wave.times.end(), start) - begin;
  const auto count = std::upper_bound(begin, wave.times.end(), end) - begin - first;
  if (wave.times.back() < end || count < 3 * std::ssize(omega)) {
    throw InputError("the window from t = ", start, " to ", end, " holds ", count,
                     " samples of a wave that ends at ", wave.times.back(),
                     "; give one that lasts ", "longer than the windows, with ", 3 * omega.size(),
                     " samples in each");
  }
  FitData data{Eigen::VectorXd(count), Eigen::MatrixXd(count, 2)};
  for (Eigen::Index i = 0; i < count; ++i) {
    data.times[i] = wave.times[first + i];
    data.values(i, 0) = wave.values[first + i].real();
    data.values(i, 1) = wave.values[first + i].imag();
  }
  const auto weight = [&](double t) { return std::exp(slowest * (t - start)); };
  const auto amplitude = solve_amplitudes(data, omega, {}, start, weight).modes[0].amplitude;
  return psi4 ? -amplitude / (omega[0] * omega[0]) : amplitude;  // Ψ₄ = ∂²h/∂t²
}

}  // namespace detail

/// Measures the child that two fundamental modes drive. `first` and `second` are the multipoles of
/// the parents, and `child` is that of degree `child_l` and order m₁ + m₂, all times the radius.
/// Each is fitted with Kerr's frequencies in six windows, which start 2 M apart.
inline QuadraticRatio quadratic_ratio(const SpectralLine& line, int child_l,
                                      const io::Waveform& first, const io::Waveform& second,
                                      const io::Waveform& child, KerrSpectrum& spectrum,
                                      const QuadraticOptions& options = {}) {
  const KerrMode a = line.mode, b = line.second_parent.value_or(a);
  if (!line.second_parent || a.n != 0 || b.n != 0) {
    throw InputError(to_string(line), " is no product of two fundamental modes; give one such as ",
                     "2,2,0x3,3,0");
  }
  if (options.overtones < 1 || options.overtones > 4 || !(options.length > 0)) {
    throw InputError("windows of ", options.length, " M with ", options.overtones,
                     " overtones cannot be fitted; give a positive length, and 1 to 4 overtones");
  }
  if (first.times.empty() || second.times.empty() || child.times.empty()) {
    throw InputError("a waveform of ", to_string(line), " is empty; give all three multipoles");
  }
  const auto weaker = [](auto x, auto y) { return std::abs(x) < std::abs(y); };
  const auto peak = std::max_element(first.values.begin(), first.values.end(), weaker);
  const double mass = spectrum.mass();
  const double peak_time = first.times[peak - first.values.begin()];
  constexpr int windows = 6;
  QuadraticRatio found;
  if (!options.delay) {
    // Overtones bias early windows, and late ones magnify the wave's own error.
    const double end = std::min({first.times.back(), second.times.back(), child.times.back()});
    const double latest =
        std::clamp((end - peak_time) / mass - options.length - 2 * windows, 15.0, 45.0);
    QuadraticOptions tried = options;
    for (tried.delay = 15; *tried.delay <= latest; *tried.delay += 5) {
      const QuadraticRatio next =
          quadratic_ratio(line, child_l, first, second, child, spectrum, tried);
      if (found.starts.empty() || next.error() < found.error()) found = next;
    }
    return found;
  }
  for (int k = 0; k < windows; ++k) {
    found.starts.push_back(peak_time + mass * (*options.delay + 2 * k));
  }
  const auto ratios = [&](int overtones) {
    const auto model = [&](const KerrMode& parent) {
      auto modes = detail::linear_modes(spectrum, parent.l, parent.m, overtones);
      if (parent.mirror) std::swap(modes[0], modes[overtones + 1]);
      return modes;
    };
    const auto first_model = model(a), second_model = model(b);
    std::vector<detail::RankedFrequency> child_model;
    for (const auto& x : first_model) {
      for (const auto& y : second_model) {
        if (x.rank + y.rank <= 1) child_model.push_back({x.omega + y.omega, x.rank + y.rank});
      }
    }
    for (const auto& mode : detail::linear_modes(spectrum, child_l, a.m + b.m, overtones)) {
      child_model.push_back(mode);
    }
    std::vector<std::complex<double>> values;
    for (const double start : found.starts) {
      const auto strain = [&](const io::Waveform& wave, const auto& modes) {
        return detail::leading_strain(wave, modes, start, start + mass * options.length,
                                      options.psi4);
      };
      values.push_back(mass * strain(child, child_model) /
                       (strain(first, first_model) * strain(second, second_model)));
    }
    return values;
  };
  const auto mean = [](const std::vector<std::complex<double>>& values) {
    return std::accumulate(values.begin(), values.end(), std::complex<double>()) / double{windows};
  };
  found.ratios = ratios(options.overtones);
  found.ratio = mean(found.ratios);
  if (!std::isfinite(std::abs(found.ratio))) {
    throw InputError("a parent of ", to_string(line), " has no amplitude; choose modes that ring");
  }
  for (const std::complex<double> value : found.ratios) {
    found.window_error =
        std::hypot(found.window_error, std::abs(value - found.ratio) / std::sqrt(windows - 1));
  }
  found.model_error = std::abs(mean(ratios(options.overtones + 1)) - found.ratio);
  return found;
}

}  // namespace hexaspire::relativity
