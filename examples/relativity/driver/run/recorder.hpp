#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hexaspire/relativity/formats/wave_recorder.hpp"
#include "model/simulation.hpp"
#include "run/restart.hpp"

namespace hexaspire::driver {

/// The series of a run: its waves, its constraints and its horizon. Every call is collective.
class Recorder {
 public:
  /// Keeps the rows that the checkpoint counts on. Files that reach further stay as they are
  /// until the run has caught up with them.
  Recorder(const std::filesystem::path& directory, const Settings& settings,
           const Simulation& simulation, const Communicator& ranks, const Restart& restart);

  void add_to(ObserverList& observers);

  /// Makes the rows so far safe on the disk, and notes their numbers in a checkpoint's header.
  void secure(io::CheckpointHeader& header);

  /// Brings the output files up to date, once the run has stopped or finished.
  void finish(bool finished);

 private:
  /// A file with one row at each multiple of an interval.
  struct Table {
    std::string rows_name;  ///< under which a checkpoint notes the number of rows
    double interval;
    std::function<std::vector<double>(double)> measure;  ///< collective
    std::unique_ptr<io::TableWriter> writer{};           ///< on the root rank
  };

  void record(Table& table, double t);
  void withhold(bool withheld);

  const Settings& settings_;
  Communicator ranks_;
  std::optional<double> withheld_until_;
  relativity::WaveRecorder waves_;
  std::vector<Table> tables_;
};

}  // namespace hexaspire::driver
