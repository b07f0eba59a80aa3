// The one translation unit that instantiates the constraint solver.

#include "model/solved_data.hpp"

#include "hexaspire/relativity/data/constraint_solver/solve.hpp"
#include "model/degrees.hpp"
#include "model/excision.hpp"

namespace hexaspire::driver {
namespace {

/// Nothing here depends on the grid but the excision surface, and that only if it is deeper than
/// the default.
relativity::UnboundedShells solver_shells(const Settings& settings) {
  const relativity::BlackHole& hole = settings.black_hole;
  const GridSettings& grid = settings.grid;
  const double a = hole.spin * hole.mass;
  const double deepest = grid.follows_horizon
                             ? grid.inner_radius
                             : std::sqrt(grid.inner_radius * grid.inner_radius - a * a);
  Settings own = settings;
  own.grid.inner_radius = std::min(deepest, hole.excision_radius());
  own.grid.follows_horizon = true;
  const double falloff = wave_falloff(own, own.grid.inner_radius, 2 * own.grid.inner_radius);
  const double tolerance = settings.initial_data.accuracy;
  const int above = static_cast<int>(std::ceil(0.6 * std::log(tolerance) / std::log(falloff)));
  return {.degree = std::min(
              40, std::max(2 * pulse_degree(settings), pulse_degree(settings) + above) + 2),
          .points = std::clamp(static_cast<int>(7 - 1.5 * std::log10(tolerance)), 12, 28),
          .inner = own.grid.inner_radius};
}

}  // namespace

relativity::ConstraintSolution solved_data(const Settings& settings,
                                           const Communicator& communicator) {
  const relativity::Spacetime trial(settings.black_hole, settings.perturbations);
  if (!settings.initial_data.is_unbounded) {
    return solve_constraints(trial, excised_mesh(settings), {.communicator = communicator});
  }
  return solve_constraints(trial, unbounded_mesh(trial, solver_shells(settings)),
                           {.tolerance = std::max(1e-12, 1e-2 * settings.initial_data.accuracy),
                            .communicator = communicator});
}

}  // namespace hexaspire::driver
