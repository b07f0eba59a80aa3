#pragma once

// First guesses of frequencies by the matrix pencil method, which needs no guess itself.

#include <algorithm>
#include <complex>

#include "hexaspire/relativity/ringdown/detail/least_squares.hpp"

namespace hexaspire::relativity::detail {

/// The data at `count` evenly spaced times, from the cubic through the four nearest samples.
inline Eigen::MatrixXd resample(const FitData& data, int count) {
  const Eigen::Index n = data.times.size();
  Eigen::MatrixXd even = Eigen::MatrixXd::Zero(count, data.values.cols());
  for (int i = 0; i < count; ++i) {
    const double t = data.times[0] + (data.times[n - 1] - data.times[0]) * i / (count - 1);
    const auto above =
        std::lower_bound(data.times.data(), data.times.data() + n, t) - data.times.data();
    const Eigen::Index first = std::clamp<Eigen::Index>(above - 2, 0, n - 4);
    for (Eigen::Index j = first; j < first + 4; ++j) {
      double weight = 1;
      for (Eigen::Index k = first; k < first + 4; ++k) {
        if (k != j) weight *= (t - data.times[k]) / (data.times[j] - data.times[k]);
      }
      even.row(i) += weight * data.values.row(j);
    }
  }
  return even;
}

/// Delayed copies of a sum of exponentials span a space that a shift in time maps to itself, with
/// eigenvalues exp(−iω Δt).
class Pencil {
 public:
  explicit Pencil(const FitData& data) {
    const int count = static_cast<int>(std::min<Eigen::Index>(data.times.size(), 96));
    const int delays = count / 3;
    step_ = (data.times[data.times.size() - 1] - data.times[0]) / (count - 1);
    const Eigen::MatrixXd even = resample(data, count);
    Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(delays, delays);
    for (Eigen::Index c = 0; c < even.cols(); ++c) {
      for (int i = 0; i + delays < count; ++i) {
        // Differences remove the offset.
        const Eigen::VectorXd row =
            even.col(c).segment(i + 1, delays) - even.col(c).segment(i, delays);
        for (int k = 0; k < delays; ++k) gram.col(k) += row[k] * row;
      }
    }
    directions_ = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(gram).eigenvectors();
  }

  /// The damped oscillations among the `rank` strongest exponentials. Each counts twice in `rank`.
  Frequencies oscillations(int rank) const {
    const Eigen::Index rows = directions_.rows() - 1;
    if (rows < 2 * rank) return {};
    Eigen::MatrixXd shifted(rows, 2 * rank);
    shifted.leftCols(rank) = directions_.topRightCorner(rows, rank);
    shifted.rightCols(rank) = directions_.bottomRightCorner(rows, rank);
    const Eigen::MatrixXd r = triangular_factor(shifted);
    const Eigen::MatrixXd shift =
        solve_triangular(r.topLeftCorner(rank, rank), r.topRightCorner(rank, rank));
    if (!shift.allFinite()) return {};
    const Eigen::EigenSolver<Eigen::MatrixXd> solver(shift, false);
    Frequencies omega;
    for (int k = 0; k < rank && solver.info() == Eigen::Success; ++k) {
      const std::complex<double> z = solver.eigenvalues()[k];
      if (z.imag() < 0 && std::abs(z) < 1)
        omega.push_back(std::complex(0.0, 1 / step_) * std::log(z));
    }
    return omega;
  }

 private:
  double step_;
  Eigen::MatrixXd directions_;  ///< the strongest last
};

}  // namespace hexaspire::relativity::detail
