#pragma once

#include <filesystem>
#include <string>

#include "accuracy/error_estimate.hpp"
#include "hexaspire/evolve/stopping.hpp"
#include "hexaspire/io/checkpoint.hpp"
#include "run/balance.hpp"
#include "run/journal_seals.hpp"
#include "run/recorder.hpp"

namespace hexaspire::driver {

/// One invocation's part of a run: it sets up the observers, evolves until the final time or a
/// stop, and keeps summary.json up to date. Every call is collective.
class Job {
 public:
  /// The simulation holds the initial data, or the fields of the restart's checkpoint.
  Job(const Settings& settings, Simulation& simulation, io::Checkpoints& checkpoints,
      const Restart& restart, std::filesystem::path directory, const Communicator& ranks);

  /// `clock` has run since the program started. Returns whether the final time was reached, and
  /// throws a RunError if a signal stopped the run.
  bool run(const Stopwatch& clock, StopOnSignal& signals);

 private:
  ObserverList observers(const Stopwatch& clock, StopOnSignal& signals);
  /// A failure here is no failure of the run.
  void estimate_error();
  void write_far_waves();
  void checkpoint(io::CheckpointHeader header);
  void summarise(const std::string& status, const std::string& error = "") const;

  const Settings& settings_;
  Simulation& simulation_;
  io::Checkpoints& checkpoints_;
  std::filesystem::path directory_;
  Communicator ranks_;
  Schedule schedule_;
  Recorder recorder_;
  ErrorMonitor monitor_;
  JournalSeals seals_{directory_};
  std::optional<ErrorEstimate> error_;  ///< once the run has finished
  Facts balance_;                       ///< likewise

  Pause latest_;
  double evolution_seconds_ = 0;  ///< of steps and recording, over all jobs
  Stopwatch uncounted_;           ///< the time that is not yet in that sum
  double checkpoint_seconds_;
  double checkpoint_time_;  ///< of the newest checkpoint, or 0
};

}  // namespace hexaspire::driver
