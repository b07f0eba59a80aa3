#include "run/signals.hpp"

#include <atomic>
#include <csignal>
#include <ctime>

namespace hexaspire::driver {
namespace {

std::atomic<int> first_signal{0};
std::atomic<std::time_t> first_signal_time{0};

// Wrappers such as `timeout` deliver one signal twice in quick succession.
void note_signal(int number) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  if (first_signal == 0) {
    first_signal_time = now.tv_sec;
    first_signal = number;
  } else if (number == SIGINT && now.tv_sec > first_signal_time + 1) {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

}  // namespace

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGTERM, SIGINT, SIGUSR1}) sigaction(number, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

int caught_signal() { return first_signal; }

std::string signal_name(int number) {
  return number == SIGTERM ? "SIGTERM" : number == SIGINT ? "SIGINT" : "SIGUSR1";
}

}  // namespace hexaspire::driver
