#pragma once

#include <optional>
#include <string>
#include <vector>

#include "input/parameters.hpp"

namespace hexaspire::driver {

/// If the parameters ask for an accuracy, chooses for it the keys of the grid and the evolution
/// that they leave out. Throws an InputError if no choice reaches it. A radial grid that was given
/// by hand is kept even then, and the result is a warning.
std::vector<std::string> plan_for_accuracy(Parameters& parameters);

/// The part of that which chooses the grid, the step and the trimming.
std::optional<std::string> plan_resolution(Parameters& parameters);

}  // namespace hexaspire::driver
