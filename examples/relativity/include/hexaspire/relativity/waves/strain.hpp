#pragma once

#include <cmath>
#include <numbers>

#include "hexaspire/core/error.hpp"
#include "hexaspire/sphere/modes.hpp"

namespace hexaspire::relativity {

/// N = √((ℓ−1)ℓ(ℓ+1)(ℓ+2))
inline double strain_factor(int l) { return std::sqrt((l - 1.0) * l * (l + 1.0) * (l + 2.0)); }

/// H_ℓm = N (Φ⁺ + iΦ⁻). Far away, h₊ − i h× = Σ H_ℓm ₋₂Y_ℓm over the areal radius.
inline sphere::Modes strain(const sphere::Modes& even, const sphere::Modes& odd) {
  if (even.l_max() != odd.l_max()) {
    throw InputError("even modes reach l = ", even.l_max(), " and odd modes l = ", odd.l_max(),
                     "; give both to the same l_max");
  }
  sphere::Modes h(even.l_max());
  for (int l = 2; l <= h.l_max(); ++l) {
    for (int m = -l; m <= l; ++m) {
      h(l, m) = strain_factor(l) * (even(l, m) + sphere::Complex(0, 1) * odd(l, m));
    }
  }
  return h;
}

/// What waves carry through a distant sphere, per unit time or in all.
struct Flux {
  double energy = 0;
  double angular_momentum = 0;  ///< about the z axis
};

/// dE/dt = Σ |Ḣ|²/16π and dJ_z/dt = Σ m Im(H conj Ḣ)/16π, from the strain H and its rate Ḣ.
inline Flux flux(const sphere::Modes& h, const sphere::Modes& rate) {
  if (h.l_max() != rate.l_max()) {
    throw InputError("the strain reaches l = ", h.l_max(), " and its rate l = ", rate.l_max(),
                     "; give both to the same l_max");
  }
  constexpr double scale = 1 / (16 * std::numbers::pi);
  Flux sum;
  for (int l = 2; l <= h.l_max(); ++l) {
    for (int m = -l; m <= l; ++m) {
      sum.energy += scale * std::norm(rate(l, m));
      sum.angular_momentum += scale * m * (h(l, m) * conj(rate(l, m))).imag();
    }
  }
  return sum;
}

}  // namespace hexaspire::relativity
