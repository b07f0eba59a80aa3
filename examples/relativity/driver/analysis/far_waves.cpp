#include "analysis/far_waves.hpp"

#include <fmt/format.h>

namespace hexaspire::driver {

using Json = nlohmann::ordered_json;

double recorded_radius(const InfinityOptions& options, const std::vector<double>& radii,
                       std::optional<double> wanted) {
  if (!wanted && radii.size() == 1) return radii[0];
  std::string list;
  for (const double radius : radii) {
    if (wanted && io::radius_label(*wanted) == io::radius_label(radius)) return radius;
    list += message(list.empty() ? "" : ", ", radius);
  }
  throw InputError(
      options.directory,
      wanted ? message(" has no waveform at radius ", *wanted) : " has waveforms at several radii",
      options.extrapolate ? "; give --radii some of " : "; give --radius one of ", list,
      wanted ? "" : ", or --extrapolate");
}

double extracted_mass(const relativity::SphereBackground& background) {
  const double mass = background.mass;
  const double scale = background.areal_radius;
  // Round-off leaves flat space with a tiny mass of either sign.
  if (mass >= -1e-6 * scale) return mass > 1e-12 * scale ? mass : 0;
  throw InputError("the extracted mass is ", mass,
                   ", so the background is no black hole; check the ",
                   "radius and the derivatives of the data, or give --mass");
}

std::optional<std::string> pulse_outside(const Json& source, double radius) {
  const Json::json_pointer pulses("/settings/perturbation");
  if (!source.contains(pulses)) return {};
  for (const Json& pulse : source[pulses]) {
    const auto number = [&](const char* key) {
      return pulse.contains(key) && pulse[key].is_number() ? pulse[key].get<double>() : 0.0;
    };
    // At 3.4 widths a pulse has fallen to 1e-5.
    if (number("amplitude") != 0 && number("center") + 3.4 * number("width") > radius) {
      return message("the run began with a pulse at r = ", number("center"), " of width ",
                     number("width"));
    }
  }
  return {};
}

std::optional<std::string> sampling_warning(const std::vector<double>& times, double error) {
  if (!(error > 3e-3)) return {};
  // The error falls as the tenth power of the interval only once the wave is nearly resolved.
  const double interval = (times.back() - times.front()) / static_cast<double>(times.size() - 1);
  return fmt::format(
      "samples {:.3g} apart are too coarse for this wave: one that is left out is interpolated "
      "with an error of {:.2g} of the peak. Record it again with extraction.interval = {:.3g} or "
      "less",
      interval, error,
      interval / (error < 0.03  ? 2
                  : error < 0.3 ? 4
                                : 8));
}

}  // namespace hexaspire::driver
