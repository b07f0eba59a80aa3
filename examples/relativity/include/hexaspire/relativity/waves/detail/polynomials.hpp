#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "hexaspire/core/dual.hpp"
#include "hexaspire/sphere/quadrature.hpp"

namespace hexaspire::relativity::detail {

/// The value and slope at x of the polynomial that is 1 at node j and 0 at the others.
inline Dual<double, 1> lagrange(std::span<const double> nodes, std::size_t j, double x) {
  Dual<double, 1> product = 1.0;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    if (k != j) product *= (1 / (nodes[j] - nodes[k])) * Dual<double, 1>::variable(x - nodes[k], 0);
  }
  return product;
}

/// Polynomials on [−1, 1], held as their values at N Gauss–Legendre nodes.
template <int N>
struct GaussElement {
  using Values = std::array<double, N>;
  using Columns = std::array<Values, N>;

  Values nodes, weights;
  Values left, right;  ///< the rows that evaluate at −1 and at 1
  Columns derivative;
  Columns integral;  ///< from each node to 1

  static const GaussElement& get() {
    static const GaussElement element;
    return element;
  }

  /// The row that evaluates at x.
  Values at(double x) const {
    Values row;
    for (int j = 0; j < N; ++j) row[j] = lagrange(nodes, j, x).value;
    return row;
  }

  static double apply(const Values& row, const Values& f) {
    static_assert(N % 4 == 0);
    std::array<double, 4> sum{};
    for (int j = 0; j < N; j += 4) {
      for (int k = 0; k < 4; ++k) sum[k] += row[j + k] * f[j + k];
    }
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
  }

  static Values apply(const Columns& matrix, const Values& f) {
    Values sum{};
    for (int j = 0; j < N; ++j) {
      HEXASPIRE_UNROLL
      for (int i = 0; i < N; ++i) sum[i] += matrix[j][i] * f[j];
    }
    return sum;
  }

 private:
  GaussElement() : integral{} {
    const sphere::LineRule rule = sphere::gauss_legendre_line(N);
    std::copy(rule.nodes.begin(), rule.nodes.end(), nodes.begin());
    std::copy(rule.weights.begin(), rule.weights.end(), weights.begin());
    left = at(-1);
    right = at(1);
    for (int i = 0; i < N; ++i) {
      const double half = (1 - nodes[i]) / 2;
      for (int j = 0; j < N; ++j) {
        derivative[j][i] = lagrange(nodes, j, nodes[i]).d[0];
        for (int q = 0; q < N; ++q) {
          integral[j][i] += half * weights[q] * lagrange(nodes, j, 1 - half * (1 - nodes[q])).value;
        }
      }
    }
  }
};

/// The polynomial through the `width` samples nearest to a time, for samples at any rising times.
class LocalPolynomial {
 public:
  LocalPolynomial(std::span<const double> times, double t, std::size_t width = 10) {
    const std::size_t count = std::min(width, times.size());
    const std::size_t next = std::upper_bound(times.begin(), times.end(), t) - times.begin();
    first_ = std::min(next - std::min(next, count / 2), times.size() - count);
    weights_.reserve(count);
    for (std::size_t j = 0; j < count; ++j) {
      weights_.push_back(lagrange(times.subspan(first_, count), j, t));
    }
  }

  /// `sample(i)` is the sample at the i-th time.
  template <class Sample>
  auto value(const Sample& sample) const {
    return sum(sample, [](const Dual<double, 1>& weight) { return weight.value; });
  }
  template <class Sample>
  auto slope(const Sample& sample) const {
    return sum(sample, [](const Dual<double, 1>& weight) { return weight.d[0]; });
  }

 private:
  template <class Sample, class Part>
  auto sum(const Sample& sample, const Part& part) const {
    auto total = part(weights_[0]) * sample(first_);
    for (std::size_t j = 1; j < weights_.size(); ++j)
      total += part(weights_[j]) * sample(first_ + j);
    return total;
  }

  std::size_t first_;
  std::vector<Dual<double, 1>> weights_;
};

/// The integral of samples from the first time to each time.
inline std::vector<double> running_integral(std::span<const double> times,
                                            std::span<const double> samples) {
  const sphere::LineRule rule = sphere::gauss_legendre_line(5);
  std::vector<double> total(times.size());
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double half = (times[i] - times[i - 1]) / 2;
    total[i] = total[i - 1];
    for (std::size_t q = 0; q < rule.nodes.size(); ++q) {
      const LocalPolynomial near(times, times[i - 1] + half * (1 + rule.nodes[q]));
      total[i] += half * rule.weights[q] * near.value([&](std::size_t k) { return samples[k]; });
    }
  }
  return total;
}

}  // namespace hexaspire::relativity::detail
