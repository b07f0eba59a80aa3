#pragma once

#include <omp.h>

#include "hexaspire/hexaspire.hpp"
#include "work.hpp"

namespace hexaspire::bench {

/// Times steps of RK4, in which each grid point counts four times.
template <class System>
void measure_stages(benchmark::State& state, Work work, Problem<System>& problem, State u) {
  auto stepper = rk::make_stepper(rk::Classic4{}, u);
  work.points = 4 * problem.mesh().points();
  omp_set_num_threads(work.threads);
  // The step is so short that the data stay as they are.
  constexpr double step = 1e-6;
  measure(state, work, [&] { stepper.advance(problem, u, 0, step, step); });
  check_finite(problem, u, step);
}

void add_stages_of_kinds();
void add_z4c();

}  // namespace hexaspire::bench
