#pragma once

namespace hexaspire::relativity {

/// Where the gauge source H_a = −Γ_a is taken from. Both choices start with C_a = 0.
enum class GaugeChoice {
  initial_data,  ///< the perturbed metric; H_a then keeps the pulse's imprint for ever
  background     ///< the black hole alone; the initial ∂_t g_ta make up the difference
};

}  // namespace hexaspire::relativity
