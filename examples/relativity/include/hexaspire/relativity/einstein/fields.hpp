#pragma once

#include <cmath>
#include <numbers>
#include "hexaspire/relativity/detail/part_of.hpp"

#include "hexaspire/core/tensor.hpp"

namespace hexaspire::relativity {

/// The spacetime metric and its first derivatives, in Cartesian components; index 0 is t.
template <class T>
struct Metric {
  Sym4<T> g;
  Vec4<Sym4<T>> dg;  ///< dg[c](a, b) = ∂_c g_ab
};

/// The same metric at t = 0 in the coordinates x − v t, which move at the constant velocity v.
inline Metric<double> in_moving_coordinates(Metric<double> m, const Vec3<double>& v) {
  const Vec4<double> new_time{1, v[0], v[1], v[2]};
  const auto change = [&](Sym4<double>& s) {
    const Vec4<double> row = dot(s, new_time);
    for (int b = 0; b < 4; ++b) s(0, b) = b == 0 ? dot(row, new_time) : row[b];
  };
  m.dg[0] = dot(new_time, m.dg);
  change(m.g);
  for (Sym4<double>& slope : m.dg) change(slope);
  return m;
}

/// The fifty evolved fields of the generalized harmonic system.
template <class T>
struct GhFields {
  Sym4<T> g;          ///< g_ab
  Sym4<T> pi;         ///< Π_ab = −n^c ∂_c g_ab
  Vec3<Sym4<T>> phi;  ///< Φ_iab = ∂_i g_ab
};

/// The 3+1 split of a spacetime metric.
template <class T>
struct Split {
  T lapse;
  Vec3<T> shift;            ///< β^i
  Sym3<T> inverse_spatial;  ///< γ^ij
  Vec4<T> normal;           ///< n^a = (1, −β^i)/α
};

/// The spatial components g_ij of a spacetime tensor.
template <Real T>
HEXASPIRE_POINTWISE Sym3<T> spatial_part(const Sym4<T>& g) {
  return {g(1, 1), g(1, 2), g(1, 3), g(2, 2), g(2, 3), g(3, 3)};
}

/// The 3+1 decomposition of a spacetime metric.
template <Real T>
HEXASPIRE_POINTWISE Split<T> split(const Sym4<T>& g) {
  using std::sqrt;
  Split<T> s;
  const Sym3<T> upper = inverse(spatial_part(g));
  HEXASPIRE_UNROLL
  for (int c = 0; c < 6; ++c) s.inverse_spatial[c] = upper[c];
  const Vec3<T> lower_shift{g(0, 1), g(0, 2), g(0, 3)};
  s.shift = dot(upper, lower_shift);
  s.lapse = sqrt(dot(s.shift, lower_shift) - g(0, 0));
  s.normal[0] = T(1.0) / s.lapse;
  HEXASPIRE_UNROLL
  for (int i = 0; i < 3; ++i) s.normal[i + 1] = -s.normal[0] * s.shift[i];
  return s;
}

/// g^ab = γ^ab − n^a n^b
template <Real T>
HEXASPIRE_POINTWISE Sym4<T> inverse_metric(const Split<T>& s) {
  Sym4<T> upper;
  HEXASPIRE_UNROLL
  for (int a = 0; a < 4; ++a) {
    HEXASPIRE_UNROLL
    for (int b = a; b < 4; ++b) {
      const T normal_part = s.normal[a] * s.normal[b];
      upper(a, b) = a == 0 ? -normal_part : s.inverse_spatial(a - 1, b - 1) - normal_part;
    }
  }
  return upper;
}

/// Finds Π_ab = −n^c ∂_c g_ab and Φ_iab = ∂_i g_ab from a metric and its derivatives.
template <Real T>
GhFields<T> to_gh_fields(const Metric<T>& m) {
  return {m.g, -dot(split(m.g).normal, m.dg), {m.dg[1], m.dg[2], m.dg[3]}};
}

/// Recovers the metric's derivatives from the evolved fields; it undoes `to_gh_fields`.
template <Real T>
Metric<T> to_metric(const GhFields<T>& u) {
  const Split<T> s = split(u.g);
  return {u.g, {dot(s.shift, u.phi) - s.lapse * u.pi, u.phi[0], u.phi[1], u.phi[2]}};
}

/// Γ_a = g^bc Γ_abc. The gauge constraint is C_a = H_a + Γ_a.
template <Real T>
Vec4<T> contracted_christoffel(const Metric<T>& m) {
  const Sym4<T> upper = inverse_metric(split(m.g));
  Vec4<T> gamma;
  for (int a = 0; a < 4; ++a) {
    gamma[a] = T(0.0);
    for (int b = 0; b < 4; ++b) {
      for (int c = 0; c < 4; ++c) gamma[a] += upper(b, c) * (m.dg[b](a, c) - 0.5 * m.dg[a](b, c));
    }
  }
  return gamma;
}

namespace detail {
struct TakeGhFields {
  template <class T>
  const GhFields<T>* operator()(const GhFields<T>& u) const {
    return &u;
  }
};
}  // namespace detail

/// Fields that are `GhFields`, derive from them, or have them as a member: one named `gravity`, or
/// any of up to six.
template <class Fields>
concept HoldsGhFields = requires(const Fields& u) {
  *detail::part_of<detail::TakeGhFields>(u);
};

/// The generalized harmonic fields among those of a larger system, or among their gradients.
template <HoldsGhFields Fields>
const auto& gh_part(const Fields& u) {
  return *detail::part_of<detail::TakeGhFields>(u);
}

/// What a stress-energy tensor T_ab adds to ∂t Π_ab, which is −16π α (T_ab − ½ g_ab T).
template <Real T>
HEXASPIRE_POINTWISE Sym4<T> matter_term(const Sym4<T>& g, const Sym4<T>& stress_energy) {
  const Split<T> s = split(g);
  return -16 * double{std::numbers::pi} * s.lapse *
         (stress_energy - 0.5 * contract(inverse_metric(s), stress_energy) * g);
}

}  // namespace hexaspire::relativity
