#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "settings.hpp"

namespace hexaspire::driver {

using Facts = std::vector<std::pair<std::string, std::variant<std::int64_t, double, std::string>>>;

/// Writes summary.json atomically: the version, the facts, and every setting under "settings".
void write_summary(const std::filesystem::path& directory, const Settings& settings,
                   const Facts& facts);

}  // namespace hexaspire::driver
