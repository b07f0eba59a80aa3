#pragma once

// What the planner chooses for harmonic shells beside their radii.

#include <vector>

#include "input/parameters.hpp"

namespace hexaspire::driver {

/// The least degree that is accurate enough between two radii.
int degree_for(const Settings& settings, double inner, double outer, double accuracy);

/// The tolerance of each shell, of the step and of the boundary, for the accuracy of the settings.
double harmonic_tolerance(const Settings& settings);

/// The fraction of the weakest observed wave's peak that round-off takes.
double round_off_floor(const Settings& settings);

/// The same problem, planned on harmonic shells for a tenth of its accuracy.
Settings finer_harmonic_plan(Settings settings);

}  // namespace hexaspire::driver
