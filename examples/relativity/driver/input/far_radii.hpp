#pragma once

// The spheres from which `extraction.infinity` extrapolates.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "input/parameters.hpp"
#include "model/degrees.hpp"
#include "model/grid.hpp"

namespace hexaspire::driver {

/// Puts them among the observers, if they are not there yet.
inline void add_far_radii(ExtractionSettings& extraction) {
  for (const double r : extraction.infinity_radii) {
    const auto has_its_name = [&](double other) {
      return io::radius_label(other) == io::radius_label(r);
    };
    if (std::none_of(extraction.radii.begin(), extraction.radii.end(), has_its_name))
      extraction.radii.push_back(r);
  }
}

/// Eight spheres at Chebyshev's nodes in 1/r, beyond the pulses. The series in 1/r converges as
/// ℓ(ℓ+1)/2ωr, so they lie farther out for a higher degree and for more digits.
inline void complete_for_infinity(Parameters& parameters) {
  Settings& settings = parameters.settings;
  ExtractionSettings& extraction = settings.extraction;
  if (!extraction.infinity) {
    if (!parameters.gives("extraction.infinity_radii")) return;
    parameters.refuse("extraction.infinity",
                      "extraction.infinity_radii are given; set this to true, or remove them");
  }
  if (!extraction.psi4)
    parameters.refuse("extraction.psi4", "extraction.infinity needs it; set it to true");
  if (parameters.gives("extraction.infinity_radii")) {
    if (extraction.infinity_radii.size() >= 3) return add_far_radii(extraction);
    parameters.refuse("extraction.infinity_radii",
                      "too few to extrapolate; give three or more, or leave them out");
  }
  const double mass = settings.black_hole.mass,
               digits = -std::log10(settings.grid.accuracy.value_or(1e-4));
  double nearest = mass * 6 * std::max(2.0, digits) *
                   std::sqrt(std::max(2, pulse_degree(settings)) / 2.0),
         back = 0;
  for (const relativity::Perturbation& pulse : settings.perturbations) {
    nearest =
        std::max({nearest, pulse.center + 4 * pulse.width, digits * 2 * pulse.resolved_width()});
    back = std::max(back, pulse.center + 3 * pulse.width);
  }
  // The last sphere must see the ingoing half come back, and ring for a while.
  const auto time_for = [&](double r) {
    return back + r + 4 * mass * std::log(r / mass) + 20 * mass;
  };
  double farthest = 3.5 * nearest;
  if (!settings.grid.is_open())
    farthest = std::min(farthest, 0.9 * radial_extent(settings.grid).outer);
  if (parameters.gives("grid.outer_radius"))
    farthest = std::min(farthest, 0.9 * settings.grid.outer_radius);
  if (farthest < 1.5 * nearest) {
    parameters.refuse("extraction.infinity",
                      message("the grid ends too soon for spheres from r = ", nearest,
                              " on; move its outer radius out to ", std::ceil(4 * nearest),
                              ", or give extraction.infinity_radii"));
  }
  const double wanted = farthest;
  while (farthest >= 1.5 * nearest && time_for(farthest) > settings.evolution.final_time)
    farthest *= 0.99;
  if (farthest < 1.5 * nearest) {
    parameters.refuse(
        "evolution.final_time",
        message("by then the waves have not passed the spheres that extraction.infinity "
                "needs; give ",
                std::ceil(time_for(wanted)), " or more"));
  }
  constexpr int count = 8;
  for (int k = 0; k < count; ++k) {
    const double share = (1 - std::cos(std::numbers::pi * k / (count - 1))) / 2;
    const double unit = std::pow(10.0, std::floor(std::log10(nearest)) - 2);
    const double r = 1 / std::lerp(1 / nearest, 1 / farthest, share);
    extraction.infinity_radii.push_back(std::ceil(r / unit) / (1 / unit));
  }
  add_far_radii(extraction);
}

}  // namespace hexaspire::driver
