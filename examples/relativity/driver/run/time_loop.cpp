#include "run/time_loop.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>
#include <utility>

#include "commands/sxs.hpp"
#include "hexaspire/parallel/threads.hpp"
#include "input/parameters.hpp"
#include "run/on_root.hpp"
#include "run/progress.hpp"
#include "run/signals.hpp"
#include "run/summary.hpp"
#include "run/work.hpp"

namespace hexaspire::driver {
namespace {

double number(const io::CheckpointHeader& header, const std::string& name) {
  const auto found = header.numbers.find(name);
  if (found != header.numbers.end()) return found->second;
  throw InputError("the checkpoint lacks ", name,
                   ", so another program wrote it; choose another directory");
}

double point_count(const GridSettings& grid) {
  return 6.0 * grid.angular_points * grid.angular_points * grid.radial_points;
}

/// Until one has been timed: 50 fields at 50 MB/s.
double guess_checkpoint_seconds(const GridSettings& grid) { return point_count(grid) * 400 / 50e6; }

bool passes_multiple(double from, double to, double interval) {
  const auto multiples = [&](double t) { return std::floor(t / interval * (1 + 1e-12)); };
  return multiples(to) > multiples(from);
}

}  // namespace

std::vector<std::string> settings_of(const io::CheckpointHeader& header) {
  std::vector<std::string> lines;
  std::istringstream notes(header.notes);
  for (std::string line; std::getline(notes, line);) lines.push_back(line);
  return lines;
}

double final_time_of(const io::CheckpointHeader& header) { return number(header, "final_time"); }

TimeLoop::TimeLoop(const Settings& settings, Simulation& simulation, io::Checkpoints& checkpoints,
                   const std::optional<io::CheckpointHeader>& header,
                   std::filesystem::path directory, const Communicator& ranks)
    : settings_(settings),
      simulation_(simulation),
      checkpoints_(checkpoints),
      directory_(std::move(directory)),
      ranks_(ranks),
      schedule_(settings, simulation.max_step()),
      checkpoint_seconds_(guess_checkpoint_seconds(settings.grid)) {
  if (header) {
    t_ = header->time;
    schedule_.waves.rows = static_cast<std::size_t>(number(*header, "wave_rows"));
    schedule_.constraints.rows = static_cast<std::size_t>(number(*header, "constraint_rows"));
    earlier_evaluations_ = number(*header, "rhs_evaluations");
    earlier_point_evaluations_ = number(*header, "point_evaluations");
    evolution_seconds_ = number(*header, "evolution_seconds");
    simulation.set_proposed_step(number(*header, "proposed_step"));
  }
  recorder_.emplace(directory_, settings, simulation, ranks, schedule_.waves.rows,
                    schedule_.constraints.rows);
}

bool TimeLoop::run(const Stopwatch& job) {
  try {
    on_root(ranks_, [&] { summarise("running"); });
    record_due();
    advance(job);
    // This row follows the last checkpoint, so that a run which is extended drops it again.
    const Cadence last{schedule_.constraints.interval, schedule_.constraints.rows - 1};
    if (schedule_.finished(t_) && !has_reached(last.next(), t_)) {
      recorder_->record_constraints(settings_.evolution.final_time, simulation_);
    }
    recorder_->finish();
    if (schedule_.finished(t_) && settings_.output.sxs) {
      on_root(ranks_, [&] { write_sxs({.directory = directory_}); });
    }
  } catch (const std::exception& error) {
    try {
      if (ranks_.is_root()) summarise("failed", error.what());
    } catch (const Error&) {
      // The first error is the one to report.
    }
    throw;
  }
  const bool finished = schedule_.finished(t_);
  on_root(ranks_, [&] { summarise(finished ? "finished" : "stopped"); });
  if (finished) return true;
  const std::string notice =
      message("stopped by ", signal_ != 0 ? signal_name(signal_) : "the wall-time limit",
              " at t = ", t_, ", with a checkpoint; go on with --restart");
  if (signal_ != 0) throw RunError(notice);
  say(ranks_, notice);
  return false;
}

void TimeLoop::advance(const Stopwatch& job) {
  const double interval = settings_.output.checkpoint_interval;
  Progress progress(t_, settings_.evolution.final_time,
                    [&](double from, double to) { return work_between(settings_, from, to); });
  for (bool stop = false; !stop && !schedule_.finished(t_);) {
    const Stopwatch leg;
    const double from = t_;
    const double to = schedule_.next_pause(from);
    simulation_.advance(from, to);
    t_ = to;
    record_due();
    evolution_seconds_ += leg.seconds();
    longest_leg_seconds_ = std::max(longest_leg_seconds_, leg.seconds());
    if (ranks_.is_root()) progress.show(t_);

    signal_ = static_cast<int>(ranks_.max(caught_signal()));
    stop = !schedule_.finished(t_) && (signal_ != 0 || ranks_.any(out_of_time(job)));
    if (stop || (interval > 0 && (schedule_.finished(t_) || passes_multiple(from, to, interval)))) {
      checkpoint();
    }
  }
}

void TimeLoop::record_due() {
  if (schedule_.waves.due(t_)) {
    recorder_->record_waves(schedule_.waves.next(), simulation_);
    ++schedule_.waves.rows;
  }
  if (schedule_.constraints.due(t_)) {
    recorder_->record_constraints(schedule_.constraints.next(), simulation_);
    ++schedule_.constraints.rows;
  }
}

void TimeLoop::checkpoint() {
  const Stopwatch clock;
  io::CheckpointHeader header{t_,
                              {{"wave_rows", schedule_.waves.rows},
                               {"constraint_rows", schedule_.constraints.rows},
                               {"rhs_evaluations", rhs_evaluations()},
                               {"point_evaluations", point_evaluations()},
                               {"evolution_seconds", evolution_seconds_},
                               {"proposed_step", simulation_.proposed_step()},
                               {"final_time", settings_.evolution.final_time}}};
  for (const std::string& line : fixed_settings(settings_)) header.notes += line + "\n";
  recorder_->sync();
  checkpoints_.write(header, simulation_);
  on_root(ranks_, [&] { summarise("running"); });
  checkpoint_seconds_ = clock.seconds();
}

/// Going on might take a regular checkpoint, one more leg, and the last checkpoint and output.
bool TimeLoop::out_of_time(const Stopwatch& job) const {
  const std::optional<double>& limit = settings_.output.wall_time_seconds;
  return limit &&
         job.seconds() + 2 * longest_leg_seconds_ + 3 * checkpoint_seconds_ > 0.99 * *limit;
}

double TimeLoop::rhs_evaluations() const {
  return earlier_evaluations_ + static_cast<double>(simulation_.rhs_evaluations());
}

double TimeLoop::point_evaluations() const {
  return earlier_point_evaluations_ + simulation_.point_evaluations();
}

void TimeLoop::summarise(const std::string& status, const std::string& error) const {
  Facts facts{{"command", "evolve"},
              {"status", status},
              {"time", t_},
              {"points", static_cast<std::int64_t>(point_count(settings_.grid))},
              {"max_step", simulation_.max_step()},
              {"rhs_evaluations", static_cast<std::int64_t>(rhs_evaluations())},
              {"point_evaluations", point_evaluations()},
              {"evolution_seconds", evolution_seconds_},
              {"threads", thread_count()},
              {"ranks", ranks_.size()},
              {"messages_per_stage", static_cast<std::int64_t>(simulation_.traffic()[0])},
              {"bytes_per_stage", static_cast<std::int64_t>(simulation_.traffic()[1])}};
  if (!error.empty()) facts.emplace_back("error", error);
  write_summary(directory_, settings_, facts);
}

}  // namespace hexaspire::driver
