#pragma once

#include <deque>
#include <string>

#include "run/stopwatch.hpp"

namespace hexaspire::driver {

/// Such as "42 s", "3 min 05 s" or "2 h 10 min".
std::string duration_text(double seconds);

/// On standard error: a bar on a terminal, and otherwise a line at each tenth or each minute.
class Progress {
 public:
  Progress(double start_time, double final_time);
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
  bool terminal_;
  Stopwatch clock_;
  std::deque<Sample> recent_;  ///< for a rate that follows causal trimming
  Sample shown_;
  bool bar_is_open_ = false;
};

}  // namespace hexaspire::driver
