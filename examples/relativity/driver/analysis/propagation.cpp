#include <fmt/format.h>

#include "analysis/far_waves.hpp"
#include "hexaspire/relativity/formats/wave_input.hpp"
#include "hexaspire/relativity/waves/sampling_error.hpp"

namespace hexaspire::driver {
namespace {

using Json = nlohmann::ordered_json;
using relativity::Recording;

/// A fraction of the peak that noise does not explain.
constexpr double noticeable = 1e-3;

constexpr double noticeable_spin = 0.01;

double spin_of(const relativity::SphereBackground& background, double mass) {
  const Vec3<double>& j = background.angular_momentum;
  return mass > 0 ? std::sqrt(dot(j, j)) / (mass * mass) : 0;
}

/// Looks for waves on the next sphere out before light from this one could reach it.
std::optional<std::string> early_arrival(const relativity::WaveInput& input, const Recording& inner,
                                         double radius, double mass) {
  const auto next = std::upper_bound(input.radii().begin(), input.radii().end(), radius);
  if (next == input.radii().end()) return {};
  Recording outer;
  std::vector<double> u;
  try {
    outer = input.read(*next, mass);
    u = relativity::retarded_times(outer, mass);
  } catch (const InputError&) {
    return {};  // a flaw in that sphere's files is no reason to refuse this one's
  }
  const double distance = outer.background[0].areal_radius - inner.background[0].areal_radius;
  const std::size_t early = std::lower_bound(u.begin(), u.end(), u[0] + distance) - u.begin();
  // Errors in the metric enter the master functions with the square of the radius.
  const double threshold = noticeable * std::pow(*next / radius, 2) * relativity::peak(inner);
  if (relativity::peak(outer, early) <= threshold) return {};
  return message("a wave passes r = ", *next, " before light from r = ", radius, " can reach it");
}

/// What shows that a wave was outside the sphere at the start, if anything does.
std::optional<std::string> wave_outside(const relativity::WaveInput& input, const Json& source,
                                        const Recording& recording, double radius, double mass) {
  if (auto evidence = pulse_outside(source, radius)) return evidence;
  // A spinning hole's own field would pass for a wave in the other two tests.
  if (spin_of(recording.background[0], mass) >= noticeable_spin) return {};
  if (auto evidence = early_arrival(input, recording, radius, mass)) return evidence;
  const double share = relativity::initial_share(recording);
  const bool only_round_off = relativity::peak(recording) < 1e-13 * radius;
  if (share <= noticeable || only_round_off) return {};
  return fmt::format("the waveform or its rate starts at {:.2g} of its peak", share);
}

std::optional<std::string> spin_warning(const relativity::SphereBackground& background,
                                        double mass) {
  const double spin = spin_of(background, mass);
  if (spin < noticeable_spin) return {};
  return fmt::format(
      "the background has spin {:.2g}, and the propagation from one sphere ignores spin, so the "
      "result errs in proportion to it; record several radii and give --extrapolate",
      spin);
}

}  // namespace

FarWaves propagate_from_sphere(const InfinityOptions& options, const Json& source) {
  const relativity::WaveInput input(options.directory);
  const double radius = recorded_radius(options, input.radii(), options.radius);
  const Recording recording = input.read(radius, options.mass);
  const double mass = options.mass ? *options.mass : extracted_mass(recording.background[0]);
  FarWaves far;
  far.waves = relativity::to_null_infinity(recording, mass);
  far.modes = relativity::wave_modes({"PhiOdd", "PhiEven", "Strain"}, {&radius, 1},
                                     recording.odd[0].l_max());
  far.format = input.format();
  far.facts = {{"radius", radius}, {"mass", mass}};
  far.account = fmt::format(
      "From r = {:g} (areal radius {:.8g}, mass {:.8g}) to null infinity, u = {:.6g} to {:.6g}\n",
      radius, recording.background[0].areal_radius, mass, far.waves.retarded_times.front(),
      far.waves.retarded_times.back());

  if (const auto evidence = wave_outside(input, source, recording, radius, mass)) {
    far.warn(message("a wave was outside r = ", radius, " at the start: ", *evidence,
                     ". The result assumes there was none, so it is wrong until that ",
                     "wave has gone; use a radius beyond all initial waves"));
  }
  far.warn(spin_warning(recording.background[0], mass));
  if (const double size = relativity::peak(recording); size > 1e-13 * radius) {
    const double error = std::max(relativity::sampling_error(recording.times, recording.odd),
                                  relativity::sampling_error(recording.times, recording.even));
    far.warn(sampling_warning(recording.times, error / size));
  }
  return far;
}

}  // namespace hexaspire::driver
