#include "accuracy/excision_trial.hpp"

#include <fmt/format.h>

#include <iostream>

#include "accuracy/planner.hpp"
#include "accuracy/shell_layout.hpp"
#include "hexaspire/mesh/mesh_function.hpp"
#include "hexaspire/relativity/data/spacetime.hpp"
#include "hexaspire/relativity/horizon/finder.hpp"
#include "model/degrees.hpp"
#include "model/simulation.hpp"

namespace hexaspire::driver {
namespace {

/// The trials' pulses are this much stronger, so that the run has a margin.
constexpr double margin = 1.1;
constexpr double trial_accuracy = 0.1;

struct Means {
  double inner_radius;
  bool damped_harmonic;

  bool operator==(const Means&) const = default;
};

/// From the mildest on. A deeper surface leaves the waves as they are, and a gauge changes them at
/// second order. The surfaces approach r = M, where the fields leave fastest.
std::vector<Means> means_to_try(const Parameters& parameters) {
  const Settings& settings = parameters.settings;
  std::vector<Means> all;
  for (const auto& [depth, damped] :
       {std::pair{0.0, false}, {0.4, false}, {0.6, true}, {1.0, true}}) {
    Means means{settings.grid.inner_radius, settings.evolution.damped_harmonic};
    if (!parameters.gives("grid.inner_radius") && depth > 0 &&
        (settings.grid.follows_horizon || settings.black_hole.spin == 0)) {
      means.inner_radius = rounded(std::lerp(means.inner_radius, settings.black_hole.mass, depth));
    }
    if (!parameters.gives("evolution.gauge")) means.damped_harmonic = damped;
    if (std::find(all.begin(), all.end(), means) == all.end()) all.push_back(means);
  }
  return all;
}

/// When the pulses have fallen in.
double end_of_infall(const Settings& settings) {
  double end = 0;
  for (const relativity::Perturbation& pulse : settings.perturbations)
    end = std::max(end, pulse.center + 2 * pulse.width + 6 * settings.black_hole.mass);
  return end;
}

/// The same hole, pulses and means on a coarse grid, until the time `end`. By default its
/// boundary is close.
Settings coarsened(Settings trial, double end, double outer_radius = 0) {
  const double mass = trial.black_hole.mass;
  trial.grid = {.accuracy = trial_accuracy,
                .inner_radius = trial.grid.inner_radius,
                .follows_horizon = trial.grid.follows_horizon,
                .angular_operator = harmonics,
                .symmetry = trial.grid.symmetry,
                .velocity = trial.grid.velocity};
  trial.initial_data.accuracy = trial_accuracy / 10;
  trial.evolution.final_time = end;
  trial.evolution.time_step.reset();
  trial.extraction = {.radii = {}, .l_max = 2, .interval = mass / 2, .psi4 = false};
  trial.grid.outer_radius = outer_radius;
  Parameters parameters{
      trial, "the trial of the excision", {{"grid.inner_radius", ""}, {"evolution.gauge", ""}}};
  if (outer_radius > 0)
    parameters = {trial,
                  "the trial of the drift",
                  {{"grid.inner_radius", ""}, {"evolution.gauge", ""}, {"grid.outer_radius", ""}}};
  plan_resolution(parameters);
  return parameters.settings;
}

/// How long a coarse evolution lasts, or infinity if it outlasts the pulses.
double lifetime(Settings trial) {
  const double mass = trial.black_hole.mass, end = end_of_infall(trial);
  for (relativity::Perturbation& pulse : trial.perturbations) pulse.amplitude *= margin;
  double reached = 0;
  try {
    Simulation simulation(coarsened(trial, end), Communicator());
    ObserverList observers;
    observers.add(every(mass / 2, [&](double t) { reached = t; }));
    simulation.evolve({.final_time = end, .time_step = simulation.max_step()}, observers);
  } catch (const Error& error) {
    std::cerr << "planning: that ended thus: " << error.what() << "\n";
    return reached;
  }
  return HUGE_VAL;
}

/// The velocity of the horizon against the grid once the hole has rung down, in a coarse evolution.
Vec3<double> drift(const Settings& settings) {
  const double span = 20 * settings.black_hole.mass, start = end_of_infall(settings) + span;
  // Echoes of the gauge from a nearer boundary would shake the hole.
  Simulation simulation(coarsened(settings, start + span, 0.75 * (start + span)), Communicator());
  const auto center_after = [&](double from, double to) {
    ObserverList none;
    simulation.evolve({.initial_time = from, .final_time = to, .time_step = simulation.max_step()},
                      none);
    const auto slice = simulation.slice_near_hole();
    return relativity::HorizonFinder().find(pointwise(slice), settings.black_hole).centroid;
  };
  const Vec3<double> first = center_after(0, start);
  return (center_after(start, start + span) - first) / span;
}

}  // namespace

std::optional<std::string> choose_velocity(Parameters& parameters) {
  Settings& settings = parameters.settings;
  const sphere::Symmetry symmetry = relativity::symmetry_of(settings.perturbations);
  const std::array<bool, 3> is_free{symmetry.order == 1, symmetry.order == 1, !symmetry.equatorial};
  // A kick is at most about the square of the strength, and the horizon has room for this much.
  const double time = settings.evolution.final_time, room = 0.1 * settings.black_hole.mass;
  const double strength = strength_beyond(settings, settings.grid.inner_radius);
  if (parameters.gives("grid.velocity") || !(is_free[0] || is_free[2]) ||
      strength * strength * time < room ||
      time < end_of_infall(settings) + 40 * settings.black_hole.mass)
    return {};
  try {
    // The gauge makes the drift differ from the kick by a tenth or two, which a second trial
    // removes.
    for (int trial = 0; trial < 3; ++trial) {
      std::cerr << "planning: measuring how fast the hole drifts\n";
      const Vec3<double> v = drift(settings), before = settings.grid.moving_at();
      if (trial == 0 && norm(v) * time < room) break;
      settings.grid.velocity.clear();
      for (int k = 0; k < 3; ++k)
        settings.grid.velocity.push_back(is_free[k] ? std::round(1e6 * (before[k] + v[k])) / 1e6
                                                    : 0);
      if (norm(v) * time < 3 * room) break;
    }
  } catch (const Error& error) {
    return message(
        "the hole may drift off the grid, since a trial could not measure its kick; give "
        "grid.velocity. The trial ended thus: ",
        error.what());
  }
  return {};
}

std::optional<std::string> choose_excision(Parameters& parameters) {
  Settings& settings = parameters.settings;
  // The fields leave the default surface at a speed that falls with the distance between the
  // horizons.
  const double speed = 0.05 * std::sqrt(1 - std::pow(settings.black_hole.spin, 2));
  const double strength = strength_beyond(settings, settings.grid.inner_radius);
  if (strength < speed || settings.evolution.final_time == 0) return {};

  Means best{};
  double longest = -1;
  for (const Means& means : means_to_try(parameters)) {
    std::cerr << fmt::format("planning: trying the excision at r = {:g} in the {} gauge\n",
                             means.inner_radius,
                             means.damped_harmonic ? "damped harmonic" : "frozen");
    Settings trial = settings;
    trial.grid.inner_radius = means.inner_radius;
    trial.evolution.damped_harmonic = means.damped_harmonic;
    if (const double lasted = lifetime(trial); lasted > longest) {
      longest = lasted;
      best = means;
    }
    if (longest == HUGE_VAL) break;
  }
  settings.grid.inner_radius = best.inner_radius;
  settings.evolution.damped_harmonic = best.damped_harmonic;
  if (longest >= settings.evolution.final_time) return {};
  const bool is_held = parameters.gives("grid.inner_radius") ||
                       (parameters.gives("evolution.gauge") && !best.damped_harmonic);
  return fmt::format(
      "the pulses are too strong: a coarse trial with {:g} times their amplitude ended at t = "
      "{:g}, "
      "and the run may fail then too; lower perturbation.amplitude{}",
      margin, longest,
      is_held ? ", or leave grid.inner_radius and evolution.gauge out to have them chosen" : "");
}

}  // namespace hexaspire::driver
