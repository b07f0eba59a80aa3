#include "run/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "hexaspire/sbp/catalogue.hpp"
#include "input/keys.hpp"

namespace hexaspire::driver {
namespace {

using Lines = std::vector<std::string>;

/// Beyond this many widths, a pulse is below 1e-4 of its peak.
constexpr double visible_widths = 3;

/// Rules of thumb for errors of about a per cent.
struct Resolution {
  double points_per_width;
  double points_per_wavelength;
};

Resolution needed(const GridSettings& grid) {
  const int order = sbp::by_name(grid.operator_name).interior_order;
  if (order <= 2) return {12, 30};
  if (order <= 4) return {6, 15};
  return {3.5, 10};
}

/// The spacing grows linearly with the index, and so its square with the radius.
double spacing_at(const GridSettings& grid, double radius) {
  const double depth = grid.outer_radius - grid.inner_radius;
  const double stretch = grid.radial_stretch;
  const double innermost = depth / (grid.radial_points - 1) * 2 / (1 + stretch);
  const double share = std::clamp((radius - grid.inner_radius) / depth, 0.0, 1.0);
  return innermost * std::sqrt(1 + (stretch * stretch - 1) * share);
}

void check_degree(Lines& lines, const GridSettings& grid, const std::string& key, int l) {
  const double points = 4.0 * (grid.angular_points - 1) / l;
  const double least = needed(grid).points_per_wavelength;
  if (points >= least) return;
  lines.push_back(fmt::format(
      "{} = {} is under-resolved: a wavelength has {:.3g} points around the equator, and {} needs "
      "{:g}; raise grid.angular_points from {} to {:.0f}",
      key, l, points, grid.operator_name, least, grid.angular_points,
      std::ceil(least * l / 4) + 1));
}

void check_pulse(Lines& lines, const Settings& settings, std::size_t index) {
  const relativity::Perturbation& pulse = settings.perturbations[index];
  const GridSettings& grid = settings.grid;
  const std::string name = pulse_section(index);
  double spacing = std::max(spacing_at(grid, grid.inner_radius), spacing_at(grid, pulse.center));
  for (const double r : settings.extraction.radii) spacing = std::max(spacing, spacing_at(grid, r));
  const double least = needed(grid).points_per_width;
  if (pulse.width / spacing < least * (1 - 1e-9)) {
    lines.push_back(fmt::format(
        "the pulse is under-resolved: {}.width = {:g} spans {:.3g} radial spacings of {:.3g}, and "
        "{} needs {:g}; raise grid.radial_points from {} to {:.0f}, or widen the pulse",
        name, pulse.width, pulse.width / spacing, spacing, grid.operator_name, least,
        grid.radial_points,
        std::ceil((grid.radial_points - 1) * least * spacing / pulse.width) + 1));
  }
  check_degree(lines, grid, name + ".l", pulse.l);
  if (pulse.center < grid.inner_radius ||
      pulse.center + visible_widths * pulse.width > grid.outer_radius) {
    lines.push_back(fmt::format(
        "{}, at {:g} with width {:g}, does not lie within the grid from {:g} to {:g}; move its "
        "center or grid.outer_radius",
        name, pulse.center, pulse.width, grid.inner_radius, grid.outer_radius));
  }
  if (pulse.l > settings.extraction.l_max && !settings.extraction.radii.empty()) {
    lines.push_back(
        fmt::format("{}.l = {} will not be in the output; raise extraction.l_max from {}", name,
                    pulse.l, settings.extraction.l_max));
  }
}

/// In Kerr-Schild time, light goes inward at unit speed and outward at (r - 2M) / (r + 2M).
void check_reflection(Lines& lines, const Settings& settings) {
  const double horizon = 2 * settings.black_hole.mass;
  const double outer = settings.grid.outer_radius;
  double front = 0;
  for (const relativity::Perturbation& pulse : settings.perturbations) {
    if (pulse.amplitude != 0) front = std::max(front, pulse.center + visible_widths * pulse.width);
  }
  front = std::min(front, outer);
  const std::vector<double>& radii = settings.extraction.radii;
  if (front <= horizon || radii.empty()) return;
  const double observer = *std::max_element(radii.begin(), radii.end());
  const double outward =
      outer - front + 2 * horizon * std::log((outer - horizon) / (front - horizon));
  const double arrival = outward + outer - observer;
  const double final_time = settings.evolution.final_time;
  if (arrival >= final_time) return;
  const bool absorbing = settings.evolution.outer_boundary == OuterBoundary::absorbing;
  lines.push_back(fmt::format(
      "{} reflection from the outer boundary at {:g} reaches the observer at {:g} at t = {:.1f}, "
      "before the end at {:g}; to keep it out, raise grid.outer_radius to {:.0f}",
      absorbing ? "a weak" : "a strong", outer, observer, arrival, final_time,
      std::ceil(outer + (final_time - arrival) / 2)));
}

}  // namespace

std::vector<std::string> warnings(const Settings& settings) {
  Lines lines;
  for (std::size_t i = 0; i < settings.perturbations.size(); ++i) check_pulse(lines, settings, i);
  if (!settings.extraction.radii.empty()) {
    check_degree(lines, settings.grid, "extraction.l_max", settings.extraction.l_max);
  }
  check_reflection(lines, settings);
  return lines;
}

}  // namespace hexaspire::driver
