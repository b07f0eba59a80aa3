#include "accuracy/error_estimate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "accuracy/companion.hpp"
#include "accuracy/radial_trial.hpp"
#include "hexaspire/core/system.hpp"
#include "model/degrees.hpp"
#include "model/grid.hpp"

namespace hexaspire::driver {
namespace {

constexpr double tolerated_without_accuracy = 0.01;

/// A pulse that falls between the points or beyond them is lost altogether, and would be slow to
/// solve for.
bool loses_a_pulse(const Settings& settings) {
  const RadialRange extent = radial_extent(settings.grid);
  for (const ExcitedMode& mode : recorded_modes(settings)) {
    for (const relativity::Perturbation& pulse : mode.pulses) {
      const double spacing = radial_resolution(settings.grid, pulse.center).spacing;
      if (pulse.resolved_width() < spacing / 2 || pulse.center + pulse.width > 2 * extent.outer)
        return true;
    }
  }
  return false;
}

}  // namespace

double ErrorEstimate::total() const {
  return std::hypot(angular, radial, std::hypot(round_off, constraint, measured));
}

std::string ErrorEstimate::text() const {
  if (measured > 0)
    return fmt::format("the estimated error is {:.1e} of the peak, from a run on another grid",
                       total());
  if (angular + radial + round_off == 0) {
    return fmt::format("the estimated error is {:.1e}, from the Hamiltonian constraint", total());
  }
  return fmt::format(
      "the estimated error is {:.1e} of the peak (angular {:.1e}, radial and time {:.1e}, "
      "round-off {:.1e})",
      total(), angular, radial, round_off);
}

std::optional<std::string> ErrorEstimate::warning(const Settings& settings) const {
  const double tolerated = settings.grid.accuracy.value_or(tolerated_without_accuracy);
  if (total() <= tolerated) return {};
  const double largest = std::max({angular, radial, round_off, constraint, measured});
  const char* remedy = "refine the grid";
  if (largest == angular)
    remedy = settings.grid.is_harmonic() ? "raise the degree" : "raise grid.angular_points";
  if (largest == measured)
    remedy = "ask for a smaller grid.accuracy, and leave the other keys of the grid to it";
  if (largest == radial)
    remedy = "add radial points, shorten the step or move the outer boundary out";
  if (largest == round_off) remedy = "raise the amplitude";
  return fmt::format("the run is under-resolved: its estimated error of {:.1e} exceeds {:g}; {}{}",
                     total(), tolerated, remedy,
                     settings.grid.accuracy ? "" : ", or replace the grid by grid.accuracy");
}

ErrorMonitor::ErrorMonitor(const Settings& settings, const Simulation& simulation,
                           const std::optional<io::CheckpointHeader>& header)
    : settings_(settings), simulation_(simulation) {
  // Without subtraction the black hole's own error would hide the waves' tails.
  if (settings.grid.is_harmonic() || recorded_modes(settings).empty() ||
      simulation.resting_spheres().empty())
    return;
  tail_.emplace(angular_line(settings.grid));
  spheres_ = simulation.spheres();
  if (!header || !header->numbers.contains("tail_sum")) return;
  tail_sum_ = header->numbers.at("tail_sum");
  norm_sum_ = header->numbers.at("tail_norm");
}

void ErrorMonitor::observe(const Pause& pause) {
  if (!tail_ || !is_multiple(pause.t, settings_.output.constraint_interval)) return;
  const std::size_t n = settings_.grid.angular_points;
  std::vector<double> line(n);
  for (const std::size_t k : {std::size_t{0}, settings_.extraction.radii.size() - 1}) {
    const auto now = spheres_(k).u;
    const auto& resting = simulation_.resting_spheres()[k].u;
    for (std::size_t start = 0; start < now.size(); start += n) {
      for (std::size_t f = 0; f < components(now[0]).size(); ++f) {
        for (std::size_t i = 0; i < n; ++i) {
          line[i] = components(now[start + i])[f] - components(resting[start + i])[f];
          // Derivatives of the metric count by the hole's scale.
          if (f >= 10) line[i] *= settings_.black_hole.mass;
          norm_sum_ += line[i] * line[i] / double(n);
        }
        tail_sum_ += tail_->of(line);
      }
    }
    if (settings_.extraction.radii.size() == 1) break;
  }
}

void ErrorMonitor::store(io::CheckpointHeader& header) const {
  header.numbers["tail_sum"] = tail_sum_;
  header.numbers["tail_norm"] = norm_sum_;
}

ErrorEstimate ErrorMonitor::conclude(const std::filesystem::path& directory,
                                     const Communicator& ranks) const {
  if (recorded_modes(settings_).empty()) {
    const double hamiltonian = simulation_.constraints(settings_.evolution.final_time)[0];
    return {.constraint = hamiltonian * std::pow(settings_.black_hole.mass, 2)};
  }
  if (settings_.grid.accuracy && settings_.evolution.final_time > 0) {
    if (const auto measured = measured_error(settings_, simulation_, directory, ranks))
      return {.measured = *measured};
  }
  ErrorEstimate error{.angular = settings_.grid.is_harmonic() ? 0 : angular_error(settings_),
                      .radial = 1};
  for (const RadialShell& shell : shells_of(settings_.grid)) {
    if (!settings_.grid.is_harmonic()) break;
    error.angular = std::max(
        error.angular,
        0.1 * truncation_error(settings_, shell.inner_radius, shell.outer_radius, shell.degree));
  }
  if (loses_a_pulse(settings_)) return error;
  ranks.run_on_root([&] {
    const RadialTrial trial(settings_);
    error.radial = std::min(1e3, trial.error(settings_, simulation_.max_step()));
    error.round_off = trial.round_off_error(settings_);
  });
  // A tenth of a wave's norm lies in its highest degree, ℓ + 2, to which the calibration refers.
  const double measured =
      tail_ && norm_sum_ > 0 ? tail_->wave_error(10 * tail_sum_ / norm_sum_) : 0;
  error.angular = std::max(error.angular, measured);
  return error;
}

}  // namespace hexaspire::driver
