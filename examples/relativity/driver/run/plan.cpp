#include "run/plan.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>

#include "hexaspire/sbp/catalogue.hpp"
#include "hexaspire/sphere/tensor_projector.hpp"
#include "hexaspire/time/catalogue.hpp"
#include "run/schedule.hpp"
#include "run/stopwatch.hpp"
#include "run/work.hpp"

namespace hexaspire::driver {
namespace {

constexpr double max_steps = 1e10;

int least_points(const GridSettings& grid) {
  return static_cast<int>(sbp::by_name(grid.operator_name).min_points());
}

/// In arbitrary units: the pointwise algebra, and stencils that grow with the order.
double stage_cost(const GridSettings& grid) {
  return 8 + sbp::by_name(grid.operator_name).interior_order;
}

std::string bytes_text(double bytes) {
  if (bytes < 0.9995e9) return fmt::format("{:.3g} MB", bytes / 1e6);
  return fmt::format("{:.1f} GB", bytes / 1e9);
}

/// The machine's memory, or less under the control group of a scheduler or a container.
double node_memory() {
  double bytes = static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * ::sysconf(_SC_PAGESIZE);
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    for (std::filesystem::path group = line.substr(line.rfind(':') + 1);;
         group = group.parent_path()) {
      std::ifstream file(unified
                             ? "/sys/fs/cgroup" + group.string() + "/memory.max"
                             : "/sys/fs/cgroup/memory" + group.string() + "/memory.limit_in_bytes");
      if (double limit = 0; file >> limit) bytes = std::min(bytes, limit);
      if (group == group.parent_path()) break;
    }
  }
  return bytes;
}

void check_memory(const Parameters& parameters, const Estimate& estimate,
                  const Processes& processes) {
  double available = node_memory();
  if (rlimit limit{}; ::getrlimit(RLIMIT_AS, &limit) == 0) {
    available = std::min(available, static_cast<double>(limit.rlim_cur) * processes.on_this_node());
  }
  const double needed =
      static_cast<double>(estimate.bytes) * processes.on_this_node() / processes.ranks().size();
  if (needed <= available) return;
  const GridSettings& grid = parameters.settings.grid;
  const bool wide = grid.angular_points * grid.angular_points > 4 * grid.radial_points;
  parameters.refuse(
      wide ? "grid.angular_points" : "grid.radial_points",
      fmt::format("6 x {}^2 x {} points need {} of memory on this machine, which has {}; use fewer "
                  "grid.radial_points or grid.angular_points, or more nodes",
                  grid.angular_points, grid.radial_points, bytes_text(needed),
                  bytes_text(available)));
}

/// The black hole alone on a shell with few layers, for trials that must be quick.
Settings thin_shell(Settings settings, int layers) {
  settings.perturbations.clear();
  settings.extraction.radii.clear();
  settings.evolution.integrator = "rk4";
  settings.evolution.time_step.reset();
  settings.evolution.causal_trimming = false;
  GridSettings& grid = settings.grid;
  grid.radial_points = std::max(least_points(grid), std::min(grid.radial_points, layers));
  grid.outer_radius = 6 * grid.inner_radius;
  grid.radial_stretch = 1;
  return settings;
}

/// With four points a wavelength the nodes surely tell the harmonics apart; else try them.
void check_projectors(const Parameters& parameters) {
  const Settings& settings = parameters.settings;
  const int waves = settings.extraction.l_max;
  const int tube = settings.output.worldtube ? settings.output.worldtube_l_max : 0;
  if (settings.extraction.radii.empty() || std::max(waves, tube) < settings.grid.angular_points)
    return;
  Settings trial = thin_shell(settings, 0);
  trial.evolution.final_time = 0;
  const SphereFields nodes = Simulation(trial, Communicator()).sphere(trial.grid.outer_radius);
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

}  // namespace

Plan::Plan(const Parameters& parameters, const Processes& processes)
    : settings_(parameters.settings),
      ranks_(processes.ranks().size()),
      estimate_(estimate(settings_)) {
  check_memory(parameters, estimate_, processes);
  if (processes.ranks().is_root()) check_projectors(parameters);
  const EvolutionSettings& evolution = settings_.evolution;
  if (evolution.final_time > max_steps * estimate_.max_step) {
    parameters.refuse(
        evolution.time_step ? "evolution.time_step" : "evolution.final_time",
        fmt::format("steps of {:.3g} to t = {:g} are more than the limit of {:g}; use "
                    "longer steps or a shorter run",
                    estimate_.max_step, evolution.final_time, max_steps));
  }
  steps_ = Schedule(settings_, estimate_.max_step).count_steps();
}

std::string Plan::text() const {
  const bool adaptive = rk::properties(rk::by_name(settings_.evolution.integrator)).adaptive;
  return fmt::format("{} points, {} of memory, {}{:.0f} steps of at most {:.4g}", estimate_.points,
                     bytes_text(estimate_.bytes), adaptive ? "at least " : "", steps_,
                     estimate_.max_step);
}

double Plan::estimate_seconds() const {
  if (steps_ == 0) return 0;
  // The smallest grid of a wider operator takes too long, so D8-4 stands in for it.
  Settings narrow = settings_;
  if (least_points(narrow.grid) > 16) narrow.grid.operator_name = "D8-4";
  const double widening = stage_cost(settings_.grid) / stage_cost(narrow.grid);
  Settings trial = thin_shell(narrow, 32);
  GridSettings& grid = trial.grid;
  grid.angular_points = std::max(least_points(grid), std::min(grid.angular_points, 16));

  Simulation simulation(trial, Communicator());
  const double step = 0.01 * simulation.max_step();
  const double points = 6.0 * grid.angular_points * grid.angular_points * grid.radial_points;
  double fastest = std::numeric_limits<double>::infinity();
  const Stopwatch total;
  // The first step also fetches memory from the system.
  for (int i = 0; i < 2 || (i < 4 && total.seconds() < 0.15); ++i) {
    const Stopwatch clock;
    simulation.advance(i * step, (i + 1) * step);
    fastest = std::min(fastest, widening * clock.seconds() / (4 * points));
  }
  const auto evaluations = rk::properties(rk::by_name(settings_.evolution.integrator)).evaluations;
  const double final_time = settings_.evolution.final_time;
  const double share = work_between(settings_, 0, final_time) / final_time;
  return fastest * share * steps_ * static_cast<double>(estimate_.points * evaluations) / ranks_;
}

}  // namespace hexaspire::driver
