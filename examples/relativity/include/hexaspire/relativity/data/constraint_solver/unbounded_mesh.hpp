#pragma once

#include "hexaspire/relativity/data/spacetime.hpp"
#include "hexaspire/relativity/kerr/excision.hpp"
#include "hexaspire/sbp/lobatto.hpp"

namespace hexaspire::relativity {

/// The resolution of an `unbounded_mesh`.
struct UnboundedShells {
  int degree;       ///< of the harmonics
  int points = 16;  ///< of each Lobatto shell; each further one gains a factor of about 4
  /// The Boyer-Lindquist radius of the inner boundary. By default it is the hole's excision radius.
  std::optional<double> inner{};
};

/// Harmonic shells for the constraint solver, with the symmetry of the pulses. They are narrow at
/// the pulses and end at 10⁷ M, where the outer boundary no longer changes the data.
inline HarmonicMesh unbounded_mesh(const Spacetime& trial, const UnboundedShells& resolution) {
  const BlackHole& hole = trial.black_hole();
  const double inner = resolution.inner.value_or(hole.excision_radius());
  const HorizonShape shape{inner,
                           std::max(2 * inner, 1.1 * HorizonShape{inner, inner}.least_outer(hole))};
  SphericalShells shells{inner, symmetry_of(trial.perturbations()), {}};
  const sbp::Line line = sbp::Lobatto{resolution.points};
  for (double r = inner; r < 1e7 * hole.mass;) {
    double next = r < shape.outer ? shape.outer
                                  : r * (r < 8 * hole.mass     ? 2
                                         : r < 300 * hole.mass ? 4
                                                               : 20);
    for (const Perturbation& pulse : trial.perturbations()) {
      const double reach = 5.5 * pulse.width, widest = 1.6 * pulse.resolved_width();
      if (pulse.amplitude == 0 || r > pulse.center + reach) continue;
      next = std::min(next, std::max(r, pulse.center - reach) + widest);
    }
    if (shells.shells.size() == 400) {
      throw InputError(
          "the pulses would need more than 400 shells of the constraint solver, from r = ", r,
          " on; give fewer or wider pulses, or a lower frequency");
    }
    shells.shells.push_back({next,
                             line,
                             {resolution.degree},
                             next > 1.6 * r ? RadialMap::logarithmic : RadialMap::linear});
    r = next;
  }
  return hole.spin == 0 ? spherical_shells(shells)
                        : horizon_shaped(spherical_shells(shells), hole, shape);
}

}  // namespace hexaspire::relativity
