#include "run/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "hexaspire/evolve/stopwatch.hpp"
#include "hexaspire/sphere/tensor_projector.hpp"
#include "hexaspire/time/catalogue.hpp"
#include "model/trimming.hpp"
#include "run/cost.hpp"
#include "run/projector_cost.hpp"
#include "run/schedule.hpp"

namespace hexaspire::driver {
namespace {

/// Setting up projectors of more multiplications than this takes over a second or so.
constexpr double quick_set_up = 1e9;

void check_memory(const Parameters& parameters, const Estimate& estimate,
                  const Processes& processes) {
  const double available = available_memory(processes.on_this_node());
  const double needed =
      static_cast<double>(estimate.bytes) * processes.on_this_node() / processes.ranks().size();
  const Settings& settings = parameters.settings;
  const double projectors = projector_cost(settings, true, true).bytes;
  if (needed + projectors <= available) return;
  if (projectors > needed) {
    const bool tubes = 2 * projector_cost(settings, false, true).bytes > projectors;
    parameters.refuse(tubes ? "output.worldtube_l_max" : "extraction.l_max",
                      fmt::format("the projectors need {} of memory beside {} for the grid, and "
                                  "this machine has {}; lower it{}",
                                  bytes_text(projectors), bytes_text(needed), bytes_text(available),
                                  tubes ? ", or use fewer radii" : ""));
  }
  const GridSize size = describe_size(parameters.settings.grid);
  parameters.refuse(
      size.key,
      fmt::format("{} need {} of memory on this machine, which has {}; {}, or more nodes",
                  size.text, bytes_text(needed + projectors), bytes_text(available), size.advice));
}

/// The black hole alone on a small grid, for trials that must be quick.
Settings trial_on(const GridSettings& grid, Settings settings) {
  settings.grid = grid;
  settings.perturbations.clear();
  settings.extraction.radii.clear();
  settings.evolution.integrator = "rk4";
  settings.evolution.time_step = 1;  // it is not used, and spares the check of the step
  settings.evolution.causal_trimming = false;
  return settings;
}

/// The orders ±l need more than 2l nodes around the equator, and n nodes put at most √(8n/3) there.
void check_degrees(const Parameters& parameters) {
  const Settings& settings = parameters.settings;
  const auto nodes = static_cast<double>(sphere_point_count(settings.grid));
  const auto check = [&](const char* key, int l) {
    if (settings.extraction.radii.empty() || settings.grid.is_harmonic() ||
        2 * l < std::sqrt(8 * nodes / 3))
      return;
    parameters.refuse(key, message("l_max = ", l, " is more than the ", nodes,
                                   " nodes on the sphere resolve; lower it to ",
                                   safe_degree(settings.grid), " or use more angular points"));
  };
  check("extraction.l_max", settings.extraction.l_max);
  if (settings.output.worldtube) check("output.worldtube_l_max", settings.output.worldtube_l_max);
}

bool projectors_are_quick(Settings settings) {
  if (settings.extraction.radii.size() > 1) settings.extraction.radii.resize(1);
  return projector_cost(settings, true, true).set_up <= quick_set_up;
}

/// Tries whether the nodes tell the harmonics apart, unless they surely do.
void check_projectors(const Parameters& parameters) {
  const Settings& settings = parameters.settings;
  const int waves = settings.extraction.l_max;
  const int tube = settings.output.worldtube ? settings.output.worldtube_l_max : 0;
  if (settings.extraction.radii.empty() || std::max(waves, tube) <= safe_degree(settings.grid))
    return;
  Settings trial = trial_on(thinnest_grid(settings.grid), settings);
  trial.evolution.final_time = 0;
  trial.extraction.radii = {radial_extent(trial.grid).outer};
  const relativity::SphereFields nodes = Simulation(trial, Communicator()).spheres()(0);
  const sphere::Quadrature quadrature{nodes.directions, nodes.weights};
  const char* key = "extraction.l_max";
  try {
    const sphere::TensorProjector for_waves(quadrature, waves);
    key = "output.worldtube_l_max";
    const sphere::Projector for_tube(quadrature, 0, tube);
  } catch (const InputError& error) {
    parameters.refuse(key, error.what());
  }
}

/// An observer that times each step, and stops when it has seen enough.
struct StepTimer {
  Stopwatch total, step;
  int steps = 0;
  double fastest = std::numeric_limits<double>::infinity();

  // The first step also fetches memory from the system.
  std::string stop_reason(const Pause& /*pause*/) {
    fastest = std::min(fastest, std::exchange(step, {}).seconds());
    return ++steps == 4 || (steps >= 2 && total.seconds() > 0.15) ? "enough" : "";
  }
};

double seconds_per_step(const Settings& trial) {
  Simulation simulation(trial, Communicator());
  const double step = 0.01 * estimate(trial).stability_limit;
  StepTimer timer;
  ObserverList observers;
  observers.add(std::ref(timer));
  simulation.evolve({.final_time = 5 * step, .time_step = step, .steps_between_pauses = 1},
                    observers);
  return timer.fastest;
}

/// What one multiplication of a `ProjectorCost` takes.
double seconds_per_projector_work() {
  Settings trial;
  trial.grid.operator_name = trial.grid.angular_operator = "D4-2";
  trial.grid.angular_points = 13;
  trial.grid = thinnest_grid(trial.grid);
  trial.extraction.radii = {radial_extent(trial.grid).outer};
  const relativity::SphereFields nodes = Simulation(trial, Communicator()).spheres()(0);
  constexpr int l_max = 11;
  ProjectorCost cost;
  cost.add(1, 0, static_cast<double>(nodes.weights.size()), l_max);
  const Stopwatch clock;
  const sphere::Projector projector({nodes.directions, nodes.weights}, 0, l_max);
  return clock.seconds() / cost.set_up;
}

}  // namespace

Plan::Plan(const Parameters& parameters, const Processes& processes)
    : settings_(parameters.settings),
      ranks_(processes.ranks().size()),
      estimate_(estimate(settings_)) {
  check_memory(parameters, estimate_, processes);
  check_degrees(parameters);
  if (processes.ranks().is_root() && projectors_are_quick(settings_)) check_projectors(parameters);
  check_step_count(parameters, estimate_.max_step,
                   settings_.evolution.time_step ? "evolution.time_step" : "evolution.final_time",
                   "use longer steps or a shorter run");
  steps_ = count_steps(settings_, estimate_.max_step);
}

std::string Plan::text() const {
  const bool adaptive = rk::properties(rk::by_name(settings_.evolution.integrator)).adaptive;
  const std::string symmetry = settings_.grid.is_harmonic()
                                   ? message("; symmetry: ", to_string(settings_.grid.symmetry))
                                   : "";
  return fmt::format("{} points, {} of memory, {}{:.0f} steps of at most {:.4g}{}",
                     estimate_.points,
                     bytes_text(static_cast<double>(estimate_.bytes) +
                                projector_cost(settings_, true, true).bytes),
                     adaptive ? "at least " : "", steps_, estimate_.max_step, symmetry);
}

void Plan::check_slow_projectors(const Parameters& parameters) const {
  if (!projectors_are_quick(settings_)) check_projectors(parameters);
}

double Plan::projector_seconds() const {
  const ProjectorCost cost = projector_cost(settings_, true, true);
  const double outputs = settings_.evolution.final_time / settings_.extraction.interval + 1;
  return (cost.set_up + outputs * cost.per_output) * seconds_per_projector_work();
}

double Plan::step_seconds() const {
  if (steps_ == 0) return 0;
  const TimingGrid small = timing_grid(settings_.grid);
  Settings trial = trial_on(small.grid, settings_);
  // An absorbing boundary would take far more than its share of so thin a grid.
  trial.evolution.outer_boundary = OuterBoundary::frozen;
  const double fastest = small.cost_ratio * seconds_per_step(trial) /
                         (4 * static_cast<double>(point_count(small.grid)));
  return fastest * work() / ranks_;
}

double Plan::work() const {
  const auto evaluations = rk::properties(rk::by_name(settings_.evolution.integrator)).evaluations;
  const double final_time = settings_.evolution.final_time;
  const double share = final_time > 0 ? work_between(settings_, 0, final_time) / final_time : 0;
  return share * steps_ * static_cast<double>(estimate_.points * evaluations);
}

}  // namespace hexaspire::driver
