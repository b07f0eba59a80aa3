#include "run/amplitude_warning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "hexaspire/relativity/data/spacetime.hpp"
#include "input/keys.hpp"
#include "model/grid.hpp"

namespace hexaspire::driver {
namespace {

/// Whether the slice is spacelike and has a lapse.
bool is_regular(const Sym4<double>& g) {
  return g(1, 1) > 0 && g(1, 1) * g(2, 2) > g(1, 2) * g(1, 2) &&
         determinant(relativity::spatial_part(g)) > 0 && relativity::split(g).lapse > 0;
}

/// The largest factor up to `most` by which the change can be added to the metric.
double regular_factor(const Sym4<double>& g, const Sym4<double>& change, double most) {
  while (most > 1e-30 && !is_regular(g + most * change)) most *= 0.9;
  return most;
}

/// By what factor, up to `most`, the pulse could grow before the metric is singular somewhere: at
/// the start, or at the time `lead` if it goes on at its first rate.
double headroom(const Settings& settings, const relativity::Perturbation& pulse, double lead,
                double most) {
  const relativity::Spacetime spacetime(settings.black_hole, {pulse});
  const RadialRange extent = radial_extent(settings.grid);
  const int directions = 16 + 8 * pulse.l;
  for (int k = -6; k <= 6; ++k) {
    const double r = std::clamp(pulse.center + k * pulse.width / 3, extent.inner, extent.outer);
    for (int i = 0; i < directions; ++i) {
      // A Fibonacci lattice covers the sphere evenly.
      const double z = 1 - (2 * i + 1.0) / directions, across = std::sqrt(1 - z * z);
      const double phi = 2 * std::numbers::pi * std::numbers::phi * i;
      const Vec3<double> x{r * across * std::cos(phi), r * across * std::sin(phi), r * z};
      const Sym4<double> hole = settings.black_hole.metric(x);
      const relativity::Metric<double> metric = spacetime.metric(x);
      most = regular_factor(hole, metric.g - hole, most);
      most = regular_factor(hole, metric.g - hole + lead * metric.dg[0], most);
    }
  }
  return most;
}

}  // namespace

void check_amplitudes(std::vector<std::string>& lines, const Settings& settings) {
  constexpr double least_headroom = 1.5;
  for (std::size_t i = 0; i < settings.perturbations.size(); ++i) {
    const relativity::Perturbation& pulse = settings.perturbations[i];
    const double lead = std::min(settings.evolution.final_time, pulse.resolved_width() / 2);
    const double factor = headroom(settings, pulse, lead, least_headroom);
    if (factor >= least_headroom) continue;
    const double singular = factor * std::abs(pulse.amplitude);
    lines.push_back(fmt::format(
        "{0}.amplitude = {1:g} is too large: the pulse is a linear wave added to the metric, which "
        "it makes singular from an amplitude of about {2:.1g}; lower {0}.amplitude to {3:.1g} or "
        "less",
        pulse_section(i), pulse.amplitude, singular, singular / 10));
  }
}

}  // namespace hexaspire::driver
