#pragma once

// The systems that are timed, with data on which they are well behaved.

#include "flops.hpp"
#include "hexaspire/relativity/einstein/black_hole.hpp"
#include "hexaspire/relativity/einstein/generalized_harmonic.hpp"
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

/// The work of one stage of RK4 on a block with these axes, without its penalties. Each
/// operator counts as its matrix.
template <class System>
Work stage_work(const System& system, const std::array<sbp::Line, 3>& lines) {
  constexpr int jacobian = detail::HasOwnRhsOnAxes<System> ? 0 : 15, update = 4;
  double for_each_field = jacobian + update;
  std::size_t points = 1;
  for (const sbp::Line& line : lines) {
    for_each_field += flops_of(line.derivative()) + flops_of(line.dissipation(dissipation));
    points *= line.points();
  }
  // A stage reads its input and the step's start, and reads and writes one more state.
  constexpr std::size_t states = 4, geometry = 12 * sizeof(double);
  return {.points = points,
          .flops = field_count<System> * for_each_field + PointwiseFlops(system).rhs,
          .bytes = states * sizeof(FieldsOf<System>) + geometry +
                   (HasCoefficients<System> ? sizeof(CoefficientsOf<System>) : 0)};
}

}  // namespace hexaspire::bench
