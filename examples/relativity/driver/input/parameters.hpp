#pragma once

// Reading, checking and describing a parameter file.

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "settings.hpp"

namespace hexaspire::driver {

/// Settings, and where each came from.
struct Parameters {
  Settings settings;
  std::string file;
  std::map<std::string, std::string> origins;  ///< "run.toml:12" or "--set", by key

  bool gives(const std::string& key) const { return origins.contains(key); }

  /// Throws an InputError that gives the file, line, key and value, and then `problem`.
  [[noreturn]] void refuse(const std::string& key, const std::string& problem) const;
};

/// Reads a TOML file and applies overrides of the form SECTION.KEY=VALUE.
Parameters read_parameters(const std::filesystem::path& file,
                           const std::vector<std::string>& overrides = {});

/// The same for the bytes of a file.
Parameters parse_parameters(const std::string& bytes, const std::string& file,
                            const std::vector<std::string>& overrides = {});

/// Refuses keys that contradict each other. Reading does this.
void check_consistency(const Parameters& parameters);

/// Refuses an inner boundary that does not lie between the horizons.
void check_excision(const Parameters& parameters);

/// Refuses a 3D grid that does not suit the black hole, the operator or the observers.
void check_grid(const Parameters& parameters);

/// A parameter file that gives every key.
std::string to_toml(Settings settings);

/// A JSON object in the shape of that file.
std::string to_json(Settings settings);

/// A line "key = value" for each key that a restart must keep.
std::vector<std::string> fixed_settings(Settings settings);

/// Refuses settings that differ from the `fixed_settings` of the run that is being continued.
void check_unchanged(const Parameters& parameters, const std::vector<std::string>& earlier);

}  // namespace hexaspire::driver
