#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "hexaspire/parallel/communicator.hpp"

namespace hexaspire::driver {

#ifdef HEXASPIRE_WITH_MPI
inline constexpr bool has_mpi = true;
#else
inline constexpr bool has_mpi = false;
#endif

/// An exit status, and what to print with it.
struct Outcome {
  int status = 0;
  std::string error = {};
};

/// The processes of this invocation: the ranks of an MPI launcher that were given the same command
/// line, or else this one alone.
class Processes {
 public:
  /// `divisible` says whether the command shares its work among ranks. Unless OMP_NUM_THREADS is
  /// set, the ranks on a node share its cores.
  Processes(const std::string& command_line, bool divisible);
  Processes(const Processes&) = delete;
  Processes& operator=(const Processes&) = delete;
  ~Processes();

  const Communicator& ranks() const { return ranks_; }
  int on_this_node() const { return on_this_node_; }

  /// Runs the command on every rank if it is divisible, and otherwise on one. Prints one error for
  /// all, and gives their exit status.
  int run(FunctionRef<Outcome()> command) const;

 private:
  void start_mpi(const std::string& command_line);
  /// If a rank fails while others still wait for its messages, this aborts them.
  int conclude(const Outcome& outcome) const;

  struct Session;
  std::unique_ptr<Session> session_;
  bool divisible_;
  std::optional<std::filesystem::path> ledger_;
  Communicator ranks_;
  int launched_ranks_ = 1;  ///< that MPI has joined
  int on_this_node_ = 1;
};

}  // namespace hexaspire::driver
