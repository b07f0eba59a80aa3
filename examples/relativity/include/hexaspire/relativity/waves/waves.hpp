#pragma once

#include <algorithm>
#include <cmath>
#include <string_view>
#include <vector>

#include "hexaspire/relativity/waves/sphere_background.hpp"
#include "hexaspire/sphere/modes.hpp"

namespace hexaspire::relativity {

/// What the extractor finds on one sphere at one time.
struct Waves {
  SphereBackground background;
  sphere::Modes odd;  ///< the Regge–Wheeler function Φ⁻ on the numerical background, for ℓ ≥ 2
  sphere::Modes even;  ///< the Zerilli function Φ⁺, likewise
  sphere::Modes h_r;   ///< the S_A amplitude of g_rA
  sphere::Modes pi_1;  ///< the S_A amplitude of −K_rA
};

/// Modes under the name that they have in output files. Those with ℓ < 2 are zero.
struct Variable {
  std::string_view name;
  sphere::Modes modes;
};

/// All that is recorded of one sphere at one time.
struct Observation {
  SphereBackground background;
  std::vector<Variable> variables;
};

/// The backgrounds that Pazos et al. (2006) compare with the numerical one.
enum class AssumedBackground {
  kerr_schild,    ///< their generalized approach II
  schwarzschild,  ///< static coordinates; they end at r = 2M, and within it Φ⁻ is given as 0
  minkowski
};

namespace detail {

/// What Φ⁻ needs of ds² = −α²dt² + γ²(dr + β dt)² + f² dΩ².
struct OddBackground {
  double f;
  double alpha;
  double volume = 1;     ///< αγ
  double expansion = 0;  ///< ∂₀f/f, with ∂₀ = ∂_t − β ∂_r

  OddBackground(double radius, double lapse) : f(radius), alpha(lapse) {}
  explicit OddBackground(const SphereBackground& b)
      : f(b.areal_radius),
        alpha(b.volume() / std::sqrt(b.g(1, 1))),
        volume(b.volume()),
        expansion((b.d_areal_radius[0] - b.g(0, 1) / b.g(1, 1) * b.d_areal_radius[1]) / f) {}
};

/// Φ⁻ = 2f/(λαγ) (α π₁ − h_r ∂₀f/f)
inline sphere::Modes regge_wheeler(const Waves& waves, const OddBackground& b) {
  sphere::Modes phi(waves.pi_1.l_max());
  for (int l = 2; l <= phi.l_max(); ++l) {
    const double scale = 2 * b.f / ((l - 1.0) * (l + 2.0) * b.volume);
    for (int m = -l; m <= l; ++m) {
      phi(l, m) = scale * (b.alpha * waves.pi_1(l, m) - b.expansion * waves.h_r(l, m));
    }
  }
  return phi;
}

}  // namespace detail

/// Φ⁻ as found by a code that takes its coordinates to be those of a known background.
inline sphere::Modes odd_assuming(AssumedBackground assumed, const Waves& waves, double mass,
                                  double radius) {
  if (assumed == AssumedBackground::kerr_schild) {
    return detail::regge_wheeler(waves,
                                 detail::OddBackground(kerr_schild_background(mass, radius)));
  }
  const double lapse_squared = assumed == AssumedBackground::minkowski ? 1 : 1 - 2 * mass / radius;
  return detail::regge_wheeler(waves, {radius, std::sqrt(std::max(lapse_squared, 0.0))});
}

}  // namespace hexaspire::relativity
