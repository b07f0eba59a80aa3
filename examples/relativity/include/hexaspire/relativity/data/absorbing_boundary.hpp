#pragma once

#include <functional>

#include "hexaspire/penalty/boundary.hpp"
#include "hexaspire/relativity/data/spacetime.hpp"
#include "hexaspire/relativity/einstein/detail/field_gradient.hpp"
#include "hexaspire/relativity/einstein/detail/null_frame.hpp"
#include "hexaspire/relativity/einstein/generalized_harmonic.hpp"
#include "hexaspire/relativity/einstein/geometry.hpp"

namespace hexaspire::relativity {

namespace detail {

/// E_ij + s^k (D_k K_ij − D_(i K_j)k). Its physical part is the incoming radiation, Ψ₀.
inline Sym3<double> incoming_weyl(const GhFields<double>& u, const Vec3<GhFields<double>>& d,
                                  const Vec3<double>& s) {
  const SliceGeometry slice = slice_geometry(u, d);
  return slice.electric + dot(s, slice.gradient) - symmetric([&](int i, int j) {
           return 0.5 * (dot(slice.gradient[i], s)[j] + dot(slice.gradient[j], s)[i]);
         });
}

struct TakeEinsteinSystem {
  template <class Gauge>
  const EinsteinSystem<Gauge>* operator()(const EinsteinSystem<Gauge>& system) const {
    return &system;
  }
};

}  // namespace detail

/// An outer boundary, a sphere about the origin, that lets waves out and no constraint violation in
/// (Lindblom et al. 2006; Rinne, Lindblom and Scheel 2007).
///
/// The incoming field u⁻ = Π − s^i Φ_i − γ2 g has three parts. In two, ∂_t u⁻ is corrected so that
/// its normal derivative gives way to a condition (Bjørhus 1995):
/// - constraint part: l^c ∂_c C_a + κ C_a = 0, where κ is half the penalty strength. With κ = 0 a
///   spherical mode grows, by a factor e every 25 M for a boundary at 12 M;
/// - physical part: Ψ₀ keeps its initial value.
/// The gauge part is penalised toward l^c ∂_c (r^p δg_ab) = 0. Where the shift carries the other
/// fields in, they are corrected toward s^i C_iab = 0 and s^i C_ijab = 0.
struct AbsorbingBoundary {
  /// p. With Sommerfeld's 1, the hole drifts off centre, by a factor e every 50 M for a boundary at
  /// 12 M. With 2 a displacement is neutral, and a little more pulls it back.
  static constexpr double gauge_falloff = 2.25;

  Spacetime reference;  ///< δg is measured from it, and it must be the gauge source's reference
  /// For data that differ from the reference at the boundary, as solved ones do. The gauge
  /// condition then starts at their value, so that no gauge pulse comes in. That value fades in a
  /// time of a third of the boundary's radius; if it stayed, it would pull the hole off centre.
  std::function<GhFields<double>(const Vec3<double>&)> initial_fields{};
  /// Whether those fields are also known a little beyond the boundary, as on an `unbounded_mesh`.
  /// Ψ₀ then starts at their value too, so that no wave comes in.
  bool reaches_beyond = false;
  /// Of `InitialData::on_moving_grid`. The gauge condition then keeps the grid moving.
  Vec3<double> grid_velocity{};

  /// What is stored at each boundary point, for the evolved fields to be compared with.
  struct Reference {
    GhFields<double> u;
    Vec4<Dual<double, 3>> gauge_source;
    Sym3<double> weyl;
    Sym4<Dual<double, 3>> metric;
    Sym4<double> initial_gauge{};  ///< the gauge condition's value at t = 0
    Sym3<double> initial_weyl{};   ///< what the data add to `weyl`
  };

  Reference stored(const Vec3<double>& x) const {
    const Metric<Dual<double, 3>> metric = reference.metric(variables(x));
    const auto [u, d] = detail::FieldsAndGradient(metric);
    const auto normal = [&](const Sym4<double>& g) {
      return detail::NullFrame(g, x / norm(x)).s_upper;
    };
    Reference result{u, -contracted_christoffel(metric), detail::incoming_weyl(u, d, normal(u.g)),
                     metric.g};
    if (norm(grid_velocity) > 0)
      result.u = to_gh_fields(in_moving_coordinates(reference.metric(x), grid_velocity));
    if (initial_fields) {
      const GhFields<double> first = initial_fields(x);
      result.initial_gauge = gauge_condition(first, result.u, normal(first.g), norm(x));
      if (reaches_beyond) {
        result.initial_weyl =
            detail::incoming_weyl(first, initial_gradient(x, d), normal(first.g)) - result.weyl;
      }
    }
    return result;
  }

  template <GaugePolicy Gauge = FrozenGauge>
  GhFields<double> operator()(const BoundaryPoint<EinsteinSystem<Gauge>>& at,
                              const Reference& initial) const {
    const GhFields<double>& u = at.u;
    const double gamma2 = at.system.damping(at.coefficients).gamma2;
    const detail::NullFrame frame(u.g, at.normal);
    const Vec3<double>& s = frame.s_upper;
    const double inflow = dot(frame.split.shift, frame.s_lower);
    const double speed = frame.split.lapse + inflow;

    // s^j C_j = s^j (∂_j g − Φ_j), and s^j C_ji = s^j (∂_j Φ_i − ∂_i Φ_j).
    Vec3<GhFields<double>> d = by_direction(at.d);
    const Sym4<double> reduction = dot(s, Vec3<Sym4<double>>{d[0].g, d[1].g, d[2].g} - u.phi);
    Vec3<Sym4<double>> curl = s[0] * d[0].phi + s[1] * d[1].phi + s[2] * d[2].phi;
    for (int i = 0; i < 3; ++i) curl[i] -= dot(s, d[i].phi);

    const Sym4<double> constraint_term =
        frame.constraint_part(constraint_flux(at, d, frame, initial));
    // The curvature must hold no normal derivative of the transverse Φ_i.
    for (int k = 0; k < 3; ++k) d[k].phi -= frame.s_lower[k] * curl;
    const double radius = norm(at.point.x), age = 6 * at.point.t / radius;
    const double fading = initial_fields ? std::exp(-age * age) : 0;
    const Sym3<double> weyl =
        detail::incoming_weyl(u, d, s) - initial.weyl - fading * initial.initial_weyl;
    const Sym4<double> physical_term =
        frame.physical_part(2.0 * weyl - gamma2 * spatial_part(reduction));
    const Sym4<double> sommerfeld =
        gauge_condition(u, initial.u, s, radius) - fading * initial.initial_gauge;
    const Sym4<double> gauge_term = at.strength * frame.length * frame.gauge_part(sommerfeld);
    const Sym4<double> of_minus = -speed * (constraint_term + physical_term + gauge_term);

    GhFields<double> change;
    change.g = -std::max(0.0, (1 + at.system.gamma1) * inflow) * reduction;
    change.pi = 0.5 * of_minus + gamma2 * change.g;
    for (int i = 0; i < 3; ++i) {
      change.phi[i] = -0.5 * frame.s_lower[i] * of_minus - std::max(0.0, inflow) * curl[i];
    }
    return change;
  }

  /// For a system that holds an `EinsteinSystem`, its fields and its coefficients, each in the way
  /// of `HoldsGhFields`. Of the other fields, nothing comes in.
  template <class System>
  requires HoldsGhFields<FieldsOf<System>> FieldsOf<System>
  operator()(const BoundaryPoint<System>& at, const Reference& initial) const {
    const auto einstein = detail::part_of<detail::TakeEinsteinSystem>(at.system);
    static_assert(
        std::is_pointer_v<decltype(einstein)>,
        "The absorbing boundary needs the system's EinsteinSystem, as a base or a public member.");
    using Vacuum = std::remove_cvref_t<decltype(*einstein)>;
    const auto set_gravity = [](FieldsOf<System> all, const GhFields<double>& part) {
      const_cast<GhFields<double>&>(gh_part(all)) = part;
      return all;
    };
    const BoundaryPoint<Vacuum> vacuum{
        *einstein,
        at.point,
        at.normal,
        at.strength,
        gh_part(at.u),
        gh_part(at.d),
        gh_part(at.rate),
        *detail::part_of<detail::Exactly<CoefficientsOf<Vacuum>>>(at.coefficients)};
    return set_gravity(at.penalty(set_gravity({}, vacuum.u)), (*this)(vacuum, initial));
  }

 private:
  /// The reference's gradient, with central differences of what the data add to it.
  Vec3<GhFields<double>> initial_gradient(const Vec3<double>& x, Vec3<GhFields<double>> d) const {
    // Steps along the polar axes keep the symmetry of the data.
    for (const Vec3<double>& axis : sphere::to_polar_axes(sphere::angles(x))) {
      for (const double step : {-1e-3 * norm(x), 1e-3 * norm(x)}) {
        const Vec3<double> y = x + step * axis;
        const GhFields<double> data = initial_fields(y), plain = to_gh_fields(reference.metric(y));
        for (std::size_t f = 0; f < components(data).size(); ++f) {
          const double slope = (components(data)[f] - components(plain)[f]) / (2 * step);
          for (int k = 0; k < 3; ++k) components(d[k])[f] += axis[k] * slope;
        }
      }
    }
    return d;
  }

  /// −r^−p l^c ∂_c (r^p δg_ab)
  static Sym4<double> gauge_condition(const GhFields<double>& u, const GhFields<double>& reference,
                                      const Vec3<double>& s, double radius) {
    return u.pi - reference.pi - dot(s, u.phi - reference.phi) -
           gauge_falloff / radius * (u.g - reference.g);
  }

  /// l^c ∂_c C_a + κ C_a, with the time derivatives that the equations give.
  template <GaugePolicy Gauge>
  static Vec4<double> constraint_flux(const BoundaryPoint<EinsteinSystem<Gauge>>& at,
                                      const Vec3<GhFields<double>>& d,
                                      const detail::NullFrame& frame, const Reference& initial) {
    using Along = Dual<double, 1>;
    const Vec4<double>& l = frame.l_upper;
    GhFields<Along> u;
    for (int f = 0; f < field_count<GeneralizedHarmonic>; ++f) {
      double slope = l[0] * components(at.rate)[f];
      for (int k = 0; k < 3; ++k) slope += l[k + 1] * components(d[k])[f];
      components<Along>(u)[f] = {components(at.u)[f], {slope}};
    }
    const Vec3<double> outward{l[1], l[2], l[3]};
    Vec4<Along> gamma = contracted_christoffel(to_metric(u));
    if constexpr (!std::same_as<Gauge, FrozenGauge>) {
      // The part of H_a that follows the metric.
      Vec3<Along> x;
      for (int k = 0; k < 3; ++k) x[k] = {at.point.x[k], {outward[k]}};
      Sym4<Along> g;
      for (int c = 0; c < 10; ++c)
        g[c] = {initial.metric[c].value, {dot(outward, initial.metric[c].d)}};
      gamma += at.system.gauge.response(u.g, x) - at.system.gauge.response(g, x);
    }
    const double decay = 0.5 * at.strength * frame.length;
    Vec4<double> flux;
    for (int a = 0; a < 4; ++a) {
      flux[a] = gamma[a].d[0] + dot(outward, initial.gauge_source[a].d) +
                decay * (gamma[a].value + initial.gauge_source[a].value);
    }
    return flux;
  }
};

}  // namespace hexaspire::relativity
