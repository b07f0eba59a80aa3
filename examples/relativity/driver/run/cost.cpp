#include "run/cost.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace hexaspire::driver {
namespace {

constexpr double max_steps = 1e10;

/// The machine's memory, or less under the control group of a scheduler or a container.
double node_memory() {
  double bytes = static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * ::sysconf(_SC_PAGESIZE);
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    for (std::filesystem::path group = line.substr(line.rfind(':') + 1);;
         group = group.parent_path()) {
      std::ifstream file(unified
                             ? "/sys/fs/cgroup" + group.string() + "/memory.max"
                             : "/sys/fs/cgroup/memory" + group.string() + "/memory.limit_in_bytes");
      if (double limit = 0; file >> limit) bytes = std::min(bytes, limit);
      if (group == group.parent_path()) break;
    }
  }
  return bytes;
}

}  // namespace

std::string bytes_text(double bytes) {
  if (bytes < 0.9995e9) return fmt::format("{:.3g} MB", bytes / 1e6);
  return fmt::format("{:.1f} GB", bytes / 1e9);
}

double available_memory(int processes) {
  rlimit limit{};
  if (::getrlimit(RLIMIT_AS, &limit) != 0) return node_memory();
  return std::min(node_memory(), static_cast<double>(limit.rlim_cur) * processes);
}

void check_step_count(const Parameters& parameters, double step, const std::string& key,
                      const std::string& advice) {
  const double final_time = parameters.settings.evolution.final_time;
  if (final_time <= max_steps * step) return;
  parameters.refuse(
      key, fmt::format("steps of {:.3g} to t = {:g} are more than the limit of {:g}; {}", step,
                       final_time, max_steps, advice));
}

}  // namespace hexaspire::driver
