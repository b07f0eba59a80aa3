#pragma once

#include <array>
#include <cmath>
#include <string_view>

#include "hexaspire/core/tensor.hpp"

namespace hexaspire::relativity {

/// The spherical part of the metric on a coordinate sphere, g_ab dx^a dx^b + f² dΩ² with a and b
/// in (t, r), and the charges inside it.
struct SphereBackground {
  double areal_radius = 0;        ///< f = √(area/4π)
  double mass = 0;                ///< ½ f (1 − ∇^a f ∇_a f)
  double lapse = 0;               ///< the mean of the lapse over the sphere
  Vec3<double> angular_momentum;  ///< J, from odd ℓ = 1
  Vec<double, 2> d_areal_radius;  ///< ∂_t f and ∂_r f
  Sym<double, 2> g;               ///< the means of g_tt, g_tr and g_rr

  /// √(−det g_ab), which is αγ.
  double volume() const { return std::sqrt(g(0, 1) * g(0, 1) - g(0, 0) * g(1, 1)); }

  /// ∇^a f
  Vec<double, 2> raised_gradient() const {
    const Sym<double, 2> adjugate{g(1, 1), -g(0, 1), g(0, 0)};
    return dot(adjugate, d_areal_radius) / (g(0, 0) * g(1, 1) - g(0, 1) * g(0, 1));
  }

  /// The members as a row of a table. The columns `spin_*` hold J/M², or 0 where M = 0.
  static constexpr std::array<std::string_view, 14> names{
      "areal_radius", "mass", "lapse",           "spin_x",          "spin_y", "spin_z", "J_x",
      "J_y",          "J_z",  "dt_areal_radius", "dr_areal_radius", "g_tt",   "g_tr",   "g_rr"};
  std::array<double, 14> values() const {
    const Vec3<double>& j = angular_momentum;
    const Vec3<double> spin = mass == 0 ? Vec3<double>{} : j / (mass * mass);
    return {areal_radius,      mass, lapse, spin[0], spin[1],
            spin[2],           j[0], j[1],  j[2],    d_areal_radius[0],
            d_areal_radius[1], g[0], g[1],  g[2]};
  }
};

/// The sphere of radius r around a hole without spin, in Kerr–Schild coordinates.
inline SphereBackground kerr_schild_background(double mass, double radius) {
  const double h = 2 * mass / radius;
  return {radius, mass, 1 / std::sqrt(1 + h), {}, {0, 1}, {h - 1, h, 1 + h}};
}

/// The background of a sphere in Schwarzschild's static coordinates.
inline SphereBackground static_background(double mass, double radius) {
  const double f = 1 - 2 * mass / radius;
  return {radius, mass, std::sqrt(f), {}, {0, 1}, {-f, 0, 1 / f}};
}

}  // namespace hexaspire::relativity
