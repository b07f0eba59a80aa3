#include "commands/evolve.hpp"

#include <csignal>
#include <iostream>
#include <optional>

#include "accuracy/planner.hpp"
#include "accuracy/shell_layout.hpp"
#include "commands/sxs.hpp"
#include "hexaspire/evolve/progress.hpp"
#include "hexaspire/parallel/threads.hpp"
#include "input/parameters.hpp"
#include "platform/output_directory.hpp"
#include "platform/say.hpp"
#include "run/job.hpp"
#include "run/plan.hpp"
#include "run/restart.hpp"
#include "run/stored_choices.hpp"
#include "run/warnings.hpp"

namespace hexaspire::driver {
namespace {

/// The root rank reads the file, and the others take its settings from there.
Parameters share_parameters(const EvolveOptions& options, const Communicator& ranks) {
  Parameters parameters;
  ranks.run_on_root([&] {
    parameters = read_parameters(options.file, options.overrides);
    const bool is_planned = options.restart && adopt_stored_choices(parameters, options.output);
    for (const std::string& warning :
         is_planned ? std::vector<std::string>{} : plan_for_accuracy(parameters)) {
      say(ranks, "warning: " + warning);
    }
    check_grid(parameters);
  });
  const std::string text = ranks.broadcast(ranks.is_root() ? to_toml(parameters.settings) : "");
  return ranks.is_root() ? parameters : parse_parameters(text, options.file);
}

std::string workers(const Communicator& ranks) {
  const int threads = thread_count();
  return message(ranks.size() > 1 ? message(ranks.size(), " ranks of ") : "", threads,
                 threads == 1 ? " thread" : " threads");
}

void print_dry_run(const Settings& settings, const Plan& plan, const Communicator& ranks) {
  const double projectors = plan.projector_seconds();
  const std::string time = duration_text(plan.step_seconds() + projectors);
  std::cout << to_toml(settings) << "\n# " << plan.text()
            << message("\n# work: ", rounded(plan.work(), 2), " points times right-hand sides")
            << "\n# estimated time: " << time << " on " << workers(ranks) << "\n";
  if (projectors > 1)
    std::cout << "# of that, for the projectors: " << duration_text(projectors) << "\n";
}

/// A run may be given the copy of its settings as its parameter file, which then stays as it is.
/// Overrides for a new run would make that copy wrong.
bool keeps_settings_file(const EvolveOptions& options) {
  std::error_code ignored;
  return (options.restart || options.overrides.empty()) &&
         equivalent(std::filesystem::path(options.output) / settings_file, options.file, ignored);
}

Intent intent_of(const EvolveOptions& options, const Settings& settings) {
  FileNames outputs = evolve_results(settings) + field_files(settings) + checkpoint_files();
  if (!keeps_settings_file(options)) outputs = outputs + settings_files();
  return {outputs,
          {std::filesystem::absolute(options.file)},
          options.overwrite,
          options.restart ? "give --overwrite in place of --restart to replace them"
                          : "add --restart to continue that run or --overwrite to replace them"};
}

/// A job works inside its directory, so its messages begin the names of files with a dot.
std::string in_directory(std::string text, const std::filesystem::path& directory) {
  const std::string name = directory.string();
  for (std::size_t at = 0; (at = text.find('.', at)) != std::string::npos; ++at) {
    const bool starts_word = at == 0 || text[at - 1] == ' ' || text[at - 1] == '"';
    if (!starts_word || std::string("/, ").find(text[at + 1]) == std::string::npos) continue;
    text.replace(at, 1, name);
    at += name.size();
  }
  return text;
}

/// Nothing is evolved, but SXS files may have been asked for since.
void leave_finished(const Settings& settings, const Restart& restart,
                    const std::filesystem::path& directory, const Communicator& ranks) {
  say(ranks, finished_notice(restart, directory));
  ranks.run_on_root([&] {
    const bool missing = !exists(directory / sxs_files().front());
    if (settings.output.sxs && missing) write_sxs({.directory = directory});
  });
}

void describe_restart(const Parameters& parameters, const std::filesystem::path& directory,
                      const Communicator& ranks) {
  if (directory.empty()) {
    return say(ranks, "note: without --output, the settings are not checked against a checkpoint");
  }
  io::Checkpoints checkpoints(directory, ranks);
  const Restart restart = find_restart(parameters, directory, checkpoints, ranks);
  say(ranks, restart.finished ? finished_notice(restart, directory)
             : restart.header
                 ? message("the run would go on from the checkpoint at t = ", restart.time())
                 : "there is no checkpoint, so the run would start from t = 0");
}

}  // namespace

void run_evolve(const EvolveOptions& options, const Processes& processes) {
  const Stopwatch clock;
  const Communicator& ranks = processes.ranks();
  const Parameters parameters = share_parameters(options, ranks);
  const Settings& settings = parameters.settings;
  std::optional<Plan> plan;
  ranks.run_collectively([&] { plan.emplace(parameters, processes); });
  ranks.run_on_root([&] {
    for (const std::string& line : warnings(settings, plan->size())) say(ranks, "warning: " + line);
  });
  if (options.dry_run && options.restart) describe_restart(parameters, options.output, ranks);
  if (options.dry_run) return ranks.run_on_root([&] { print_dry_run(settings, *plan, ranks); });
  if (options.output.empty()) throw InputError("say where the results go, with --output DIR");

  const std::filesystem::path directory = options.output;
  std::optional<OutputDirectory> guard;
  ranks.run_on_root([&] { guard.emplace(directory); });
  io::Checkpoints checkpoints(directory, ranks);
  const Restart restart =
      options.restart ? find_restart(parameters, directory, checkpoints, ranks) : Restart{};
  if (restart.finished) return leave_finished(settings, restart, directory, ranks);
  const Intent intent = intent_of(options, settings);
  const bool keeps_settings = keeps_settings_file(options);
  bool resumes = false;
  ranks.run_on_root([&] {
    resumes = restart.header || (options.restart && exists(directory / settings_file));
    if (!resumes) guard->check(intent);
    if (settings.output.sxs) FileRecord(directory).require_free(sxs_files());
  });

  say(ranks, message("evolving ", restart.header ? "from the checkpoint at" : "from",
                     " t = ", restart.time(), " on ", workers(ranks), ": ", plan->text()));
  ranks.run_on_root([&] { plan->check_slow_projectors(parameters); });
  Simulation simulation(settings, ranks);
  if (restart.header) simulation.read_checkpoint(checkpoints);

  // Up to here nothing has been written or removed, so a signal may simply end the process.
  StopOnSignal signals;
  std::signal(SIGPIPE, SIG_IGN);
  const std::filesystem::path here = ".";
  const auto evolve_here = [&] {
    ranks.run_on_root([&] {
      guard->enter();
      if (resumes) {
        // A checkpoint with these settings shows that the files they name are this run's.
        guard->resume(intent.outputs, restart.header
                                          ? intent.outputs + common_files()
                                          : settings_files() + FileNames{journal_folder});
      } else {
        guard->start_afresh(intent);
      }
      if (keeps_settings) return;
      io::write_file(here / settings_file, to_toml(settings));
      guard->seal({settings_file});
    });
    io::Checkpoints own(here, ranks);
    // A damaged checkpoint must not take the place of the sound one before it.
    if (restart.header) own.find([](const std::string& /*why*/) {});
    Job job(settings, simulation, own, restart, here, ranks);
    ranks.run_on_root([&] {
      if (resumes) guard->drop_sxs_files();
    });
    return job.run(clock, signals);
  };
  try {
    if (!evolve_here()) return;
  } catch (const InputError& error) {
    throw InputError(in_directory(error.what(), directory));
  } catch (const RunError& error) {
    throw RunError(in_directory(error.what(), directory));
  }
  say(ranks, message("finished in ", duration_text(clock.seconds()), "; the results are in ",
                     directory.string()));
}

}  // namespace hexaspire::driver
