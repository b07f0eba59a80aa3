#pragma once

#include <array>
#include <concepts>
#include <span>
#include <string>
#include <type_traits>

#include "hexaspire/core/dual.hpp"
#include "hexaspire/core/error.hpp"
#include "hexaspire/core/simd.hpp"
#include "hexaspire/core/tensor.hpp"

namespace hexaspire {

/// Where and when pointwise code is evaluated.
template <class T, int Dim = 3>
struct Point {
  Vec<T, Dim> x;
  double t;
};

/// The same struct names values and derivatives: `d.phi[i][k]` is ∂_k of `u.phi[i]`.
template <template <class> class Fields, class T, int Dim = 3>
using Gradient = Fields<Vec<T, Dim>>;

/// A gradient before the chain rule: ∂_k u = Σ_A jacobian[A][k] (*along[A]), over a block's axes.
template <class Fields, class T, int Dim = 3>
struct AxisGradient {
  std::array<const Fields*, Dim> along;
  const Mat<T, Dim>& jacobian;
};

/// The evolved fields of a system, with the number type T.
template <class System, class T = double>
using FieldsOf = typename System::template Fields<T>;

/// The number of real numbers in a system's fields.
template <class System>
inline constexpr int field_count = sizeof(FieldsOf<System>) / sizeof(double);

/// The numbers in a struct that holds nothing but `T`s, in the order of their declaration.
template <class T = double, class Struct>
HEXASPIRE_INLINE auto components(Struct& values) {
  using Element = std::conditional_t<std::is_const_v<Struct>, const T, T>;
  constexpr std::size_t count = sizeof(Struct) / sizeof(T);  // NOLINT(*-sizeof-*): 0 if empty
  return std::span<Element, count>(reinterpret_cast<Element*>(&values), count);
}

/// Coefficients are values that depend on position alone. They are computed once and stored.
template <class System>
concept HasCoefficients = requires {
  typename System::template Coefficients<double>;
};

namespace detail {

struct NoCoefficients {};

template <class System, class T>
struct CoefficientsType {
  using type = NoCoefficients;
  static constexpr int count = 0;
};
template <HasCoefficients System, class T>
struct CoefficientsType<System, T> {
  using type = typename System::template Coefficients<T>;
  static constexpr int count = sizeof(type) / sizeof(T);
};

}  // namespace detail

/// What a system stores at each point besides its fields, which may be nothing.
template <class System, class T = double>
using CoefficientsOf = typename detail::CoefficientsType<System, T>::type;

// A system's functions take its coefficients as a last argument if they need them.
#define HEXASPIRE_CALL_SYSTEM(name)                                                     \
  template <class System, class C, class... Args>                                       \
  requires requires(const System& s, const C& c, const Args&... args) {                 \
    s.name(args..., c);                                                                 \
  } || requires(const System& s, const Args&... args) {                                 \
    s.name(args...);                                                                    \
  }                                                                                     \
  HEXASPIRE_INLINE auto call_##name(const System& s, const C& c, const Args&... args) { \
    if constexpr (requires { s.name(args..., c); }) {                                   \
      return s.name(args..., c);                                                        \
    } else {                                                                            \
      return s.name(args...);                                                           \
    }                                                                                   \
  }

namespace detail {
HEXASPIRE_CALL_SYSTEM(rhs)
HEXASPIRE_CALL_SYSTEM(rhs_on_axes)
HEXASPIRE_CALL_SYSTEM(incoming)
HEXASPIRE_CALL_SYSTEM(max_speed)
HEXASPIRE_CALL_SYSTEM(flux)
HEXASPIRE_CALL_SYSTEM(two_point_flux)
HEXASPIRE_CALL_SYSTEM(split_flux)
HEXASPIRE_CALL_SYSTEM(source)
HEXASPIRE_CALL_SYSTEM(corrected_fields)
HEXASPIRE_CALL_SYSTEM(upwind_along)
}  // namespace detail

#undef HEXASPIRE_CALL_SYSTEM

namespace detail {

/// Whether the struct grows as its number type does. A batch cannot tell: it pads a plain double.
template <class OfDouble, class OfThreeDoubles>
concept HoldsOnlyT = std::is_empty_v<OfDouble> || sizeof(OfThreeDoubles) == 3 * sizeof(OfDouble);

template <class System>
concept FieldsHoldOnlyT = HoldsOnlyT<FieldsOf<System>, FieldsOf<System, Dual<double, 2>>>;

template <class System>
concept CoefficientsHoldOnlyT =
    HoldsOnlyT<CoefficientsOf<System>, CoefficientsOf<System, Dual<double, 2>>>;

template <class System, class T, int Dim, int GradientDim = Dim>
concept HasConstRhs = requires(const System& system, const CoefficientsOf<System, T>& c,
                               const FieldsOf<System, T>& u,
                               const FieldsOf<System, Vec<T, GradientDim>>& d,
                               const Point<T, Dim>& p) {
  { call_rhs(system, c, u, d, p) } -> std::same_as<FieldsOf<System, T>>;
};

template <class System, class T, int Dim>
concept HasConstIncoming = requires(const System& system, const CoefficientsOf<System, T>& c,
                                    const FieldsOf<System, T>& u, const Vec<T, Dim>& n,
                                    const Point<T, Dim>& p) {
  { call_incoming(system, c, u, u, n, p) } -> std::same_as<FieldsOf<System, T>>;
};

template <class System, int Dim>
concept HasConstMaxSpeed = requires(const System& system, const CoefficientsOf<System>& c,
                                    const FieldsOf<System>& u, const Vec<double, Dim>& n,
                                    const Point<double, Dim>& p) {
  { call_max_speed(system, c, u, n, p) } -> std::convertible_to<double>;
};

template <class Member, class Class>
Class owner_of(Member Class::*);

/// An inherited rhs_on_axes is not used, since the derived system may have changed rhs.
template <class System>
concept HasOwnRhsOnAxes = requires {
  { owner_of(&System::template rhs_on_axes<Batch>) } -> std::same_as<System>;
};

}  // namespace detail

/// A system that can split a jump into its characteristic parts.
template <class System, int Dim>
concept HasIncoming =
    detail::HasConstIncoming<System, double, Dim> && detail::HasConstIncoming<System, Batch, Dim>;

/// A first-order hyperbolic system, written at one point for any number type T:
///
///   rhs(u, d, p)               ∂_t u, given the gradient d
///   incoming(u, jump, n, p)    Σ |v| P_v jump over the characteristic speeds v < 0 along the
///                              outward Euclidean unit normal n; P_v projects on the fields of
///                              speed v. It is optional with `penalty::LaxFriedrichs`.
///   max_speed(u, n, p)         the largest |v| along n, for T = double
template <class System, int Dim>
concept HyperbolicSystem = detail::FieldsHoldOnlyT<System> &&
    detail::CoefficientsHoldOnlyT<System> && detail::HasConstRhs<System, double, Dim> &&
    detail::HasConstRhs<System, Batch, Dim> && detail::HasConstMaxSpeed<System, Dim>;

/// A function of position that gives a system's fields.
template <class F, class System, int Dim>
concept FieldFunction = requires(const F& function, const Vec<double, Dim>& x) {
  { function(x) } -> std::convertible_to<FieldsOf<System>>;
};

/// The system's own `field_name(i)` if it has one.
template <class System>
std::string field_name(const System& system, int field) {
  if constexpr (requires { system.field_name(field); }) {
    return system.field_name(field);
  } else {
    return message("field ", field);
  }
}

/// A gradient with its derivative index first: `by_direction(d)[k]` holds ∂_k of every field.
template <template <class> class Fields, int Dim>
Vec<Fields<double>, Dim> by_direction(const Fields<Vec<double, Dim>>& d) {
  Vec<Fields<double>, Dim> result;
  const auto gradients = components<Vec<double, Dim>>(d);
  for (int k = 0; k < Dim; ++k) {
    for (std::size_t f = 0; f < gradients.size(); ++f) components(result[k])[f] = gradients[f][k];
  }
  return result;
}

/// "(1, 2, 3)", for messages.
template <int Dim>
std::string to_string(const Vec<double, Dim>& x) {
  std::ostringstream text;
  for (int i = 0; i < Dim; ++i) text << (i == 0 ? "(" : ", ") << x[i];
  return text.str() + ")";
}

}  // namespace hexaspire
