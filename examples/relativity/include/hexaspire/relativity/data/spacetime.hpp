#pragma once

#include <cmath>
#include <concepts>
#include <utility>
#include <vector>

#include "hexaspire/core/dual.hpp"
#include "hexaspire/relativity/data/detail/reconstruction.hpp"
#include "hexaspire/relativity/data/perturbation.hpp"
#include "hexaspire/relativity/einstein/black_hole.hpp"
#include "hexaspire/relativity/einstein/fields.hpp"
#include "hexaspire/sphere/harmonic_grid.hpp"

namespace hexaspire::relativity {

/// Initial data: a black hole plus linear perturbations. They solve the constraints up to terms in
/// amplitude² and in amplitude × spin, since each perturbation is that of the hole without its
/// spin. `solve_constraints` removes those terms.
class Spacetime {
 public:
  explicit Spacetime(const BlackHole& hole = {}, std::vector<Perturbation> perturbations = {})
      : hole_(hole), perturbations_(std::move(perturbations)) {
    validate(hole_);
    for (const Perturbation& pulse : perturbations_) validate(pulse);
  }

  const BlackHole& black_hole() const { return hole_; }
  const std::vector<Perturbation>& perturbations() const { return perturbations_; }
  Spacetime background() const { return Spacetime(hole_); }

  /// The metric and its exact derivatives at t = 0. For their gradients, pass `variables(x)`.
  template <class T>
  requires std::same_as<T, double> || std::same_as<T, Dual<double, 3>> Metric<T> metric(
      const Vec3<T>& x)
  const {
    const Vec3<Dual<T, 3>> position = variables(x);
    Sym4<Dual<T, 3>> g = hole_.metric(position);
    Sym4<Dual<T, 3>> g_rate{};

    const double r = norm(Vec3<double>{value_of(x[0]), value_of(x[1]), value_of(x[2])});
    for (const Perturbation& pulse : perturbations_) {
      if (std::abs(r - pulse.center) > pulse.reach()) continue;
      const auto add = [&](const Perturbation& part, bool imaginary) {
        const detail::Taylor shape = part.profile(detail::Taylor::variable(r));
        const detail::Taylor phi = part.is_ingoing ? part.width * shape : 0.0;
        detail::add_mode(g, g_rate, {part.parity, part.l, hole_.mass}, part.m, phi,
                         part.is_ingoing ? derivative(phi) : shape, position, imaginary);
      };
      add(pulse, false);
      if (pulse.is_complex()) add(pulse.imaginary_part(), true);
    }

    Metric<T> result;
    for (int c = 0; c < g.size(); ++c) {
      result.g[c] = g[c].value;
      result.dg[0][c] = g_rate[c].value;
      for (int i = 0; i < 3; ++i) result.dg[i + 1][c] = g[c].d[i];
    }
    return result;
  }

 private:
  BlackHole hole_;
  std::vector<Perturbation> perturbations_;
};

/// The rotations about z and the reflection that leave the hole and all pulses unchanged.
inline sphere::Symmetry symmetry_of(const std::vector<Perturbation>& pulses) {
  sphere::Symmetry symmetry = sphere::axisymmetric | sphere::equatorial;
  for (const Perturbation& pulse : pulses) {
    if (pulse.amplitude == 0) continue;
    symmetry.order = std::gcd(symmetry.order, pulse.m);
    if (((pulse.l + pulse.m) % 2 == 0) != (pulse.parity == Parity::even))
      symmetry.equatorial = false;
  }
  return symmetry;
}

}  // namespace hexaspire::relativity
