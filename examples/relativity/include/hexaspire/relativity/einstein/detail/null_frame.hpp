#pragma once

#include "hexaspire/relativity/einstein/geometry.hpp"

namespace hexaspire::relativity::detail {

/// The null vectors l = n + s (outgoing) and k = n − s at a boundary with the unit normal s, and
/// the projector P = g + ½(k l + l k) on the boundary's two directions.
struct NullFrame {
  Split<double> split;
  Vec3<double> s_lower, s_upper;
  Vec4<double> l_upper, k_upper, l_lower, k_lower;
  Sym4<double> p_lower, p_upper;
  double length;  ///< of the Euclidean unit normal, in the metric

  NullFrame(const Sym4<double>& g, const Vec3<double>& normal) : split(relativity::split(g)) {
    length = std::sqrt(dot(normal, dot(split.inverse_spatial, normal)));
    s_lower = normal / length;
    s_upper = dot(split.inverse_spatial, s_lower);
    const Vec4<double> s{0, s_upper[0], s_upper[1], s_upper[2]};
    l_upper = split.normal + s;
    k_upper = split.normal - s;
    l_lower = dot(g, l_upper);
    k_lower = dot(g, k_upper);
    p_lower = g + product(k_lower, l_lower);
    p_upper = inverse_metric(split) + product(k_upper, l_upper);
  }

  /// u_(a v_b)
  static Sym4<double> product(const Vec4<double>& u, const Vec4<double>& v) {
    Sym4<double> result;
    for (int a = 0; a < 4; ++a) {
      for (int b = a; b < 4; ++b) result(a, b) = 0.5 * (u[a] * v[b] + u[b] * v[a]);
    }
    return result;
  }

  Vec4<double> transverse(const Vec4<double>& v) const { return dot(p_lower, dot(p_upper, v)); }

  /// The four components x_ab l^b of a tensor, which no constraint or curvature fixes.
  Sym4<double> gauge_part(const Sym4<double>& x) const {
    const Vec4<double> xl = dot(x, l_upper);
    return product(k_lower, 0.25 * dot(xl, l_upper) * k_lower + 0.5 * dot(xl, k_upper) * l_lower -
                                transverse(xl));
  }

  /// The transverse, trace-free part of a spatial tensor.
  Sym4<double> physical_part(const Sym3<double>& x) const {
    Mat<double, 4> mixed;  // P_a^b
    for (int a = 0; a < 4; ++a) mixed[a] = dot(p_upper, rows(p_lower)[a]);
    const auto spatial = [](const Vec4<double>& v) { return Vec3<double>{v[1], v[2], v[3]}; };
    Sym4<double> result;
    for (int a = 0; a < 4; ++a) {
      const Vec3<double> row = dot(x, spatial(mixed[a]));
      for (int b = a; b < 4; ++b) result(a, b) = dot(row, spatial(mixed[b]));
    }
    return result - 0.5 * contract(spatial_part(p_upper), x) * p_lower;
  }

  /// The tensor x with no gauge and no physical part for which k^b x_ab − ½ k_a x^b_b = y_a.
  Sym4<double> constraint_part(const Vec4<double>& y) const {
    return product(l_lower, 0.25 * dot(y, k_upper) * l_lower - transverse(y)) +
           0.5 * dot(y, l_upper) * p_lower;
  }
};

}  // namespace hexaspire::relativity::detail
