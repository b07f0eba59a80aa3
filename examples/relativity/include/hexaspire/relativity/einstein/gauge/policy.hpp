#pragma once

#include <concepts>

#include "hexaspire/core/dual.hpp"
#include "hexaspire/relativity/einstein/fields.hpp"

namespace hexaspire::relativity {

/// The gauge source at one point.
template <class T>
struct GaugeSource {
  Vec4<T> h;   ///< H_a
  Sym4<T> dh;  ///< ∂_a H_b + ∂_b H_a
};

/// A gauge source that is constant in time, from components that carry their spatial derivatives.
inline GaugeSource<double> static_gauge_source(const Vec4<Dual<double, 3>>& h) {
  const auto derivative = [&](int a, int b) { return a == 0 ? 0.0 : h[b].d[a - 1]; };
  GaugeSource<double> source;
  for (int a = 0; a < 4; ++a) {
    source.h[a] = h[a].value;
    for (int b = a; b < 4; ++b) source.dh(a, b) = derivative(a, b) + derivative(b, a);
  }
  return source;
}

/// H_a = −Γ_a of a metric whose components carry their spatial derivatives.
inline GaugeSource<double> gauge_source_of(const Metric<Dual<double, 3>>& metric) {
  return static_gauge_source(-contracted_christoffel(metric));
}

/// A choice of the gauge source. It has the form
///
///   H_a = −Γ_a[ḡ] + F_a(g, x) − F_a(ḡ, x),
///
/// so a stationary reference metric ḡ stays stationary. F holds no derivative of g, and therefore
/// leaves the characteristic fields alone. A policy has these members:
///
///   Coefficients<T>             what is stored at each point
///   coefficients(ḡ, x)          those values; ḡ carries its spatial derivatives
///   response(g, x)              F_a, for doubles and dual numbers
///   source(u, split, dt_g, c)   H_a and its derivative, for doubles and SIMD batches
template <class G>
concept GaugePolicy = requires(const G& gauge, const GhFields<double>& u, const Vec3<double>& x,
                               const Metric<Dual<double, 3>>& reference,
                               const typename G::template Coefficients<double>& c) {
  { gauge.coefficients(reference, x) } -> std::same_as<typename G::template Coefficients<double>>;
  { gauge.response(u.g, x) } -> std::same_as<Vec4<double>>;
  { gauge.source(u, split(u.g), u.pi, c) } -> std::convertible_to<GaugeSource<double>>;
};

/// A policy that declares `static constexpr bool is_isotropic = true`: its `source` singles out no
/// direction, and the types of its coefficients tell how they turn.
template <class G>
concept IsotropicGauge = requires {
  requires G::is_isotropic;
};

/// The gauge source that keeps the value −Γ_a of the reference metric, so that F_a = 0.
struct FrozenGauge {
  static constexpr bool is_isotropic = true;

  template <class T>
  using Coefficients = GaugeSource<T>;

  static GaugeSource<double> coefficients(const Metric<Dual<double, 3>>& reference,
                                          const Vec3<double>& /*x*/) {
    return gauge_source_of(reference);
  }

  template <Real T>
  static Vec4<T> response(const Sym4<T>& /*g*/, const Vec3<T>& /*x*/) {
    return {};
  }

  template <Real T>
  HEXASPIRE_POINTWISE static const GaugeSource<T>& source(const GhFields<T>& /*u*/,
                                                          const Split<T>& /*split*/,
                                                          const Sym4<T>& /*dt_g*/,
                                                          const GaugeSource<T>& stored) {
    return stored;
  }
};

}  // namespace hexaspire::relativity
