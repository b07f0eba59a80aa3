#pragma once

#include <cmath>
#include <functional>

#include "hexaspire/core/error.hpp"
#include "hexaspire/relativity/einstein/gauge/policy.hpp"

namespace hexaspire::relativity {

/// What the constraint damping parameters γ0 and γ2 are multiplied by at one point.
template <class T>
struct DampingFactors {
  T gamma0, gamma2;
};

/// The factor floor + (1 − floor) exp(−r²/width²) for both parameters. An infinite width gives 1.
struct GaussianDamping {
  double width = HUGE_VAL;
  double floor = 1e-3;

  DampingFactors<double> operator()(const Vec3<double>& x) const {
    const double factor = floor + (1 - floor) * std::exp(-dot(x, x) / (width * width));
    return {factor, factor};
  }
};

/// Any gauge policy, with damping parameters that vary in space.
template <GaugePolicy Gauge = FrozenGauge>
struct VaryingDamping {
  static constexpr bool is_isotropic = IsotropicGauge<Gauge>;

  std::function<DampingFactors<double>(const Vec3<double>&)> factors = GaussianDamping{};
  Gauge gauge{};

  /// What the gauge stores at each point, and the factors of the constraint damping there.
  template <class T>
  struct Coefficients {
    typename Gauge::template Coefficients<T> gauge;
    DampingFactors<T> damping;
  };

  Coefficients<double> coefficients(const Metric<Dual<double, 3>>& reference,
                                    const Vec3<double>& x) const {
    const DampingFactors<double> f = factors(x);
    if (!(f.gamma0 >= 0 && f.gamma2 >= 0) || !std::isfinite(f.gamma0 + f.gamma2)) {
      throw InputError("the damping factors are ", f.gamma0, " and ", f.gamma2, " at r = ", norm(x),
                       "; give finite values of at least 0, or the constraints grow");
    }
    return {gauge.coefficients(reference, x), f};
  }

  template <Real T>
  Vec4<T> response(const Sym4<T>& g, const Vec3<T>& x) const {
    return gauge.response(g, x);
  }

  template <Real T>
  HEXASPIRE_POINTWISE decltype(auto) source(const GhFields<T>& u, const Split<T>& s,
                                            const Sym4<T>& dt_g, const Coefficients<T>& c) const {
    return gauge.source(u, s, dt_g, c.gauge);
  }
};

/// A gauge policy whose coefficients hold damping factors.
template <class G>
concept VariesDamping = requires(const typename G::template Coefficients<double>& c) {
  { c.damping } -> std::convertible_to<DampingFactors<double>>;
};

}  // namespace hexaspire::relativity
