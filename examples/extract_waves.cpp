// Gravitational waves from another code's data: all that it must supply is the metric on a sphere,
// with its derivatives by t and r. No mesh of Hexaspire's is involved.

#include <cmath>
#include <cstdio>
#include <hexaspire/relativity/waves/adm.hpp>
#include <numbers>
#include <vector>

using namespace hexaspire;
using relativity::AdmFields;

// This part stands in for your simulation. It is an outgoing odd-parity wave with l = 2 and m = 0
// on flat space, in Regge-Wheeler gauge.

constexpr double amplitude = 1e-7, omega = 0.5;

/// A value with its derivatives by t and r.
using Jet = Dual<double, 2>;

template <Real T>
T exact_phi(const T& t, const T& r) {
  using std::cos, std::sin;
  const T phase = omega * (t - r);
  return amplitude * ((3.0 / (r * r) - omega * omega) * sin(phase) + 3 * omega / r * cos(phase));
}

struct Sample {
  AdmFields value, dt, dr;
};

/// g_tA = −∂_r(rΦ) S_A and g_rA = −∂_t(rΦ) S_A, with S = n × ∇Y₂₀.
Sample interpolate(double time, double radius, const Vec3<double>& n) {
  const Vec<Jet, 2> x = variables(Vec<double, 2>{time, radius});
  const auto y = variables(x);
  const Vec<Jet, 2> slope = (y[1] * exact_phi(y[0], y[1])).d;
  const Jet shift = -slope[1] / x[1], shear = -slope[0] / x[1];
  const Vec3<double> s =
      1.5 * std::sqrt(5 / std::numbers::pi) * n[2] * Vec3<double>{n[1], -n[0], 0};
  const auto fields = [&](double flat, double a, double b) {
    AdmFields result{.lapse = flat, .shift = a * s};
    for (int i = 0; i < 3; ++i) {
      for (int j = i; j < 3; ++j) {
        result.metric(i, j) = (i == j ? flat : 0) + b * (n[i] * s[j] + s[i] * n[j]);
      }
    }
    return result;
  };
  return {fields(1, shift.value, shear.value), fields(0, shift.d[0], shear.d[0]),
          fields(0, shift.d[1], shear.d[1])};
}

// This part is what you add.

int main() {
  const double radius = 10;
  // Any nodes with positive weights will do, such as those of your own grid.
  const sphere::Quadrature nodes = sphere::gauss_legendre(8);
  const relativity::Extractor extractor(nodes, 4);

  bool agrees = true;
  for (const double t : {0.0, 2.0, 4.0, 6.0}) {
    std::vector<relativity::MetricOnSphere> metric;
    for (const Vec3<double>& n : nodes.directions) {
      const Sample sample = interpolate(t, radius, n);
      metric.push_back(relativity::metric_on_sphere(sample.value, sample.dt, sample.dr));
    }
    const relativity::Waves waves = extractor.extract(radius, metric);

    const double found = waves.odd(2, 0).real(), exact = exact_phi(t, radius);
    std::printf("t = %g: Phi_20 = %+.7e, exact %+.7e\n", t, found, exact);
    agrees = agrees && std::abs(found - exact) < 1e-6 * amplitude;
  }
  return agrees ? 0 : 1;
}
