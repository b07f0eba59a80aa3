#pragma once

#include <cmath>

#include "hexaspire/core/dual.hpp"

namespace hexaspire::relativity::detail {

/// A function of one variable near a point, as its Taylor coefficients up to degree four.
/// Each `derivative` leaves one coefficient fewer valid.
struct Taylor {
  static constexpr int terms = 5;
  Vec<double, terms> c{};

  constexpr Taylor() = default;
  constexpr Taylor(double constant) : c{constant} {}
  constexpr explicit Taylor(const Vec<double, terms>& coefficients) : c(coefficients) {}
  static constexpr Taylor variable(double x) { return Taylor({x, 1.0}); }

  friend Taylor operator-(const Taylor& a) { return Taylor(-a.c); }
  friend Taylor operator+(const Taylor& a, const Taylor& b) { return Taylor(a.c + b.c); }
  friend Taylor operator-(const Taylor& a, const Taylor& b) { return Taylor(a.c - b.c); }
  friend Taylor operator*(double a, const Taylor& b) { return Taylor(a * b.c); }
  friend Taylor operator*(const Taylor& a, const Taylor& b) {
    Taylor product;
    HEXASPIRE_UNROLL
    for (int n = 0; n < terms; ++n) {
      HEXASPIRE_UNROLL
      for (int k = 0; k <= n; ++k) product.c[n] += a.c[k] * b.c[n - k];
    }
    return product;
  }
  friend Taylor operator/(const Taylor& a, const Taylor& b) {
    Taylor quotient = a;
    const double scale = 1 / b.c[0];
    for (int n = 0; n < terms; ++n) {
      for (int k = 0; k < n; ++k) quotient.c[n] -= quotient.c[k] * b.c[n - k];
      quotient.c[n] *= scale;
    }
    return quotient;
  }
  friend Taylor exp(const Taylor& a) {
    Taylor power = std::exp(a.c[0]);
    for (int n = 1; n < terms; ++n) {
      for (int k = 1; k <= n; ++k) power.c[n] += k * a.c[k] * power.c[n - k];
      power.c[n] /= n;
    }
    return power;
  }
  friend Taylor cos(const Taylor& a) {
    Taylor cosine = std::cos(a.c[0]), sine = std::sin(a.c[0]);
    for (int n = 1; n < terms; ++n) {
      for (int k = 1; k <= n; ++k) {
        cosine.c[n] -= k * a.c[k] * sine.c[n - k] / n;
        sine.c[n] += k * a.c[k] * cosine.c[n - k] / n;
      }
    }
    return cosine;
  }
  friend Taylor derivative(const Taylor& a) {
    Taylor slope;
    for (int n = 1; n < terms; ++n) slope.c[n - 1] = n * a.c[n];
    return slope;
  }
};

/// Evaluates series taken at the value of x on x itself, which carries up to two derivatives.
template <Real T>
class Composition {
 public:
  explicit Composition(const T& x) : step_(x - value_of(x)), square_(step_ * step_) {}
  T operator()(const Taylor& f) const { return f.c[0] + f.c[1] * step_ + f.c[2] * square_; }

 private:
  T step_;
  T square_;
};

}  // namespace hexaspire::relativity::detail
