#pragma once

#include <algorithm>
#include <cmath>

#include "hexaspire/core/error.hpp"
#include "hexaspire/core/tensor.hpp"

namespace hexaspire::relativity {

/// A Kerr black hole at rest in Cartesian Kerr–Schild coordinates. Mass 0 is flat space.
struct BlackHole {
  double mass = 1;
  double spin = 0;  ///< J/M², along z

  /// The horizons r±. Each is a spheroid of polar radius r± and equatorial radius √(r±² + a²).
  double outer_horizon() const { return mass * (1 + std::sqrt(1 - spin * spin)); }
  double inner_horizon() const { return mass * (1 - std::sqrt(1 - spin * spin)); }

  /// The usual radius of a horizon-shaped excision surface. It lies between the horizons.
  double excision_radius() const { return std::max(0.9 * outer_horizon(), mass); }

  /// g_ab = η_ab + 2M r³/(r⁴ + a²z²) l_a l_b, where r is the spheroidal radius and a = J/M.
  template <Real T>
  Sym4<T> metric(const Vec3<T>& x) const {
    using std::sqrt;
    const double a = spin * mass;
    const T half = 0.5 * (dot(x, x) - a * a);
    const T root = a == 0 ? half : sqrt(half * half + (a * a) * (x[2] * x[2]));
    const T r = sqrt(half + root);
    const T scale = 1.0 / (half + root + a * a);
    const Vec3<T> l{scale * (r * x[0] + a * x[1]), scale * (r * x[1] - a * x[0]), x[2] / r};
    const T strength = mass * r / root;

    Sym4<T> g;
    g(0, 0) = strength - 1.0;
    for (int i = 0; i < 3; ++i) {
      g(0, i + 1) = strength * l[i];
      for (int j = i; j < 3; ++j) g(i + 1, j + 1) = g(0, i + 1) * l[j];
      g(i + 1, i + 1) += 1.0;
    }
    return g;
  }
};

/// Throws InputError unless this is a black hole or flat space.
inline void validate(const BlackHole& hole) {
  if (!(hole.mass >= 0) || !std::isfinite(hole.mass)) {
    throw InputError("the black hole's mass is ", hole.mass,
                     "; give a positive number, or 0 for flat space");
  }
  if (!(std::abs(hole.spin) < 1)) {
    throw InputError("the black hole's spin is ", hole.spin,
                     "; it is J/M^2, so give a value strictly between -1 and 1");
  }
}

}  // namespace hexaspire::relativity
