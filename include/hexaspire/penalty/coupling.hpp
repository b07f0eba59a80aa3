#pragma once

#include <concepts>

// Across an interface with outward normal n, each side's ∂_t u gains
//
//   [ (1 + δ)/2 incoming(jump, n) − (1 − δ)/2 incoming(jump, −n) ] / (h w₀),
//
// where jump is the neighbour's u less its own, h the spacing across the face and w₀ the first
// weight of the norm. The energy then changes by −δ jump·|A_n| jump, so every δ ≥ 0 is stable.

namespace hexaspire::penalty {

/// A coupling states its δ.
template <class C>
concept Coupling = requires(const C& coupling) {
  { coupling.upwinding } -> std::convertible_to<double>;
};

/// Penalises the incoming fields alone, and so damps jumps.
struct Upwind {
  static constexpr double upwinding = 1;
};

/// Conserves the energy.
struct Conservative {
  static constexpr double upwinding = 0;
};

/// Anything between: less upwinding allows a longer step where interfaces meet.
struct Blended {
  double upwinding = 0.5;
};

}  // namespace hexaspire::penalty
