#pragma once

#include <cmath>

#include "hexaspire/core/error.hpp"
#include "hexaspire/relativity/einstein/gauge/policy.hpp"

namespace hexaspire::relativity {

/// The damped harmonic gauge (Szilágyi, Lindblom and Scheel 2009). With Λ = ln(√γ/α),
///
///   F_a = μ (Λ n_a − g_ai β^i/α),    μ = strength · exp(−r²/width²) Λ².
///
/// About a black hole it damps the departure from that hole. About flat space, H_a is F_a itself.
struct DampedHarmonic {
  static constexpr bool is_isotropic = true;

  double strength = 1;                    ///< μ₀, an inverse length
  double width = 100 / std::sqrt(34.54);  ///< σ; the default makes μ round-off at r = 100

  /// What this gauge stores at each point.
  template <class T>
  struct Coefficients {
    GaugeSource<T> fixed;  ///< −Γ_a[ḡ] − F_a(ḡ, x)
    T weight;              ///< μ/Λ²
    Vec3<T> d_weight;
  };

  Coefficients<double> coefficients(const Metric<Dual<double, 3>>& reference,
                                    const Vec3<double>& x) const {
    if (!(strength >= 0 && width > 0) || !std::isfinite(strength)) {
      throw InputError("the damped harmonic gauge has the strength ", strength, " and the width ",
                       width, "; give a strength of at least 0 and a positive width");
    }
    const Vec3<Dual<double, 3>> position = variables(x);
    const Dual<double, 3> w = weight(position);
    return {
        static_gauge_source(-contracted_christoffel(reference) - response(reference.g, position)),
        w.value, w.d};
  }

  template <Real T>
  Vec4<T> response(const Sym4<T>& g, const Vec3<T>& x) const {
    const T lapse = split(g).lapse;
    const T lambda = logarithm(g, lapse);
    return weight(x) * lambda * lambda * direction(g, lapse, lambda);
  }

  /// The derivative follows by the chain rule, from ∂ ln α = −½ n^a n^b ∂g_ab and
  /// ∂ ln √γ = ½ γ^ij ∂g_ij.
  template <Real T>
  HEXASPIRE_DEVICE static GaugeSource<T> source(const GhFields<T>& u, const Split<T>& s,
                                                const Sym4<T>& dt_g, const Coefficients<T>& c) {
    const T lambda = logarithm(u.g, s.lapse);
    const T mu = c.weight * lambda * lambda;
    const Vec4<T> v = direction(u.g, s.lapse, lambda);
    GaugeSource<T> result{c.fixed.h + mu * v, c.fixed.dh};
    HEXASPIRE_UNROLL
    for (int a = 0; a < 4; ++a) {
      const Sym4<T>& dg = a == 0 ? dt_g : u.phi[a - 1];
      const Sym3<T>& upper = s.inverse_spatial;
      const T d_log_lapse = -0.5 * dot(s.normal, dot(dg, s.normal));
      const T d_lambda = 0.5 * (upper[0] * dg[4] + upper[3] * dg[7] + upper[5] * dg[9]) +
                         upper[1] * dg[5] + upper[2] * dg[6] + upper[4] * dg[8] - d_log_lapse;
      T d_mu = 2.0 * c.weight * lambda * d_lambda;
      if (a > 0) d_mu += c.d_weight[a - 1] * lambda * lambda;
      HEXASPIRE_UNROLL
      for (int b = 0; b < 4; ++b) {
        T dv = s.normal[0] * (u.g(0, b) * d_log_lapse - dg(0, b));
        if (b == 0) dv -= s.lapse * ((lambda + 1.0) * d_log_lapse + d_lambda);
        result.dh(a, b) += (a == b ? 2.0 : 1.0) * (d_mu * v[b] + mu * dv);
      }
    }
    return result;
  }

 private:
  template <Real T>
  T weight(const Vec3<T>& x) const {
    using std::exp;
    return strength * exp((-1 / (width * width)) * dot(x, x));
  }

  /// Λ
  template <Real T>
  HEXASPIRE_POINTWISE static T logarithm(const Sym4<T>& g, const T& lapse) {
    using std::log;
    return 0.5 * log(determinant(spatial_part(g)) / (lapse * lapse));
  }

  /// F_a/μ = −g_ta/α − δ_a^t α (Λ + 1)
  template <Real T>
  HEXASPIRE_POINTWISE static Vec4<T> direction(const Sym4<T>& g, const T& lapse, const T& lambda) {
    Vec4<T> v = Vec4<T>{g(0, 0), g(0, 1), g(0, 2), g(0, 3)} / -lapse;
    v[0] -= lapse * (lambda + 1.0);
    return v;
  }
};

}  // namespace hexaspire::relativity
