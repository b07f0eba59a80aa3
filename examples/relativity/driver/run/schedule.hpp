#pragma once

#include <cmath>
#include <vector>

#include "hexaspire/evolve/schedule.hpp"
#include "settings.hpp"

namespace hexaspire::driver {

/// So that signals and NaNs are noticed soon.
inline constexpr int steps_between_pauses = 8;

/// The steps land on the multiples of these.
inline std::vector<double> output_intervals(const Settings& settings) {
  std::vector<double> intervals{settings.extraction.interval, settings.output.constraint_interval};
  if (settings.horizon.interval > 0) intervals.push_back(settings.horizon.interval);
  if (settings.output.field_interval > 0) intervals.push_back(settings.output.field_interval);
  return intervals;
}

/// From t = 0 to the final time. If that is an output time up to round-off, the run ends at the
/// output time itself, so that extending it gives the bits of one long run.
inline Schedule make_schedule(const Settings& settings, double max_step) {
  const EvolutionSettings& evolution = settings.evolution;
  double end = evolution.final_time;
  for (const double interval : output_intervals(settings)) {
    if (!is_multiple(end, interval)) continue;
    end = multiples_reached(end, interval) * interval;
    break;
  }
  return {.final_time = end,
          .time_step = max_step,
          .tolerances = {evolution.tolerance, evolution.tolerance},
          .steps_between_pauses = steps_between_pauses};
}

/// The number of fixed steps from t = 0. For very long runs it is scaled up from their start.
inline double count_steps(const Settings& settings, double max_step) {
  const double end = settings.evolution.final_time;
  const std::vector<double> intervals = output_intervals(settings);
  double t = 0, steps = 0;
  for (int outputs = 0; outputs < 1000000 && !has_reached(t, end); ++outputs) {
    double next = end;
    for (const double interval : intervals) next = std::min(next, next_multiple(t, interval));
    steps += static_cast<double>(rk::steps_to_cover(next - t, max_step));
    t = next;
  }
  return has_reached(t, end) ? steps : std::ceil(steps * end / t);
}

}  // namespace hexaspire::driver
