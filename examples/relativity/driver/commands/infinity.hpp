#pragma once

#include <optional>
#include <string>
#include <vector>

namespace hexaspire::driver {

struct InfinityOptions {
  std::string directory;
  std::string output;
  std::optional<double> radius;  ///< may be left out if the directory has only one
  std::optional<double> mass;    ///< replaces the extracted mass
  bool extrapolate = false;      ///< the next four are for this method
  std::vector<double> radii;     ///< none means all
  std::optional<int> order;
  std::string slicing;           ///< "static", "kerr-schild" or empty
  std::optional<double> cutoff;  ///< the strain then comes from integrating Psi4
  bool overwrite = false;
};

/// `hexaspire infinity`: carries the waveform at one radius or several to null infinity.
/// Returns the estimated error of an extrapolation, as a fraction of the peak, or else 0.
double carry_to_infinity(const InfinityOptions& options);

}  // namespace hexaspire::driver
