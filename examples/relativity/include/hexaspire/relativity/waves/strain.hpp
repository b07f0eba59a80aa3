#pragma once

#include <cmath>
#include <numbers>

#include "hexaspire/core/error.hpp"
#include "hexaspire/core/tensor.hpp"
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
  Vec3<double> momentum{};      ///< linear; the hole recoils by minus this
};

/// ∮ |Σ Ḣ ₋₂Y|² n dΩ/16π. The unit vector n couples each mode to those beside it in ℓ and m (Ruiz,
/// Alcubierre, Núñez and Takahashi 2008).
inline Vec3<double> momentum_flux(const sphere::Modes& rate) {
  const auto beside = [&](int l, int m) {
    return l >= 2 && l <= rate.l_max() && std::abs(m) <= l ? conj(rate(l, m)) : 0.0;
  };
  const auto link = [](double l, double product) {
    return std::sqrt((l * l - 4) * product / (4 * l * l - 1)) / l;
  };
  sphere::Complex across = 0, along = 0;
  for (int l = 2; l <= rate.l_max(); ++l) {
    for (int m = -l; m <= l; ++m) {
      const double same = 2.0 / (l * (l + 1));
      across += rate(l, m) * (same * std::sqrt((l - m) * (l + m + 1)) * beside(l, m + 1) +
                              link(l, (l - m) * (l - m - 1)) * beside(l - 1, m + 1) -
                              link(l + 1, (l + m + 2) * (l + m + 1)) * beside(l + 1, m + 1));
      along +=
          rate(l, m) * (same * m * beside(l, m) + 2 * link(l, l * l - m * m) * beside(l - 1, m));
    }
  }
  return Vec3<double>{across.real(), across.imag(), along.real()} / (16 * std::numbers::pi);
}

/// dE/dt = Σ |Ḣ|²/16π and dJ_z/dt = Σ m Im(H conj Ḣ)/16π, from the strain H and its rate Ḣ.
inline Flux flux(const sphere::Modes& h, const sphere::Modes& rate) {
  if (h.l_max() != rate.l_max()) {
    throw InputError("the strain reaches l = ", h.l_max(), " and its rate l = ", rate.l_max(),
                     "; give both to the same l_max");
  }
  constexpr double scale = 1 / (16 * std::numbers::pi);
  Flux sum{.momentum = momentum_flux(rate)};
  for (int l = 2; l <= h.l_max(); ++l) {
    for (int m = -l; m <= l; ++m) {
      sum.energy += scale * std::norm(rate(l, m));
      sum.angular_momentum += scale * m * (h(l, m) * conj(rate(l, m))).imag();
    }
  }
  return sum;
}

}  // namespace hexaspire::relativity
