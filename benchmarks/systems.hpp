#pragma once

// The systems that are timed, with data on which they are well behaved.

#include "flops.hpp"
#include "hexaspire/relativity/black_hole.hpp"
#include "hexaspire/relativity/generalized_harmonic.hpp"
#include "support/wave.hpp"
#include "work.hpp"

namespace hexaspire::bench {

using Wave = testing::Wave<3>;
using Einstein = relativity::GeneralizedHarmonic;

/// The default of `hexaspire evolve`.
inline constexpr sbp::Dissipation dissipation{};

inline FieldsOf<Wave> data_for(const Wave&, const Vec3<double>& x) {
  return testing::plane_wave<3>({0.3, 0.2, 0.1}, x, 0);
}

/// A Kerr hole, at rest.
inline FieldsOf<Einstein> data_for(const Einstein&, const Vec3<double>& x) {
  const auto g = relativity::BlackHole{.mass = 1, .spin = 0.3}.metric(variables(x));
  relativity::Metric<double> metric{};
  for (int c = 0; c < g.size(); ++c) {
    metric.g[c] = g[c].value;
    for (int k = 0; k < 3; ++k) metric.dg[k + 1][c] = g[c].d[k];
  }
  return to_gh_fields(metric);
}

/// The work of one stage of RK4 on a block of this shape, without its penalties.
template <class System>
Work stage_work(const System& system, const sbp::Operator& op, const Index<3>& points) {
  constexpr int jacobian = 15, update = 4;
  double for_each_field = jacobian + update;
  for (const int n : points) {
    for_each_field += flops_of(sbp::derivative_matrix(op, n)) +
                      flops_of(sbp::dissipation_matrix(op, dissipation, n));
  }
  // A stage reads its input and the step's start, and reads and writes one more state.
  constexpr std::size_t states = 4, geometry = 12 * sizeof(double);
  return {.points = std::size_t(points[0]) * points[1] * points[2],
          .flops = field_count<System> * for_each_field + PointwiseFlops(system).rhs,
          .bytes = states * sizeof(FieldsOf<System>) + geometry +
                   (HasCoefficients<System> ? sizeof(CoefficientsOf<System>) : 0)};
}

}  // namespace hexaspire::bench
