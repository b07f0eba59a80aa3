#pragma once

#include <cmath>
#include <numbers>
#include <type_traits>

#include "hexaspire/core/tensor.hpp"

HEXASPIRE_ANY_NUMBER_BEGIN
namespace hexaspire {

/// A value with its exact derivatives by N variables. Nest it for higher derivatives.
template <class T, int N>
struct Dual {
  T value{};
  Vec<T, N> d{};

  constexpr Dual() = default;
  HEXASPIRE_DEVICE constexpr Dual(const T& x, const Vec<T, N>& derivatives)
      : value(x), d(derivatives) {}
  template <std::convertible_to<T> S>
  HEXASPIRE_DEVICE constexpr Dual(const S& constant) : value(constant) {}

  /// The i-th independent variable, at x.
  HEXASPIRE_DEVICE static constexpr Dual variable(const T& x, int i) {
    Dual result(x);
    result.d[i] = T(1.0);
    return result;
  }

  friend HEXASPIRE_DEVICE constexpr Dual operator-(const Dual& a) { return {-a.value, -a.d}; }
  friend HEXASPIRE_DEVICE constexpr Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, a.d + b.d};
  }
  friend HEXASPIRE_DEVICE constexpr Dual operator-(const Dual& a, const Dual& b) {
    return {a.value - b.value, a.d - b.d};
  }
  friend HEXASPIRE_DEVICE constexpr Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, a.value * b.d + b.value * a.d};
  }
  friend HEXASPIRE_DEVICE constexpr Dual operator*(double a, const Dual& b) {
    return {a * b.value, a * b.d};
  }
  friend HEXASPIRE_DEVICE constexpr Dual operator*(const Dual& a, double b) { return b * a; }
  friend HEXASPIRE_DEVICE constexpr Dual operator/(const Dual& a, const Dual& b) {
    const T quotient = a.value / b.value;
    return {quotient, (a.d - quotient * b.d) / b.value};
  }
  HEXASPIRE_DEVICE constexpr Dual& operator+=(const Dual& b) { return *this = *this + b; }
  HEXASPIRE_DEVICE constexpr Dual& operator-=(const Dual& b) { return *this = *this - b; }
  HEXASPIRE_DEVICE constexpr Dual& operator*=(const Dual& b) { return *this = *this * b; }
  HEXASPIRE_DEVICE constexpr Dual& operator/=(const Dual& b) { return *this = *this / b; }

  friend HEXASPIRE_DEVICE Dual copysign(const Dual& a, const Dual& sign) {
    using std::copysign;
    const T flip = copysign(T(1.0), a.value) * copysign(T(1.0), sign.value);
    return {flip * a.value, flip * a.d};
  }
  /// At zero it has the derivative of the side that the sign of that zero names.
  friend HEXASPIRE_DEVICE Dual abs(const Dual& a) { return copysign(a, Dual(1.0)); }
  friend HEXASPIRE_DEVICE Dual fabs(const Dual& a) { return abs(a); }

  friend HEXASPIRE_DEVICE Dual cbrt(const Dual& a) {
    using std::cbrt;
    const T root = cbrt(a.value);
    return {root, a.d / (3.0 * root * root)};
  }
  friend HEXASPIRE_DEVICE Dual hypot(const Dual& a, const Dual& b) {
    using std::hypot;
    const T length = hypot(a.value, b.value);
    return {length, (a.value * a.d + b.value * b.d) / length};
  }
  friend HEXASPIRE_DEVICE Dual sqrt(const Dual& a) {
    using std::sqrt;
    const T root = sqrt(a.value);
    return {root, (0.5 / root) * a.d};
  }
  friend HEXASPIRE_DEVICE Dual exp(const Dual& a) {
    using std::exp;
    const T power = exp(a.value);
    return {power, power * a.d};
  }
  friend HEXASPIRE_DEVICE Dual log(const Dual& a) {
    using std::log;
    return {log(a.value), a.d / a.value};
  }
  friend HEXASPIRE_DEVICE Dual expm1(const Dual& a) {
    using std::exp, std::expm1;
    return {expm1(a.value), exp(a.value) * a.d};
  }
  friend HEXASPIRE_DEVICE Dual log1p(const Dual& a) {
    using std::log1p;
    return {log1p(a.value), a.d / (1.0 + a.value)};
  }
  friend HEXASPIRE_DEVICE Dual log2(const Dual& a) { return std::numbers::log2e * log(a); }
  friend HEXASPIRE_DEVICE Dual log10(const Dual& a) { return std::numbers::log10e * log(a); }
  /// For a positive base.
  friend HEXASPIRE_DEVICE Dual pow(const Dual& a, const Dual& exponent) {
    return exp(exponent * log(a));
  }
  friend HEXASPIRE_DEVICE Dual pow(const Dual& a, double exponent) {
    using std::pow;
    if (exponent == 0) return Dual(1.0);
    return {pow(a.value, exponent), (exponent * pow(a.value, exponent - 1)) * a.d};
  }
  friend HEXASPIRE_DEVICE Dual sin(const Dual& a) {
    using std::cos, std::sin;
    return {sin(a.value), cos(a.value) * a.d};
  }
  friend HEXASPIRE_DEVICE Dual cos(const Dual& a) {
    using std::cos, std::sin;
    return {cos(a.value), -sin(a.value) * a.d};
  }
  friend HEXASPIRE_DEVICE Dual tan(const Dual& a) {
    using std::tan;
    const T tangent = tan(a.value);
    return {tangent, (1.0 + tangent * tangent) * a.d};
  }
  friend HEXASPIRE_DEVICE Dual atan(const Dual& a) {
    using std::atan;
    return {atan(a.value), a.d / (1.0 + a.value * a.value)};
  }
  friend HEXASPIRE_DEVICE Dual asin(const Dual& a) {
    using std::asin, std::sqrt;
    return {asin(a.value), a.d / sqrt((1.0 - a.value) * (1.0 + a.value))};
  }
  friend HEXASPIRE_DEVICE Dual acos(const Dual& a) {
    using std::acos, std::sqrt;
    return {acos(a.value), -a.d / sqrt((1.0 - a.value) * (1.0 + a.value))};
  }
  friend HEXASPIRE_DEVICE Dual atan2(const Dual& y, const Dual& x) {
    using std::atan2;
    return {atan2(y.value, x.value),
            (x.value * y.d - y.value * x.d) / (x.value * x.value + y.value * y.value)};
  }
  friend HEXASPIRE_DEVICE Dual sinh(const Dual& a) {
    using std::cosh, std::sinh;
    return {sinh(a.value), cosh(a.value) * a.d};
  }
  friend HEXASPIRE_DEVICE Dual cosh(const Dual& a) {
    using std::cosh, std::sinh;
    return {cosh(a.value), sinh(a.value) * a.d};
  }
  friend HEXASPIRE_DEVICE Dual tanh(const Dual& a) {
    using std::tanh;
    const T tangent = tanh(a.value);
    return {tangent, (1.0 - tangent * tangent) * a.d};
  }
  friend HEXASPIRE_DEVICE Dual asinh(const Dual& a) {
    using std::asinh, std::sqrt;
    return {asinh(a.value), a.d / sqrt(a.value * a.value + 1.0)};
  }
  friend HEXASPIRE_DEVICE Dual acosh(const Dual& a) {
    using std::acosh, std::sqrt;
    return {acosh(a.value), a.d / sqrt((a.value - 1.0) * (a.value + 1.0))};
  }
  friend HEXASPIRE_DEVICE Dual atanh(const Dual& a) {
    using std::atanh;
    return {atanh(a.value), a.d / ((1.0 - a.value) * (1.0 + a.value))};
  }
  friend HEXASPIRE_DEVICE Dual erf(const Dual& a) {
    using std::erf, std::exp;
    return {erf(a.value), (2 * std::numbers::inv_sqrtpi * exp(-a.value * a.value)) * a.d};
  }
};

/// The components of x as independent variables.
template <class T, int N>
HEXASPIRE_DEVICE constexpr Vec<Dual<T, N>, N> variables(const Vec<T, N>& x) {
  Vec<Dual<T, N>, N> result;
  for (int i = 0; i < N; ++i) result[i] = Dual<T, N>::variable(x[i], i);
  return result;
}

/// The plain value inside any nesting of dual numbers.
HEXASPIRE_DEVICE constexpr double value_of(double x) { return x; }
template <class T, int N>
HEXASPIRE_DEVICE constexpr double value_of(const Dual<T, N>& x) {
  return value_of(x.value);
}

}  // namespace hexaspire
HEXASPIRE_ANY_NUMBER_END
