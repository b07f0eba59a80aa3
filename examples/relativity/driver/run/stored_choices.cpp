#include "run/stored_choices.hpp"

#include <sstream>

#include "hexaspire/io/checkpoint.hpp"
#include "input/far_radii.hpp"
#include "input/keys.hpp"
#include "model/grid.hpp"
#include "platform/result_files.hpp"

namespace hexaspire::driver {
namespace {

/// The settings in the newest checkpoint's notes, or else in the run's copy of them.
std::optional<Parameters> stored_parameters(const std::filesystem::path& directory) {
  try {
    if (!is_directory(directory)) return {};
    io::Checkpoints checkpoints(directory, Communicator());
    const auto header = checkpoints.find([](const std::string& /*why*/) {});
    if (!header) return read_parameters(directory / settings_file);
    std::vector<std::string> assignments{"evolution.final_time=1e-9"};
    std::istringstream notes(header->notes);
    for (std::string line; std::getline(notes, line);) {
      // "grid.shell[2].points = 9" becomes "grid.shell.2.points=9".
      const std::size_t equals = std::min(line.find(" = "), line.size());
      std::string key = line.substr(0, equals);
      std::erase(key, ']');
      std::replace(key.begin(), key.end(), '[', '.');
      assignments.push_back(key + "=" + line.substr(std::min(equals + 3, line.size())));
    }
    return parse_parameters("", "the checkpoint", assignments);
  } catch (const Error&) {
    return {};  // the restart's own checks say what is wrong
  }
}

}  // namespace

bool adopt_stored_choices(Parameters& parameters, const std::filesystem::path& directory) {
  const std::optional<Parameters> earlier = stored_parameters(directory);
  if (!earlier) return false;
  Settings& now = parameters.settings;
  const Settings& stored = earlier->settings;
  const auto keep = [&](const std::string& key, auto& value, const auto& before) {
    if (!parameters.gives(key)) value = before;
  };
  // The releases that lack this key solved on the run's grid.
  keep("initial_data.domain", now.initial_data.is_unbounded,
       earlier->gives("initial_data.domain") && stored.initial_data.is_unbounded);
  keep("initial_data.accuracy", now.initial_data.accuracy, stored.initial_data.accuracy);
  if (now.extraction.infinity && !parameters.gives("extraction.infinity_radii")) {
    // They were chosen for the earlier final time.
    std::erase_if(now.extraction.radii, [&](double r) {
      const std::vector<double>&far = now.extraction.infinity_radii,
            &before = stored.extraction.radii;
      return std::count(far.begin(), far.end(), r) > 0 &&
             std::count(before.begin(), before.end(), r) == 0;
    });
    if (stored.extraction.infinity)
      now.extraction.infinity_radii = stored.extraction.infinity_radii;
    add_far_radii(now.extraction);
  }
  if (!now.grid.accuracy) return false;
  if (parameters.gives("grid.outer_radius") &&
      now.grid.outer_radius != radial_extent(stored.grid).outer)
    return false;

  GridSettings& grid = now.grid;
  if (grid.is_open()) {
    grid.shells = stored.grid.shells;
    grid.outer_radius = stored.grid.outer_radius;
    grid.radial_points = stored.grid.radial_points;
  }
  for (std::size_t i = 0; i < std::min(grid.shells.size(), stored.grid.shells.size()); ++i) {
    keep(shell_section(i) + ".operator", grid.shells[i].operator_name,
         stored.grid.shells[i].operator_name);
    keep(shell_section(i) + ".degree", grid.shells[i].degree, stored.grid.shells[i].degree);
  }
  keep("grid.inner_radius", grid.inner_radius, stored.grid.inner_radius);
  keep("grid.velocity", grid.velocity, stored.grid.velocity);
  keep("grid.operator", grid.operator_name, stored.grid.operator_name);
  keep("grid.angular_operator", grid.angular_operator, stored.grid.angular_operator);
  keep("grid.angular_points", grid.angular_points, stored.grid.angular_points);
  keep("grid.degree", grid.degree, stored.grid.degree);
  EvolutionSettings& evolution = now.evolution;
  keep("evolution.gauge", evolution.damped_harmonic, stored.evolution.damped_harmonic);
  keep("evolution.integrator", evolution.integrator, stored.evolution.integrator);
  keep("evolution.courant", evolution.courant, stored.evolution.courant);
  keep("evolution.subtract_background", evolution.subtract_background,
       stored.evolution.subtract_background);
  keep("evolution.causal_trimming", evolution.causal_trimming, stored.evolution.causal_trimming);
  keep("evolution.trimming_margin", evolution.trimming_margin, stored.evolution.trimming_margin);
  return true;
}

}  // namespace hexaspire::driver
