// The one translation unit that instantiates the constraint solver.

#include "model/solved_data.hpp"

#include "hexaspire/relativity/data/constraint_solver/solve.hpp"
#include "model/excision.hpp"

namespace hexaspire::driver {

relativity::ConstraintSolution solved_data(const Settings& settings,
                                           const Communicator& communicator) {
  return solve_constraints(relativity::Spacetime(settings.black_hole, settings.perturbations),
                           excised_mesh(settings), {.communicator = communicator});
}

}  // namespace hexaspire::driver
