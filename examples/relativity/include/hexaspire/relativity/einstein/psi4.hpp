#pragma once

#include <cmath>

#include "hexaspire/relativity/einstein/geometry.hpp"
#include "hexaspire/sphere/frame.hpp"
#include "hexaspire/sphere/modes.hpp"

namespace hexaspire::relativity {

/// The Weyl scalar Ψ₄ of a vacuum spacetime, from the evolved fields u and their gradient d.
/// It has the Einstein Toolkit's sign and scale: far away, Ψ₄ = ∂_t² (h₊ − i h×).
///
/// The tetrad is made of the slice's normal and the polar frame, orthonormalised in the order
/// r, θ, φ. With s the first of these and m̄ = (e_θ − i e_φ)/√2,
/// Ψ₄ = −(E_ij − s^k D_k K_ij + s^k D_i K_jk) m̄^i m̄^j.
inline sphere::Complex psi4(const sphere::Frame& frame, const GhFields<double>& u,
                            const Vec3<GhFields<double>>& d) {
  const SliceGeometry slice = slice_geometry(u, d);
  Vec3<Vec3<double>> e{frame.radial, frame.theta, frame.phi};
  for (int a = 0; a < 3; ++a) {
    for (int b = 0; b < a; ++b) e[a] -= dot(e[a], dot(slice.metric, e[b])) * e[b];
    e[a] = e[a] / std::sqrt(dot(e[a], dot(slice.metric, e[a])));
  }
  const Sym3<double> radial_part = dot(e[0], slice.gradient) - slice.electric;
  const auto component = [&](int a, int b) {
    return dot(dot(radial_part, e[a]) - dot(dot(e[a], slice.gradient), e[0]), e[b]);
  };
  return {0.5 * (component(1, 1) - component(2, 2)), -0.5 * (component(1, 2) + component(2, 1))};
}

/// Ψ₄ at the point x, in the polar frame about the origin.
inline sphere::Complex psi4(const Vec3<double>& x, const GhFields<double>& u,
                            const Vec3<GhFields<double>>& d) {
  return psi4(sphere::frame(sphere::angles(x)), u, d);
}

}  // namespace hexaspire::relativity
