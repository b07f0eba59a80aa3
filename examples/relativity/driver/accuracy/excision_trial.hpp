#pragma once

#include <optional>
#include <string>

#include "input/parameters.hpp"

namespace hexaspire::driver {

/// For pulses that are strong enough to move the horizon: chooses the excision radius and the
/// gauge, as far as the user has left them open, by coarse evolutions until the pulses have fallen
/// in. The choice depends on the hole and the pulses alone. Returns a warning if none lasts the
/// whole run.
std::optional<std::string> choose_excision(Parameters& parameters);

/// Lets the grid move with a kicked hole, if that would otherwise drift too far by the final time.
/// Returns a warning if the trials fail.
std::optional<std::string> choose_velocity(Parameters& parameters);

}  // namespace hexaspire::driver
