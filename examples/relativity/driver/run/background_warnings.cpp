#include "run/background_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "hexaspire/relativity/waves/observation.hpp"
#include "hexaspire/sbp/catalogue.hpp"
#include "input/keys.hpp"
#include "model/grid.hpp"
#include "model/simulation.hpp"

namespace hexaspire::driver {
namespace {

/// The greatest mean spacing with which an element holds 1/r² to 1e-4. Its Chebyshev series falls
/// by a ratio that the distance to the singularity sets or, in ln r, as that of an exponential.
double element_spacing(const RadialShell& shell, double spacing, double singularity) {
  const double depth = shell.outer_radius - shell.inner_radius;
  const double x = 1 + 2 * (shell.inner_radius - singularity) / depth;
  const double half_span =
      std::log((shell.outer_radius - singularity) / (shell.inner_radius - singularity)) / 2;
  int degree = 0;
  for (double term = 1; term > 1e-4;) {
    ++degree;
    term *= shell.logarithmic ? half_span / degree : 1 / (x + std::sqrt(x * x - 1));
  }
  return spacing * (shell.points - 1) / degree;
}

/// The spacing over the distance to the singularity at which an unperturbed hole begins to drift
/// or blow up. The closures of most operators of high order need more points than those of D4-2.
double greatest_relative_spacing(const std::string& name) {
  const int order = sbp::by_name(name).interior_order;
  return order <= 2 || (order >= 8 && name != "D8-4-fast") ? 0.14 : 0.23;
}

/// The modes of the two master functions.
struct ParityPair {
  sphere::Modes odd, even;
};

/// The error of the angular operator has the symmetries of the cube, and acts as a steady source in
/// the modes that share them. This takes one short step of the hole alone, on a thin shell with the
/// run's spheres, and returns the change of each master function per unit time.
ParityPair error_rates(const Settings& settings, int l_max) {
  const double mass = settings.black_hole.mass, radius = 2.5 * mass, step = 1e-4 * mass;
  Settings trial = settings;
  trial.perturbations.clear();
  trial.extraction.radii = {radius};
  // Without spin, the radial error is spherical and reaches no wave.
  trial.grid.shells = {{radius, settings.black_hole.spin == 0 ? 6 : 14, lobatto, false, 1,
                        shells_of(settings.grid).front().degree}};
  trial.evolution.integrator = "rk4";
  trial.evolution.causal_trimming = false;
  trial.evolution.time_step = step;
  trial.extraction.l_max = l_max;
  Simulation simulation(trial, Communicator());
  const relativity::SphereSampler sample = simulation.spheres();
  const relativity::SphereFields nodes = sample(0);
  const relativity::Extractor extractor({nodes.directions, nodes.weights}, l_max);
  const auto extract = [&] {
    const relativity::SphereFields on = sample(0);
    return relativity::observe(extractor, radius, mass, on.u, on.d, false).variables;
  };
  const auto before = extract();
  ObserverList none;
  simulation.evolve({.final_time = step, .time_step = step}, none);
  auto rates = extract();
  for (std::size_t v = 0; v < 2; ++v) {
    for (std::size_t k = 0; k < rates[v].modes.size(); ++k) {
      rates[v].modes.data()[k] = (rates[v].modes.data()[k] - before[v].modes.data()[k]) / step;
    }
  }
  return {rates[0].modes, rates[1].modes};
}

double largest(const sphere::Modes& modes) {
  double most = 0;
  for (std::size_t k = 0; k < modes.size(); ++k) most = std::max(most, std::abs(modes.data()[k]));
  return most;
}

/// Half of the pulse goes each way, and each half is ½ ∫ ∂_t Φ dr high.
double wave_height(const relativity::Perturbation& pulse) {
  return std::sqrt(std::numbers::pi) / 2 * std::abs(pulse.amplitude) * pulse.resolved_width();
}

}  // namespace

void check_grid_at_hole(std::vector<std::string>& lines, const Settings& settings) {
  const relativity::BlackHole& hole = settings.black_hole;
  if (settings.evolution.final_time == 0) return;
  // The singular ring has the radius |a|, but most of a sphere is further from it. For
  // spheroids, it lies at r = 0.
  const double singularity =
      settings.grid.follows_horizon ? 0 : 0.5 * std::abs(hole.spin) * hole.mass;
  for (const RadialShell& shell : shells_of(settings.grid)) {
    if (shell.inner_radius > 4 * hole.mass) break;
    const double spacing = radial_resolution(settings.grid, shell.inner_radius).spacing;
    double most = shell.operator_name == lobatto ? element_spacing(shell, spacing, singularity)
                                                 : greatest_relative_spacing(shell.operator_name) *
                                                       (shell.inner_radius - singularity);
    // A subtracted background stays exactly at rest, and the grid needs only to keep it stable.
    if (settings.evolution.subtract_background) most *= 1.5;
    if (spacing <= most * (1 + 1e-9)) continue;
    lines.push_back(
        fmt::format("the grid is too coarse at the black hole: the radial spacing at r = {:g} is "
                    "{:.3g}, and {} "
                    "needs at most {:.3g} there, or the hole drifts and the run may fail at the "
                    "inner boundary; {}",
                    shell.inner_radius, spacing, shell.operator_name, most,
                    advise_radial_spacing(settings.grid, shell.inner_radius, 0.8 * most)));
  }
}

void check_background_error(std::vector<std::string>& lines, const Settings& settings) {
  // Beyond these sizes the trial would be slow.
  constexpr int highest_degree = 12;
  constexpr std::size_t most_nodes = 15000;
  const auto strongest = std::max_element(
      settings.perturbations.begin(), settings.perturbations.end(),
      [](const auto& a, const auto& b) { return wave_height(a) < wave_height(b); });
  const int l_max =
      std::min({settings.extraction.l_max, safe_degree(settings.grid), highest_degree});
  if (settings.evolution.subtract_background || settings.extraction.radii.empty() || l_max < 4 ||
      strongest == settings.perturbations.end() || strongest->amplitude == 0 ||
      sphere_point_count(settings.grid) > most_nodes) {
    return;
  }
  std::optional<ParityPair> found;
  try {
    found = error_rates(settings, l_max);
  } catch (const Error&) {
    return;  // the run itself will meet this fault, and report it for its own grid
  }
  const ParityPair& rates = *found;
  // The error grows for about 10 M. The factor is a fit, good to about 3, to runs without a pulse.
  const double duration =
      3 * std::min(settings.evolution.final_time, 10 * settings.black_hole.mass);
  const char* const advice = "set evolution.subtract_background = true, which removes that error";
  for (std::size_t i = 0; i < settings.perturbations.size(); ++i) {
    const relativity::Perturbation& pulse = settings.perturbations[i];
    if (pulse.l > l_max || pulse.amplitude == 0) continue;
    const sphere::Modes& rate = pulse.parity == relativity::Parity::odd ? rates.odd : rates.even;
    const double error = duration * std::abs(rate(pulse.l, pulse.m));
    if (error < 0.05 * wave_height(pulse)) continue;
    lines.push_back(fmt::format(
        "the truncation error of the black hole may drown {}: it puts roughly {:.0e} into the mode "
        "l = {}, m = {}, where the wave is about {:.0e}; {}",
        pulse_section(i), error, pulse.l, pulse.m, wave_height(pulse), advice));
    return;
  }
  const double elsewhere = duration * std::max(largest(rates.odd), largest(rates.even));
  if (elsewhere < 10 * wave_height(*strongest)) return;
  lines.push_back(
      fmt::format("the truncation error of the black hole will outweigh the wave in the output: it "
                  "puts roughly "
                  "{:.0e} into modes that have no pulse, and the wave is about {:.0e}; {}",
                  elsewhere, wave_height(*strongest), advice));
}

}  // namespace hexaspire::driver
