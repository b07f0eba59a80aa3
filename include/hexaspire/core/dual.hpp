#pragma once

#include <cmath>
#include <type_traits>

#include "hexaspire/core/tensor.hpp"

namespace hexaspire {

/// A value with its exact derivatives by N variables. Nest it for higher derivatives.
template <class T, int N>
struct Dual {
  T value{};
  Vec<T, N> d{};

  constexpr Dual() = default;
  constexpr Dual(const T& x, const Vec<T, N>& derivatives) : value(x), d(derivatives) {}
  template <std::convertible_to<T> S>
  constexpr Dual(const S& constant) : value(constant) {}

  /// The i-th independent variable, at x.
  static constexpr Dual variable(const T& x, int i) {
    Dual result(x);
    result.d[i] = T(1.0);
    return result;
  }

  friend constexpr Dual operator-(const Dual& a) { return {-a.value, -a.d}; }
  friend constexpr Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, a.d + b.d};
  }
  friend constexpr Dual operator-(const Dual& a, const Dual& b) {
    return {a.value - b.value, a.d - b.d};
  }
  friend constexpr Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, a.value * b.d + b.value * a.d};
  }
  friend constexpr Dual operator*(double a, const Dual& b) { return {a * b.value, a * b.d}; }
  friend constexpr Dual operator*(const Dual& a, double b) { return b * a; }
  friend constexpr Dual operator/(const Dual& a, const Dual& b) {
    const T quotient = a.value / b.value;
    return {quotient, (a.d - quotient * b.d) / b.value};
  }
  constexpr Dual& operator+=(const Dual& b) { return *this = *this + b; }
  constexpr Dual& operator-=(const Dual& b) { return *this = *this - b; }
  constexpr Dual& operator*=(const Dual& b) { return *this = *this * b; }

  friend Dual sqrt(const Dual& a) {
    using std::sqrt;
    const T root = sqrt(a.value);
    return {root, (0.5 / root) * a.d};
  }
  friend Dual exp(const Dual& a) {
    using std::exp;
    const T power = exp(a.value);
    return {power, power * a.d};
  }
  friend Dual log(const Dual& a) {
    using std::log;
    return {log(a.value), a.d / a.value};
  }
  friend Dual pow(const Dual& a, double exponent) {
    using std::pow;
    return {pow(a.value, exponent), (exponent * pow(a.value, exponent - 1)) * a.d};
  }
  friend Dual sin(const Dual& a) {
    using std::cos, std::sin;
    return {sin(a.value), cos(a.value) * a.d};
  }
  friend Dual cos(const Dual& a) {
    using std::cos, std::sin;
    return {cos(a.value), -sin(a.value) * a.d};
  }
  friend Dual tan(const Dual& a) {
    using std::tan;
    const T tangent = tan(a.value);
    return {tangent, (1.0 + tangent * tangent) * a.d};
  }
  friend Dual atan(const Dual& a) {
    using std::atan;
    return {atan(a.value), a.d / (1.0 + a.value * a.value)};
  }
  friend Dual sinh(const Dual& a) { return 0.5 * (exp(a) - exp(-a)); }
  friend Dual cosh(const Dual& a) { return 0.5 * (exp(a) + exp(-a)); }
  friend Dual tanh(const Dual& a) {
    using std::tanh;
    const T tangent = tanh(a.value);
    return {tangent, (1.0 - tangent * tangent) * a.d};
  }
};

/// The components of x as independent variables.
template <class T, int N>
constexpr Vec<Dual<T, N>, N> variables(const Vec<T, N>& x) {
  Vec<Dual<T, N>, N> result;
  for (int i = 0; i < N; ++i) result[i] = Dual<T, N>::variable(x[i], i);
  return result;
}

/// The plain value inside any nesting of dual numbers.
constexpr double value_of(double x) { return x; }
template <class T, int N>
constexpr double value_of(const Dual<T, N>& x) {
  return value_of(x.value);
}

}  // namespace hexaspire
