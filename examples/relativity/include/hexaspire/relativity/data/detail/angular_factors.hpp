#pragma once

#include <cmath>
#include <cstdlib>
#include <numbers>

#include "hexaspire/relativity/data/detail/taylor.hpp"

namespace hexaspire::relativity::detail {

/// The polynomial Q with Y_ℓm = Q(n_z) (n_x + i n_y)^m, for m ≥ 0.
inline Taylor polar_polynomial(int l, int m, double n_z) {
  double first = 0.5 * std::numbers::inv_sqrtpi;
  for (int k = 1; k <= m; ++k) first *= -std::sqrt(1 + 0.5 / k);
  const Taylor z = Taylor::variable(n_z);
  Taylor previous;
  Taylor current = first;
  double previous_link = 0;
  for (int k = m + 1; k <= l; ++k) {
    const double link = std::sqrt((1.0 * k * k - 1.0 * m * m) / (4.0 * k * k - 1));
    const Taylor next = (1 / link) * (z * current - previous_link * previous);
    previous = current;
    current = next;
    previous_link = link;
  }
  return current;
}

/// The angular factor of a real perturbation, Y = Y_ℓm + conj(Y_ℓm) or Y_ℓ0 alone, with its
/// derivatives by the components of n = x/r. As a polynomial in those, it is regular on the axis.
/// That of an imaginary master function has i Y_ℓm in place of Y_ℓm.
template <Real T>
class AngularFactors {
 public:
  AngularFactors(int l, int m, const Vec3<T>& n, bool imaginary = false)
      : along_z_(n[2]), polar_(polar_polynomial(l, std::abs(m), value_of(n[2]))) {
    if (m != 0) polar_ = (m < 0 && m % 2 != 0 ? -2.0 : 2.0) * polar_;
    power_[0][imaginary ? 1 : 0] = imaginary && m < 0 ? -1.0 : 1.0;
    for (int k = 1; k <= std::abs(m); ++k) {
      const Vec<T, 2> w = power_[0];
      power_[2] = static_cast<double>(k) * power_[1];
      power_[1] = static_cast<double>(k) * w;
      power_[0] = {w[0] * n[0] - w[1] * n[1], w[0] * n[1] + w[1] * n[0]};
    }
  }

  T value() const { return along_z_(polar_) * power_[0][0]; }

  Vec3<T> gradient() const {
    const Vec<T, 2> across = along_z_(polar_) * power_[1];
    return {across[0], -across[1], along_z_(derivative(polar_)) * power_[0][0]};
  }

  Sym3<T> hessian() const {
    const Vec<T, 2> across = along_z_(polar_) * power_[2];
    const Vec<T, 2> mixed = along_z_(derivative(polar_)) * power_[1];
    const T zz = along_z_(derivative(derivative(polar_))) * power_[0][0];
    return {across[0], -across[1], mixed[0], -across[0], -mixed[1], zz};
  }

 private:
  Composition<T> along_z_;
  Taylor polar_;
  Vec3<Vec<T, 2>> power_{};  // real and imaginary parts of (n_x + i n_y)^|m| and two derivatives
};

}  // namespace hexaspire::relativity::detail
