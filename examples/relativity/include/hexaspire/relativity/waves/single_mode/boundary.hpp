#pragma once

#include "hexaspire/relativity/data/absorbing_boundary.hpp"
#include "hexaspire/relativity/waves/single_mode/system.hpp"

namespace hexaspire::relativity {

/// `AbsorbingBoundary`, linearized for a single mode whose pulses start well inside it.
struct SingleModeAbsorbing {
  AbsorbingBoundary full;

  explicit SingleModeAbsorbing(const SingleMode& mode)
      : full{mode.black_hole().gauge_spacetime()} {}

  AbsorbingBoundary::Reference stored(const Vec<double, 1>& r) const {
    return full.stored({0, 0, r[0]});
  }

  GhFields<double> operator()(const BoundaryPoint<SingleMode, 1>& at,
                              const AbsorbingBoundary::Reference& reference) const {
    const SingleMode::Coefficients<double>& hole = at.coefficients;
    const Gradient<GhFields, double> d = at.system.gradient(at.u, at.d, at.point.x[0]);
    const double step = at.system.small_factor() / 100;
    GhFields<double> slope{};
    for (const double s : {-step, step}) {
      const BoundaryPoint<GeneralizedHarmonic> nearby{at.system.einstein(),
                                                      {{0, 0, at.point.x[0]}, at.point.t},
                                                      {0, 0, 1},
                                                      at.strength,
                                                      SingleMode::moved(hole.u, s, at.u),
                                                      SingleMode::moved(hole.d, s, d),
                                                      SingleMode::moved({}, s, at.rate),
                                                      hole.gauge};
      slope = SingleMode::moved(slope, 0.5 / s, full(nearby, reference));
    }
    return slope;
  }
};

}  // namespace hexaspire::relativity
