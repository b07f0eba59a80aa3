#pragma once

#include "hexaspire/evolve/reductions.hpp"
#include "hexaspire/relativity/einstein/constraints.hpp"
#include "model/problem.hpp"
#include "model/simulation.hpp"

namespace hexaspire::driver {

/// The root mean squares of `constraint_names` on the layers for which counts(block, layer) holds.
template <class System>
ConstraintNorms constraint_norms(const Problem<System>& problem, const State& u,
                                 FunctionRef<bool(int, int)> counts) {
  constexpr int count = constraint_names.size();
  const auto sum_of_squares = [](const auto& tensor) {
    double sum = 0;
    for (const double component : components(tensor)) sum += component * component;
    return sum;
  };
  const auto squares = integrate(
      problem, u,
      [&](const GridPoint<System>& at) {
        if (!counts(at.block, at.index[2])) return Vec<double, count + 1>{};
        const auto c = relativity::constraints(
            at.u, by_direction(at.d), problem.system().gauge_source(at.u, at.coefficients).h);
        const auto in_axes = [&](const Vec3<double>& m, const auto& reduction) {
          return Vec<double, count + 1>{c.hamiltonian * c.hamiltonian,
                                        dot(m, m),
                                        m[0] * m[0],
                                        m[1] * m[1],
                                        m[2] * m[2],
                                        sum_of_squares(c.gauge),
                                        sum_of_squares(reduction),
                                        1.0};
        };
        // Single components differ between the images of a point.
        Vec<double, count + 1> sum = in_axes(c.momentum, c.reduction);
        const Block<3>& block = problem.mesh()[at.block];
        if (!block.harmonics) return sum;
        for (const Mat<double, 3>& q : block.harmonics->copies(block.position_in_layer(at.index))) {
          sum += in_axes(turned(q, c.momentum), turned(q, c.reduction));
        }
        return sum / sum[count];
      },
      Cover::fundamental_domain);
  ConstraintNorms norms{};
  for (int i = 0; i < count && squares[count] > 0; ++i) {
    norms[i] = std::sqrt(squares[i] / squares[count]);
  }
  return norms;
}

}  // namespace hexaspire::driver
