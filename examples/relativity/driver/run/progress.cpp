#include "run/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <utility>

#include "run/schedule.hpp"

namespace hexaspire::driver {

std::string duration_text(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.1f} s", seconds);
  if (!(seconds < 100 * 3600)) return fmt::format("{:.1f} days", seconds / 86400);
  const long whole = std::lround(seconds);
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

Progress::Progress(double start_time, double final_time, Work work)
    : final_time_(final_time),
      work_(std::move(work)),
      terminal_(::isatty(STDERR_FILENO) != 0),
      recent_{{0, start_time}},
      shown_{0, start_time} {}

Progress::~Progress() {
  if (bar_is_open_) std::cerr << '\n';
}

void Progress::show(double t) {
  const Sample now{clock_.seconds(), t};
  const double waited = now.seconds - shown_.seconds;
  const bool new_tenth = std::floor(10 * share(t)) > std::floor(10 * share(shown_.t));
  if (!has_reached(t, final_time_) && !(terminal_ ? waited > 0.2 : new_tenth || waited > 60))
    return;
  shown_ = now;

  constexpr double memory = 120;
  while (recent_.size() > 1 && now.seconds - recent_[1].seconds > memory) recent_.pop_front();
  const double seconds = now.seconds - recent_.front().seconds;
  const double per_minute = 60 * (t - recent_.front().t) / seconds;
  const int decimals = per_minute < 1 ? 4 : per_minute < 100 ? 2 : 0;
  const double done = work_(recent_.front().t, t);
  const double left = done > 0 ? seconds * std::max(0.0, work_(t, final_time_)) / done : 0;
  recent_.push_back(now);
  const std::string line =
      fmt::format("{:3.0f}%  t = {:.2f} of {:g}, {:.{}f} a minute, {} left", 100 * share(t), t,
                  final_time_, per_minute, decimals, duration_text(left));
  if (terminal_) {
    const auto filled = static_cast<std::size_t>(std::lround(16 * share(t)));
    std::cerr << fmt::format("\r[{:<16}] {}\033[K", std::string(filled, '#'), line);
    bar_is_open_ = true;
  } else {
    std::cerr << line + "\n";
  }
}

}  // namespace hexaspire::driver
