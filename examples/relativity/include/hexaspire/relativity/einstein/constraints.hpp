#pragma once

#include "hexaspire/relativity/einstein/geometry.hpp"

namespace hexaspire::relativity {

/// What vanishes on a solution of the vacuum Einstein equations.
struct Constraints {
  double hamiltonian;            ///< R + K² − K_ij K^ij
  Vec3<double> momentum;         ///< D^j K_ij − D_i K
  Vec4<double> gauge;            ///< C_a = H_a + Γ_a
  Vec3<Sym4<double>> reduction;  ///< C_iab = ∂_i g_ab − Φ_iab
};

/// From the evolved fields u, their gradient d[i] = ∂_i u and the gauge source H_a.
inline Constraints constraints(const GhFields<double>& u, const Vec3<GhFields<double>>& d,
                               const Vec4<double>& gauge_source) {
  const SliceGeometry slice = slice_geometry(u, d);
  Constraints result;
  result.hamiltonian = detail::contract(slice.inverse, slice.electric);
  result.gauge = gauge_source + contracted_christoffel(to_metric(u));
  for (int i = 0; i < 3; ++i) {
    result.momentum[i] = -detail::contract(slice.inverse, slice.gradient[i]);
    for (int k = 0; k < 3; ++k) {
      result.momentum[i] += dot(detail::row(slice.inverse, k), detail::row(slice.gradient[k], i));
    }
    result.reduction[i] = d[i].g - u.phi[i];
  }
  return result;
}

}  // namespace hexaspire::relativity
