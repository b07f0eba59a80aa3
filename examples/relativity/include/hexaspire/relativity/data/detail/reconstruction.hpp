#pragma once

// The metric perturbation of a master function, on Schwarzschild in Kerr–Schild coordinates:
// g_tt = H − 1, g_tr = H, g_rr = 1 + H, with H = 2M/r.

#include "hexaspire/relativity/data/detail/angular_factors.hpp"
#include "hexaspire/relativity/data/detail/taylor.hpp"
#include "hexaspire/relativity/data/perturbation.hpp"

namespace hexaspire::relativity::detail {

/// Odd parity: δg_aA = h_a S_A.
struct OddAmplitudes {
  Taylor h_t, h_r;
};

/// Even parity: δg_ab = h_ab Y, δg_rA = j_r Y_A and δg_AB = r² (K ĝ_AB Y + G Y_AB).
struct EvenAmplitudes {
  Taylor h_tt, h_tr, h_rr, j_r, k, g;
};

/// Works on Φ and its rate ∂_t Φ as series in r. The background is static, so the same maps take
/// (∂_t Φ, ∂_t² Φ) to the rates of their results. Results are valid to degree two.
class Reconstruction {
 public:
  Reconstruction(const MasterEquation& equation, double radius)
      : lambda_(equation.lambda()),
        r_(Taylor::variable(radius)),
        h_(2 * equation.mass / r_),
        potential_(equation.potential(r_)) {}

  /// ∂_t² Φ, from the master equation.
  Taylor acceleration(const Taylor& phi, const Taylor& rate) const {
    return (derivative(raised_r(phi, rate)) + h_ * derivative(rate) - potential_ * phi) /
           (1.0 + h_);
  }

  /// Regge–Wheeler gauge: h_t = −∇^r(rΦ), h_r = ∇^t(rΦ).
  OddAmplitudes odd(const Taylor& phi, const Taylor& rate) const {
    const Taylor chi = r_ * phi;
    const Taylor chi_rate = r_ * rate;
    return {-raised_r(chi, chi_rate), raised_t(chi, chi_rate)};
  }

  /// In Regge–Wheeler gauge (Martel and Poisson 2005) h_ab holds 2r ∇_a∇_b Φ, which is r/width
  /// times larger than an odd perturbation, and so far less linear. The gauge vector
  /// ξ_a = −r ∇_a Φ, ξ_A = rΦ Y_A removes that term. With v_a = ∇_a r and ρ = λ/(λ + 6M/r),
  /// h_ab = 2(2ρ − 1) v_(a ∇_b)Φ − g_ab (rVΦ + 2ρ v^c ∇_c Φ) is left.
  EvenAmplitudes even(const Taylor& phi, const Taylor& rate) const {
    const Taylor big_lambda = lambda_ + 3.0 * h_;
    const Taylor rho = lambda_ / big_lambda;
    const Taylor mixing = 2.0 * rho - 1.0;
    const Taylor conformal = -(r_ * potential_ * phi + 2.0 * rho * raised_r(phi, rate));
    const Taylor over_r = phi / r_;
    return {.h_tt = (h_ - 1.0) * conformal,
            .h_tr = h_ * conformal + mixing * rate,
            .h_rr = (1.0 + h_) * conformal + 2.0 * mixing * derivative(phi),
            .j_r = -phi,
            .k = 6.0 * h_ * (h_ - 1.0) / big_lambda * over_r,
            .g = 2.0 * over_r};
  }

 private:
  Taylor raised_t(const Taylor& f, const Taylor& rate) const {
    return h_ * derivative(f) - (1.0 + h_) * rate;
  }
  Taylor raised_r(const Taylor& f, const Taylor& rate) const {
    return h_ * rate + (1.0 - h_) * derivative(f);
  }

  double lambda_;
  Taylor r_, h_, potential_;
};

/// Adds n_i w_j + w_i n_j.
template <Real T>
void add_radial_product(Sym4<T>& g, const Vec3<T>& n, const Vec3<T>& w) {
  for (int i = 0; i < 3; ++i) {
    for (int j = i; j < 3; ++j) g(i + 1, j + 1) += n[i] * w[j] + w[i] * n[j];
  }
}

/// Adds the perturbation of mode (ℓ, m) with the master function Φ, or iΦ, to g, and its time
/// derivative to g_rate. The series are taken at the value of r = |x|.
template <Real T>
void add_mode(Sym4<T>& g, Sym4<T>& g_rate, const MasterEquation& equation, int m, const Taylor& phi,
              const Taylor& rate, const Vec3<T>& x, bool imaginary = false) {
  const T r = norm(x);
  const Vec3<T> n = x / r;
  const Reconstruction reconstruction(equation, value_of(r));
  const Taylor acceleration = reconstruction.acceleration(phi, rate);
  const AngularFactors<T> angular(equation.l, m, n, imaginary);
  const Composition<T> at_r(r);
  if (equation.parity == Parity::odd) {
    const Vec3<T> s = cross(n, angular.gradient()) / r;
    const auto add = [&](Sym4<T>& sum, const OddAmplitudes& a) {
      const T h_t = at_r(a.h_t);
      for (int i = 0; i < 3; ++i) sum(0, i + 1) += h_t * s[i];
      add_radial_product(sum, n, at_r(a.h_r) * s);
    };
    add(g, reconstruction.odd(phi, rate));
    add(g_rate, reconstruction.odd(rate, acceleration));
  } else {
    // Y_A and Y_AB are the tangential parts of ∂Y and of ∂∂Y + (½ℓ(ℓ+1) Y − n·∂Y) δ.
    const T y = angular.value();
    const Vec3<T> gradient = angular.gradient();
    const Sym3<T> hessian = angular.hessian();
    const T outward = dot(n, gradient);
    const T diagonal = 0.5 * (equation.lambda() + 2) * y - outward;
    const Vec3<T> tangent = (gradient - outward * n) / r;
    const Vec3<T> hessian_n = dot(hessian, n);
    const Vec3<T> off_sphere = 0.5 * dot(n, hessian_n) * n - hessian_n;
    const auto add = [&](Sym4<T>& sum, const EvenAmplitudes& a) {
      const T shear = at_r(a.g);
      const T isotropic = at_r(a.k) * y + shear * diagonal;
      const T h_tr = at_r(a.h_tr) * y;
      sum(0, 0) += at_r(a.h_tt) * y;
      for (int i = 0; i < 3; ++i) {
        sum(0, i + 1) += h_tr * n[i];
        sum(i + 1, i + 1) += isotropic;
        for (int j = i; j < 3; ++j) sum(i + 1, j + 1) += shear * hessian(i, j);
      }
      add_radial_product(
          sum, n,
          at_r(a.j_r) * tangent + shear * off_sphere + 0.5 * (at_r(a.h_rr) * y - isotropic) * n);
    };
    add(g, reconstruction.even(phi, rate));
    add(g_rate, reconstruction.even(rate, acceleration));
  }
}

}  // namespace hexaspire::relativity::detail
