#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>

#include "simulation.hpp"

namespace hexaspire::driver {

/// Measures a simulation and writes the series of a run. Every call is collective.
class Recorder {
 public:
  /// Keeps so many rows of each kind from the run that is being continued.
  Recorder(const std::filesystem::path& directory, const Settings& settings,
           const Simulation& simulation, Communicator ranks, std::size_t wave_rows,
           std::size_t constraint_rows);
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder();

  void record_waves(double t, const Simulation& simulation);
  void record_constraints(double t, const Simulation& simulation);

  /// Returns when the rows so far are safe on the disk.
  void sync();

  /// Brings the output files up to date.
  void finish();

 private:
  struct Files;

  Settings settings_;
  Communicator ranks_;
  std::unique_ptr<Files> files_;  ///< on the root rank
};

}  // namespace hexaspire::driver
