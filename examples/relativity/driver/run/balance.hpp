#pragma once

#include <filesystem>
#include <string>

#include "run/summary.hpp"

namespace hexaspire::driver {

/// What a run began with, what the hole has at its end, and what was radiated in between.
struct Balance {
  Facts facts;
  std::string text;
};

/// From the files of a finished run that has a horizon and waves at null infinity.
Balance balance_of(const Settings& settings, const std::filesystem::path& directory);

}  // namespace hexaspire::driver
