// Whole evolutions of a spinning hole, which should stay as it is, on grids of growing size.
// report.py finds from them the time that each kind of operator takes to reach a given error.

#include <omp.h>

#include "hexaspire/relativity/data/initial_data.hpp"
#include "hexaspire/sbp/lobatto.hpp"
#include "systems.hpp"

namespace hexaspire::bench {
namespace {

void evolution(benchmark::State& state, const auto& mesh) {
  using namespace relativity;
  omp_set_num_threads(1);
  const InitialData data(Spacetime(BlackHole{.mass = 1, .spin = 0.5}, {}));

  auto problem = discretize(data.system(Einstein{}), mesh, penalty::Upwind{},
                            {{"inner", boundary::Outflow{}}, {"outer", boundary::Frozen{data}}},
                            {.dissipation = sbp::Dissipation::kreiss_oliger(0.5)});
  const State start = problem.sample(data);
  State u;
  measure(state, {.points = mesh.points()}, [&] {
    u = start;
    evolve(problem, u, rk::Classic4{}, {.final_time = 0.5});
  });
  state.counters["error"] = rms_error(problem, u, data);
}

}  // namespace

void add_evolutions() {
  const auto add_grid = [](const std::string& family, const sbp::Line& line) {
    add(message("evolution/", family, "/n:", line.points()), [line](benchmark::State& state) {
      evolution(state, cubed_sphere_shells({1.8, line, {{5, line, RadialMap::logarithmic}}}));
    });
  };
  for (const int n : {16, 20, 24}) add_grid("D8-4", sbp::uniform(sbp::Diagonal<8>{}, n));
  for (const int n : {8, 10, 12, 14, 16}) add_grid("Lobatto", sbp::Lobatto{n});
  for (const int n : {8, 10, 12, 14, 16}) {
    add(message("evolution/harmonics/n:", n), [n](benchmark::State& state) {
      evolution(
          state,
          spherical_shells(
              {1.8, {}, {{5, sbp::Lobatto{n}, sphere::Harmonics{n - 2}, RadialMap::logarithmic}}}));
    });
  }
}

}  // namespace hexaspire::bench
