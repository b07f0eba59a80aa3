#pragma once

#include <deque>
#include <functional>
#include <string>

#include "run/stopwatch.hpp"

namespace hexaspire::driver {

/// Such as "42 s", "3 min 05 s" or "2 h 10 min".
std::string duration_text(double seconds);

/// On standard error: a bar on a terminal, and otherwise a line at each tenth or each minute.
class Progress {
 public:
  /// Says what the stretch between two times costs, in any unit.
  using Work = std::function<double(double, double)>;

  Progress(
      double start_time, double final_time, Work work = [](double a, double b) { return b - a; });
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void show(double t);

 private:
  struct Sample {
    double seconds;
    double t;
  };

  double share(double t) const { return t / final_time_; }

  double final_time_;
  Work work_;
  bool terminal_;
  Stopwatch clock_;
  std::deque<Sample> recent_;  ///< the rate is that of the last minutes
  Sample shown_;
  bool bar_is_open_ = false;
};

}  // namespace hexaspire::driver
