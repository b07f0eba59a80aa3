#pragma once

// The conformal thin-sandwich equations (York 1999) at one point. The free data are those of a
// trial slice: its metric γ̄, its lapse ᾱ, and the trace K and trace-free part Ã of its extrinsic
// curvature. The unknowns are ψ − 1 and the change W of the shift. With
//
//   γ_ij = ψ⁴ γ̄_ij,    K_ij = ψ⁻² Ā_ij + γ_ij K/3,    Ā = Ã + B,    B = (L̄W)/(2ᾱ),
//
// and the trial slice's constraint violations H and M_i, the constraints are
//
//   8 D̄²ψ = ψ (H + Ã² − ⅔K²) + ⅔ ψ⁵ K² − ψ⁻⁷ Ā²,    D̄_j B^j_i = ⅔ (ψ⁶ − 1) ∂_i K − M_i.
//
// H and M_i are exact, so a trial slice that solves the constraints is left as it is on any grid.

#include "hexaspire/relativity/data/spacetime.hpp"
#include "hexaspire/relativity/einstein/constraints.hpp"
#include "hexaspire/relativity/einstein/detail/field_gradient.hpp"
#include "hexaspire/relativity/einstein/slice_point.hpp"

namespace hexaspire::relativity::detail {

/// The unknowns (ψ − 1, W^x, W^y, W^z) at a point, and their gradient.
struct Correction {
  Vec4<double> value;
  Vec3<Vec4<double>> d;  ///< d[k] = ∂_k value
};

/// Four equations of the form (1/√γ̄) ∂_k (√γ̄ flux[k]) = source.
struct Balance {
  Vec3<Vec4<double>> flux;
  Vec4<double> source;
};

/// The trial slice at a point, without the derivatives of its curvature.
struct TrialSlice {
  SlicePoint slice{};
  Sym3<double> inverse{};
  double lapse = 0, mean_curvature = 0;

  TrialSlice() = default;
  explicit TrialSlice(const GhFields<double>& u)
      : slice(slice_point(u)),
        inverse(relativity::split(u.g).inverse_spatial),
        lapse(relativity::split(u.g).lapse),
        mean_curvature(contract(inverse, slice.extrinsic)) {}

  /// Ã_ij
  Sym3<double> trace_free() const { return slice.extrinsic - mean_curvature / 3 * slice.metric; }

  /// B_ij
  Sym3<double> longitudinal(const Correction& c) const {
    const auto w = [](const Vec4<double>& v) { return Vec3<double>{v[1], v[2], v[3]}; };
    Mat<double, 3> lower;  // γ̄_jk ∂_i W^k
    for (int i = 0; i < 3; ++i) lower[i] = dot(slice.metric, w(c.d[i]));
    const Sym3<double> lie = dot(w(c.value), slice.d_metric) +
                             symmetric([&](int i, int j) { return lower[i][j] + lower[j][i]; });
    return (lie - contract(inverse, lie) / 3 * slice.metric) / (2 * lapse);
  }

  Sym3<double> raised(const Sym3<double>& lower) const {
    Mat<double, 3> mixed;
    for (int i = 0; i < 3; ++i) mixed[i] = dot(lower, row(inverse, i));
    return symmetric([&](int i, int j) { return dot(mixed[i], row(inverse, j)); });
  }
};

/// The equations at one point, and their linearisation about the last correction that they saw.
class ThinSandwich {
 public:
  ThinSandwich() = default;
  explicit ThinSandwich(const Metric<Dual<double, 3>>& metric) {
    const auto [u, d] = FieldsAndGradient(metric);
    trial_ = TrialSlice(u);
    const Constraints violation = constraints(u, d, {});
    hamiltonian_ = violation.hamiltonian;
    momentum_ = violation.momentum;
    const SliceGeometry geometry = slice_geometry(u, d);
    for (int k = 0; k < 3; ++k) d_trace_[k] = contract(trial_.inverse, geometry.gradient[k]);
  }

  const TrialSlice& trial() const { return trial_; }

  Balance full(const Correction& c) {
    const Sym3<double> b = trial_.longitudinal(c), free = trial_.trace_free();
    const Sym3<double> upper = trial_.raised(free + b);
    const double psi = 1 + c.value[0], psi4 = psi * psi * psi * psi, psi6 = psi4 * psi * psi;
    const double square = contract(upper, free + b), over_psi7 = 1 / (psi6 * psi);
    const double expansion = 2.0 / 3 * trial_.mean_curvature * trial_.mean_curvature;
    const double ricci = hamiltonian_ + (contract(trial_.raised(free), free) - expansion);

    by_psi_[0] = (ricci + 5 * psi4 * expansion + 7 * over_psi7 / psi * square) / 8;
    by_b_ = -over_psi7 / 4 * upper;
    Balance result = linear_terms(c, b);
    result.source[0] =
        psi > 0 ? (psi * (ricci + psi4 * expansion) - over_psi7 * square) / 8 : HUGE_VAL;
    for (int i = 0; i < 3; ++i) {
      by_psi_[i + 1] = 4 * psi4 * psi * d_trace_[i];
      result.source[i + 1] += 2.0 / 3 * (psi6 - 1) * d_trace_[i] - momentum_[i];
    }
    return result;
  }

  Balance linearised(const Correction& change) const {
    const Sym3<double> b = trial_.longitudinal(change);
    Balance result = linear_terms(change, b);
    result.source += change.value[0] * by_psi_;
    result.source[0] += contract(by_b_, b);
    return result;
  }

 private:
  /// D̄²ψ, and D̄_j B^j_i = (1/√γ̄) ∂_j (√γ̄ B^j_i) − ½ B^jk ∂_i γ̄_jk.
  Balance linear_terms(const Correction& c, const Sym3<double>& b) const {
    const Sym3<double> upper = trial_.raised(b);
    Balance result{};
    for (int k = 0; k < 3; ++k) {
      const Vec3<double> raise = row(trial_.inverse, k), mixed = dot(b, raise);
      result.flux[k] = {dot(raise, c.d)[0], mixed[0], mixed[1], mixed[2]};
      result.source[k + 1] = 0.5 * contract(upper, trial_.slice.d_metric[k]);
    }
    return result;
  }

  TrialSlice trial_;
  double hamiltonian_ = 0;
  Vec3<double> momentum_{}, d_trace_{};
  Vec4<double> by_psi_{};  ///< the derivative of the sources by ψ
  Sym3<double> by_b_{};    ///< that of the first source by B_ij
};

/// The equations at a point of a trial slice, which must be regular there.
inline ThinSandwich equations_at(const Spacetime& trial, const Vec3<double>& x) {
  const ThinSandwich equations(trial.metric(variables(x)));
  const Sym3<double>& g = equations.trial().slice.metric;
  if (equations.trial().lapse > 0 && g[0] > 0 && g[0] * g[3] > g[1] * g[1] && determinant(g) > 0)
    return equations;
  throw InputError("the perturbed metric is no metric of a time slice at x = ", to_string(x),
                   ", so the constraints cannot be solved; lower the amplitude");
}

/// The metric of the corrected slice, with the lapse ψ⁶ᾱ and the shift β̄ + W. Its ∂_t g_ta, on
/// which no constraint depends, are those of the trial metric.
inline Metric<double> corrected(const Metric<double>& metric, const Correction& c) {
  using Jet = Dual<double, 3>;
  Sym4<Jet> g;
  for (int n = 0; n < 10; ++n)
    g[n] = {metric.g[n], {metric.dg[1][n], metric.dg[2][n], metric.dg[3][n]}};
  const auto unknown = [&](int f) { return Jet(c.value[f], {c.d[0][f], c.d[1][f], c.d[2][f]}); };
  const Split<Jet> s = split(g);
  const Jet psi2 = (1.0 + unknown(0)) * (1.0 + unknown(0));
  const Jet lapse = psi2 * psi2 * psi2 * s.lapse;
  const Vec3<Jet> shift = s.shift + Vec3<Jet>{unknown(1), unknown(2), unknown(3)};
  const Sym3<Jet> spatial = psi2 * psi2 * spatial_part(g);
  const Vec3<Jet> lower = dot(spatial, shift);
  g[0] = dot(shift, lower) - lapse * lapse;
  for (int n = 1; n < 10; ++n) g[n] = n < 4 ? lower[n - 1] : spatial[n - 4];

  Metric<double> result = metric;
  for (int n = 0; n < 10; ++n) {
    result.g[n] = g[n].value;
    for (int k = 0; k < 3; ++k) result.dg[k + 1][n] = g[n].d[k];
  }
  // K_ij is linear in ∂_t γ_ij, with the factor −1/(2α).
  const TrialSlice trial(to_gh_fields(metric));
  const Sym3<double> excess = extrinsic_curvature(to_gh_fields(result)) -
                              (trial.trace_free() + trial.longitudinal(c)) / psi2.value -
                              trial.mean_curvature / 3 * spatial_part(result.g);
  for (int n = 0; n < 6; ++n) result.dg[0][n + 4] += 2 * lapse.value * excess[n];
  return result;
}

}  // namespace hexaspire::relativity::detail
