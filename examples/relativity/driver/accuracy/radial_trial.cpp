#include "accuracy/radial_trial.hpp"

#include <algorithm>

#include "hexaspire/evolve/discretize.hpp"
#include "hexaspire/evolve/evolve.hpp"
#include "hexaspire/evolve/surface.hpp"
#include "hexaspire/mesh/cubed_sphere.hpp"
#include "hexaspire/relativity/waves/reference_solution.hpp"
#include "hexaspire/relativity/waves/single_mode/boundary.hpp"
#include "hexaspire/relativity/waves/single_mode/master_function.hpp"
#include "model/trimming.hpp"

namespace hexaspire::driver {
namespace {

using relativity::Perturbation;
using relativity::SingleMode;

/// Each costs a radial line, and the narrowest pulses of the highest degree have the largest error.
constexpr std::size_t most_modes = 12;

double finest_scale(const ExcitedMode& mode, double mass) {
  double scale = HUGE_VAL;
  for (const Perturbation& pulse : mode.pulses) scale = std::min(scale, pulse.resolved_width());
  return 1 / std::hypot(1 / scale, 0.05 * mode.l / mass);
}

Problem<SingleMode, 1> radial_problem(const SingleMode& system, const Settings& settings) {
  const EvolutionSettings& evolution = settings.evolution;
  Boundaries<SingleMode, 1> boundaries{{"inner", boundary::Outflow{}}};
  if (evolution.outer_boundary == OuterBoundary::absorbing) {
    boundaries.emplace_back("outer", relativity::SingleModeAbsorbing(system));
  } else {
    boundaries.emplace_back(
        "outer", boundary::Frozen{[system](const Vec<double, 1>& r) { return system.initial(r); }});
  }
  return discretize(system, make_radial_mesh(settings.grid), penalty::Blended{evolution.upwinding},
                    boundaries, {.dissipation = evolution.dissipation});
}

}  // namespace

RadialTrial::RadialTrial(const Settings& settings) : modes_(recorded_modes(settings)) {
  const double mass = settings.black_hole.mass;
  std::stable_sort(modes_.begin(), modes_.end(), [mass](const auto& a, const auto& b) {
    return finest_scale(a, mass) < finest_scale(b, mass);
  });
  if (modes_.size() > most_modes) modes_.erase(modes_.begin() + most_modes, modes_.end());

  const ExtractionSettings& extraction = settings.extraction;
  const auto rows = static_cast<std::size_t>(
      multiples_reached(settings.evolution.final_time, extraction.interval));
  for (const ExcitedMode& mode : modes_) {
    std::vector<double>& exact = exact_.emplace_back();
    std::vector<double>& peaks = peaks_.emplace_back(extraction.radii.size(), 1e-3 * mode.size());
    relativity::ReferenceSolution solution(mass, mode.pulses, extraction.radii);
    for (std::size_t row = 0; row <= rows; ++row) {
      solution.advance_to(static_cast<double>(row) * extraction.interval);
      for (std::size_t k = 0; k < peaks.size(); ++k) {
        const relativity::Observation seen = solution.observe(extraction.radii[k], mode.l);
        const bool is_odd = mode.parity == relativity::Parity::odd;
        exact.push_back(seen.variables[is_odd ? 0 : 1].modes(mode.l, 0).real());
        peaks[k] = std::max(peaks[k], std::abs(exact.back()));
      }
    }
  }
  // The real and the imaginary part of a mode share its peak.
  for (std::size_t a = 0; a < modes_.size(); ++a) {
    for (std::size_t b = 0; b < modes_.size(); ++b) {
      if (modes_[a].parity != modes_[b].parity || modes_[a].l != modes_[b].l ||
          modes_[a].m != -modes_[b].m)
        continue;
      for (std::size_t k = 0; k < peaks_[a].size(); ++k)
        peaks_[a][k] = std::max(peaks_[a][k], peaks_[b][k]);
    }
  }
}

double RadialTrial::error(const Settings& settings, double max_step) const {
  double largest = 0;
  try {
    for (std::size_t mode = 0; mode < modes_.size(); ++mode) {
      largest = std::max(largest, error_of(mode, settings, max_step));
    }
  } catch (const RunError&) {
    return HUGE_VAL;
  }
  return largest;
}

// The round-off in the metric's components is multiplied by about r, and by r² far away.
double RadialTrial::round_off_error(const Settings& settings) const {
  const std::vector<double>& radii = settings.extraction.radii;
  double largest = 0;
  for (std::size_t mode = 0; mode < modes_.size(); ++mode) {
    for (std::size_t k = 0; k < radii.size(); ++k) {
      const double noise = 2e-16 * radii[k] * (1 + radii[k] / (20 * settings.black_hole.mass));
      largest = std::max(largest, noise / peaks_[mode][k]);
    }
  }
  return largest;
}

double RadialTrial::error_of(std::size_t mode, const Settings& settings, double max_step) const {
  const EvolutionSettings& evolution = settings.evolution;
  const SingleMode system(
      settings.black_hole.mass, modes_[mode].pulses, evolution.gauge_source,
      {.gamma0 = evolution.gamma0, .gamma1 = evolution.gamma1, .gamma2 = evolution.gamma2});
  Problem<SingleMode, 1> problem = radial_problem(system, settings);
  State w = problem.sample([&](const Vec<double, 1>& r) { return system.initial(r); });

  const std::vector<double>& radii = settings.extraction.radii;
  std::vector<Section> observers;
  observers.reserve(radii.size());
  for (const double r : radii) observers.push_back(sphere_sections(problem.mesh(), r).front());
  double largest = 0;
  std::size_t n = 0;
  const auto compare = [&](double /*t*/) {
    const auto points = surface(problem, w, observers);
    for (std::size_t k = 0; k < radii.size(); ++k, ++n) {
      const double wave = master_function(system, modes_[mode].parity, points[k].u, radii[k]);
      largest = std::max(largest, std::abs(wave - exact_[mode].at(n)) / peaks_[mode][k]);
    }
  };
  const auto layers = layer_radii(problem.mesh());
  const Schedule schedule{.final_time = evolution.final_time,
                          .time_step = max_step,
                          .tolerances = {evolution.tolerance, evolution.tolerance}};
  evolve(problem, w, rk::by_name(evolution.integrator), schedule, trim_causally(settings, layers),
         every(settings.extraction.interval, compare));
  return largest;
}

}  // namespace hexaspire::driver
