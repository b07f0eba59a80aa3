#pragma once

#include <algorithm>

#include "accuracy/excited_modes.hpp"
#include "model/grid.hpp"

namespace hexaspire::driver {

/// Pulses that no observer records are planned for as if one did.
inline Settings as_observed(Settings settings) {
  ExtractionSettings& extraction = settings.extraction;
  if (recorded_modes(settings).empty()) {
    for (const relativity::Perturbation& pulse : settings.perturbations) {
      extraction.l_max = std::max(extraction.l_max, pulse.l);
    }
  }
  if (extraction.radii.empty()) {
    extraction.radii = {6 * settings.black_hole.mass};
    if (!settings.grid.is_open()) {
      extraction.radii[0] = std::min(extraction.radii[0], radial_extent(settings.grid).outer);
    }
    settings.evolution.causal_trimming = false;
  }
  // By then the waves have passed the observers, and so has their first echo.
  if (!settings.grid.is_open()) {
    const double passed = 4 * radial_extent(settings.grid).outer + 50 * settings.black_hole.mass;
    if (settings.evolution.final_time > passed) {
      settings.evolution.final_time = passed;
      settings.evolution.causal_trimming = false;
    }
  }
  return settings;
}

}  // namespace hexaspire::driver
