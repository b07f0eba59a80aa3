#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace hexaspire::driver {

/// A Kerr black hole, with its spin a/M along z.
struct Hole {
  double mass = 1, spin = 0;
};

/// What an output directory says about the run that wrote it. Another code's says nothing.
struct Provenance {
  std::string command;  ///< such as "reference"
  std::optional<double> mass;
  double spin = 0;
  bool kerr_schild = false;          ///< whether times and radii are Kerr–Schild coordinates
  std::optional<Hole> remnant = {};  ///< the last horizon that was found

  /// The remnant if it is known, and otherwise the initial hole.
  std::optional<Hole> ringing_hole() const;
};

/// From summary.json or, while a run goes on, from its copy of the settings.
Provenance read_provenance(const std::filesystem::path& directory);

}  // namespace hexaspire::driver
