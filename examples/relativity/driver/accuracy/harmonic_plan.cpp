#include "accuracy/harmonic_plan.hpp"

#include "accuracy/excited_modes.hpp"
#include "accuracy/planner.hpp"
#include "hexaspire/relativity/data/spacetime.hpp"
#include "model/degrees.hpp"

namespace hexaspire::driver {

int degree_for(const Settings& settings, double inner, double outer, double accuracy) {
  const bool has_waves = pulse_degree(settings) > 0;
  // A subtracted hole must still be resolved well enough to stay stable, and to have its horizon.
  const double for_hole = has_waves && settings.evolution.subtract_background
                              ? std::min(0.02, 3 * std::sqrt(accuracy))
                              : accuracy;
  int degree = 2;
  while (degree <= sphere::Harmonics::highest_degree &&
         (std::pow(spin_falloff(settings, inner, outer), degree - 1) > for_hole ||
          (has_waves && truncation_error(settings, inner, outer, degree) >
                            0.05 * (settings.extraction.psi4 ? 0.2 : 1) * accuracy))) {
    ++degree;
  }
  return degree;
}

double harmonic_tolerance(const Settings& settings) {
  // Ψ₄ takes two more derivatives, which cost more on the longer elements of a higher accuracy.
  // Extrapolation in 1/r magnifies every error. docs/accuracy.md says how the factors were found.
  const ExtractionSettings& extraction = settings.extraction;
  const double accuracy = *settings.grid.accuracy;
  const double for_weyl = 0.12 * std::min(1.0, std::pow(accuracy / 1e-5, 0.15));
  return 0.1 * accuracy * (extraction.psi4 ? for_weyl : 1) * (extraction.infinity ? 0.2 : 1);
}

// The round-off in the metric's components is multiplied by about r, and by r² far away.
double round_off_floor(const Settings& settings) {
  double peak = 0, noise = 0;
  for (const ExcitedMode& mode : recorded_modes(settings)) peak = std::max(peak, 0.4 * mode.size());
  for (const double r : settings.extraction.radii) {
    noise = std::max(noise, 2e-16 * r * (1 + r / (20 * settings.black_hole.mass)));
  }
  return peak > 0 ? noise / peak : 0;
}

Settings finer_harmonic_plan(Settings settings) {
  const GridSettings wedges = settings.grid;
  settings.grid = {.accuracy = std::max(*wedges.accuracy / 10, 5 * round_off_floor(settings)),
                   .inner_radius = wedges.inner_radius,
                   .follows_horizon = wedges.follows_horizon,
                   .angular_operator = harmonics,
                   .symmetry = relativity::symmetry_of(settings.perturbations)};
  settings.evolution.time_step.reset();
  settings.evolution.dissipation = EvolutionSettings{}.dissipation;
  settings.evolution.upwinding = 1;
  settings.evolution.outer_boundary = OuterBoundary::absorbing;
  Parameters parameters{
      settings, "the error estimate", {{"grid.inner_radius", ""}, {"extraction.radii", ""}}};
  plan_resolution(parameters);
  return parameters.settings;
}

}  // namespace hexaspire::driver
