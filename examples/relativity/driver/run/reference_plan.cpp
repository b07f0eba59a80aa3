#include "run/reference_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "hexaspire/evolve/progress.hpp"
#include "hexaspire/relativity/waves/reference_solution.hpp"
#include "input/keys.hpp"
#include "run/cost.hpp"

namespace hexaspire::driver {
namespace {

/// The solution has no checkpoints, so a longer one would hardly ever end.
constexpr double longest_reference = 7 * 86400;

struct Culprit {
  double excess;  ///< over an ordinary value
  std::string key;
  const char* advice;
};

/// The setting that is most to blame for the size and, if `with_time`, for the duration.
Culprit find_culprit(const Settings& settings, bool with_time) {
  const double mass = settings.black_hole.mass;
  const std::vector<double>& radii = settings.extraction.radii;
  const auto [inner, outer] = std::minmax_element(radii.begin(), radii.end());
  std::vector<Culprit> all{{*outer / (100 * mass), "extraction.radii", "use smaller radii"}};
  if (with_time) {
    all.push_back({mass / *inner, "extraction.radii", "keep the radii away from the singularity"});
    all.push_back(
        {settings.evolution.final_time / (1000 * mass), "evolution.final_time", "end sooner"});
  }
  for (std::size_t i = 0; i < settings.perturbations.size(); ++i) {
    const relativity::Perturbation& pulse = settings.perturbations[i];
    all.push_back({mass / pulse.width, pulse_section(i) + ".width", "widen the pulse"});
    all.push_back({pulse.center / (100 * mass), pulse_section(i) + ".center", "move it inward"});
  }
  return *std::max_element(all.begin(), all.end(),
                           [](const Culprit& a, const Culprit& b) { return a.excess < b.excess; });
}

double seconds_per_point_and_step() {
  const std::array radii{100.0};
  const relativity::Perturbation pulse;
  const auto cost = relativity::ReferenceSolution::cost(1, pulse, radii);
  relativity::ReferenceSolution trial(1, {pulse}, radii);
  double fastest = HUGE_VAL;
  for (int round = 1; round <= 3; ++round) {
    const Stopwatch clock;
    trial.advance_to(round * 10 * cost.step);
    fastest = std::min(fastest, clock.seconds());
  }
  return fastest / (10 * cost.points);
}

}  // namespace

ReferencePlan plan_reference(const Parameters& parameters,
                             const std::vector<relativity::Perturbation>& pulses) {
  const Settings& settings = parameters.settings;
  const double final_time = settings.evolution.final_time;
  double points = 0, bytes = 0, work = 0, shortest = settings.extraction.interval;
  for (const relativity::Perturbation& pulse : pulses) {
    const auto cost = relativity::ReferenceSolution::cost(settings.black_hole.mass, pulse,
                                                          settings.extraction.radii);
    const double step = std::min(cost.step, settings.extraction.interval);
    points += cost.points;
    bytes += cost.bytes;
    work += cost.points * final_time / step;
    shortest = std::min(shortest, step);
  }
  if (const double available = available_memory(1); bytes > available) {
    const Culprit culprit = find_culprit(settings, false);
    parameters.refuse(
        culprit.key, fmt::format("{:.3g} points need {} of memory, and this machine has {}; {}",
                                 points, bytes_text(bytes), bytes_text(available), culprit.advice));
  }
  const Culprit culprit = find_culprit(settings, true);
  check_step_count(parameters, shortest, culprit.key, culprit.advice);
  ReferencePlan plan{fmt::format("{:.0f} points, {} of memory, about {:.0f} steps", points,
                                 bytes_text(bytes), final_time / shortest),
                     work * seconds_per_point_and_step()};
  if (plan.seconds > longest_reference) {
    parameters.refuse(culprit.key,
                      fmt::format("{} would take {}, and the limit is a week; {}", plan.text,
                                  duration_text(plan.seconds), culprit.advice));
  }
  return plan;
}

}  // namespace hexaspire::driver
