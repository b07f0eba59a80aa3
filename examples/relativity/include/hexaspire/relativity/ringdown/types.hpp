#pragma once

// What a ringdown fit takes and gives. The fit itself is in ringdown.hpp, which needs Eigen.

#include <cmath>
#include <complex>
#include <functional>
#include <optional>
#include <vector>

namespace hexaspire::relativity {

/// Whatever is left empty is chosen from the data.
struct RingdownOptions {
  std::optional<int> modes = {};       ///< 1 to 8
  std::optional<int> tail_terms = {};  ///< 0 to 10
  std::optional<double> start = {};    ///< of the window
  std::optional<double> end = {};
  std::optional<double> after = {};   ///< the search ignores the data before this time
  std::optional<double> before = {};  ///< and those after this one
};

/// amplitude exp(−iω τ) + mirror_amplitude exp(+i conj(ω) τ), with τ the time since the window's
/// start. For real data the two amplitudes are conjugates.
struct RingdownMode {
  std::complex<double> omega;  ///< Re ω > 0 and Im ω < 0
  std::complex<double> error;  ///< of the real part and of the imaginary part
  std::complex<double> amplitude;
  std::complex<double> mirror_amplitude;
  bool determined = true;  ///< false if the mode only soaks up noise or tail

  /// Whether the part that turns the other way is clearly the stronger.
  bool is_mirror() const { return std::abs(mirror_amplitude) > 2 * std::abs(amplitude); }
  /// The ω of exp(−iωτ) for that part if it is, and otherwise `omega`.
  std::complex<double> signed_omega() const { return is_mirror() ? -conj(omega) : omega; }
};

/// The fitted modes of a ringdown, with the window and the model that gave them.
struct RingdownFit {
  std::vector<RingdownMode> modes;  ///< slowest decay first
  std::complex<double> offset;
  double offset_error = 0;
  int tail_terms = 0;
  double start = 0, end = 0;  ///< the window
  double residual = 0;        ///< root mean square, in the units of the data
  /// If the signal goes on after the window, its size there as a fraction of its peak; otherwise 0.
  /// The fit may then be of junk radiation, or a reflection may follow it.
  double later_signal = 0;
  /// The end of an earlier burst of ringing that was passed over, since it does not end the signal.
  std::optional<double> earlier_burst = {};
};

/// The window and the model of a fit whose frequencies are given.
struct AmplitudeOptions {
  double start = 0, end = 0;
  std::optional<double> reference_time = {};  ///< where τ = 0; by default the window's start
  int tail_terms = 0;                         ///< 0 to 10
  /// The factor on the misfit at each time, such as one over the noise. By default it is 1.
  std::function<double(double)> weight = {};
};

/// The term amplitude exp(−iωτ). For real data its conjugate is added.
struct FixedMode {
  std::complex<double> omega;
  std::complex<double> amplitude;
  double error = 0;  ///< of the amplitude, as a distance in the complex plane
};

/// The result of a fit whose frequencies are given.
struct AmplitudeFit {
  std::vector<FixedMode> modes;  ///< in the order of the frequencies
  std::complex<double> offset;
  double start = 0, end = 0;  ///< the window
  double reference_time = 0;
  double residual = 0;  ///< root mean square, in the units of the data
};

/// The rule by which a quadratic mode is measured. Times are in units of the hole's mass.
struct QuadraticOptions {
  bool psi4 = true;  ///< whether the waves are Ψ₄ or the strain
  /// From the first parent's peak to the start of the first window. Without it, the delay of 15,
  /// 20,
  /// ..., 45 is taken whose result has the least error.
  std::optional<double> delay{};
  double length = 60;  ///< of each window
  int overtones = 2;   ///< the highest in the model, 1 to 4
};

/// The strain of a quadratic mode over the product of its parents', in units of 1/M.
struct QuadraticRatio {
  std::complex<double> ratio;                ///< the mean over the windows
  double window_error = 0;                   ///< their scatter, as a distance in the complex plane
  double model_error = 0;                    ///< the change with one overtone more
  std::vector<double> starts;                ///< of the windows
  std::vector<std::complex<double>> ratios;  ///< in each window

  /// Both errors, added in quadrature.
  double error() const { return std::hypot(window_error, model_error); }
};

}  // namespace hexaspire::relativity
