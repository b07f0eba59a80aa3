#pragma once

#include <cmath>
#include <cstddef>

#include "hexaspire/time/step_count.hpp"
#include "settings.hpp"

namespace hexaspire::driver {

/// Whether t has reached `target`, give or take the round-off in a multiple of an interval.
inline bool has_reached(double t, double target) { return t >= target * (1 - 1e-12); }

/// The times 0, interval, 2 interval, ..., of which `rows` have been served.
struct Cadence {
  double interval;
  std::size_t rows = 0;

  double next() const { return static_cast<double>(rows) * interval; }
  bool due(double t) const { return has_reached(t, next()); }
};

/// Where the time loop pauses. That depends only on the time and on settings that a restart keeps,
/// so a restarted run takes the very same steps.
class Schedule {
 public:
  Cadence waves;
  Cadence constraints;

  Schedule(const Settings& settings, double max_step)
      : waves{settings.extraction.interval},
        constraints{settings.output.constraint_interval},
        final_time_(settings.evolution.final_time),
        max_step_(max_step) {}

  bool finished(double t) const { return has_reached(t, final_time_); }

  /// The next output time, or a few steps toward it, so that signals and NaNs are noticed soon.
  double next_pause(double t) const {
    constexpr double most_steps = 8;
    double output = waves.next();
    for (const double other : {constraints.next(), final_time_}) {
      if (!has_reached(other, output)) output = other;
    }
    const double steps = steps_over(output - t);
    return steps <= most_steps ? output : t + most_steps * ((output - t) / steps);
  }

  /// The number of fixed steps from t = 0. For very long runs it is scaled up from their start.
  double count_steps() const {
    Schedule rehearsal = *this;
    double t = 0;
    double steps = 0;
    for (int pauses = 0; pauses < 1000000 && !finished(t); ++pauses) {
      if (rehearsal.waves.due(t)) ++rehearsal.waves.rows;
      if (rehearsal.constraints.due(t)) ++rehearsal.constraints.rows;
      const double next = rehearsal.next_pause(t);
      steps += steps_over(next - t);
      t = next;
    }
    return finished(t) ? steps : std::ceil(steps * final_time_ / t);
  }

 private:
  double steps_over(double duration) const {
    return static_cast<double>(rk::steps_to_cover(duration, max_step_));
  }

  double final_time_;
  double max_step_;
};

}  // namespace hexaspire::driver
