#pragma once

// Schwarzschild with monochromatic waves, in coordinates chosen to be awkward.

#include <cmath>
#include <vector>

#include "hexaspire/relativity/data/detail/reconstruction.hpp"
#include "hexaspire/relativity/einstein/black_hole.hpp"
#include "hexaspire/relativity/waves/extractor.hpp"

namespace hexaspire::testing {

/// Φ_ℓm = amplitude · Re(R(r) e^{−iωt}) in Kerr–Schild coordinates, where R solves the master
/// equation with R = 1 and R′ = 0.3i at r = 4M. Its mirror mode −m comes with it.
struct Tone {
  sphere::Parity parity;
  int l;
  int m;
  double amplitude;
  double frequency;
};

/// The tones on a black hole, pulled back by a map that makes the slicing depend on time, makes the
/// radius non-areal, and adds gauge terms of both parities and of size `gauge`. It solves
/// Einstein's equations to first order in the amplitudes, for r above 3M. Keep the amplitudes near
/// 1e-8.
class RingingSpacetime {
  using Taylor = relativity::detail::Taylor;
  using Number = Dual<double, 4>;

 public:
  double mass = 1;
  double gauge = 1e-8;
  std::vector<Tone> tones{{sphere::Parity::odd, 2, 1, 1e-8, 0.4},
                          {sphere::Parity::even, 2, 2, 1e-8, 0.5},
                          {sphere::Parity::odd, 3, -2, 0.7e-8, 0.7},
                          {sphere::Parity::even, 3, 0, 0.8e-8, 0.3}};

  /// The Kerr–Schild time and the areal radius of the sphere (t, r).
  template <Real T>
  Vec<T, 2> kerr_schild(const T& t, const T& r) const {
    using std::cos, std::sin;
    const T phase = (0.2 / mass) * t + (0.1 / mass) * r;
    return {1.1 * t - 0.15 * r + 0.4 * mass * sin(phase), 1.05 * r + 0.3 * mass * cos(phase)};
  }

  /// The exact master function on the sphere (t, r).
  sphere::Modes master(sphere::Parity parity, int l_max, double t, double r) const {
    const Vec<double, 2> at = kerr_schild(t, r);
    sphere::Modes modes(l_max);
    for (const Tone& tone : tones) {
      if (tone.parity != parity || tone.l > l_max) continue;
      const double phi = series(tone, at[0], at[1])[0].c[0];
      modes(tone.l, tone.m) += phi;
      if (tone.m != 0) modes(tone.l, -tone.m) += sphere::mirrored(phi, tone.m);
    }
    return modes;
  }

  /// The metric at the nodes of the sphere (t, r).
  std::vector<relativity::MetricOnSphere> on_sphere(const sphere::Quadrature& quadrature, double t,
                                                    double r) const {
    const Vec<double, 2> at = kerr_schild(t, r);
    std::vector<Vec<Taylor, 2>> waves;
    waves.reserve(tones.size());
    for (const Tone& tone : tones) waves.push_back(series(tone, at[0], at[1]));
    std::vector<relativity::MetricOnSphere> result;
    for (const Vec3<double>& n : quadrature.directions) {
      const Vec4<Number> x = variables(Vec4<double>{t, r * n[0], r * n[1], r * n[2]});
      result.push_back(relativity::on_sphere(pull_back(map(variables(x)), waves), n));
    }
    return result;
  }

 private:
  Vec4<Dual<Number, 4>> map(const Vec4<Dual<Number, 4>>& x) const {
    using T = Dual<Number, 4>;
    const T r = norm(Vec3<T>{x[1], x[2], x[3]});
    const Vec3<T> n{x[1] / r, x[2] / r, x[3] / r};
    const Vec<T, 2> to = kerr_schild(x[0], r);
    const T size = gauge * sin((0.3 / mass) * x[0] - (0.4 / mass) * r + 1.0);
    return {to[0] + size * n[0] * n[1], to[1] * n[0] + size * n[1] * n[2],
            to[1] * n[1] + size * (n[0] * n[0] - n[2]), to[1] * n[2] + size * n[0] * n[1] * n[2]};
  }

  relativity::Metric<double> pull_back(const Vec4<Dual<Number, 4>>& image,
                                       const std::vector<Vec<Taylor, 2>>& waves) const {
    const Vec3<Number> position{image[1].value, image[2].value, image[3].value};
    Sym4<Number> g = relativity::BlackHole{mass, 0}.metric(position);
    Sym4<Number> rate{};
    for (std::size_t k = 0; k < tones.size(); ++k) {
      relativity::detail::add_mode(g, rate, {tones[k].parity, tones[k].l, mass}, tones[k].m,
                                   waves[k][0], waves[k][1], position);
    }
    g += (image[0].value - value_of(image[0])) * rate;

    relativity::Metric<double> result;
    for (int a = 0; a < 4; ++a) {
      const Vec4<Number> lowered =
          dot(g, Vec4<Number>{image[0].d[a], image[1].d[a], image[2].d[a], image[3].d[a]});
      for (int b = a; b < 4; ++b) {
        Number sum;
        for (int c = 0; c < 4; ++c) sum += lowered[c] * image[c].d[b];
        result.g(a, b) = sum.value;
        for (int c = 0; c < 4; ++c) result.dg[c](a, b) = sum.d[c];
      }
    }
    return result;
  }

  /// Φ and ∂_t Φ as series about the given radius, reached from 4M in small Taylor steps.
  Vec<Taylor, 2> series(const Tone& tone, double t, double radius) const {
    const double w = tone.frequency;
    const int steps = 1 + static_cast<int>(200 * std::abs(radius - 4 * mass) / mass);
    const double h = (radius - 4 * mass) / steps;
    // The real and imaginary parts of R e^{−iωt} are Φ and ∂_t Φ/ω.
    const sphere::Complex start = tone.amplitude * std::polar(1.0, -w * t);
    Vec<Taylor, 2> part{Taylor({start.real(), -0.3 * start.imag()}),
                        Taylor({start.imag(), 0.3 * start.real()})};
    for (int step = 0;; ++step) {
      complete(tone, 4 * mass + step * h, part);
      if (step == steps) return {part[0], w * part[1]};
      for (Taylor& f : part) f = Taylor({sum(f, h), sum(derivative(f), h)});
    }
  }

  /// Fills in the higher coefficients from ((1−H)Φ′)′ = VΦ + (1+H)∂_t²Φ − 2H ∂_tΦ′ − H′ ∂_tΦ.
  void complete(const Tone& tone, double radius, Vec<Taylor, 2>& part) const {
    const double w = tone.frequency;
    const Taylor r = Taylor::variable(radius);
    const Taylor h = 2 * mass / r;
    const Taylor v =
        relativity::MasterEquation{tone.parity, tone.l, mass}.potential(r) - w * w * (1.0 + h);
    for (int n = 2; n < Taylor::terms; ++n) {
      const Vec<Taylor, 2> rate{w * part[1], -w * part[0]};
      for (int k = 0; k < 2; ++k) {
        const Taylor second = (v * part[k] - 2.0 * h * derivative(rate[k]) +
                               derivative(h) * (derivative(part[k]) - rate[k])) /
                              (1.0 - h);
        part[k].c[n] = second.c[n - 2] / (n * (n - 1));
      }
    }
  }

  static double sum(const Taylor& f, double h) {
    return f.c[0] + h * (f.c[1] + h * (f.c[2] + h * (f.c[3] + h * f.c[4])));
  }
};

}  // namespace hexaspire::testing
