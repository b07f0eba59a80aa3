#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "commands/infinity.hpp"
#include "hexaspire/io/mode_name.hpp"
#include "hexaspire/relativity/waves/null_infinity.hpp"

namespace hexaspire::driver {

/// What `infinity` writes, whichever way it was found.
struct FarWaves {
  relativity::AsymptoticWaves waves;  ///< members that are not known stay empty
  std::vector<sphere::Modes> psi4;
  std::vector<io::ModeName> modes;  ///< those to write
  io::ModeFormat format = io::ModeFormat::hdf5;
  nlohmann::ordered_json facts;  ///< for the summary
  std::vector<std::string> warnings;
  std::string account;  ///< for standard output

  void warn(const std::optional<std::string>& warning) {
    if (warning) warnings.push_back(*warning);
  }
};

/// Solves the master equations outside one sphere. `source` is the summary of the run.
FarWaves propagate_from_sphere(const InfinityOptions& options,
                               const nlohmann::ordered_json& source);

/// Extrapolates from several spheres in powers of 1/r.
FarWaves extrapolate_from_spheres(const InfinityOptions& options,
                                  const nlohmann::ordered_json& source);

/// The one of `radii` that has the same name as `wanted`. Throws if there is none.
double recorded_radius(const InfinityOptions& options, const std::vector<double>& radii,
                       std::optional<double> wanted);

/// The mass inside a sphere. Throws if it is negative.
double extracted_mass(const relativity::SphereBackground& background);

/// Describes a pulse that the run began with and that is not well inside this radius.
std::optional<std::string> pulse_outside(const nlohmann::ordered_json& source, double radius);

/// Warns if interpolation in time errs by this fraction of the peak; see `sampling_error`.
std::optional<std::string> sampling_warning(const std::vector<double>& times, double error);

}  // namespace hexaspire::driver
