#pragma once

#include <optional>
#include <string>

#include "input/parameters.hpp"

namespace hexaspire::driver {

struct UnusualKey {
  std::string key, remedy;
};

/// Of the keys that the user gave, the one that is farthest from an ordinary value, if any is far.
std::optional<UnusualKey> most_unusual_key(const Parameters& parameters);

}  // namespace hexaspire::driver
