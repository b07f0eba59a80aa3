#pragma once

#include "hexaspire/relativity/gauge_choice.hpp"
#include "hexaspire/relativity/generalized_harmonic.hpp"
#include "hexaspire/relativity/spacetime.hpp"

namespace hexaspire::relativity {

/// The evolved fields and the gauge source of a spacetime at t = 0.
class InitialData {
 public:
  explicit InitialData(const Spacetime& spacetime, GaugeChoice choice = GaugeChoice::initial_data)
      : spacetime_(spacetime),
        gauge_(choice == GaugeChoice::background ? spacetime.background() : spacetime),
        adjusts_(choice == GaugeChoice::background) {}

  GhFields<double> operator()(const Vec3<double>& x) const {
    Metric<double> metric = spacetime_.metric(x);
    if (adjusts_) {
      // Adding δ_a^t X_b + δ_b^t X_a to ∂_t g_ab adds g^tt X_a to Γ_a.
      const double lapse = split(metric.g).lapse;
      const Vec4<double> constraint =
          contracted_christoffel(metric) - contracted_christoffel(gauge_.metric(x));
      for (int a = 0; a < 4; ++a)
        metric.dg[0](0, a) += (a == 0 ? 2 : 1) * lapse * lapse * constraint[a];
    }
    return to_gh_fields(metric);
  }

  /// The spacetime whose −Γ_a is the gauge source.
  const Spacetime& gauge_spacetime() const { return gauge_; }

  /// The equations with this gauge source.
  GeneralizedHarmonic system(GeneralizedHarmonic damping = {}) const {
    damping.coefficients = [gauge = gauge_](const Vec3<double>& x) {
      return gauge_source_of(gauge.metric(variables(x)));
    };
    return damping;
  }

 private:
  Spacetime spacetime_, gauge_;
  bool adjusts_;
};

}  // namespace hexaspire::relativity
