#pragma once

// Plain dense matrices, against which the banded and vectorised code is checked.

#include <cmath>
#include <random>
#include <vector>

#include "hexaspire/sbp/band_matrix.hpp"

namespace sbp_test {

using Vector = std::vector<double>;

inline Vector times(const hexaspire::sbp::BandMatrix& matrix, const Vector& u) {
  Vector result(u.size());
  for (std::size_t i = 0; i < u.size(); ++i)
    for (std::size_t j = 0; j < u.size(); ++j) result[i] += matrix(i, j) * u[j];
  return result;
}

inline double inner(const Vector& weights, const Vector& u, const Vector& v) {
  double sum = 0;
  for (std::size_t i = 0; i < u.size(); ++i) sum += weights[i] * u[i] * v[i];
  return sum;
}

inline Vector noise(std::size_t size, unsigned seed = 1) {
  std::mt19937 engine(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  Vector values(size);
  for (double& x : values) x = uniform(engine);
  return values;
}

/// The largest difference; NaN if there is one.
template <class A, class B>
double distance(const A& a, const B& b) {
  double largest = 0;
  auto other = b.begin();
  for (const double x : a) {
    const double difference = std::abs(x - *other++);
    if (std::isnan(difference) || difference > largest) largest = difference;
  }
  return largest;
}

/// The lowest degree of (x - x_i)^k on which one of the rows from .. to - 1 is not exact for the
/// given derivative. Derivative 0 stands for the zero operator.
inline int first_inexact_degree(const hexaspire::sbp::BandMatrix& matrix, int derivative,
                                std::size_t from, std::size_t to) {
  for (int degree = 0; degree < 40; ++degree) {
    for (std::size_t i = from; i < to; ++i) {
      long double error = degree == derivative && degree > 0 ? -std::tgamma(degree + 1.0) : 0;
      long double scale = 0;
      for (std::size_t j = 0; j < matrix.size(); ++j) {
        const long double term = matrix(i, j) * std::pow(static_cast<long double>(j) - i, degree);
        error += term;
        scale += std::abs(term);
      }
      if (std::abs(error) > 1e-15 * scale) return degree;
    }
  }
  return -1;
}

}  // namespace sbp_test
