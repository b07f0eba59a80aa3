#pragma once

#include <optional>
#include <string>

namespace hexaspire::driver {

struct InfinityOptions {
  std::string directory;
  std::string output;
  std::optional<double> radius;  ///< may be left out if the directory has only one
  std::optional<double> mass;    ///< replaces the extracted mass
  bool overwrite = false;
};

/// `hexaspire infinity`: carries the waveform at one radius to null infinity.
void carry_to_infinity(const InfinityOptions& options);

}  // namespace hexaspire::driver
