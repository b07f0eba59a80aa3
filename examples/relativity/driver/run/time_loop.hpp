#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "hexaspire/io/checkpoint.hpp"
#include "run/recorder.hpp"
#include "run/schedule.hpp"
#include "run/stopwatch.hpp"

namespace hexaspire::driver {

/// What the header of a checkpoint says of the run that wrote it.
std::vector<std::string> settings_of(const io::CheckpointHeader& header);
double final_time_of(const io::CheckpointHeader& header);

/// Takes a simulation to its final time, with all output and checkpoints. Every call is collective.
class TimeLoop {
 public:
  /// The simulation holds the initial data, or the fields of the checkpoint with this header.
  TimeLoop(const Settings& settings, Simulation& simulation, io::Checkpoints& checkpoints,
           const std::optional<io::CheckpointHeader>& header, std::filesystem::path directory,
           const Communicator& ranks);

  /// `job` has run since the program started. Returns whether the final time was reached, and
  /// throws a RunError if a signal stopped the run.
  bool run(const Stopwatch& job);

 private:
  void advance(const Stopwatch& job);
  void record_due();
  void checkpoint();
  bool out_of_time(const Stopwatch& job) const;
  double rhs_evaluations() const;
  double point_evaluations() const;
  void summarise(const std::string& status, const std::string& error = "") const;

  const Settings& settings_;
  Simulation& simulation_;
  io::Checkpoints& checkpoints_;
  std::filesystem::path directory_;
  Communicator ranks_;
  Schedule schedule_;
  std::optional<Recorder> recorder_;

  double t_ = 0;
  double earlier_evaluations_ = 0;
  double earlier_point_evaluations_ = 0;
  double evolution_seconds_ = 0;  ///< of steps and observers, over all jobs
  double longest_leg_seconds_ = 0;
  double checkpoint_seconds_ = 0;
  int signal_ = 0;
};

}  // namespace hexaspire::driver
