#pragma once

// What a table of coefficients must provide. Members may be static or not; all are at h = 1.

#include <concepts>
#include <iterator>
#include <string_view>

#include "hexaspire/core/standard.hpp"

namespace hexaspire::sbp {

namespace detail {

template <class R>
concept Coefficients = requires(const R& values) {
  { std::size(values) } -> std::convertible_to<std::size_t>;
  { *std::begin(values) } -> std::convertible_to<double>;
};

template <class R>
concept CoefficientRows = requires(const R& rows) {
  { std::size(rows) } -> std::convertible_to<std::size_t>;
  { *std::begin(rows) } -> Coefficients;
};

template <class Op>
concept Table = requires(const Op& op) {
  { op.name } -> std::convertible_to<std::string_view>;
  { op.interior_order } -> std::convertible_to<int>;
  { op.boundary_order } -> std::convertible_to<int>;
  { op.weights } -> Coefficients;
  { op.interior } -> Coefficients;
};

template <class Op>
concept OneClosure = Table<Op> && requires(const Op& op) {
  { op.closure } -> CoefficientRows;
};

/// Holds for every order that reaches a primary template, since tables are specialisations.
template <int P>
constexpr bool untabulated = true;

}  // namespace detail

/// D2 = H^-1 (-M + B S) with M symmetric and positive semidefinite, B = diag(-1, 0, ..., 0, 1).
///   weights              the leading entries of the diagonal norm H; the rest are 1
///   closure              the leading rows of D2, each from column 0; the last rows mirror them
///   interior             c_0 .. c_p in (D2 u)_i = c_0 u_i + sum of c_k (u_{i+k} + u_{i-k})
///   boundary_derivative  the first row of S; the last is its negated mirror
template <class Op>
concept SecondDerivative = detail::OneClosure<Op> && requires(const Op& op) {
  { op.boundary_derivative } -> detail::Coefficients;
};

/// D = H^-1 Q with Q + Q^T = B.
///   weights   the leading entries of the diagonal norm H; the rest are 1
///   closure   the leading rows of D, each from column 0; the last rows are their negated mirror
///   interior  c_1 .. c_p in (D u)_i = sum of c_k (u_{i+k} - u_{i-k})
template <class Op>
concept FirstDerivative = detail::OneClosure<Op> && !SecondDerivative<Op>;

/// D+ and D- with H D+ + (H D-)^T = B, and H (D+ - D-) negative semidefinite.
///   weights            the leading entries of the diagonal norm H; the rest are 1
///   forward, backward  the leading rows of D+ and D-; each is the other's negated mirror
///   interior, offset   (D+ u)_i = sum of interior[k] u_{i+offset+k}
template <class Op>
concept UpwindPair = detail::Table<Op> && requires(const Op& op) {
  { op.offset } -> std::convertible_to<int>;
  { op.forward } -> detail::CoefficientRows;
  { op.backward } -> detail::CoefficientRows;
};

/// The summation-by-parts first derivative with a diagonal norm, of order P inside and P / 2 at the
/// boundary (Kreiss and Scherer 1974; Strand 1994).
template <int P>
struct Diagonal {
  static_assert(!detail::untabulated<P>,
                "sbp/diagonal.hpp has the even orders 2 to 16. For a higher one, include the "
                "header that `tools/generate_operators.py --order P` writes.");
};

/// The second derivative on P + 1 points, in the norm of `Diagonal<P>`. It has the form of Mattsson
/// and Nordström (2004).
template <int P>
struct Narrow {
  static_assert(!detail::untabulated<P>, "sbp/second_derivative.hpp has the orders 2, 4, 6 and 8.");
};

/// The upwind pair on P + 1 points, of order P inside and P / 2, rounded down, at the boundary.
/// It has the form of Mattsson (2017), with closures from our own generator.
template <int P>
struct UpwindDerivative {
  static_assert(!detail::untabulated<P>, "sbp/upwind.hpp has the orders 2 to 9.");
};

/// Another name for UpwindDerivative. Unlike an alias template, it can be specialised.
template <int P>
struct Upwind : UpwindDerivative<P> {};

}  // namespace hexaspire::sbp
