#pragma once

#include "hexaspire/relativity/data/constraint_solver/solution.hpp"
#include "settings.hpp"

namespace hexaspire::driver {

/// The pulses on the hole, corrected on the grid of the settings. Collective.
relativity::ConstraintSolution solved_data(const Settings& settings,
                                           const Communicator& communicator);

}  // namespace hexaspire::driver
