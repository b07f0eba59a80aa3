#include "run/job.hpp"

#include <utility>

#include "commands/infinity.hpp"
#include "commands/sxs.hpp"
#include "hexaspire/evolve/progress.hpp"
#include "hexaspire/io/checkpoint_observer.hpp"
#include "hexaspire/parallel/threads.hpp"
#include "input/parameters.hpp"
#include "model/trimming.hpp"
#include "platform/result_files.hpp"
#include "platform/say.hpp"
#include "run/restart.hpp"
#include "run/schedule.hpp"
#include "run/summary.hpp"

namespace hexaspire::driver {

Job::Job(const Settings& settings, Simulation& simulation, io::Checkpoints& checkpoints,
         const Restart& restart, std::filesystem::path directory, const Communicator& ranks)
    : settings_(settings),
      simulation_(simulation),
      checkpoints_(checkpoints),
      directory_(std::move(directory)),
      ranks_(ranks),
      schedule_(make_schedule(settings, simulation.max_step())),
      recorder_(directory_, settings, simulation, ranks, restart),
      monitor_(settings, simulation, restart.header),
      // Until one has been timed: 50 fields at 50 MB/s.
      checkpoint_seconds_(static_cast<double>(point_count(settings.grid)) * 400 / 50e6),
      checkpoint_time_(restart.time()) {
  if (const auto& header = restart.header) {
    schedule_ = io::resume(schedule_, *header);
    evolution_seconds_ = stored_number(*header, "evolution_seconds");
  }
  latest_ = {.t = schedule_.initial_time, .tally = schedule_.resumed.value_or(Tally{})};
}

bool Job::run(const Stopwatch& clock, StopOnSignal& signals) {
  try {
    ranks_.run_on_root([&] { summarise("running"); });
    {
      ObserverList list = observers(clock, signals);
      uncounted_ = {};
      simulation_.evolve(schedule_, list);
    }
    recorder_.finish(!latest_.stopped());
    if (!latest_.stopped()) estimate_error();
    if (!latest_.stopped() && settings_.output.sxs) {
      ranks_.run_on_root([&] { write_sxs({.directory = directory_}); });
    }
  } catch (const std::exception& error) {
    try {
      if (ranks_.is_root()) summarise("failed", error.what());
    } catch (const Error&) {
      // The first error is the one to report.
    }
    throw;
  }
  ranks_.run_on_root([&] { summarise(latest_.stopped() ? "stopped" : "finished"); });
  if (error_) {
    say(ranks_, error_->text());
    if (const auto warning = error_->warning(settings_)) say(ranks_, "warning: " + *warning);
  }
  if (!latest_.stopped()) {
    if (settings_.extraction.infinity) ranks_.run_on_root([&] { write_far_waves(); });
    return true;
  }
  const std::string notice = message("stopped by ", latest_.stop_reason, " at t = ", latest_.t,
                                     ", with a checkpoint; go on with --restart");
  if (signals.has_stopped()) throw RunError(notice);
  say(ranks_, notice);
  return false;
}

void Job::write_far_waves() {
  InfinityOptions options;
  options.directory = directory_.string();
  options.output = (directory_ / infinity_folder).string();
  options.radii = settings_.extraction.infinity_radii;
  options.extrapolate = options.overwrite = true;
  const double error = carry_to_infinity(options);
  if (const auto accuracy = settings_.grid.accuracy; accuracy && error > 3 * *accuracy) {
    say(ranks_, message("warning: the extrapolation to null infinity may err by ", error,
                        " of the peak, which is more than "
                        "grid.accuracy; give a later evolution.final_time, which lets the spheres "
                        "lie farther out"));
  }
  if (settings_.horizon.interval == 0) return;
  const Balance balance = balance_of(settings_, directory_);
  balance_ = balance.facts;
  summarise("finished");
  say(ranks_, balance.text);
}

void Job::estimate_error() {
  try {
    error_ = monitor_.conclude(directory_, ranks_);
  } catch (const std::exception& error) {
    say(ranks_, message("warning: the run is complete, but its error could not be estimated: ",
                        error.what()));
  }
}

ObserverList Job::observers(const Stopwatch& clock, StopOnSignal& signals) {
  ObserverList list;
  recorder_.add_to(list);
  list.add(std::ref(monitor_));
  if (const double interval = settings_.output.field_interval; interval > 0) {
    list.add(every(interval, [this, interval](double t) {
      std::vector<double> earlier(static_cast<std::size_t>(multiples_reached(t, interval)));
      for (std::size_t n = 0; n < earlier.size(); ++n)
        earlier[n] = static_cast<double>(n) * interval;
      simulation_.write_fields(directory_, earlier, static_cast<double>(earlier.size()) * interval);
    }));
  }
  list.add(at_each_pause([this](const Pause& pause) {
    latest_ = pause;
    const double seconds = std::exchange(uncounted_, {}).seconds();
    if (pause.t > pause.previous) evolution_seconds_ += seconds;
  }));
  list.add(Progress(schedule_.initial_time, schedule_.final_time,
                    [this](double from, double to) { return work_between(settings_, from, to); }));
  list.add(std::ref(signals));
  if (const std::optional<double>& limit = settings_.output.wall_time_seconds) {
    // Going on might take a regular checkpoint, and then the last checkpoint and output.
    list.add(
        WallTimeLimit(0.99 * *limit - clock.seconds(), [this] { return 3 * checkpoint_seconds_; }));
  }
  list.add(io::CheckpointObserver(
      settings_.output.checkpoint_interval,
      [this](io::CheckpointHeader header) { checkpoint(std::move(header)); }));
  return list;
}

void Job::checkpoint(io::CheckpointHeader header) {
  header.numbers["evolution_seconds"] = evolution_seconds_;
  header.numbers["final_time"] = settings_.evolution.final_time;
  for (const std::string& line : fixed_settings(settings_)) header.notes += line + "\n";
  const Stopwatch clock;
  recorder_.secure(header);
  monitor_.store(header);
  ranks_.run_on_root([&] { seals_.store(header); });
  simulation_.write_checkpoint(checkpoints_, header);
  checkpoint_time_ = header.time;
  ranks_.run_on_root([&] { summarise("running"); });
  checkpoint_seconds_ = clock.seconds();
  uncounted_ = {};
}

void Job::summarise(const std::string& status, const std::string& error) const {
  Facts facts{{"command", "evolve"},
              {"status", status},
              {"time", latest_.t},
              {"checkpoint_time", checkpoint_time_},
              {"points", static_cast<std::int64_t>(point_count(settings_.grid))},
              {"max_step", schedule_.time_step.value_or(0)},
              {"rhs_evaluations", static_cast<std::int64_t>(latest_.tally.rhs_evaluations)},
              {"point_evaluations", latest_.tally.point_evaluations},
              {"evolution_seconds", evolution_seconds_},
              {"threads", thread_count()},
              {"ranks", ranks_.size()},
              {"messages_per_stage", static_cast<std::int64_t>(simulation_.traffic()[0])},
              {"bytes_per_stage", static_cast<std::int64_t>(simulation_.traffic()[1])}};
  if (settings_.grid.is_harmonic())
    facts.emplace_back("symmetry", to_string(settings_.grid.symmetry));
  if (error_) facts.emplace_back("estimated_error", error_->total());
  facts.insert(facts.end(), balance_.begin(), balance_.end());
  if (!error.empty()) facts.emplace_back("error", error);
  write_summary(directory_, settings_, facts);
}

}  // namespace hexaspire::driver
