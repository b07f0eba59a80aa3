#pragma once

// A Schwarzschild hole of mass 1 that rings in its fundamental odd-parity mode with l = 2, m = 0.
// It solves Einstein's equations to first order in the amplitude.

#include <complex>
#include <hexaspire/core/dual.hpp>
#include <hexaspire/relativity/einstein/black_hole.hpp>
#include <hexaspire/relativity/einstein/geometry.hpp>
#include <numbers>
#include <vector>

namespace host {

using namespace hexaspire;

class RingingHole {
 public:
  /// The coefficients of the series obey a three-term recurrence (Leaver 1985).
  RingingHole() {
    const Complex rho = Complex(0, -2) * omega;
    for (double n = 0; series_.size() < 60; ++n) {
      const Complex before = n == 0 ? 0 : series_[series_.size() - 2];
      const Complex beta = 2 * n * n + (8.0 * rho + 2.0) * n + 8.0 * rho * rho + 4.0 * rho + 3.0;
      const Complex gamma = n * n + 4.0 * rho * (n + rho) - 4.0;
      series_.push_back((beta * series_.back() - gamma * before) / ((n + 1) * (n + 1 + 2.0 * rho)));
    }
  }

  /// The Regge-Wheeler function Φ = Re exp(iω(r + 4 ln r − t)) Σ a_n (1 − 2/r)^n.
  template <Real T>
  T master(const T& t, const T& r) const {
    using std::cos, std::exp, std::log, std::sin;
    const T x = 1.0 - 2.0 / r, delay = r + 4.0 * log(r) - t;
    T real(0.0), imaginary(0.0);
    for (auto a = series_.rbegin(); a != series_.rend(); ++a) {
      real = real * x + a->real();
      imaginary = imaginary * x + a->imag();
    }
    const T phase = omega.real() * delay;
    return exp(-omega.imag() * delay) * (real * cos(phase) - imaginary * sin(phase));
  }

  /// The mode of Ψ₄ over i: √24 (1 + 2/r) (r ∂²Φ − 2 ∂Φ)/4r², with ∂ = ∂_t − ∂_r.
  double psi4(double t, double r) const {
    const auto s = variables(variables(Vec<double, 1>{0}))[0];
    const auto slope = master(t + s, r - s).d[0];
    return std::sqrt(24.0) * (1 + 2 / r) * (r * slope.d[0] - 2 * slope.value) / (4 * r * r);
  }

  /// In Kerr-Schild coordinates and Regge-Wheeler gauge: δg_tA = −∇^r(rΦ) S_A, δg_rA = ∇^t(rΦ) S_A.
  relativity::Metric<double> metric(double t, const Vec3<double>& x) const {
    using Jet = Dual<double, 4>;
    const Vec4<Jet> event = variables(Vec4<double>{t, x[0], x[1], x[2]});
    const Vec3<Jet> position{event[1], event[2], event[3]};
    const Jet r = norm(position), h = 2.0 / r;
    const Vec3<Jet> n = position / r;
    const Vec3<Jet> s = (1.5 * std::sqrt(5 / std::numbers::pi) * n[2] / r) * Vec3<Jet>{n[1], -n[0]};

    const auto plane = variables(variables(Vec<double, 2>{t, r.value}));
    const auto slopes = (plane[1] * master(plane[0], plane[1])).d;
    const auto lift = [&](const auto& f) {
      return Jet(f.value, f.d[0] * event[0].d + f.d[1] * r.d);
    };
    const Jet h_t = -(h * lift(slopes[0]) + (1.0 - h) * lift(slopes[1]));
    const Jet h_r = h * lift(slopes[1]) - (1.0 + h) * lift(slopes[0]);

    Sym4<Jet> g = relativity::BlackHole{}.metric(position);
    for (int i = 0; i < 3; ++i) {
      g(0, i + 1) += h_t * s[i];
      for (int j = i; j < 3; ++j) g(i + 1, j + 1) += h_r * (n[i] * s[j] + s[i] * n[j]);
    }
    relativity::Metric<double> result;
    for (int c = 0; c < 10; ++c) {
      result.g[c] = g[c].value;
      for (int a = 0; a < 4; ++a) result.dg[a][c] = g[c].d[a];
    }
    return result;
  }

 private:
  using Complex = std::complex<double>;
  static constexpr Complex omega{0.37367168441804, -0.08896231568894};

  std::vector<Complex> series_{1e-5};
};

}  // namespace host
