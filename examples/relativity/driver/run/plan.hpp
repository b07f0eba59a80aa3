#pragma once

#include <string>

#include "input/parameters.hpp"
#include "model/simulation.hpp"
#include "platform/processes.hpp"

namespace hexaspire::driver {

/// The size of a run that has passed every check that needs no large allocation.
class Plan {
 public:
  /// Makes no collective call.
  Plan(const Parameters& parameters, const Processes& processes);

  const Estimate& size() const { return estimate_; }

  /// Such as "19926 points, 30.1 MB of memory, 16 steps of at most 0.125".
  std::string text() const;

  /// The constructor tries whether the nodes resolve l_max only if that is quick. This does the
  /// rest.
  void check_slow_projectors(const Parameters& parameters) const;

  /// The points that are evolved, summed over all right-hand sides.
  double work() const;

  /// What the steps and the projections onto harmonics take, from timing small grids here.
  double step_seconds() const;
  double projector_seconds() const;

 private:
  Settings settings_;
  int ranks_;
  Estimate estimate_;
  double steps_ = 0;
};

}  // namespace hexaspire::driver
