#pragma once

// Damped sinusoids, an offset and inverse powers of time, fitted to one window by variable
// projection: the amplitudes are linear and are eliminated, so only frequencies are searched.

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <utility>
#include <vector>

#include "hexaspire/relativity/detail/eigen.hpp"

namespace hexaspire::relativity::detail {

using Frequencies = std::vector<std::complex<double>>;

/// One column for real data. Complex data have two, which share their frequencies.
struct FitData {
  Eigen::VectorXd times;
  Eigen::MatrixXd values;
};

/// The terms (t − origin)^−p for p = 5, 6, ... Price's tail falls as t^−7 for l = 2, and the other
/// powers make up for the unknown origin.
struct TailBasis {
  static constexpr int first_power = 5;
  int terms = 0;
  double origin = 0;
};

struct WindowFit {
  Frequencies omega;             ///< slowest decay first
  Frequencies sigma;             ///< the standard errors of the real and imaginary parts
  Eigen::MatrixXd coefficients;  ///< rows: cos and sin of each mode, the offset, the tail terms
  double residual = std::numeric_limits<double>::infinity();  ///< root mean square
  double start = 0, end = 0;
  int tail_terms = 0;
};

/// The triangular factor of a tall matrix.
inline Eigen::MatrixXd triangular_factor(const Eigen::MatrixXd& tall) {
  const Eigen::HouseholderQR<Eigen::MatrixXd> qr(tall);
  return qr.matrixQR().topRows(tall.cols()).triangularView<Eigen::Upper>();
}

inline Eigen::MatrixXd solve_triangular(const Eigen::MatrixXd& upper,
                                        const Eigen::MatrixXd& right) {
  return upper.triangularView<Eigen::Upper>().solve(right);
}

/// The standard deviation of white noise that would disturb a fit as much as this residual does.
/// Numerical error is smooth, so samples are not independent: white noise changes sign at every
/// second one, and that gives their true number. `power` is the data's squared norm.
inline double noise_level(const Eigen::VectorXd& residual, int parameters, double power) {
  double sign_changes = 0;
  for (Eigen::Index i = 1; i < residual.size(); ++i) {
    sign_changes += (residual[i] < 0) != (residual[i - 1] < 0) ? 1 : 0;
  }
  const double samples = std::min<double>(2 * sign_changes, residual.size());
  return std::sqrt((residual.squaredNorm() + 1e-30 * power) / std::max(samples - parameters, 1.0));
}

class WindowProblem {
 public:
  /// The fewest samples that leave the problem overdetermined.
  static int min_samples(int modes, int tail_terms) { return 4 * modes + tail_terms + 5; }

  WindowProblem(const FitData& data, int modes, const TailBasis& tail)
      : data_(data),
        modes_(modes),
        linear_(2 * modes + 1 + tail.terms),
        columns_(data.times.size(), linear_ + 2 * modes + data.values.cols()) {
    columns_.col(2 * modes).setOnes();
    for (int k = 0; k < tail.terms; ++k) {
      for (Eigen::Index i = 0; i < columns_.rows(); ++i) {
        const double x = (data.times[0] - tail.origin) / (data.times[i] - tail.origin);
        columns_(i, 2 * modes + 1 + k) =
            k == 0 ? std::pow(x, TailBasis::first_power) : x * columns_(i, 2 * modes + k);
      }
    }
    columns_.rightCols(data.values.cols()) = data.values;
  }

  /// Levenberg-Marquardt from the best of the guesses. The residual is infinite if none is usable.
  WindowFit solve(const std::vector<Frequencies>& guesses, int max_iterations) {
    Point best;
    for (const Frequencies& guess : guesses) {
      if (static_cast<int>(guess.size()) != modes_) continue;
      if (Point trial = evaluate(guess); trial.cost < best.cost) best = std::move(trial);
    }
    if (!std::isfinite(best.cost)) return {};
    double damping = 1e-8;
    for (int iteration = 0; iteration < max_iterations && !converged(best); ++iteration) {
      Point trial = evaluate(step(best, damping));
      damping *= trial.cost < best.cost ? 0.1 : 30;
      if (trial.cost < best.cost) best = std::move(trial);
    }
    std::sort(best.omega.begin(), best.omega.end(),
              [](auto a, auto b) { return a.imag() > b.imag(); });
    return describe(evaluate(best.omega));
  }

 private:
  struct Point {
    Frequencies omega;
    Eigen::MatrixXd coefficients;
    Eigen::MatrixXd linearised;  ///< the triangular factor of [Jacobian, residual]
    double cost = std::numeric_limits<double>::infinity();
  };

  /// Exponentials would take half of the time. On even steps a product gives the next value, and
  /// every sixteenth is still exact, so that round-off does not build up.
  void fill_mode(int j, std::complex<double> omega) {
    const auto exact = [&](double t) {
      return std::polar(std::exp(std::max(omega.imag() * t, -200.0)), omega.real() * t);
    };
    const double step = data_.times[1] - data_.times[0];
    const std::complex<double> factor = exact(step);
    std::complex<double> wave;
    double reached = 0;
    for (Eigen::Index i = 0; i < columns_.rows(); ++i) {
      const double t = data_.times[i] - data_.times[0];
      const bool follows = i % 16 != 0 && std::abs(reached + step - t) < 1e-12 * step;
      wave = follows && omega.imag() * t > -200 ? wave * factor : exact(t);
      reached = follows ? reached + step : t;
      columns_(i, 2 * j) = wave.real();
      columns_(i, 2 * j + 1) = wave.imag();
      columns_(i, linear_ + 2 * j) = t * wave.real();
      columns_(i, linear_ + 2 * j + 1) = t * wave.imag();
    }
  }

  /// One factorisation of [basis, t × modes, data] gives the amplitudes, the residual and
  /// Kaufman's approximation of its Jacobian.
  Point evaluate(const Frequencies& omega) {
    for (int j = 0; j < modes_; ++j) {
      if (!(omega[j].imag() < 0 && omega[j].real() > 0)) return {};
      fill_mode(j, omega[j]);
    }
    const Eigen::MatrixXd r = triangular_factor(columns_);
    const Eigen::Index channels = data_.values.cols(), rest = r.rows() - linear_;
    Point point{
        omega,
        solve_triangular(r.topLeftCorner(linear_, linear_), r.topRightCorner(linear_, channels)),
        {}};
    Eigen::MatrixXd system(channels * rest, 2 * modes_ + 1);
    for (Eigen::Index c = 0; c < channels; ++c) {
      for (Eigen::Index i = 0; i < rest; ++i) {
        for (int j = 0; j < modes_; ++j) {
          const double a = point.coefficients(2 * j, c), b = point.coefficients(2 * j + 1, c);
          const double t_cos = r(linear_ + i, linear_ + 2 * j),
                       t_sin = r(linear_ + i, linear_ + 2 * j + 1);
          system(c * rest + i, 2 * j) = b * t_cos - a * t_sin;
          system(c * rest + i, 2 * j + 1) = a * t_cos + b * t_sin;
        }
        system(c * rest + i, 2 * modes_) = r(linear_ + i, linear_ + 2 * modes_ + c);
      }
    }
    point.linearised = triangular_factor(system);
    if (point.linearised.allFinite()) point.cost = system.col(2 * modes_).squaredNorm();
    return point;
  }

  /// True when a full step would be far below the statistical error, or below round-off.
  bool converged(const Point& point) const {
    const double gain = point.linearised.col(2 * modes_).head(2 * modes_).squaredNorm();
    return gain < 1e-3 * point.cost / columns_.rows() + 1e-30 * data_.values.squaredNorm();
  }

  Frequencies step(const Point& point, double damping) const {
    const int n = 2 * modes_;
    Eigen::MatrixXd system = Eigen::MatrixXd::Zero(2 * n, n + 1);
    system.topRows(n) = point.linearised.topRows(n);
    for (int k = 0; k < n; ++k) system(n + k, k) = std::sqrt(damping) * system.col(k).norm();
    const Eigen::MatrixXd r = triangular_factor(system);
    const Eigen::MatrixXd change = solve_triangular(r.topLeftCorner(n, n), r.topRightCorner(n, 1));
    Frequencies omega = point.omega;
    for (int j = 0; j < modes_; ++j) {
      // Neither part may change by more than half in one step, so neither changes its sign.
      const double re = omega[j].real() / 2, im = -omega[j].imag() / 2;
      omega[j] +=
          std::complex(std::clamp(change(2 * j), -re, re), std::clamp(change(2 * j + 1), -im, im));
    }
    return omega;
  }

  /// Needs the columns of the last `evaluate`.
  WindowFit describe(const Point& point) const {
    if (!std::isfinite(point.cost)) return {};
    const int n = 2 * modes_;
    double noise = 0;
    for (Eigen::Index c = 0; c < data_.values.cols(); ++c) {
      Eigen::VectorXd residual = data_.values.col(c);
      for (int k = 0; k < linear_; ++k) residual -= point.coefficients(k, c) * columns_.col(k);
      noise = std::max(noise, noise_level(residual, n + linear_, data_.values.squaredNorm()));
    }
    const Eigen::MatrixXd spread =
        solve_triangular(point.linearised.topLeftCorner(n, n), Eigen::MatrixXd::Identity(n, n));
    WindowFit fit{point.omega,        {},
                  point.coefficients, std::sqrt(point.cost / columns_.rows()),
                  data_.times[0],     data_.times[data_.times.size() - 1],
                  linear_ - n - 1};
    for (int j = 0; j < modes_; ++j) {
      fit.sigma.emplace_back(noise * spread.row(2 * j).norm(),
                             noise * spread.row(2 * j + 1).norm());
    }
    return fit;
  }

  const FitData& data_;
  int modes_;
  int linear_;  ///< the number of amplitudes
  Eigen::MatrixXd columns_;
};

}  // namespace hexaspire::relativity::detail
