#include "accuracy/shell_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>

#include "accuracy/excited_modes.hpp"
#include "hexaspire/time/catalogue.hpp"
#include "hexaspire/time/step_count.hpp"
#include "input/keys.hpp"
#include "model/degrees.hpp"
#include "model/excision.hpp"
#include "model/trimming.hpp"

namespace hexaspire::driver {
namespace {

using relativity::Perturbation;
using std::numbers::e;

constexpr int fewest_points = 6, most_points = 28;

/// The speed of outgoing light in Kerr-Schild coordinates, from the light ring outward.
double outward_speed(double r, double mass) {
  const double x = std::max(r / mass, 3.0);
  return (x - 2) / (x + 2);
}

/// The Legendre coefficient n of exp(−r²/σ²) on a shell of width W is near (W/4σ)^n (2e/n)^(n/2).
double widest_for_gaussian(double sigma, int n, double tolerance) {
  return 4 * sigma * std::sqrt(n / (2 * e)) * std::pow(tolerance, 1.0 / n);
}

/// That of exp(ikr) is near (e k W/4n)^n.
double widest_for_wavenumber(double k, int n, double tolerance) {
  return 4 * n / (e * k) * std::pow(tolerance, 1.0 / n);
}

/// That of a power of 1/r on [a, b] falls as ρ^−n, with ρ = (√b + √a)/(√b − √a).
double widest_for_pole(double a, int n, double tolerance) {
  const double rho = std::pow(tolerance, -1.0 / n);
  return a * (std::pow((rho + 1) / (rho - 1), 2) - 1);
}

/// In half points. Wide elements cost more per point.
std::size_t cost_of(int points) { return 2 * points + points * points / 50; }
constexpr std::size_t highest_cost = 20 * max_repeats;

/// Lays shells that are accurate enough and allow one length of step.
class ShellMason {
 public:
  ShellMason(const Settings& settings, const RadialDemands& demands, const StepDemands& steps,
             double step)
      : settings_(settings), demands_(demands), steps_(steps), step_(step) {}

  /// The cheapest shells that reach a radius, and their cost. There are none if the step is too
  /// long for the first, or if they cost more than `highest_cost`.
  std::pair<std::vector<ShellSettings>, std::size_t> reach(double outer) const {
    // For each cost, the last shell of the grid that gets farthest.
    std::vector<ShellSettings> farthest(highest_cost + cost_of(most_points) + 1);
    farthest[0].outer_radius = settings_.grid.inner_radius;
    std::size_t cost = 0;
    for (; farthest[cost].outer_radius < outer; ++cost) {
      if (cost == highest_cost) return {};
      const double inner = farthest[cost].outer_radius;
      for (int n = fewest_points; inner > 0 && n <= most_points; ++n) {
        const double widest = demands_.widest_shell(inner, n);
        ShellSettings& rival = farthest[cost + cost_of(n)];
        if (widest == 0 || inner + widest <= rival.outer_radius) continue;
        if (widest >= thinnest_shell(inner, inner + widest, n)) rival = {inner + widest, n};
      }
    }
    std::vector<ShellSettings> shells;
    for (std::size_t left = cost; left > 0; left -= cost_of(shells.front().points)) {
      shells.insert(shells.begin(), farthest[left]);
    }
    const double inner = farthest[cost - cost_of(shells.back().points)].outer_radius;
    shells.back().outer_radius =
        std::max(outer, inner + thinnest_shell(inner, outer, shells.back().points));
    return {shells, cost};
  }

 private:
  /// The rates of the radial and the angular penalties add up on an interface. The inner boundary
  /// has no penalty, and there half of the smaller rate counts. All this is fitted to the library's
  /// step limit.
  double thinnest_shell(double inner, double outer, int n) const {
    const double first = settings_.grid.inner_radius, mass = settings_.black_hole.mass;
    const auto angular = [&](double r) {
      return steps_.angular_rate * first / r *
             std::sqrt((1 + 2 * mass / first) / (1 + 2 * mass / r));
    };
    const double total = steps_.stability_scale / step_;
    double radial = total - 1.1 * angular(inner == first ? outer : inner);
    if (inner == first) {
      radial = std::min({radial, total - angular(first) / 2, 2 * (total - angular(first))});
    }
    return radial > 0 ? (0.085 + 0.5 / n) * n * (n - 1) / radial : HUGE_VAL;
  }

  const Settings& settings_;
  const RadialDemands& demands_;
  const StepDemands& steps_;
  double step_;
};

/// Gives the radii few digits, after scaling the shells to end at `outer`.
void fit_radii(std::vector<ShellSettings>& shells, double inner, double outer) {
  const double scale = (outer - inner) / (shells.back().outer_radius - inner);
  double before = inner;
  for (ShellSettings& shell : shells) {
    const double exact = inner + scale * (shell.outer_radius - inner);
    const double unit = std::pow(10.0, std::floor(std::log10((exact - before) / 20)));
    shell.outer_radius = rounded(std::ceil(exact / unit) * unit, 12);
    before = exact;
  }
}

}  // namespace

double rounded(double value, int digits) {
  return std::stod(fmt::format("{:.{}g}", value, digits));
}

RadialDemands::RadialDemands(const Settings& settings, double tolerance)
    : settings_(settings),
      mass_(settings.black_hole.mass),
      tolerance_(tolerance),
      strength_(metric_amplitude(settings)),
      zone_edge_(6 * mass_) {
  for (const Perturbation& pulse : settings.perturbations) {
    if (pulse.amplitude == 0) continue;
    pulses_.push_back(pulse);
    zone_edge_ = std::max(zone_edge_, pulse.center + 3 * pulse.width);
  }
  for (const double r : settings.extraction.radii) zone_edge_ = std::max(zone_edge_, r);
}

double RadialDemands::widest_for_waves(double r, int points, double relaxation) const {
  const double tolerance = std::min(0.1, relaxation * tolerance_);
  double widest = HUGE_VAL;
  for (const Perturbation& pulse : pulses_) {
    // The outgoing half stretches as it speeds up.
    const double start = pulse.center + 1.5 * pulse.width;
    const double stretch = std::max(1.0, outward_speed(r, mass_) / outward_speed(start, mass_));
    const double sigma = pulse.resolved_width() * stretch;
    // Where the pulse starts, the metric has a gauge part that is r/σ times larger than the wave.
    const double gauge = pulse.center / pulse.resolved_width();
    const bool is_near = r < start + 0.5 * pulse.width && r > pulse.center - 7 * pulse.width;
    const double own = tolerance / (1 + (is_near ? 1 : 0.2) * gauge);
    // The ringing has about the frequency ℓ/(3√3 M), but less than the height of the pulse.
    const double ringing = 0.14 * (pulse.l + 1) / mass_ / outward_speed(r + mass_, mass_);
    widest = std::min({widest, widest_for_gaussian(sigma, points, own),
                       widest_for_wavenumber(ringing, points, tolerance)});
    // The square of the pulse is narrower. No trial sees it, so it is held to the accuracy itself.
    const double strength = strength_ * std::min(1.0, pulse.center / r);
    const double squared = relaxation * settings_.grid.accuracy.value_or(1) / strength;
    if (squared < 0.1) {
      widest = std::min(widest, widest_for_gaussian(sigma / std::sqrt(2), points, squared));
    }
  }
  return widest;
}

double RadialDemands::widest_shell(double inner, int points) const {
  double for_hole = widest_for_pole(inner, points, std::min(tolerance_, 1e-3) / 30);
  // A stiff gauge makes a thin layer at the excision surface, as a pole just inside it would.
  const double first = settings_.grid.inner_radius;
  if (const EvolutionSettings& evolution = settings_.evolution;
      evolution.damped_harmonic && !pulses_.empty()) {
    const double depth = first / (1 + 1.1 * evolution.gauge_strength * mass_);
    for_hole = std::min(for_hole,
                        widest_for_pole(inner - first + depth, points, std::min(tolerance_, 1e-4)));
  }
  // A strong pulse steepens as it falls in.
  if (const double strength = strength_beyond(settings_, first); strength > 0.01) {
    const double depth = first / (1 + 10 * strength);
    for_hole = std::min(for_hole,
                        widest_for_pole(inner - first + depth, points, std::min(tolerance_, 1e-3)));
  }
  // The layers of the first shell are no spheres if they follow the horizon.
  if (has_spheroids(settings_) && inner == settings_.grid.inner_radius) {
    // No trial sees the spin, so it is held to the accuracy itself. Its error falls as if the
    // singularity lay at r = 0.85 a, and shifts the frequency of the ringing.
    if (!pulses_.empty()) {
      const double distance = inner - 0.85 * std::abs(settings_.black_hole.spin) * mass_;
      const double allowed =
          settings_.grid.accuracy.value_or(1) / (settings_.extraction.psi4 ? 300 : 50);
      for_hole = std::min(for_hole, widest_for_pole(distance, points, allowed));
    }
    for (const double r : settings_.extraction.radii) {
      if (r > 1.5 * inner) for_hole = std::min(for_hole, 0.93 * (r - inner));
    }
    // The spheroids need room to become spheres.
    if (inner + for_hole <
        1.15 * relativity::HorizonShape{inner, inner}.least_outer(settings_.black_hole))
      return 0;
  }
  // Of an error that is made beyond the observers, only a small part comes back.
  const double beyond = std::max(0.0, inner / zone_edge_ - 1);
  return std::min(for_hole, widest_for_waves(inner, points, std::min(100.0, 1 + 30 * beyond)));
}

double RadialDemands::spacing(int boundary_order) const {
  double scale = 2 * mass_;
  for (const Perturbation& pulse : pulses_) {
    scale = std::min({scale, pulse.resolved_width(), 4 * mass_ / pulse.l});
  }
  return 0.7 * scale * std::pow(tolerance_, 1.0 / (boundary_order + 1));
}

// The phase error grows with the distance that the wave travels. Its constant is that of lsrk4, and
// about an eighth of that for the method with ten stages.
double RadialDemands::longest_step(const std::string& integrator) const {
  double step = HUGE_VAL;
  for (const Perturbation& pulse : pulses_) {
    const double sigma = std::min(pulse.resolved_width(), 12 * mass_ / (pulse.l + 1));
    const double distance = std::min(settings_.evolution.final_time, zone_edge_ + pulse.center);
    step = std::min(step, sigma * std::pow(tolerance_ / (0.001 * (4 + distance / sigma)), 0.25));
  }
  return integrator == rk::LowStorage4ForElements::name ? 1.65 * step : step;
}

double RadialDemands::outer_radius() const {
  if (pulses_.empty()) return std::max(20 * mass_, 1.2 * zone_edge_);
  const double widths = std::max(3.0, std::sqrt(std::log(1 / tolerance_)));
  double front = 3 * mass_, source = 6 * mass_, observer = 0;
  for (const Perturbation& pulse : pulses_) {
    front = std::max(front, pulse.center + widths * pulse.width);
    source = std::max({source, pulse.center, 2 * pulse.width});
  }
  for (const double r : settings_.extraction.radii) observer = std::max(observer, r);
  const double least = std::max({front + mass_, observer, 12 * mass_});

  const double final_time = settings_.evolution.final_time;
  const auto out_of_reach = [&](bool from_boundary) {
    double low = least, high = least + final_time;
    for (int halving = 0; halving < 50; ++halving) {
      const double middle = (low + high) / 2;
      (echo_time(mass_, from_boundary ? middle : front, middle, observer) < final_time ? low
                                                                                       : high) =
          middle;
    }
    return high;
  };
  const bool is_solved = settings_.solves_constraints();
  if (settings_.evolution.outer_boundary != OuterBoundary::absorbing)
    return out_of_reach(is_solved);
  // The absorbing boundary reflects about (source/4r)³ of the peak.
  const double absorbing = source / 4 * std::cbrt(1 / tolerance_);
  const double for_pulses = std::min(out_of_reach(false), std::max(1.3 * least, absorbing));
  if (!is_solved) return for_pulses;
  // The tail of solved data is at the boundary from the start. It radiates as much as spin and
  // strength make it, and at most a tenth of that times (source/r)^4 comes back.
  const double tail = 0.1 * (std::abs(settings_.black_hole.spin) + strength_);
  const double for_tail =
      source * std::pow(tail / settings_.grid.accuracy.value_or(tolerance_), 0.25);
  return std::max(for_pulses, std::min(out_of_reach(true), for_tail));
}

double RadialDemands::trimming_margin(double width) const {
  return width * std::max(1.0, 0.5 * (std::log10(1 / tolerance_) - 2.5));
}

ShellLayout lay_shells(const Settings& settings, const RadialDemands& demands,
                       const StepDemands& steps, double end, bool exactly) {
  const double interval = settings.extraction.interval, inner = settings.grid.inner_radius;
  const double longest = std::min(steps.longest, steps.stability_scale / steps.angular_rate);
  // A thin last shell, the rim, keeps the absorbing boundary stable.
  const double rim = std::min(widest_outer_element(settings) / 2, (end - inner) / 2);
  const bool has_rim = std::isfinite(widest_outer_element(settings));
  const double outer = has_rim ? end - rim : end;
  ShellLayout best;
  // Steps land on the output times. Shorter ones allow elements with more points.
  auto count = static_cast<double>(rk::steps_to_cover(interval, longest));
  for (int tried = 0; tried < (best.shells.empty() ? 24 : 8);
       ++tried, count = std::ceil(1.1 * count)) {
    auto [shells, cost] = ShellMason(settings, demands, steps, interval / count).reach(outer);
    const double work = steps.stages * count * static_cast<double>(cost);
    if (!shells.empty() && work < best.work) best = {std::move(shells), interval / count, work};
  }
  if (best.shells.empty() || best.shells.size() >= max_repeats) return {};
  fit_radii(best.shells, inner, exactly ? outer : best.shells.back().outer_radius);
  if (has_rim) {
    const double start = best.shells.back().outer_radius;
    int n = fewest_points;
    while (n < most_points && demands.widest_shell(start, n) < rim) ++n;
    best.shells.push_back({rounded(start + rounded(rim, 2), 12), n});
  }
  if (exactly) best.shells.back().outer_radius = end;
  return best;
}

}  // namespace hexaspire::driver
