#pragma once

#include <functional>
#include <utility>

#include "hexaspire/relativity/data/spacetime.hpp"
#include "hexaspire/relativity/einstein/gauge_choice.hpp"
#include "hexaspire/relativity/einstein/generalized_harmonic.hpp"

namespace hexaspire::relativity {

/// The evolved fields and the gauge source of a spacetime at t = 0.
class InitialData {
 public:
  /// The metric and its first derivatives at t = 0, as a function of position.
  using Slice = std::function<Metric<double>(const Vec3<double>&)>;

  explicit InitialData(const Spacetime& spacetime, GaugeChoice choice = GaugeChoice::initial_data)
      : slice_([spacetime](const Vec3<double>& x) { return spacetime.metric(x); }),
        gauge_(choice == GaugeChoice::background ? spacetime.background() : spacetime),
        adjusts_(choice == GaugeChoice::background) {}

  /// Any slice, such as a `ConstraintSolution`, with the gauge source of a reference spacetime.
  /// The slice's ∂_t g_ta are replaced by those that make C_a = 0.
  InitialData(Slice slice, Spacetime reference)
      : slice_(std::move(slice)), gauge_(std::move(reference)), adjusts_(true) {}

  /// The fields for the frozen gauge source.
  GhFields<double> operator()(const Vec3<double>& x) const { return fields(x, FrozenGauge{}); }

  /// The fields for another gauge policy, as a function of position.
  template <GaugePolicy Gauge>
  auto in_gauge(const Gauge& gauge) const {
    return [data = *this, gauge](const Vec3<double>& x) { return data.fields(x, gauge); };
  }

  /// The same data on a grid that moves at a constant velocity, such as that of a kicked hole. The
  /// gauge source moves with the grid. Give the `AbsorbingBoundary` the same velocity.
  InitialData on_moving_grid(const Vec3<double>& velocity) const {
    return {[slice = slice_, velocity](const Vec3<double>& x) {
              return in_moving_coordinates(slice(x), velocity);
            },
            gauge_};
  }

  /// The reference spacetime of the gauge source.
  const Spacetime& gauge_spacetime() const { return gauge_; }

  /// The equations with this gauge source.
  template <GaugePolicy Gauge = FrozenGauge>
  EinsteinSystem<Gauge> system(EinsteinSystem<Gauge> equations = {}) const {
    equations.coefficients = [reference = gauge_, gauge = equations.gauge](const Vec3<double>& x) {
      return gauge.coefficients(reference.metric(variables(x)), x);
    };
    return equations;
  }

 private:
  template <GaugePolicy Gauge>
  GhFields<double> fields(const Vec3<double>& x, const Gauge& gauge) const {
    Metric<double> metric = slice_(x);
    if (adjusts_) {
      // Adding δ_a^t X_b + δ_b^t X_a to ∂_t g_ab adds g^tt X_a to Γ_a.
      const double lapse = split(metric.g).lapse;
      const Metric<double> reference = gauge_.metric(x);
      const Vec4<double> constraint =
          contracted_christoffel(metric) - contracted_christoffel(reference) +
          (gauge.response(metric.g, x) - gauge.response(reference.g, x));
      for (int a = 0; a < 4; ++a)
        metric.dg[0](0, a) += (a == 0 ? 2 : 1) * lapse * lapse * constraint[a];
    }
    return to_gh_fields(metric);
  }

  Slice slice_;
  Spacetime gauge_;
  bool adjusts_;
};

}  // namespace hexaspire::relativity
