#include "platform/processes.hpp"

#include <sched.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <thread>
#include <vector>

#include "hexaspire/io/file.hpp"
#include "hexaspire/parallel/threads.hpp"
#include "platform/job_ledger.hpp"

#ifdef HEXASPIRE_WITH_MPI
#include "hexaspire/parallel/mpi.hpp"
#endif

namespace hexaspire::driver {
namespace {

int report(const Outcome& outcome) {
  if (!outcome.error.empty()) std::cerr << "error: " + outcome.error + "\n";
  return outcome.status;
}

/// Starting MPI without a launcher takes long, and fails where the network is closed. A single rank
/// has no use for it.
bool launched_with_others() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (!environment(name).empty()) return environment(name) != "1";
  }
  return environment("SLURM_STEP_NUM_TASKS") != "1" &&
         !(environment("PMIX_RANK").empty() && environment("PMI_RANK").empty());
}

/// The tasks that the launcher says it has started, and the variable that says so. A batch script
/// has Slurm's variables too, but belongs to no step.
std::pair<int, std::string> announced_tasks() {
  const bool is_script = !environment("SLURM_JOB_ID").empty() &&
                         environment("SLURM_STEP_ID").empty() &&
                         environment("SLURM_STEPID").empty() && environment("SLURM_PROCID") == "0";
  const bool is_task = !is_script && !environment("SLURM_PROCID").empty();
  for (const std::string name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS",
                                 "SLURM_NTASKS", "SLURM_NPROCS"}) {
    if (environment(name.c_str()).empty() || (name.starts_with("SLURM") && !is_task)) continue;
    return {static_cast<int>(std::strtol(environment(name.c_str()).c_str(), nullptr, 10)), name};
  }
  return {1, ""};
}

}  // namespace

#ifdef HEXASPIRE_WITH_MPI

namespace {

using namespace std::chrono_literals;

/// The ranks on this node, and the processors that they may use between them.
std::pair<int, int> survey_node(MPI_Comm ranks) {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(ranks, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int size = 1, processors = static_cast<int>(std::thread::hardware_concurrency());
  MPI_Comm_size(node, &size);
#ifdef __linux__
  cpu_set_t allowed;
  CPU_ZERO(&allowed);
  ::sched_getaffinity(0, sizeof allowed, &allowed);
  MPI_Allreduce(MPI_IN_PLACE, &allowed, sizeof allowed, MPI_BYTE, MPI_BOR, node);
  // Bound threads leave the first with one place, so its set would count too few.
  const bool is_bound = !environment("OMP_PROC_BIND").empty() || !environment("OMP_PLACES").empty();
  if (CPU_COUNT(&allowed) > 0 && !is_bound) processors = CPU_COUNT(&allowed);
#endif
  MPI_Comm_free(&node);
  return {size, processors};
}

void share_cores() {
  const auto [ranks, processors] = survey_node(MPI_COMM_WORLD);
  if (environment("OMP_NUM_THREADS").empty())
    set_thread_count(std::clamp(processors / ranks, 1, thread_count()));
}

/// The lowest rank that was given the same task: the same command line in the same directory.
/// A node that lacks the directory starts all its ranks in another, and they need no files. So
/// directories count only if they differ within a node.
int first_with_same_task(const Communicator& world, const std::string& command_line) {
  struct Task {
    std::uint64_t line, directory, node;
  };
  std::array<char, MPI_MAX_PROCESSOR_NAME> node{};
  int length = 0;
  MPI_Get_processor_name(node.data(), &length);
  const Task mine{io::fingerprint(command_line), io::fingerprint(working_directory()),
                  io::fingerprint(node.data())};
  std::vector<Task> tasks(world.size());
  MPI_Allgather(&mine, 3, MPI_UINT64_T, tasks.data(), 3, MPI_UINT64_T, MPI_COMM_WORLD);
  const bool by_directory = world.any(std::any_of(tasks.begin(), tasks.end(), [&](const Task& t) {
    return t.line == mine.line && t.node == mine.node && t.directory != mine.directory;
  }));
  const auto first = std::find_if(tasks.begin(), tasks.end(), [&](const Task& t) {
    return t.line == mine.line && (!by_directory || t.directory == mine.directory);
  });
  return static_cast<int>(first - tasks.begin());
}

bool completes_within(MPI_Request& request, std::chrono::seconds patience) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  for (int done = 0; std::chrono::steady_clock::now() < deadline;) {
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done != 0) return true;
    std::this_thread::sleep_for(1ms);
  }
  return false;
}

}  // namespace

struct Processes::Session : MpiSession {
  MPI_Comm group = MPI_COMM_NULL;  ///< the library works on a duplicate, so our messages stay apart

  Outcome with_rank(const Outcome& outcome) const {
    if (outcome.error.empty()) return outcome;
    return {outcome.status, message("on rank ", world().rank(), ": ", outcome.error)};
  }

  /// Several ranks may get here. Each tells those above it, so that the lowest alone speaks.
  void abort_all(const Communicator& ranks, const Outcome& outcome) const {
    std::vector<MPI_Request> notes(ranks.size());
    for (int rank = ranks.rank() + 1; rank < ranks.size(); ++rank) {
      MPI_Isend(nullptr, 0, MPI_CHAR, rank, 0, group, &notes[rank]);
    }
    MPI_Irecv(nullptr, 0, MPI_CHAR, MPI_ANY_SOURCE, 0, group, notes.data());
    if (completes_within(notes.front(), 1s)) std::this_thread::sleep_for(10s);
    report(with_rank(outcome));
    MPI_Abort(group, outcome.status);
  }
};

void Processes::start_mpi(const std::string& command_line) {
  session_ = std::make_unique<Session>();
  const Communicator& world = session_->world();
  MPI_Comm_split(MPI_COMM_WORLD, first_with_same_task(world, command_line), 0, &session_->group);
  ranks_ = mpi_communicator(session_->group);
  on_this_node_ = survey_node(session_->group).first;
  launched_ranks_ = world.size();
  share_cores();
  if (session_->allows_threads() || !divisible_ || !ranks_.is_root()) return;
  std::cerr << "warning: this MPI does not provide MPI_THREAD_FUNNELED, so each rank has one "
               "thread; start one rank for each core\n";
}

int Processes::conclude(const Outcome& outcome) const {
  if (!session_) return report(outcome);
  const bool failed = outcome.status != 0;
  int first_failed = failed ? ranks_.rank() : ranks_.size();
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, session_->group, &request);
  while (!completes_within(request, 8s)) {
    if (failed) session_->abort_all(ranks_, outcome);
  }
  if (first_failed == ranks_.size()) return 0;
  int status = 0;
  if (ranks_.rank() == first_failed) {
    status =
        report(ranks_.size() < session_->world().size() ? session_->with_rank(outcome) : outcome);
  }
  MPI_Bcast(&status, 1, MPI_INT, first_failed, session_->group);
  return status;
}

#else

struct Processes::Session {};

void Processes::start_mpi(const std::string& /*command_line*/) {}

int Processes::conclude(const Outcome& outcome) const { return report(outcome); }

#endif

Processes::Processes(const std::string& command_line, bool divisible) : divisible_(divisible) {
  if (!launched_with_others() && !(divisible && announced_tasks().first > 1)) return;
  if (!divisible) ledger_ = job_ledger(command_line);
  if (!ledger_) start_mpi(command_line);
}

Processes::~Processes() = default;

int Processes::run(FunctionRef<Outcome()> command) const {
  if (ledger_) return once_per_job(*ledger_, [&] { return report(command()); });
  if (const auto [tasks, variable] = announced_tasks();
      divisible_ && tasks > 1 && launched_ranks_ == 1) {
    return conclude(
        {2, message("this job has ", tasks, " tasks (", variable, "), but ",
                    has_mpi ? "MPI sees each of them alone; start it with the mpirun of this MPI, "
                              "or with srun --mpi=pmix"
                            : "this program was built without MPI; install MPI and build it again",
                    ", or start a single task")});
  }
  return conclude(divisible_ || ranks_.is_root() ? command() : Outcome{});
}

}  // namespace hexaspire::driver
