#pragma once

#include <filesystem>

#include "input/parameters.hpp"

namespace hexaspire::driver {

/// For a restart: takes what the planner and the defaults chose for the run in a directory, so that
/// it goes on with its own grid and data, whichever release began it. What the user gives is left
/// as it is. Returns whether the grid is now complete; if not, it is still to be planned.
bool adopt_stored_choices(Parameters& parameters, const std::filesystem::path& directory);

}  // namespace hexaspire::driver
