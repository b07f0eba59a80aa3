#pragma once

// The metric perturbation of a master function, in Regge–Wheeler gauge on Schwarzschild in
// Kerr–Schild coordinates: g_tt = H − 1, g_tr = H, g_rr = 1 + H, with H = 2M/r.

#include <cmath>
#include <cstdlib>
#include <numbers>

#include "hexaspire/relativity/detail/taylor.hpp"
#include "hexaspire/relativity/perturbation.hpp"

namespace hexaspire::relativity::detail {

/// Odd parity: δg_aA = h_a S_A.
struct OddAmplitudes {
  Taylor h_t, h_r;
};

/// Even parity: δg_ab = h_ab Y and δg_AB = r² K ĝ_AB Y.
struct EvenAmplitudes {
  Taylor h_tt, h_tr, h_rr, k;
};

/// Works on Φ and its rate ∂_t Φ as series in r. The background is static, so the same maps take
/// (∂_t Φ, ∂_t² Φ) to the rates of their results. Results are valid to degree two.
class Reconstruction {
 public:
  Reconstruction(const MasterEquation& equation, double radius)
      : lambda_(equation.lambda()),
        r_(Taylor::variable(radius)),
        h_(2 * equation.mass / r_),
        dh_(-h_ / r_),
        potential_(equation.potential(r_)) {}

  /// ∂_t² Φ, from the master equation.
  Taylor acceleration(const Taylor& phi, const Taylor& rate) const {
    return (derivative(raised_r(phi, rate)) + h_ * derivative(rate) - potential_ * phi) /
           (1.0 + h_);
  }

  /// h_t = −∇^r(rΦ), h_r = ∇^t(rΦ)
  OddAmplitudes odd(const Taylor& phi, const Taylor& rate) const {
    const Taylor chi = r_ * phi;
    const Taylor chi_rate = r_ * rate;
    return {-raised_r(chi, chi_rate), raised_t(chi, chi_rate)};
  }

  /// Martel and Poisson (2005), with Ψ = 2Φ and Λ = λ + 6M/r: h_ab is the trace-free part of
  /// r ∇_a∇_b Ψ + (2λ/Λ) ∇_(a r ∇_b) Ψ.
  EvenAmplitudes even(const Taylor& phi, const Taylor& rate) const {
    const Taylor psi = 2.0 * phi;
    const Taylor psi_t = 2.0 * rate;
    const Taylor psi_r = derivative(psi);
    const Taylor up_t = raised_t(psi, psi_t);
    const Taylor up_r = raised_r(psi, psi_t);
    const Taylor big_lambda = lambda_ + 3.0 * h_;
    const Taylor ratio = lambda_ / big_lambda;

    const Taylor tt = r_ * (acceleration(psi, psi_t) + 0.5 * dh_ * up_r);
    const Taylor tr = r_ * (derivative(psi_t) - 0.5 * dh_ * up_t) + ratio * psi_t;
    const Taylor rr = r_ * (derivative(psi_r) - dh_ * (up_t + 0.5 * up_r)) + 2.0 * ratio * psi_r;
    const Taylor half_trace = 0.5 * r_ * potential_ * psi + ratio * up_r;
    const Taylor numerator = lambda_ * (lambda_ + 2) + 3.0 * h_ * (lambda_ + 2.0 * h_);
    return {tt - (h_ - 1.0) * half_trace, tr - h_ * half_trace, rr - (1.0 + h_) * half_trace,
            up_r + numerator / (2.0 * r_ * big_lambda) * psi};
  }

 private:
  Taylor raised_t(const Taylor& f, const Taylor& rate) const {
    return h_ * derivative(f) - (1.0 + h_) * rate;
  }
  Taylor raised_r(const Taylor& f, const Taylor& rate) const {
    return h_ * rate + (1.0 - h_) * derivative(f);
  }

  double lambda_;
  Taylor r_, h_, dh_, potential_;
};

/// The polynomial Q with Y_ℓm = Q(n_z) (n_x + i n_y)^m, for m ≥ 0.
inline Taylor polar_polynomial(int l, int m, double n_z) {
  double first = 0.5 * std::numbers::inv_sqrtpi;
  for (int k = 1; k <= m; ++k) first *= -std::sqrt(1 + 0.5 / k);
  const Taylor z = Taylor::variable(n_z);
  Taylor previous;
  Taylor current = first;
  double previous_link = 0;
  for (int k = m + 1; k <= l; ++k) {
    const double link = std::sqrt((1.0 * k * k - 1.0 * m * m) / (4.0 * k * k - 1));
    const Taylor next = (1 / link) * (z * current - previous_link * previous);
    previous = current;
    current = next;
    previous_link = link;
  }
  return current;
}

/// The angular factors of a real perturbation: Y = Y_ℓm + conj(Y_ℓm), or Y_ℓ0 alone. They are
/// polynomials in n = x/r, so the axis is like any other place.
template <Real T>
class AngularFactors {
 public:
  AngularFactors(int l, int m, const Vec3<T>& n)
      : n_(n), m_(std::abs(m)), along_z_(n[2]), polar_(polar_polynomial(l, m_, value_of(n[2]))) {
    if (m == 0) return;
    polar_ = (m < 0 && m % 2 != 0 ? -2.0 : 2.0) * polar_;
    for (int k = 1; k < m_; ++k) {
      const T next_re = re_ * n[0] - im_ * n[1];
      im_ = re_ * n[1] + im_ * n[0];
      re_ = next_re;
    }
  }

  T scalar() const { return along_z_(polar_) * azimuthal(); }

  /// S = n × ∇Y on the unit sphere.
  Vec3<T> odd_vector() const {
    const T across = static_cast<double>(m_) * along_z_(polar_);
    return cross(n_, {across * re_, -(across * im_), along_z_(derivative(polar_)) * azimuthal()});
  }

 private:
  T azimuthal() const { return m_ == 0 ? re_ : re_ * n_[0] - im_ * n_[1]; }

  Vec3<T> n_;
  int m_;
  Composition<T> along_z_;
  Taylor polar_;
  T re_ = 1.0, im_ = 0.0;  // (n_x + i n_y)^(m−1)
};

/// Adds h_t S and h_r S in Cartesian components; s is S over r.
template <Real T>
void add_odd(Sym4<T>& g, const T& h_t, const T& h_r, const Vec3<T>& n, const Vec3<T>& s) {
  const Vec3<T> radial = h_r * n;
  for (int i = 0; i < 3; ++i) {
    g(0, i + 1) += h_t * s[i];
    for (int j = i; j < 3; ++j) g(i + 1, j + 1) += radial[i] * s[j] + radial[j] * s[i];
  }
}

/// Adds h_ab and K in Cartesian components; each already holds its factor Y.
template <Real T>
void add_even(Sym4<T>& g, const Sym<T, 2>& h, const T& k, const Vec3<T>& n) {
  const Vec3<T> radial = (h(1, 1) - k) * n;
  g(0, 0) += h(0, 0);
  for (int i = 0; i < 3; ++i) {
    g(0, i + 1) += h(0, 1) * n[i];
    g(i + 1, i + 1) += k;
    for (int j = i; j < 3; ++j) g(i + 1, j + 1) += radial[i] * n[j];
  }
}

/// Adds the perturbation of mode (ℓ, m) with the real master function Φ to g, and its time
/// derivative to g_rate. The series are taken at the value of r = |x|.
template <Real T>
void add_mode(Sym4<T>& g, Sym4<T>& g_rate, const MasterEquation& equation, int m, const Taylor& phi,
              const Taylor& rate, const Vec3<T>& x) {
  const T r = norm(x);
  const Vec3<T> n = x / r;
  const Reconstruction reconstruction(equation, value_of(r));
  const Taylor acceleration = reconstruction.acceleration(phi, rate);
  const AngularFactors<T> angular(equation.l, m, n);
  const Composition<T> at_r(r);
  if (equation.parity == Parity::odd) {
    const Vec3<T> s = angular.odd_vector() / r;
    const auto add = [&](Sym4<T>& sum, const OddAmplitudes& a) {
      add_odd(sum, at_r(a.h_t), at_r(a.h_r), n, s);
    };
    add(g, reconstruction.odd(phi, rate));
    add(g_rate, reconstruction.odd(rate, acceleration));
  } else {
    const T y = angular.scalar();
    const auto add = [&](Sym4<T>& sum, const EvenAmplitudes& a) {
      add_even(sum, y * Sym<T, 2>{at_r(a.h_tt), at_r(a.h_tr), at_r(a.h_rr)}, y * at_r(a.k), n);
    };
    add(g, reconstruction.even(phi, rate));
    add(g_rate, reconstruction.even(rate, acceleration));
  }
}

}  // namespace hexaspire::relativity::detail
