#pragma once

// What a table of coefficients must provide. Members may be static or not; all are at h = 1.

#include <concepts>
#include <iterator>
#include <string_view>

namespace hexaspire::sbp {

namespace detail {

template <class R>
concept Coefficients = requires(const R& values) {
  { std::size(values) } -> std::convertible_to<std::size_t>;
  { values[0] } -> std::convertible_to<double>;
};

template <class R>
concept CoefficientRows = requires(const R& rows) {
  { std::size(rows) } -> std::convertible_to<std::size_t>;
  { rows[0] } -> Coefficients;
};

template <class Op>
concept Table = requires(const Op& op) {
  { op.name } -> std::convertible_to<std::string_view>;
  { op.interior_order } -> std::convertible_to<int>;
  { op.boundary_order } -> std::convertible_to<int>;
  { op.weights } -> Coefficients;
};

}  // namespace detail

/// D = H^-1 Q with a diagonal norm H and Q + Q^T = diag(-1, 0, ..., 0, 1).
///   weights   the leading entries of H; the rest are 1
///   closure   the leading rows of D, each from column 0; the last rows are their negated mirror
///   interior  c_1 .. c_p in (D u)_i = sum of c_k (u_{i+k} - u_{i-k})
template <class Op>
concept FirstDerivative = detail::Table<Op> && requires(const Op& op) {
  { op.interior } -> detail::Coefficients;
  { op.closure } -> detail::CoefficientRows;
};

/// The first derivative with a diagonal norm, of order P inside and P / 2 at the boundary.
template <int P>
struct Diagonal {
  static_assert(P != P,
                "sbp/diagonal.hpp has the even orders 2 to 16. For a higher one, include the "
                "header that `tools/generate_operators.py --order P` writes.");
};

}  // namespace hexaspire::sbp
