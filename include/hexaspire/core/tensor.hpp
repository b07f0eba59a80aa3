#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>

#include "hexaspire/core/real.hpp"

HEXASPIRE_ANY_NUMBER_BEGIN
namespace hexaspire {

/// N components with vector arithmetic. Components may be numbers or tensors.
template <class T, int N>
struct Vec {
  T data[N];

  HEXASPIRE_DEVICE static constexpr int size() { return N; }
  HEXASPIRE_POINTWISE constexpr T& operator[](int i) { return data[i]; }
  HEXASPIRE_POINTWISE constexpr const T& operator[](int i) const { return data[i]; }
  HEXASPIRE_DEVICE constexpr T* begin() { return data; }
  HEXASPIRE_DEVICE constexpr T* end() { return data + N; }
  HEXASPIRE_DEVICE constexpr const T* begin() const { return data; }
  HEXASPIRE_DEVICE constexpr const T* end() const { return data + N; }
};

/// A symmetric N x N tensor. `s(a, b)` is a component; `s[c]` runs over the upper triangle by rows.
template <class T, int N>
struct Sym {
  T data[N * (N + 1) / 2];

  HEXASPIRE_DEVICE static constexpr int size() { return N * (N + 1) / 2; }
  HEXASPIRE_POINTWISE static constexpr int index(int a, int b) {
    return a <= b ? a * (2 * N - a - 1) / 2 + b : b * (2 * N - b - 1) / 2 + a;
  }
  HEXASPIRE_POINTWISE constexpr T& operator()(int a, int b) { return data[index(a, b)]; }
  HEXASPIRE_POINTWISE constexpr const T& operator()(int a, int b) const {
    return data[index(a, b)];
  }
  HEXASPIRE_POINTWISE constexpr T& operator[](int c) { return data[c]; }
  HEXASPIRE_POINTWISE constexpr const T& operator[](int c) const { return data[c]; }
};

template <class T>
using Vec3 = Vec<T, 3>;
template <class T>
using Vec4 = Vec<T, 4>;
template <class T>
using Sym3 = Sym<T, 3>;
template <class T>
using Sym4 = Sym<T, 4>;
/// `m[i][j]` is row i, column j.
template <class T, int N>
using Mat = Vec<Vec<T, N>, N>;

namespace detail {
template <class>
inline constexpr bool is_tensor = false;
template <class T, int N>
inline constexpr bool is_tensor<Vec<T, N>> = true;
template <class T, int N>
inline constexpr bool is_tensor<Sym<T, N>> = true;
template <class A>
inline constexpr int component_count = A::size();
}  // namespace detail

/// A vector or a symmetric matrix, whose components may be tensors too.
template <class A>
concept Tensor = detail::is_tensor<A>;

/// Tensors add component by component.
template <Tensor A>
HEXASPIRE_POINTWISE constexpr A operator+(const A& a, const A& b) {
  A sum;
  HEXASPIRE_UNROLL
  for (int c = 0; c < detail::component_count<A>; ++c) sum[c] = a[c] + b[c];
  return sum;
}

/// Tensors subtract component by component.
template <Tensor A>
HEXASPIRE_POINTWISE constexpr A operator-(const A& a, const A& b) {
  A difference;
  HEXASPIRE_UNROLL
  for (int c = 0; c < detail::component_count<A>; ++c) difference[c] = a[c] - b[c];
  return difference;
}

template <Tensor A>
HEXASPIRE_POINTWISE constexpr A operator-(const A& a) {
  A negative;
  HEXASPIRE_UNROLL
  for (int c = 0; c < detail::component_count<A>; ++c) negative[c] = -a[c];
  return negative;
}

// Tensor is checked first: asking whether S is Real would otherwise ask for this operator again.
/// Multiplies every component by a number.
template <Tensor A, Real S>
HEXASPIRE_POINTWISE constexpr A operator*(const S& factor, const A& a) {
  A product;
  HEXASPIRE_UNROLL
  for (int c = 0; c < detail::component_count<A>; ++c) product[c] = factor * a[c];
  return product;
}

template <Tensor A, Real S>
HEXASPIRE_POINTWISE constexpr A operator*(const A& a, const S& factor) {
  return factor * a;
}

/// Divides every component by a number.
template <Tensor A, Real S>
HEXASPIRE_POINTWISE constexpr A operator/(const A& a, const S& divisor) {
  if constexpr (std::is_arithmetic_v<S>) {
    return (1.0 / divisor) * a;
  } else {
    return (S(1.0) / divisor) * a;
  }
}

// Component by component: g++ would copy a whole tensor of batches through memory.
/// Adds b to a.
template <Tensor A>
HEXASPIRE_POINTWISE constexpr A& operator+=(A& a, const A& b) {
  HEXASPIRE_UNROLL
  for (int c = 0; c < detail::component_count<A>; ++c) a[c] = a[c] + b[c];
  return a;
}

/// Subtracts b from a.
template <Tensor A>
HEXASPIRE_POINTWISE constexpr A& operator-=(A& a, const A& b) {
  HEXASPIRE_UNROLL
  for (int c = 0; c < detail::component_count<A>; ++c) a[c] = a[c] - b[c];
  return a;
}

/// a_i b_i, where the b_i may themselves be tensors.
template <Real T, class B, int N>
HEXASPIRE_POINTWISE constexpr B dot(const Vec<T, N>& a, const Vec<B, N>& b) {
  B sum = a[0] * b[0];
  HEXASPIRE_UNROLL
  for (int i = 1; i < N; ++i) {
    if constexpr (Tensor<B>) {
      sum += a[i] * b[i];
    } else {
      sum = sum + a[i] * b[i];
    }
  }
  return sum;
}

/// s_ab v_b
template <Real T, int N>
HEXASPIRE_POINTWISE constexpr Vec<T, N> dot(const Sym<T, N>& s, const Vec<T, N>& v) {
  Vec<T, N> product;
  HEXASPIRE_UNROLL
  for (int a = 0; a < N; ++a) {
    product[a] = s(a, 0) * v[0];
    HEXASPIRE_UNROLL
    for (int b = 1; b < N; ++b) product[a] = product[a] + s(a, b) * v[b];
  }
  return product;
}

/// m_ab v_b, for a matrix of plain numbers.
template <Real T, int N>
HEXASPIRE_POINTWISE constexpr Vec<T, N> matrix_times(const Mat<double, N>& m, const Vec<T, N>& v) {
  Vec<T, N> product;
  HEXASPIRE_UNROLL
  for (int a = 0; a < N; ++a) product[a] = dot(m[a], v);
  return product;
}

/// The matrix whose rows are the columns of m.
template <Real T, int N>
HEXASPIRE_POINTWISE constexpr Mat<T, N> transposed(const Mat<T, N>& m) {
  Mat<T, N> result;
  for (int a = 0; a < N; ++a) {
    for (int b = 0; b < N; ++b) result[a][b] = m[b][a];
  }
  return result;
}

/// A symmetric tensor as a full matrix.
template <Real T, int N>
HEXASPIRE_POINTWISE constexpr Mat<T, N> rows(const Sym<T, N>& s) {
  Mat<T, N> full;
  HEXASPIRE_UNROLL
  for (int a = 0; a < N; ++a) {
    HEXASPIRE_UNROLL
    for (int b = 0; b < N; ++b) full[a][b] = s(a, b);
  }
  return full;
}

/// The Euclidean length of a vector.
template <Real T, int N>
HEXASPIRE_POINTWISE T norm(const Vec<T, N>& v) {
  using std::sqrt;
  return sqrt(dot(v, v));
}

/// The cross product a × b in flat space.
template <Real T>
HEXASPIRE_POINTWISE constexpr Vec3<T> cross(const Vec3<T>& a, const Vec3<T>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// The trace, which for the gradient of a vector is its divergence.
template <Real T, int N>
HEXASPIRE_POINTWISE constexpr T trace(const Mat<T, N>& m) {
  T sum = m[0][0];
  HEXASPIRE_UNROLL
  for (int i = 1; i < N; ++i) sum = sum + m[i][i];
  return sum;
}

/// The trace, which for the second derivatives of a field is its Laplacian.
template <Real T, int N>
HEXASPIRE_POINTWISE constexpr T trace(const Sym<T, N>& s) {
  return trace(rows(s));
}

/// a_ij b_ij
template <Real T, int N>
HEXASPIRE_POINTWISE constexpr T contract(const Sym<T, N>& a, const Sym<T, N>& b) {
  T sum = a[0] * b[0];
  HEXASPIRE_UNROLL
  for (int i = 1; i < N; ++i) {
    sum = sum + a(i, i) * b(i, i);
    HEXASPIRE_UNROLL
    for (int j = 0; j < i; ++j) sum = sum + 2.0 * a(i, j) * b(i, j);
  }
  return sum;
}

/// The determinant of a symmetric 3 × 3 matrix.
template <Real T>
HEXASPIRE_POINTWISE constexpr T determinant(const Sym3<T>& s) {
  return s[0] * (s[3] * s[5] - s[4] * s[4]) + s[1] * (s[2] * s[4] - s[1] * s[5]) +
         s[2] * (s[1] * s[4] - s[2] * s[3]);
}

/// The inverse of a symmetric 3 × 3 matrix, which must not be singular.
template <Real T>
HEXASPIRE_POINTWISE constexpr Sym3<T> inverse(const Sym3<T>& s) {
  const Sym3<T> cofactor{s[3] * s[5] - s[4] * s[4], s[2] * s[4] - s[1] * s[5],
                         s[1] * s[4] - s[2] * s[3], s[0] * s[5] - s[2] * s[2],
                         s[1] * s[2] - s[0] * s[4], s[0] * s[3] - s[1] * s[1]};
  return cofactor / (s[0] * cofactor[0] + s[1] * cofactor[1] + s[2] * cofactor[2]);
}

}  // namespace hexaspire
HEXASPIRE_ANY_NUMBER_END
