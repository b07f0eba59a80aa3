#pragma once

// The kinds of system beside the first-order one: conservation laws, and second order in space.

#include "hexaspire/core/system.hpp"

namespace hexaspire {

/// A flux is laid out as a gradient is: `f.s[i][k]` is the flux of `u.s[i]` along x_k.
template <template <class> class Fields, class T, int Dim = 3>
using FluxTensor = Fields<Vec<T, Dim>>;

/// The metric ds² = −α² dt² + γ_ij (dx^i + β^i dt)(dx^j + β^j dt).
template <class T, int Dim = 3>
struct AdmMetric {
  T lapse;                     ///< α
  Vec<T, Dim> shift;           ///< β^i
  Sym<T, Dim> inverse_metric;  ///< γ^ij

  /// Minkowski spacetime.
  static AdmMetric flat() {
    AdmMetric metric{T(1.0), {}, {}};
    for (int k = 0; k < Dim; ++k) metric.inverse_metric(k, k) = T(1.0);
    return metric;
  }
};

/// The base of a system whose principal part is □ψ = 0 on a stationary metric:
///
///   ∂_t ψ = β^i ∂_i ψ − α Π,   √γ ∂_t Π = ∂_i [√γ (β^i Π − α γ^ij ∂_j ψ)].
///
/// The system adds `coefficients(x)`, which gives the metric. It may add a `source(u, d_psi, p)`,
/// or else write all terms itself in `rhs(u, d, dd_psi, p)`. It may have `Fields` of its own, with
/// members `psi` and `pi` of one type, and `Coefficients` of its own that derive from `AdmMetric`.
template <int Dim = 3>
struct SecondOrderWave {
  /// The field ψ and its momentum Π.
  template <class T>
  struct Fields {
    T psi, pi;
  };
  template <class T>
  using Coefficients = AdmMetric<T, Dim>;

  static auto second_order(const auto& u) { return u.psi; }

  static double max_speed(const auto& /*u*/, const Vec<double, Dim>& n, const Point<double, Dim>&,
                          const AdmMetric<double, Dim>& metric) {
    return std::abs(dot(metric.shift, n)) +
           metric.lapse * std::sqrt(dot(n, dot(metric.inverse_metric, n)));
  }
};

namespace detail {

struct Nothing {};

// NOLINTBEGIN(*-macro-parentheses). A name is ambiguous here if the system has it in any form.
#define HEXASPIRE_NAMES(Concept, name)                                                 \
  struct Concept##Rival {                                                              \
    int name;                                                                          \
  };                                                                                   \
  template <class System>                                                              \
  struct Concept##Probe : System, Concept##Rival {};                                   \
  template <class System>                                                              \
  concept Concept = std::is_class_v<System> && !std::is_final_v<System> && !requires { \
    &Concept##Probe<System>::name;                                                     \
  };
HEXASPIRE_NAMES(NamesRhs, rhs)  // NOLINTEND(*-macro-parentheses)
HEXASPIRE_NAMES(NamesFlux, flux)
HEXASPIRE_NAMES(NamesSource, source)
HEXASPIRE_NAMES(NamesTwoPointFlux, two_point_flux)
HEXASPIRE_NAMES(NamesSplitFlux, split_flux)
HEXASPIRE_NAMES(NamesCorrection, corrected_fields)
HEXASPIRE_NAMES(NamesUpwinding, upwind_along)
#undef HEXASPIRE_NAMES

template <class System>
concept IsSecondOrder = requires(const System& system, const FieldsOf<System>& u) {
  system.second_order(u);
};

template <class System, int Dim>
concept IsWave = std::derived_from<System, SecondOrderWave<Dim>>;

/// The library then writes the principal part, in divergence form.
template <class System, int Dim>
concept IsWaveWithoutRhs = IsWave<System, Dim> && !NamesRhs<System> && !std::is_final_v<System>;

template <class System, class T>
struct SecondOrderType {
  using type = Nothing;
};
template <IsSecondOrder System, class T>
struct SecondOrderType<System, T> {
  using type = std::decay_t<decltype(std::declval<const System&>().second_order(
      std::declval<const FieldsOf<System, T>&>()))>;
};

}  // namespace detail

/// What the system's `second_order` picks from fields of the type T.
template <class System, class T = double>
using SecondOrderOf = typename detail::SecondOrderType<System, T>::type;

namespace detail {

template <class System>
inline constexpr int second_order_count = sizeof(SecondOrderOf<System>) / sizeof(double);

template <class System, class T, int Dim>
concept HasConstFlux = requires(const System& system, const CoefficientsOf<System, T>& c,
                                const FieldsOf<System, T>& u, const Point<T, Dim>& p) {
  { call_flux(system, c, u, p) } -> std::same_as<FieldsOf<System, Vec<T, Dim>>>;
};

template <class System, int Dim>
concept HasLawSource = requires(const System& system, const CoefficientsOf<System, Batch>& c,
                                const FieldsOf<System, Batch>& u, const Point<Batch, Dim>& p) {
  { call_source(system, c, u, p) } -> std::same_as<FieldsOf<System, Batch>>;
};

template <class System, int Dim>
concept HasTwoPointFlux = requires(const System& system, const CoefficientsOf<System, Batch>& c,
                                   const FieldsOf<System, Batch>& u, const Point<Batch, Dim>& p) {
  { call_two_point_flux(system, c, u, u, p) } -> std::same_as<FieldsOf<System, Vec<Batch, Dim>>>;
};

template <class System, int Dim, class T = Batch>
concept HasSplitFlux = requires(const System& system, const CoefficientsOf<System, T>& c,
                                const FieldsOf<System, T>& u, const Vec<T, Dim>& n,
                                const Point<T, Dim>& p) {
  { call_split_flux(system, c, u, n, p) } -> std::same_as<FieldsOf<System, T>>;
};

template <class System, int Dim>
concept HasWaveSource = requires(const System& system, const CoefficientsOf<System, Batch>& c,
                                 const FieldsOf<System, Batch>& u,
                                 const SecondOrderOf<System, Vec<Batch, Dim>>& d,
                                 const Point<Batch, Dim>& p) {
  { call_source(system, c, u, d, p) } -> std::same_as<FieldsOf<System, Batch>>;
};

template <class System, int Dim>
concept HasSecondOrderRhs = requires(const System& system, const CoefficientsOf<System, Batch>& c,
                                     const FieldsOf<System, Batch>& u,
                                     const FieldsOf<System, Vec<Batch, Dim>>& d,
                                     const SecondOrderOf<System, Sym<Batch, Dim>>& dd,
                                     const Point<Batch, Dim>& p) {
  { call_rhs(system, c, u, d, dd, p) } -> std::same_as<FieldsOf<System, Batch>>;
};

template <class System>
concept HasCorrection = requires(const System& system, const CoefficientsOf<System, Batch>& c,
                                 const FieldsOf<System, Batch>& u) {
  { call_corrected_fields(system, c, u) } -> std::same_as<FieldsOf<System, Batch>>;
};

template <class System, int Dim>
concept HasUpwinding = requires(const System& system, const CoefficientsOf<System, Batch>& c,
                                const FieldsOf<System, Batch>& u, const Point<Batch, Dim>& p) {
  { call_upwind_along(system, c, u, p) } -> std::same_as<Vec<Batch, Dim>>;
};

template <class System, int Dim>
concept HasCommonMembers =
    FieldsHoldOnlyT<System> && CoefficientsHoldOnlyT<System> && HasConstMaxSpeed<System, Dim>;

}  // namespace detail

/// A system ∂_t u + ∂_k F^k = S, written at one point for any number type T:
///
///   flux(u, p)                 F, as a `FluxTensor`
///   max_speed(u, n, p)         as for a `HyperbolicSystem`; `incoming` is optional here too
///   source(u, p)               optional: S
///   two_point_flux(a, b, p)    optional: symmetric in a and b, and F where they are equal
///   split_flux(u, n, p)        optional: the part F⁺ of n·F that moves along the unit normal n,
///                              with n·F = F⁺(n) − F⁺(−n)
///
/// A two-point flux selects flux differencing (Fisher and Carpenter 2013).
template <class System, int Dim>
concept ConservationLaw =
    !detail::IsSecondOrder<System> && !HyperbolicSystem<System, Dim> &&
    detail::HasCommonMembers<System, Dim> && detail::HasConstFlux<System, double, Dim> &&
    detail::HasConstFlux<System, Batch, Dim>;

/// A system that is first order in time and second order in space. It is a `SecondOrderWave`, or
/// has
///
///   second_order(u)       the fields whose second derivatives it needs, for `Fields` of any type
///   rhs(u, d, dd, p)      ∂_t u, where dd is what `second_order` picks from `Fields<Sym<T, Dim>>`
///   max_speed(u, n, p)    as for a `HyperbolicSystem`
///   upwind_along(u, p)    optional: the vector β of the terms β·∂u in `rhs`, which are then
///   upwinded momenta(u)            optional: the fields that damping acts on, picked as in
///   `second_order`
template <class System, int Dim>
concept SecondOrderSystem = detail::IsSecondOrder<System> &&
    detail::HasCommonMembers<System, Dim> &&
    (detail::IsWaveWithoutRhs<System, Dim> || detail::HasSecondOrderRhs<System, Dim>);

/// What `discretize` takes as a system.
template <class System, int Dim>
concept EvolvableSystem =
    SecondOrderSystem<System, Dim> || HyperbolicSystem<System, Dim> || ConservationLaw<System, Dim>;

namespace detail {
template <class System, int Dim>
concept IsFirstOrder = !SecondOrderSystem<System, Dim> && !ConservationLaw<System, Dim>;

template <class System, int Dim>
concept UsesHessian = SecondOrderSystem<System, Dim> && !IsWaveWithoutRhs<System, Dim>;
}  // namespace detail

/// The gradient that the scheme has on a face. It is that of ψ for a `SecondOrderWave` without
/// `rhs`, and is empty for a conservation law.
template <class System, class T, int Dim>
using FaceGradientOf = std::conditional_t<
    ConservationLaw<System, Dim>, detail::Nothing,
    std::conditional_t<detail::IsWaveWithoutRhs<System, Dim>, SecondOrderOf<System, Vec<T, Dim>>,
                       FieldsOf<System, Vec<T, Dim>>>>;

}  // namespace hexaspire
