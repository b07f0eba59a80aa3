#pragma once

// How large a run's numerical error is.

#include <filesystem>
#include <optional>
#include <string>

#include "accuracy/angular_error.hpp"
#include "hexaspire/io/checkpoint_file.hpp"
#include "model/simulation.hpp"

namespace hexaspire::driver {

/// The largest error of any excited mode at any observer, as a fraction of its peak, by its cause.
/// A run that records no wave has only the last part.
struct ErrorEstimate {
  double angular = 0;
  double radial = 0;  ///< with that of the steps, the outer boundary and trimming
  double round_off = 0;
  double measured = 0;    ///< all of those together, where a companion run has measured them
  double constraint = 0;  ///< the root mean square of the Hamiltonian one at the end, times M²

  double total() const;
  /// A line for the terminal.
  std::string text() const;
  /// If the error exceeds the accuracy that was asked for, or else one per cent.
  std::optional<std::string> warning(const Settings& settings) const;
};

/// An observer that measures the tails of the waves on the first and the last sphere of wedges,
/// and at the end estimates the run's error. Every call is collective.
class ErrorMonitor {
 public:
  /// Goes on from the sums in a checkpoint's header, if it has them.
  ErrorMonitor(const Settings& settings, const Simulation& simulation,
               const std::optional<io::CheckpointHeader>& header);

  void observe(const Pause& pause);
  void store(io::CheckpointHeader& header) const;

  /// For a run that has reached its final time. Only the root rank's result is complete.
  ErrorEstimate conclude(const std::filesystem::path& directory, const Communicator& ranks) const;

 private:
  const Settings& settings_;
  const Simulation& simulation_;
  std::optional<Tail> tail_;  ///< for wedges whose hole is subtracted
  relativity::SphereSampler spheres_;
  double tail_sum_ = 0, norm_sum_ = 0;
};

}  // namespace hexaspire::driver
