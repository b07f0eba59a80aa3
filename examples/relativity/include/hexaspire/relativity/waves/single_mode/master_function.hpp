#pragma once

#include <cmath>
#include <numbers>

#include "hexaspire/relativity/waves/single_mode/system.hpp"

namespace hexaspire::relativity {

/// The master function of one parity, from the fields w of a single mode at the radius r. The
/// equations are the `Extractor`'s, with the harmonics' values at the pole in place of a
/// projection.
inline double master_function(const SingleMode& mode, Parity parity, const GhFields<double>& w,
                              double r) {
  using Along = Dual<double, 1>;
  const GhFields<double> hole = mode.black_hole()({0, 0, r});
  GhFields<Along> u;
  for (int f = 0; f < field_count<SingleMode>; ++f) {
    components<Along>(u)[f] = {components(hole)[f], {components(w)[f]}};
  }
  const Sym4<Along> rate = to_metric(u).dg[0];
  const Sym4<double>&g = w.g, &dr = w.phi[2];
  const auto dt = [&](int a, int b) { return rate(a, b).d[0]; };
  enum { t, x, y, z };

  // Near the pole, Y_ℓ0 = n0, 2 Re Y_ℓ1 = −n1 x/r and 2 Re Y_ℓ2 = n2 (x² − y²)/4r².
  const double big_l = mode.l() * (mode.l() + 1.0), lambda = big_l - 2;
  const double n0 = std::sqrt((2 * mode.l() + 1) / (4 * std::numbers::pi));
  const double n1 = n0 * std::sqrt(big_l), n2 = n1 * std::sqrt(lambda);
  if (parity == Parity::odd) return r * r * (dr(t, y) - g(t, y) / r - dt(z, y)) / (n1 * lambda);

  const double h = 2 * mode.black_hole().gauge_spacetime().black_hole().mass / r, f = 1 - h;
  const double shear = (g(x, x) - g(y, y)) / n2, trace = (g(x, x) + g(y, y)) / (2 * n0);
  const double trace_slope = (h * (dt(x, x) + dt(y, y)) + f * (dr(x, x) + dr(y, y))) / (2 * n0);
  const double plane = (h * h * g(t, t) + 2 * h * f * g(t, z) + f * f * g(z, z)) / n0;
  const double mixed = -(h * g(t, x) + f * g(z, x)) / n1;
  return r * shear / 2 +
         r / big_l * (trace + 2 / (lambda + 3 * h) * (plane - r * trace_slope - big_l * mixed));
}

}  // namespace hexaspire::relativity
