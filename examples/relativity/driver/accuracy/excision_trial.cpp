#include "accuracy/excision_trial.hpp"

#include <fmt/format.h>

#include <iostream>

#include "accuracy/planner.hpp"
#include "accuracy/shell_layout.hpp"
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

/// How long a coarse evolution lasts, or infinity if it outlasts the pulses.
double lifetime(Settings trial) {
  const double mass = trial.black_hole.mass;
  double end = 0;
  for (relativity::Perturbation& pulse : trial.perturbations) {
    end = std::max(end, pulse.center + 2 * pulse.width + 6 * mass);
    pulse.amplitude *= margin;
  }
  trial.grid = {.accuracy = trial_accuracy,
                .inner_radius = trial.grid.inner_radius,
                .follows_horizon = trial.grid.follows_horizon,
                .angular_operator = harmonics,
                .symmetry = trial.grid.symmetry};
  trial.initial_data.accuracy = trial_accuracy / 10;
  trial.evolution.final_time = end;
  trial.evolution.time_step.reset();
  trial.extraction = {.radii = {}, .l_max = 2, .interval = mass / 2, .psi4 = false};
  Parameters parameters{
      trial, "the trial of the excision", {{"grid.inner_radius", ""}, {"evolution.gauge", ""}}};
  double reached = 0;
  try {
    plan_resolution(parameters);
    Simulation simulation(parameters.settings, Communicator());
    ObserverList observers;
    observers.add(every(mass / 2, [&](double t) { reached = t; }));
    simulation.evolve({.final_time = end, .time_step = simulation.max_step()}, observers);
  } catch (const Error& error) {
    std::cerr << "planning: that ended thus: " << error.what() << "\n";
    return reached;
  }
  return HUGE_VAL;
}

}  // namespace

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
