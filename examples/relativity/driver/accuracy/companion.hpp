#pragma once

// Measures the error of a finished run by evolving the same problem on another grid.

#include <filesystem>
#include <optional>

#include "model/simulation.hpp"

namespace hexaspire::driver {

/// The largest error of any written mode of the master functions or of Ψ₄, as a fraction of the
/// strongest such wave at the same observer. There is none if no other grid can be had. Collective;
/// only the root rank's value counts.
///
/// The companion of harmonic shells is one step coarser in radius and finer in angle, and that of
/// wedges is a set of harmonic shells for a tenth of the accuracy. It ends when the pulses and
/// their first echo have passed.
std::optional<double> measured_error(const Settings& settings, const Simulation& simulation,
                                     const std::filesystem::path& directory,
                                     const Communicator& ranks);

}  // namespace hexaspire::driver
