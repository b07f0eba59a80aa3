#pragma once

// Sphere data from a code that keeps the metric in 3+1 form.

#include <optional>
#include <span>
#include <vector>

#include "hexaspire/core/dual.hpp"
#include "hexaspire/relativity/einstein/psi4.hpp"
#include "hexaspire/relativity/waves/extractor.hpp"

namespace hexaspire::relativity {

/// Cartesian components at one point, or their derivatives.
struct AdmFields {
  double lapse = 0;
  Vec3<double> shift{};   ///< β^i
  Sym3<double> metric{};  ///< γ_ij: xx, xy, xz, yy, yz, zz
};

/// From the fields, their rates ∂_t and their slopes (x^i/r) ∂_i. The master functions do not
/// depend on the rates of the lapse and the shift, which may be left at zero.
inline MetricOnSphere metric_on_sphere(const AdmFields& value, const AdmFields& dt,
                                       const AdmFields& dr) {
  using Jet = Dual<double, 2>;
  const Jet lapse(value.lapse, {dt.lapse, dr.lapse});
  Vec3<Jet> shift;
  for (int i = 0; i < 3; ++i) shift[i] = Jet(value.shift[i], {dt.shift[i], dr.shift[i]});
  Sym3<Jet> spatial;
  for (int c = 0; c < 6; ++c) spatial[c] = Jet(value.metric[c], {dt.metric[c], dr.metric[c]});

  // g_tt = β^i β_i − α², g_ti = β_i
  const Vec3<Jet> lower = dot(spatial, shift);
  const Jet g_tt = dot(shift, lower) - lapse * lapse;
  MetricOnSphere result{};
  for (int c = 0; c < 10; ++c) {
    const Jet& g = c == 0 ? g_tt : c < 4 ? lower[c - 1] : spatial[c - 4];
    result.g[c] = g.value;
    result.dt_g[c] = g.d[0];
    result.dr_g[c] = g.d[1];
  }
  return result;
}

/// Another name for `metric_on_sphere`.
inline MetricOnSphere on_sphere(const AdmFields& value, const AdmFields& dt, const AdmFields& dr) {
  return metric_on_sphere(value, dt, dr);
}

/// The 3+1 variables at one point, in Cartesian components. A derivative's index comes first.
struct AdmPoint {
  double lapse = 0;
  Vec3<double> shift{};           ///< β^i
  Sym3<double> metric{};          ///< γ_ij
  Sym3<double> curvature{};       ///< K_ij = −(∂_t γ_ij − £_β γ_ij)/2α
  Vec3<double> d_lapse{};         ///< d_lapse[k] = ∂_k α
  Mat<double, 3> d_shift{};       ///< d_shift[k][i] = ∂_k β^i
  Vec3<Sym3<double>> d_metric{};  ///< d_metric[k](i, j) = ∂_k γ_ij
  /// Only Ψ₄ needs ∂_k K_ij.
  std::optional<Vec3<Sym3<double>>> d_curvature{};
  /// Only Ψ₄ needs ∂_k ∂_l γ_ij, whose indices are (k, l)(i, j).
  std::optional<Sym3<Sym3<double>>> dd_metric{};
};

/// ∂_t γ_ij = −2α K_ij + β^k ∂_k γ_ij + γ_kj ∂_i β^k + γ_ik ∂_j β^k
inline Sym3<double> metric_rate(const AdmPoint& at) {
  Sym3<double> rate = dot(at.shift, at.d_metric) - 2 * at.lapse * at.curvature;
  for (int i = 0; i < 3; ++i) {
    for (int j = i; j < 3; ++j) {
      rate(i, j) += dot(at.metric, at.d_shift[i])[j] + dot(at.metric, at.d_shift[j])[i];
    }
  }
  return rate;
}

/// At the node in the unit direction n. The rates of the lapse and the shift are taken as zero,
/// which does not affect the master functions.
inline MetricOnSphere metric_on_sphere(const AdmPoint& at, const Vec3<double>& n) {
  return metric_on_sphere({at.lapse, at.shift, at.metric}, {.metric = metric_rate(at)},
                          {dot(n, at.d_lapse), dot(n, at.d_shift), dot(n, at.d_metric)});
}

/// The background and the master functions, from the 3+1 variables at each node of the extractor.
inline Waves extract(const Extractor& extractor, double radius, std::span<const AdmPoint> points) {
  std::vector<MetricOnSphere> metric(points.size());
  for (std::size_t p = 0; p < points.size() && p < extractor.frames().size(); ++p) {
    metric[p] = metric_on_sphere(points[p], extractor.frames()[p].radial);
  }
  return extractor.extract(radius, metric);
}

/// Ψ₄ in the polar frame, with the conventions of psi4.hpp. It needs neither lapse nor shift.
inline sphere::Complex psi4(const sphere::Frame& frame, const AdmPoint& at) {
  if (!at.d_curvature || !at.dd_metric) {
    throw InputError("Psi4 needs both d_curvature and dd_metric, but a point lacks ",
                     at.d_curvature ? "dd_metric" : "d_curvature", "; give both at every point");
  }
  // With unit lapse and no shift, Π_ij = 2 K_ij.
  const auto in_space = [](const Sym3<double>& s) {
    return Sym4<double>{0, 0, 0, 0, s[0], s[1], s[2], s[3], s[4], s[5]};
  };
  GhFields<double> u{in_space(at.metric), in_space(2.0 * at.curvature), {}};
  u.g(0, 0) = -1;
  Vec3<GhFields<double>> d;
  for (int k = 0; k < 3; ++k) {
    d[k].g = u.phi[k] = in_space(at.d_metric[k]);
    d[k].pi = in_space(2.0 * (*at.d_curvature)[k]);
    for (int l = 0; l < 3; ++l) d[k].phi[l] = in_space((*at.dd_metric)(k, l));
  }
  return psi4(frame, u, d);
}

}  // namespace hexaspire::relativity
