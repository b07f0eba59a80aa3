#pragma once

#include "hexaspire/relativity/einstein/fields.hpp"

namespace hexaspire::relativity {

/// The curvature of a time slice at one point.
struct SliceGeometry {
  Sym3<double> metric;          ///< γ_ij
  Sym3<double> inverse;         ///< γ^ij
  Sym3<double> extrinsic;       ///< K_ij = −½ L_n γ_ij
  Vec3<Sym3<double>> gradient;  ///< gradient[k](i, j) = D_k K_ij
  Sym3<double> electric;  ///< R_ij + K K_ij − K_ik K^k_j: in vacuum, the electric Weyl tensor
};

namespace detail {

/// The symmetric tensor with components f(i, j).
template <class F>
HEXASPIRE_INLINE Sym3<double> symmetric(const F& f) {
  return {f(0, 0), f(0, 1), f(0, 2), f(1, 1), f(1, 2), f(2, 2)};
}

/// a^ij b_ij
HEXASPIRE_INLINE double contract(const Sym3<double>& a, const Sym3<double>& b) {
  return a[0] * b[0] + a[3] * b[3] + a[5] * b[5] + 2 * (a[1] * b[1] + a[2] * b[2] + a[4] * b[4]);
}

HEXASPIRE_INLINE Vec3<double> row(const Sym3<double>& s, int i) {
  return {s(i, 0), s(i, 1), s(i, 2)};
}

/// v^a Φ_(ij)a
HEXASPIRE_INLINE Sym3<double> along(const Vec4<double>& v, const Vec3<Sym4<double>>& phi) {
  const Vec3<Vec4<double>> p{dot(phi[0], v), dot(phi[1], v), dot(phi[2], v)};
  return symmetric([&](int i, int j) { return 0.5 * (p[i][j + 1] + p[j][i + 1]); });
}

/// Christoffel symbols of the slice: `lower(i, j)[k]` = Γ_kij and `upper(i, j)[k]` = Γ^k_ij.
struct Connection {
  Sym3<Vec3<double>> lower, upper;

  Connection(const Sym3<double>& inverse, const Vec3<Sym4<double>>& phi) {
    HEXASPIRE_UNROLL
    for (int i = 0; i < 3; ++i) {
      HEXASPIRE_UNROLL
      for (int j = i; j < 3; ++j) {
        HEXASPIRE_UNROLL
        for (int k = 0; k < 3; ++k) {
          lower(i, j)[k] =
              0.5 * (phi[i](j + 1, k + 1) + phi[j](i + 1, k + 1) - phi[k](i + 1, j + 1));
        }
        upper(i, j) = dot(inverse, lower(i, j));
      }
    }
  }
};

inline Sym3<double> ricci(const Sym3<double>& inverse, const Connection& gamma,
                          const Vec3<GhFields<double>>& d) {
  const auto second = [&](int k, int l, int i, int j) {  // ∂_k ∂_l γ_ij
    return 0.5 * (d[k].phi[l](i + 1, j + 1) + d[l].phi[k](i + 1, j + 1));
  };
  const auto riemann = [&](int k, int i, int l, int j) {
    return 0.5 *
               (second(k, j, i, l) + second(i, l, k, j) - second(k, l, i, j) - second(i, j, k, l)) +
           dot(gamma.upper(i, l), gamma.lower(k, j)) - dot(gamma.upper(i, j), gamma.lower(k, l));
  };
  // R_kilj has six independent components, one for each two planes; plane p omits axis p.
  const Sym3<double> planes = symmetric(
      [&](int p, int q) { return riemann((p + 1) % 3, (p + 2) % 3, (q + 1) % 3, (q + 2) % 3); });
  return symmetric([&](int i, int j) {
    const int a = (i + 1) % 3, b = (i + 2) % 3, c = (j + 1) % 3, e = (j + 2) % 3;
    return inverse(a, c) * planes(b, e) + inverse(b, e) * planes(a, c) -
           inverse(a, e) * planes(b, c) - inverse(b, c) * planes(a, e);
  });
}

}  // namespace detail

/// K_ij = ½ Π_ij + n^a Φ_(ij)a, with the usual ADM sign.
inline Sym3<double> extrinsic_curvature(const GhFields<double>& u) {
  return 0.5 * spatial_part(u.pi) + detail::along(split(u.g).normal, u.phi);
}

/// From the evolved fields u and their gradient, d[i] = ∂_i u.
inline SliceGeometry slice_geometry(const GhFields<double>& u, const Vec3<GhFields<double>>& d) {
  using detail::row;
  const Split<double> s = split(u.g);
  const Sym4<double> upper = inverse_metric(s);
  const Sym3<double>& inverse = s.inverse_spatial;
  const detail::Connection gamma(inverse, u.phi);
  const Sym3<double> k_ij = extrinsic_curvature(u);

  Vec3<Sym3<double>> gradient;
  HEXASPIRE_UNROLL
  for (int k = 0; k < 3; ++k) {
    // ∂_k n^a = −(g^ab + ½ n^a n^b) n^c Φ_kbc
    const Vec4<double> phi_n = dot(u.phi[k], s.normal);
    const Vec4<double> d_normal = -dot(upper, phi_n) - 0.5 * dot(s.normal, phi_n) * s.normal;
    gradient[k] =
        0.5 * spatial_part(d[k].pi) + detail::along(s.normal, d[k].phi) +
        detail::along(d_normal, u.phi) - detail::symmetric([&](int i, int j) {
          return dot(gamma.upper(k, i), row(k_ij, j)) + dot(gamma.upper(k, j), row(k_ij, i));
        });
  }
  const Sym3<double> square = detail::symmetric(
      [&](int i, int j) { return dot(row(k_ij, i), dot(inverse, row(k_ij, j))); });
  return {spatial_part(u.g), inverse, k_ij, gradient,
          detail::ricci(inverse, gamma, d) + detail::contract(inverse, k_ij) * k_ij - square};
}

}  // namespace hexaspire::relativity
