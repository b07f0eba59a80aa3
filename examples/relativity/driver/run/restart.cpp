#include "run/restart.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "hexaspire/evolve/schedule.hpp"
#include "hexaspire/formats/mode_reader.hpp"
#include "model/trimming.hpp"
#include "platform/result_files.hpp"
#include "platform/say.hpp"
#include "run/journal_seals.hpp"
#include "run/summary.hpp"

namespace hexaspire::driver {
namespace {

constexpr const char* fresh_start = "start afresh with --overwrite in place of --restart";

void check_resumable(const Parameters& parameters, const io::CheckpointHeader& header) {
  std::vector<std::string> lines;
  std::istringstream notes(header.notes);
  for (std::string line; std::getline(notes, line);) lines.push_back(line);
  check_unchanged(parameters, lines);
  const double final_time = parameters.settings.evolution.final_time;
  Settings earlier = parameters.settings;
  earlier.evolution.final_time = stored_number(header, "final_time");
  if (final_time > earlier.evolution.final_time && has_dropped_radii(earlier, header.time)) {
    parameters.refuse("evolution.final_time",
                      message("the run was to end at t = ", earlier.evolution.final_time,
                              ", so causal trimming has dropped shells that a longer one needs; "
                              "keep that time, or start a new run in another directory"));
  }
}

/// The latest time in the results. After a kill, they are ahead of the summary.
double last_written_time(const Settings& settings, const std::filesystem::path& directory) {
  double last = 0;
  std::ifstream table(directory / "constraints.tsv");
  for (std::string row; std::getline(table, row);) {
    last = std::max(last, std::strtod(row.c_str(), nullptr));
  }
  if (settings.extraction.radii.empty()) return last;
  try {
    const io::ModeName mode{"PhiOdd", 2, 0, settings.extraction.radii.front()};
    return std::max(last, io::read_mode(directory, mode).times.back());
  } catch (const InputError&) {
    return last;  // the file has not been written, or has nothing to lose
  }
}

/// Starting again from t = 0 is right only for a job that was cut off before its first checkpoint.
void check_nothing_is_lost(const Standing& standing, double reached,
                           const std::filesystem::path& directory) {
  const bool damaged =
      exists(directory / "checkpoint.h5") || exists(directory / "checkpoint.previous.h5");
  const bool cut_off = standing.status == "running" || standing.status == "failed";
  if (!damaged && (reached == 0 || (cut_off && standing.checkpoint_time == 0))) return;
  throw InputError(
      directory.string(), " holds results up to t = ", reached, ", but no checkpoint",
      damaged ? " that can be read" : "",
      ", so the run cannot go on and has been left as it is; restore a checkpoint, or ",
      fresh_start);
}

bool has_all_results(const Settings& settings, const std::filesystem::path& directory) {
  const FileNames names = evolve_results(settings);
  return std::all_of(names.begin(), names.end(),
                     [&](const std::string& name) { return exists(directory / name); });
}

void examine(const Parameters& parameters, const std::filesystem::path& directory,
             Restart& restart) {
  const Settings& settings = parameters.settings;
  if (restart.header) {
    check_resumable(parameters, *restart.header);
  } else if (exists(directory / settings_file)) {
    check_unchanged(parameters,
                    fixed_settings(read_parameters(directory / settings_file).settings));
  } else {
    // Whatever else is there is no run of evolve, and will be refused as for a new one.
    return check_nothing_is_lost({}, 0, directory);
  }
  const Standing standing = read_standing(directory);
  const double final_time = settings.evolution.final_time;
  const bool has_ended = standing.status == "finished";
  restart.written_until = std::max(restart.time(), last_written_time(settings, directory));
  if (has_ended) restart.written_until = std::max(restart.written_until, standing.time);
  if (!has_reached(final_time, restart.written_until)) {
    parameters.refuse(
        "evolution.final_time",
        message("the run has already reached t = ", restart.written_until,
                has_ended ? " and finished" : "",
                ", and a restart never shortens its results; give at least that time, or ",
                fresh_start));
  }
  restart.finished = has_ended && has_reached(standing.time, final_time) &&
                     (!restart.header || has_all_results(settings, directory));
  if (restart.header && !restart.finished) JournalSeals(directory).require_intact(*restart.header);
  if (!restart.header && !restart.finished) {
    check_nothing_is_lost(standing, restart.written_until, directory);
  }
}

}  // namespace

double stored_number(const io::CheckpointHeader& header, const std::string& name) {
  const auto found = header.numbers.find(name);
  if (found != header.numbers.end()) return found->second;
  throw InputError("the checkpoint lacks ", name,
                   ", so another program wrote it; choose another directory");
}

Restart find_restart(const Parameters& parameters, const std::filesystem::path& directory,
                     io::Checkpoints& checkpoints, const Communicator& ranks) {
  Restart restart{checkpoints.find([&](const std::string& why) { say(ranks, "warning: " + why); })};
  ranks.run_on_root([&] { examine(parameters, directory, restart); });
  restart.written_until = ranks.max(restart.written_until);
  restart.finished = ranks.any(restart.finished);
  return restart;
}

std::string finished_notice(const Restart& restart, const std::filesystem::path& directory) {
  return message(
      "the run in ", directory.string(), " has already finished at t = ", restart.written_until,
      ", so nothing is left to do; ",
      restart.header
          ? message("a later final_time would go on from the checkpoint at t = ", restart.time())
          : message("it has no checkpoint, so for a longer one, ", fresh_start));
}

}  // namespace hexaspire::driver
