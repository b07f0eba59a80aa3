#pragma once

#include <functional>
#include <string>

#include "hexaspire/core/dual.hpp"
#include "hexaspire/core/system.hpp"
#include "hexaspire/relativity/einstein/detail/diagonal_frame.hpp"
#include "hexaspire/relativity/einstein/gauge/varying_damping.hpp"

namespace hexaspire::relativity {

/// The first-order generalized harmonic Einstein equations (Lindblom et al. 2006, eqs. 35 to 37):
///
///   ∂t g_ab  = −α Π_ab + β^k Φ_kab + (1 + γ1) β^k C_kab
///   ∂t Π_ab  = β^k ∂k Π_ab − α γ^ki ∂k Φ_iab + γ1 γ2 β^k C_kab + α S_ab
///              − ½ α n^c n^d Π_cd Π_ab − α n^c Π_ci γ^ij Φ_jab
///   ∂t Φ_iab = β^k ∂k Φ_iab − α ∂i Π_ab + α γ2 C_iab
///              + ½ α n^c n^d Φ_icd Π_ab + α γ^jk n^c Φ_ijc Φ_kab
///
/// with the constraints C_iab = ∂i g_ab − Φ_iab and C_a = H_a + Γ_a, and S_ab as in `source`.
/// The gauge policy gives H_a. `InitialData::system` fills in what it stores at each point.
template <GaugePolicy Gauge = FrozenGauge>
struct EinsteinSystem {
  template <class T>
  using Fields = GhFields<T>;
  template <class T>
  using Coefficients = typename Gauge::template Coefficients<T>;

  /// Harmonic shells then skip their rotations. A gauge policy that singles out no direction says
  /// so.
  static constexpr bool is_isotropic = IsotropicGauge<Gauge>;

  double gamma0 = 1;   ///< damps C_a
  double gamma1 = -1;  ///< −1 leaves g_ab at rest, which rules out shocks
  double gamma2 = 1;   ///< damps C_iab
  std::function<Coefficients<double>(const Vec3<double>&)> coefficients = harmonic;
  Gauge gauge{};

  /// H_a and its derivative at a point.
  GaugeSource<double> gauge_source(const Fields<double>& u, const Coefficients<double>& c) const {
    return gauge.source(u, split(u.g), to_metric(u).dg[0], c);
  }

  /// γ0 and γ2 at a point.
  template <class C>
  HEXASPIRE_POINTWISE auto damping(const C& c) const {
    if constexpr (VariesDamping<Gauge>) {
      return decltype(c.damping){gamma0 * c.damping.gamma0, gamma2 * c.damping.gamma2};
    } else {
      return DampingFactors<double>{gamma0, gamma2};
    }
  }

  template <Real T>
  HEXASPIRE_DEVICE Fields<T> rhs(const Fields<T>& u, const Gradient<GhFields, T>& d,
                                 const Point<T>& /*point*/, const Coefficients<T>& c) const {
    Vec3<Fields<T>> along;
    Mat<T, 3> identity;
    for (int k = 0; k < 3; ++k) {
      for (int i = 0; i < 3; ++i) identity[k][i] = T(i == k ? 1.0 : 0.0);
      for (int ab = 0; ab < 10; ++ab) {
        along[k].g[ab] = d.g[ab][k];
        along[k].pi[ab] = d.pi[ab][k];
        for (int i = 0; i < 3; ++i) along[k].phi[i][ab] = d.phi[i][ab][k];
      }
    }
    return rates(u, along[0], along[1], along[2], identity, c);
  }

  /// The Jacobian goes into the coefficients of the derivatives, which are far fewer than they.
  template <Real T>
  Fields<T> rhs_on_axes(const Fields<T>& u, const AxisGradient<Fields<T>, T>& d,
                        const Point<T>& /*point*/, const Coefficients<T>& c) const {
    return rates(u, *d.along[0], *d.along[1], *d.along[2], d.jacobian, c);
  }

  template <Real T>
  requires(!VariesDamping<Gauge>) Fields<T> incoming(const Fields<T>& u, const Fields<T>& jump,
                                                     const Vec3<T>& normal,
                                                     const Point<T>& /*point*/)
  const { return incoming_part(u, jump, normal, gamma2); }

  template <Real T>
  requires VariesDamping<Gauge> Fields<T> incoming(const Fields<T>& u, const Fields<T>& jump,
                                                   const Vec3<T>& normal, const Point<T>& /*point*/,
                                                   const Coefficients<T>& c)
  const { return incoming_part(u, jump, normal, damping(c).gamma2); }

  double max_speed(const Fields<double>& u, const Vec3<double>& normal,
                   const Point<double>& /*point*/) const {
    const Split<double> s = split(u.g);
    const double drift = std::abs(dot(s.shift, normal));
    return std::max(drift + s.lapse * std::sqrt(dot(normal, dot(s.inverse_spatial, normal))),
                    std::abs(1 + gamma1) * drift);
  }

  static std::string field_name(int field) {
    static constexpr const char* tensors[] = {"g_", "Pi_", "Phi_x", "Phi_y", "Phi_z"};
    static constexpr const char* pairs[] = {"tt", "tx", "ty", "tz", "xx",
                                            "xy", "xz", "yy", "yz", "zz"};
    return std::string(tensors[field / 10]) + pairs[field % 10];
  }

 private:
  /// From the derivatives along three axes.
  template <Real T>
  HEXASPIRE_DEVICE Fields<T> rates(const Fields<T>& u, const Fields<T>& d0, const Fields<T>& d1,
                                   const Fields<T>& d2, const Mat<T, 3>& jacobian,
                                   const Coefficients<T>& c) const {
    const auto local = damping(c);
    const Split<T> s = split(u.g);
    const T& lapse = s.lapse;
    const Sym4<T> drift = dot(s.shift, u.phi), dt_g = drift - lapse * u.pi;
    const Sym4<T> sources = source(u, s, gauge.source(u, s, dt_g, c), local.gamma0);

    // For X = Π or Φ_i: ½ α n^c n^d X_cd, and α γ^jk n^c X_cj.
    struct Contractions {
      T normal;
      Vec3<T> mixed;
    };
    const Sym3<T> lapse_inverse = lapse * s.inverse_spatial;
    const auto contract = [&](const Sym4<T>& x) HEXASPIRE_LAMBDA {
      const Vec4<T> xn = dot(x, s.normal);
      return Contractions{0.5 * lapse * dot(xn, s.normal),
                          dot(lapse_inverse, Vec3<T>{xn[1], xn[2], xn[3]})};
    };

    // What is left treats the ten components ab alike. Each loop keeps its factors in registers.
    const Vec3<T> shift{dot(jacobian[0], s.shift), dot(jacobian[1], s.shift),
                        dot(jacobian[2], s.shift)};
    const Contractions of_pi = contract(u.pi);
    const T gamma2_here(local.gamma2), into_g(1 + gamma1), into_pi = gamma1 * gamma2_here;
    Fields<T> rate;
    Vec3<T> driver[10];  // γ2 D_A g − D_A Π
    for (int ab = 0; ab < 10; ++ab) {
      const Vec3<T> d_g{d0.g[ab], d1.g[ab], d2.g[ab]}, d_pi{d0.pi[ab], d1.pi[ab], d2.pi[ab]};
      const T advected_constraint = dot(shift, d_g) - drift[ab];
      rate.g[ab] = dt_g[ab] + into_g * advected_constraint;
      rate.pi[ab] = dot(shift, d_pi) + into_pi * advected_constraint + lapse * sources[ab] -
                    of_pi.normal * u.pi[ab];
      HEXASPIRE_UNROLL
      for (int a = 0; a < 3; ++a) driver[ab][a] = gamma2_here * d_g[a] - d_pi[a];
    }
    const Mat<T, 3> inverse_rows = rows(lapse_inverse);
    for (int i = 0; i < 3; ++i) {
      // α ∂_i ξ^A and α γ^Ai, for the axes A of the block
      const Vec3<T> lower = lapse * Vec3<T>{jacobian[0][i], jacobian[1][i], jacobian[2][i]};
      const Vec3<T> raise{dot(jacobian[0], inverse_rows[i]), dot(jacobian[1], inverse_rows[i]),
                          dot(jacobian[2], inverse_rows[i])};
      const Contractions of_phi = contract(u.phi[i]);
      const T decay = gamma2_here * lapse, mixed = of_pi.mixed[i];
      for (int ab = 0; ab < 10; ++ab) {
        const Vec3<T> d_phi{d0.phi[i][ab], d1.phi[i][ab], d2.phi[i][ab]};
        const Vec3<T> phi{u.phi[0][ab], u.phi[1][ab], u.phi[2][ab]};
        rate.pi[ab] -= dot(raise, d_phi) + mixed * u.phi[i][ab];
        rate.phi[i][ab] = (dot(shift, d_phi) + of_phi.normal * u.pi[ab]) + dot(lower, driver[ab]) +
                          (dot(of_phi.mixed, phi) - decay * u.phi[i][ab]);
      }
    }
    return rate;
  }

  /// H_a = 0, which only the frozen source can store without a reference metric.
  static Coefficients<double> harmonic(const Vec3<double>& /*x*/) {
    if constexpr (std::same_as<Gauge, FrozenGauge>) {
      return {};
    } else {
      throw InputError(
          "this gauge has no reference metric; make the equations with InitialData::system");
    }
  }

  /// Along the unit normal s_i, the characteristic fields and their speeds are
  ///
  ///   g_ab                         −(1 + γ1) s_k β^k
  ///   Π_ab ± s^i Φ_iab − γ2 g_ab   −s_k β^k ± α
  ///   Φ_iab − s_i s^k Φ_kab        −s_k β^k
  template <Real T, Real Rate>
  HEXASPIRE_POINTWISE Fields<T> incoming_part(const Fields<T>& u, const Fields<T>& jump,
                                              const Vec3<T>& normal,
                                              const Rate& local_gamma2) const {
    using std::abs, std::sqrt;
    const Split<T> s = split(u.g);
    const Vec3<T> raised = dot(s.inverse_spatial, normal);
    const T length = sqrt(dot(raised, normal));
    const Vec3<T> lower = normal / length, upper = raised / length;
    const T drift = -dot(s.shift, normal), light = s.lapse * length;
    const auto inward = [](const T& speed) { return 0.5 * (abs(speed) - speed); };
    const T of_metric = inward((1 + gamma1) * drift), of_transverse = inward(drift);
    const T of_plus = 0.5 * inward(drift + light), of_minus = 0.5 * inward(drift - light);

    Fields<T> part;
    for (int ab = 0; ab < 10; ++ab) {
      const Vec3<T> phi{jump.phi[0][ab], jump.phi[1][ab], jump.phi[2][ab]};
      const T along = dot(upper, phi), mean = jump.pi[ab] - local_gamma2 * jump.g[ab];
      const T plus = of_plus * (mean + along), minus = of_minus * (mean - along);
      part.g[ab] = of_metric * jump.g[ab];
      part.pi[ab] = plus + minus + local_gamma2 * part.g[ab];
      const T normal_part = plus - minus - of_transverse * along;
      HEXASPIRE_UNROLL
      for (int i = 0; i < 3; ++i) part.phi[i][ab] = of_transverse * phi[i] + normal_part * lower[i];
    }
    return part;
  }

  /// S_ab = 2 g^cd g^ef (∂e g_ca ∂f g_db − Γ_ace Γ_bdf) − ∂a H_b − ∂b H_a + 2 Γ^c_ab H_c
  ///        + γ0 (n_a C_b + n_b C_a − g_ab n^c C_c)
  ///
  /// It is found in a frame in which the metric is diagonal.
  template <Real T, Real Rate>
  HEXASPIRE_POINTWISE static Sym4<T> source(const Fields<T>& u, const Split<T>& s,
                                            const GaugeSource<T>& gauge, const Rate& gamma0) {
    const detail::DiagonalFrame<T> frame(u.g, s);
    const Sym4<T> first = -s.lapse * u.pi, second = frame.second(u.phi[0], u.phi[1]),
                  third = frame.third(u.phi[0], u.phi[1], u.phi[2]);
    const Sym4<T>* const legs[4] = {&first, &u.phi[0], &second, &third};
    Vec4<Sym4<T>> dg;  // ∂_E g_AB
    for (int e = 0; e < 4; ++e) frame.transform(*legs[e], dg[e]);

    Vec4<T> constraint, h_upper;
    HEXASPIRE_UNROLL
    for (int a = 0; a < 4; ++a) {
      constraint[a] = frame.component(a, gauge.h[0], gauge.h[1], gauge.h[2], gauge.h[3]);
      h_upper[a] = frame.weight[a] * constraint[a];
    }
    Sym4<Vec4<T>> twice_gamma;
    Sym4<T> sum, weights;
    HEXASPIRE_UNROLL
    for (int c = 0; c < 4; ++c) {
      HEXASPIRE_UNROLL
      for (int e = c; e < 4; ++e) {
        // 2 Γ_ace = ∂c g_ae + ∂e g_ac − ∂a g_ce
        Vec4<T> gamma;
        HEXASPIRE_UNROLL
        for (int a = 0; a < 4; ++a) {
          gamma[a] = a == c   ? dg[e](a, a)
                     : a == e ? dg[c](a, a)
                              : dg[c](a, e) + dg[e](a, c) - dg[a](c, e);
          twice_gamma(c, e)[a] = gamma[a];
        }
        weights(c, e) = (c == e ? -0.5 : -1.0) * frame.weight[c] * frame.weight[e];
        sum(c, e) = dot(h_upper, gamma);
        if (c == e) constraint += 0.5 * frame.weight[c] * gamma;
      }
    }

    const auto add_square = [&](const T& weight, const Vec4<T>& v) HEXASPIRE_LAMBDA {
      HEXASPIRE_UNROLL
      for (int a = 0; a < 4; ++a) {
        const T weighted = weight * v[a];
        HEXASPIRE_UNROLL
        for (int b = a; b < 4; ++b) sum(a, b) += weighted * v[b];
      }
    };
    for (int ce = 0; ce < 10; ++ce) add_square(weights[ce], twice_gamma[ce]);
    for (int e = 0; e < 4; ++e) {
      const T weight = 2.0 * frame.weight[e];
      HEXASPIRE_UNROLL
      for (int c = 0; c < 4; ++c) {
        add_square(weight * frame.weight[c], {dg[e](c, 0), dg[e](c, 1), dg[e](c, 2), dg[e](c, 3)});
      }
    }

    // n_A = (−α, 0, 0, 0) and n^A = (1/α, 0, 0, 0)
    HEXASPIRE_UNROLL
    for (int b = 0; b < 4; ++b)
      sum(0, b) -= (b == 0 ? 2.0 * gamma0 : gamma0) * s.lapse * constraint[b];
    return frame.to_coordinates(sum) - gauge.dh - gamma0 * s.normal[0] * constraint[0] * u.g;
  }
};

/// The system with a frozen gauge source and constant damping parameters.
using GeneralizedHarmonic = EinsteinSystem<FrozenGauge>;

}  // namespace hexaspire::relativity
