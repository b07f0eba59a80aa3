#include "accuracy/unusual_key.hpp"

#include <cmath>

#include "input/keys.hpp"

namespace hexaspire::driver {

std::optional<UnusualKey> most_unusual_key(const Parameters& parameters) {
  const Settings& settings = parameters.settings;
  const double mass = settings.black_hole.mass;
  std::optional<UnusualKey> found;
  double worst = 5;
  const auto suspect = [&](const std::string& key, double excess, const char* remedy) {
    if (!parameters.gives(key) || excess <= worst) return;
    worst = excess;
    found = {key, remedy};
  };
  for (std::size_t i = 0; i < settings.perturbations.size(); ++i) {
    const relativity::Perturbation& pulse = settings.perturbations[i];
    const std::string section = pulse_section(i);
    suspect(section + ".width", mass / pulse.width, "widen the pulse");
    suspect(section + ".width", pulse.width / (10 * mass), "narrow the pulse");
    suspect(section + ".frequency", std::abs(pulse.frequency) * mass, "lower the frequency");
    suspect(section + ".center", pulse.center / (40 * mass), "start the pulse nearer to the hole");
    suspect(section + ".l", pulse.l / 4.0, "lower l");
    suspect(section + ".amplitude", std::abs(pulse.amplitude) / 0.05, "lower the amplitude");
  }
  for (const double r : settings.extraction.radii)
    suspect("extraction.radii", r / (100 * mass), "move the observers inward");
  suspect("grid.inner_radius", mass / settings.grid.inner_radius,
          "move the excision surface outward");
  suspect("evolution.final_time", settings.evolution.final_time / (1000 * mass), "shorten the run");
  return found;
}

}  // namespace hexaspire::driver
