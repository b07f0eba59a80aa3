#include "accuracy/planner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "accuracy/angular_error.hpp"
#include "accuracy/as_observed.hpp"
#include "accuracy/excision_trial.hpp"
#include "accuracy/harmonic_plan.hpp"
#include "accuracy/radial_trial.hpp"
#include "accuracy/shell_layout.hpp"
#include "accuracy/unusual_key.hpp"
#include "hexaspire/sbp/catalogue.hpp"
#include "hexaspire/time/catalogue.hpp"
#include "input/keys.hpp"
#include "model/simulation.hpp"
#include "model/trimming.hpp"

namespace hexaspire::driver {
namespace {

// The fractions of the accuracy that each source of error may take.
constexpr double angular_share = 0.35, round_off_share = 0.3;
constexpr double most_radial_share = 0.45, aimed_radial_share = 0.25, least_radial_share = 0.07;

constexpr int most_trials = 7, most_angular_points = 100;
/// In points times right-hand sides along one radius: a few minutes for a trial.
constexpr double most_trial_work = 2e8;
/// The same for a whole run: a year on one core.
constexpr double most_work = 1e14;
constexpr double least_constraint = 1e-12;

class Planner {
 public:
  explicit Planner(Parameters& parameters)
      : parameters_(parameters),
        settings_(parameters.settings),
        accuracy_(*settings_.grid.accuracy),
        by_hand_(!settings_.grid.is_open()),
        has_waves_(!excited_modes(settings_).empty()) {}

  std::optional<std::string> plan() {
    choose_methods();
    if (settings_.grid.is_harmonic()) return plan_harmonics();
    if (!gives("grid.angular_points")) choose_angular_points();
    if (!by_hand_) lay_out(has_waves_ ? aimed_radial_share * accuracy_ : accuracy_ / 3);
    check_grid(parameters_);
    if (const double error = predicted_angular_error(); error > accuracy_) {
      return fall_short("grid.angular_points", "the points on each sphere", error);
    }
    if (!has_waves_) return {};

    if (const double error = trial().round_off_error(as_observed(settings_));
        error > round_off_share * accuracy_) {
      refuse_round_off(error);
    }
    const double error = by_hand_ ? radial_error() : search();
    if (error <= (by_hand_ ? 1 : 1 - angular_share) * accuracy_) return {};
    return fall_short(radial_culprit(),
                      message("the radial grid, the step and the outer boundary at ",
                              radial_extent(settings_.grid).outer),
                      error);
  }

 private:
  bool gives(const std::string& key) const { return parameters_.gives(key); }

  void choose_methods() {
    GridSettings& grid = settings_.grid;
    EvolutionSettings& evolution = settings_.evolution;
    if (!gives("grid.operator")) {
      if (grid.radial_points == 0) grid.operator_name = lobatto;
      if (!gives("grid.angular_operator") && !grid.is_harmonic()) grid.angular_operator = lobatto;
      for (std::size_t i = 0; i < grid.shells.size(); ++i) {
        if (!gives(shell_section(i) + ".operator")) grid.shells[i].operator_name = lobatto;
      }
    }
    if (!gives("evolution.integrator")) evolution.integrator = "lsrk4";
    if (!gives("evolution.subtract_background")) evolution.subtract_background = has_waves_;
    if (!by_hand_ && grid.operator_name == lobatto && gives("grid.radial_stretch")) {
      parameters_.refuse("grid.radial_stretch",
                         "the shells that grid.accuracy chooses take no stretch; remove this key");
    }
  }

  /// On harmonic shells the spectra decide, and a companion run measures the error afterwards.
  std::optional<std::string> plan_harmonics() {
    const double floor = round_off_floor(as_observed(settings_));
    if (floor > round_off_share * accuracy_) refuse_round_off(floor);
    if (!has_waves_ && accuracy_ < least_constraint) {
      parameters_.refuse("grid.accuracy",
                         message("round-off keeps the constraints above this; ask for ",
                                 least_constraint, " or more"));
    }
    choose_degrees();
    if (!by_hand_) lay_out(has_waves_ ? harmonic_tolerance(settings_) : accuracy_ / 3);
    choose_degrees();
    check_grid(parameters_);
    const double step = std::min(estimate(settings_).max_step, settings_.extraction.interval);
    const double duration = work_between(settings_, 0, settings_.evolution.final_time);
    if (!by_hand_ && 5 * double(point_count(settings_.grid)) * duration / step > most_work) {
      refuse_as_too_large(
          fmt::format("{} and steps of {:.2g}", describe_size(settings_.grid).text, step));
    }
    if (gives("grid.outer_radius") && has_waves_ &&
        radial_extent(settings_.grid).outer <
            0.999 * RadialDemands(settings_, accuracy_).outer_radius()) {
      return fmt::format(
          "the boundary at grid.outer_radius = {:g} may reflect more than grid.accuracy = {:g}; "
          "leave that key out to have it chosen",
          radial_extent(settings_.grid).outer, accuracy_);
    }
    return {};
  }

  void choose_degrees() {
    GridSettings& grid = settings_.grid;
    if (gives("grid.degree")) return;
    const auto degree = [&](double inner, double outer) {
      const int least = degree_for(settings_, inner, outer, accuracy_);
      if (least > sphere::Harmonics::highest_degree)
        refuse_as_too_large(message("harmonics above the degree ", least - 1));
      return least;
    };
    grid.degree = degree(grid.inner_radius,
                         grid.shells.empty() ? 2 * grid.inner_radius : grid.shells[0].outer_radius);
    for (std::size_t i = 0; i < grid.shells.size(); ++i) {
      if (gives(shell_section(i) + ".degree")) continue;
      grid.shells[i].degree = degree(i == 0 ? grid.inner_radius : grid.shells[i - 1].outer_radius,
                                     grid.shells[i].outer_radius);
    }
  }

  [[noreturn]] void refuse_round_off(double error) const {
    if (const auto cause = most_unusual_key(parameters_); cause && error > 0.01) {
      parameters_.refuse(cause->key, message("round-off would hide the wave; ", cause->remedy));
    }
    const double factor = std::ceil(rounded(1.2 * error / (round_off_share * accuracy_), 2));
    // A stronger pulse helps only while it stays weak.
    const bool may_grow = factor * metric_amplitude(settings_) < 0.003;
    parameters_.refuse(
        "grid.accuracy",
        fmt::format(
            "round-off alone makes an error of {:.1e} of the wave's peak; ask for {:.0e} or more{}",
            error, 1.5 * error / round_off_share,
            may_grow ? fmt::format(", or multiply the weakest pulse's amplitude by {:g}", factor)
                     : ""));
  }

  double predicted_angular_error() const {
    return has_waves_ ? angular_error(as_observed(settings_)) : angular_constraint(settings_);
  }

  void choose_angular_points() {
    GridSettings& grid = settings_.grid;
    int degree = settings_.extraction.l_max;
    if (settings_.output.worldtube) degree = std::max(degree, settings_.output.worldtube_l_max);
    grid.angular_points = std::max(5, least_points(grid.angular_operator));
    while (!settings_.extraction.radii.empty() && safe_degree(grid) < degree) ++grid.angular_points;
    while (predicted_angular_error() > angular_share * accuracy_) {
      if (++grid.angular_points <= most_angular_points) continue;
      parameters_.refuse("grid.accuracy",
                         fmt::format("{} points along each edge of a block would not reach this; "
                                     "ask for less, or give a grid by hand",
                                     most_angular_points));
    }
  }

  /// Chooses the radial grid, the step and the trimming for a tolerance.
  void lay_out(double tolerance) {
    GridSettings& grid = settings_.grid;
    EvolutionSettings& evolution = settings_.evolution;
    const RadialDemands demands(settings_, tolerance);
    if (!gives("evolution.courant")) evolution.courant = EvolutionSettings{}.courant;
    const bool is_fixed = gives("grid.outer_radius");
    const double outer = is_fixed ? grid.outer_radius : demands.outer_radius();
    double widest = 0;
    if (grid.operator_name == lobatto) {
      choose_shells(demands, outer, is_fixed);
      for (const RadialShell& shell : shells_of(grid)) {
        widest = std::max(widest, shell.outer_radius - shell.inner_radius);
      }
    } else {
      const sbp::Operator op = sbp::by_name(grid.operator_name);
      grid.outer_radius = is_fixed ? outer : rounded(1.01 * outer);
      const double spacing = demands.spacing(op.boundary_order);
      const double points =
          std::clamp((outer - grid.inner_radius) / spacing, 1.0 * op.min_points(), 1e7);
      grid.radial_points = static_cast<int>(points);
      widest = 20 * spacing;
    }
    if (!gives("evolution.courant") && !evolution.time_step) {
      const double fraction =
          demands.longest_step(evolution.integrator) / estimate(settings_).stability_limit;
      evolution.courant = std::clamp(rounded(1.05 * fraction, 2), 1e-4, evolution.courant);
    }
    if (!gives("evolution.trimming_margin")) {
      evolution.trimming_margin = rounded(demands.trimming_margin(widest), 2);
    }
    if (!gives("evolution.causal_trimming")) {
      evolution.causal_trimming = true;
      const double duration = evolution.final_time;
      evolution.causal_trimming =
          has_waves_ && work_between(settings_, 0, duration) < 0.85 * duration;
    }
  }

  /// With the integrator that takes the least work.
  void choose_shells(const RadialDemands& demands, double outer, bool is_fixed) {
    EvolutionSettings& evolution = settings_.evolution;
    std::vector<std::string> integrators{"lsrk4", "lsrk4_elements"};
    if (gives("evolution.integrator")) integrators = {evolution.integrator};
    const double angular_rate = 1 / angular_step("lsrk4");
    ShellLayout best;
    std::string chosen;
    for (const std::string& name : integrators) {
      evolution.integrator = name;
      StepDemands steps{static_cast<int>(rk::properties(rk::by_name(name)).evaluations),
                        evolution.time_step.value_or(demands.longest_step(name)),
                        evolution.courant * angular_step(name) * angular_rate, angular_rate};
      // The layout's own estimate of the step limit is corrected by the library's.
      ShellLayout layout;
      for (int tried = 0; tried < 6; ++tried) {
        layout = lay_shells(settings_, demands, steps, outer, is_fixed);
        if (layout.shells.empty()) refuse_as_too_large("many thousands of radial points");
        settings_.grid.shells = layout.shells;
        if (settings_.grid.is_harmonic()) choose_degrees();
        const double allowed = evolution.courant * estimate(settings_).stability_limit;
        if (allowed >= layout.step) break;
        steps.stability_scale *= 0.98 * allowed / layout.step;
      }
      if (layout.work >= best.work) continue;
      best = std::move(layout);
      chosen = name;
    }
    settings_.grid.shells = best.shells;
    if (settings_.grid.is_harmonic()) choose_degrees();
    evolution.integrator = chosen;
  }

  /// The step limit that the innermost sphere sets, from a thick shell with few points.
  double angular_step(const std::string& integrator) const {
    Settings thick = settings_;
    thick.grid.shells = {{10 * thick.grid.inner_radius, 8}};
    thick.evolution.integrator = integrator;
    thick.evolution.gamma0 = thick.evolution.gamma2 = 0;
    return estimate(thick).stability_limit;
  }

  void check_trial_cost() const {
    const Settings tried = as_observed(settings_);
    const double step = std::min(estimate(tried).max_step, tried.extraction.interval);
    const double work = 5 * double(layer_count(tried.grid)) * tried.evolution.final_time / step;
    if (work <= most_trial_work) return;
    refuse_as_too_large(
        fmt::format("{} and steps of {:.2g}", describe_size(tried.grid).text, step));
  }

  [[noreturn]] void refuse_as_too_large(const std::string& size) const {
    const UnusualKey cause =
        most_unusual_key(parameters_)
            .value_or(UnusualKey{gives("grid.accuracy") ? "grid.accuracy" : "evolution.final_time",
                                 "ask for less, shorten the run, widen the pulses"});
    parameters_.refuse(cause.key,
                       message("this takes ", size, ", which is too much to plan; ", cause.remedy,
                               ", or give a grid in place of grid.accuracy"));
  }

  const RadialTrial& trial() {
    check_trial_cost();
    if (const Settings tried = as_observed(settings_);
        !trial_ || tried.evolution.final_time > trial_time_) {
      trial_.emplace(tried);
      trial_time_ = tried.evolution.final_time;
    }
    return *trial_;
  }

  double radial_error() {
    return trial().error(as_observed(settings_), estimate(settings_).max_step);
  }

  /// Changes the tolerance until the trial's error is a little below the accuracy, and returns that
  /// error. Of the grids that are accurate enough, it keeps the one of the largest tolerance.
  double search() {
    double tolerance = aimed_radial_share * accuracy_;
    double passing = 0, failing = HUGE_VAL;  // tolerances
    std::optional<std::pair<Settings, double>> best;
    for (int tried = 1;; ++tried) {
      const double error = radial_error();
      const bool passes = error <= most_radial_share * accuracy_;
      (passes ? passing : failing) = tolerance;
      if (passes || !best || error < best->second) best = {settings_, error};
      const bool is_close = passes && error >= least_radial_share * accuracy_;
      if (is_close || tried == most_trials || failing < 1.3 * passing || passing > 0.05) break;

      tolerance *= std::clamp(aimed_radial_share * accuracy_ / error, 0.03, 30.0);
      if (!(passing < tolerance && tolerance < failing)) tolerance = std::sqrt(passing * failing);
      lay_out(std::min(tolerance, 0.1));
    }
    settings_ = best->first;
    return best->second;
  }

  /// The key that most likely keeps the radial error up.
  std::string radial_culprit() const {
    for (const char* key : {"grid.outer_radius", "evolution.time_step", "evolution.courant",
                            "evolution.trimming_margin", "evolution.integrator", "grid.operator"}) {
      if (!by_hand_ && gives(key)) return key;
    }
    return "grid.accuracy";
  }

  std::string fall_short(const std::string& key, const std::string& cause, double error) const {
    const std::string shortfall = fmt::format(
        "{} will make an error of about {:.1e}, so grid.accuracy = {:g} is out of reach", cause,
        error, accuracy_);
    if (by_hand_) return shortfall + "; refine the grid, or leave its keys out to have them chosen";
    parameters_.refuse(
        key, shortfall + (key == "grid.accuracy"
                              ? "; ask for less"
                              : "; leave this key out to have it chosen, or ask for less"));
  }

  Parameters& parameters_;
  Settings& settings_;
  double accuracy_;
  bool by_hand_, has_waves_;
  std::optional<RadialTrial> trial_;
  double trial_time_ = 0;
};

}  // namespace

std::optional<std::string> plan_resolution(Parameters& parameters) {
  return Planner(parameters).plan();
}

std::vector<std::string> plan_for_accuracy(Parameters& parameters) {
  const GridSettings& grid = parameters.settings.grid;
  std::vector<std::string> warnings;
  if (!grid.accuracy) return warnings;
  check_excision(parameters);
  if (grid.is_open() && grid.is_harmonic()) {
    // What cannot be planned is refused before any trial.
    Parameters tried = parameters;
    plan_resolution(tried);
    auto warning = choose_excision(parameters);
    if (!warning) warning = choose_velocity(parameters);
    if (warning) warnings.push_back(*warning);
  }
  if (const auto warning = plan_resolution(parameters)) warnings.push_back(*warning);
  return warnings;
}

}  // namespace hexaspire::driver
