#include "run/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "hexaspire/time/catalogue.hpp"
#include "input/keys.hpp"
#include "model/degrees.hpp"
#include "model/trimming.hpp"
#include "run/amplitude_warning.hpp"
#include "run/background_warnings.hpp"

namespace hexaspire::driver {
namespace {

using Lines = std::vector<std::string>;

/// Beyond this many widths, a pulse is below 1e-4 of its peak.
constexpr double visible_widths = 3;

void check_degree(Lines& lines, const GridSettings& grid, const std::string& key, int l) {
  if (grid.is_harmonic()) return;
  const Resolution angular = angular_resolution(grid);
  const double wavelength = 2 * std::numbers::pi / l, least = angular.points_per_wavelength;
  if (wavelength / angular.spacing >= least * (1 - 1e-9)) return;
  lines.push_back(fmt::format(
      "{} = {} is under-resolved: a wavelength has {:.3g} points around the equator, and {} needs "
      "{:g}; {}",
      key, l, wavelength / angular.spacing, angular.operator_name, least,
      advise_angular_spacing(grid, wavelength / least)));
}

/// The pulse must be resolved from the hole to where it starts and to the last observer. The
/// spacing in a shell is monotonic, so it is worst at one end of that stretch.
void check_width(Lines& lines, const Settings& settings, std::size_t index) {
  const relativity::Perturbation& pulse = settings.perturbations[index];
  const GridSettings& grid = settings.grid;
  const double width = pulse.resolved_width();
  double farthest = pulse.center;
  for (const double radius : settings.extraction.radii) farthest = std::max(farthest, radius);
  for (const RadialShell& shell : shells_of(grid)) {
    if (shell.inner_radius >= farthest) break;
    const double end = std::min(farthest, shell.outer_radius * (1 - 1e-15));
    const auto spacing = [&](double r) { return radial_resolution(grid, r).spacing; };
    const double worst = spacing(end) > spacing(shell.inner_radius) ? end : shell.inner_radius;
    const Resolution radial = radial_resolution(grid, worst);
    if (width >= radial.spacing * radial.points_per_width * (1 - 1e-9)) continue;
    lines.push_back(fmt::format(
        "the pulse is under-resolved: {}.width = {:g}{} spans {:.3g} radial spacings of {:.3g}, "
        "and "
        "{} needs {:g}; {}, or widen the pulse",
        pulse_section(index), pulse.width,
        pulse.frequency == 0 ? "" : fmt::format(", which its frequency narrows to {:.3g},", width),
        width / radial.spacing, radial.spacing, radial.operator_name, radial.points_per_width,
        advise_radial_spacing(grid, worst, width / radial.points_per_width)));
  }
}

void check_pulse(Lines& lines, const Settings& settings, std::size_t index) {
  const relativity::Perturbation& pulse = settings.perturbations[index];
  const GridSettings& grid = settings.grid;
  const RadialRange extent = radial_extent(grid);
  const std::string name = pulse_section(index);
  if (!grid.accuracy) {
    check_width(lines, settings, index);
    check_degree(lines, grid, name + ".l", pulse.l);
  }
  const double front = pulse.center + visible_widths * pulse.width;
  if (pulse.center < extent.inner || front > extent.outer) {
    lines.push_back(fmt::format(
        "{}, at {:g} with width {:g}, does not lie within the grid from {:g} to {:g}; {}", name,
        pulse.center, pulse.width, extent.inner, extent.outer,
        front > extent.outer
            ? "move its center inward, or " + advise_outer_radius(grid, std::ceil(front))
            : "move its center outward"));
  }
  if (pulse.l > settings.extraction.l_max && !settings.extraction.radii.empty()) {
    lines.push_back(
        fmt::format("{}.l = {} will not be in the output; raise extraction.l_max from {} to {}",
                    name, pulse.l, settings.extraction.l_max, pulse.l));
  }
}

/// In Kerr-Schild time, light goes inward at unit speed and outward at (r - 2M) / (r + 2M).
void check_reflection(Lines& lines, const Settings& settings) {
  const double horizon = 2 * settings.black_hole.mass;
  const double outer = radial_extent(settings.grid).outer;
  double front = 0;
  for (const relativity::Perturbation& pulse : settings.perturbations) {
    if (pulse.amplitude != 0) front = std::max(front, pulse.center + visible_widths * pulse.width);
  }
  front = std::min(front, outer);
  const std::vector<double>& radii = settings.extraction.radii;
  if (front <= horizon || radii.empty()) return;
  const double observer = *std::max_element(radii.begin(), radii.end());
  const double arrival = echo_time(settings.black_hole.mass, front, outer, observer);
  const double final_time = settings.evolution.final_time;
  if (arrival >= final_time) return;
  const bool absorbing = settings.evolution.outer_boundary == OuterBoundary::absorbing;
  lines.push_back(fmt::format(
      "{} reflection from the outer boundary at {:g} reaches the observer at {:g} at t = {:.1f}, "
      "before the end at {:g}; to keep it out, {}",
      absorbing ? "a weak" : "a strong", outer, observer, arrival, final_time,
      advise_outer_radius(settings.grid, std::ceil(outer + (final_time - arrival) / 2))));
}

/// An embedded pair shortens an unstable step by itself, and so may the times of the output.
void check_step(Lines& lines, const Settings& settings, const Estimate& estimate) {
  const EvolutionSettings& evolution = settings.evolution;
  const double stretch = std::min(
      {evolution.final_time, settings.extraction.interval, settings.output.constraint_interval});
  if (stretch == 0 || rk::properties(rk::by_name(evolution.integrator)).adaptive) return;
  const double step = stretch / static_cast<double>(rk::steps_to_cover(stretch, estimate.max_step));
  // The estimate errs on the safe side, and steps that were chosen by trial may lie just above it.
  if (step <= estimate.stability_limit * (evolution.time_step ? 1.1 : 1 + 1e-9)) return;
  lines.push_back(fmt::format(
      "steps of {:.3g} exceed the estimated stability limit of {:.3g}, so the run may blow up; {}",
      step, estimate.stability_limit,
      evolution.time_step ? fmt::format("lower evolution.time_step to {:.3g}, or leave it out",
                                        0.95 * estimate.stability_limit)
                          : "lower evolution.courant to 0.95"));
}

void check_outer_element(Lines& lines, const Settings& settings) {
  const RadialShell last = shells_of(settings.grid).back();
  const double width = last.outer_radius - last.inner_radius;
  const double widest = widest_outer_element(settings);
  if (last.operator_name != lobatto || width <= widest * (1 + 1e-9)) return;
  lines.push_back(fmt::format(
      "the absorbing boundary may be unstable in so long a run, since the last Lobatto shell is "
      "{:.3g} wide, and more than {:.3g} lets modes grow; add a [[grid.shell]] with outer_radius = "
      "{:g} and points = 6",
      width, widest, last.outer_radius + widest / 2));
}

/// Harmonic shells give zero, or nearly so, for the modes that they do not hold.
void check_written_degree(Lines& lines, const Settings& settings) {
  if (!settings.grid.is_harmonic() || settings.grid.accuracy || settings.extraction.radii.empty())
    return;
  for (const RadialShell& shell : shells_of(settings.grid)) {
    if (shell.degree >= settings.extraction.l_max) continue;
    return lines.push_back(
        fmt::format("the shell from r = {:g} has the degree {}, so the modes above it that "
                    "extraction.l_max = {} asks for are "
                    "not evolved there; raise the degree, or lower extraction.l_max",
                    shell.inner_radius, shell.degree, settings.extraction.l_max));
  }
}

/// The data of a pulse solve the constraints only to first order in its amplitude.
void check_strength(Lines& lines, const Settings& settings) {
  const double strength = strength_beyond(settings, settings.grid.inner_radius);
  if (settings.solves_constraints() || strength < 0.03) return;
  lines.push_back(
      fmt::format("the pulses change the metric by about {:.1g}, and violate the constraints by "
                  "that fraction of "
                  "their own size; set initial_data.solve_constraints = true",
                  strength));
}

void check_spin(Lines& lines, const Settings& settings) {
  const auto is_present = [](const auto& pulse) { return pulse.amplitude != 0; };
  const auto& pulses = settings.perturbations;
  if (settings.black_hole.spin == 0 || settings.solves_constraints() ||
      std::none_of(pulses.begin(), pulses.end(), is_present)) {
    return;
  }
  lines.push_back(fmt::format(
      "a pulse is built for a black hole without spin, so with black_hole.spin = {:g} the initial "
      "data violate the constraints in proportion to amplitude times spin; set "
      "initial_data.solve_constraints = true",
      settings.black_hole.spin));
}

}  // namespace

std::vector<std::string> warnings(const Settings& settings, const Estimate& estimate) {
  Lines lines;
  check_grid_at_hole(lines, settings);
  check_step(lines, settings, estimate);
  check_outer_element(lines, settings);
  check_spin(lines, settings);
  check_strength(lines, settings);
  check_written_degree(lines, settings);
  check_amplitudes(lines, settings);
  check_background_error(lines, settings);
  for (std::size_t i = 0; i < settings.perturbations.size(); ++i) check_pulse(lines, settings, i);
  if (!settings.extraction.radii.empty()) {
    check_degree(lines, settings.grid, "extraction.l_max", settings.extraction.l_max);
  }
  // With an accuracy, the planner's trial has taken the place of the rules of thumb.
  if (!settings.grid.accuracy) check_reflection(lines, settings);
  return lines;
}

}  // namespace hexaspire::driver
