// Exact transverse-traceless waves pin the signs of Ψ₄, the master functions, strain and fluxes.

#include "hexaspire/relativity/data/spacetime.hpp"
#include "hexaspire/relativity/waves/reference_solution.hpp"
#include "support/catch.hpp"
#include "support/exact_observation.hpp"
#include "support/mode_distance.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;
using sphere::Complex;

namespace {

/// h₊ − i h× = amplitude · e^{iω(k·x − t)}, where k and the polarisations are a polar frame.
struct PlaneWave {
  sphere::Frame frame;
  Complex amplitude;
};

Metric<Dual<double, 3>> flat_space_with(const std::vector<PlaneWave>& waves, double omega, double t,
                                        const Vec3<Dual<double, 3>>& x) {
  Metric<Dual<double, 3>> metric{};
  for (const PlaneWave& wave : waves) {
    const Vec3<double>&k = wave.frame.radial, &p = wave.frame.theta, &q = wave.frame.phi;
    const auto phase = omega * (dot(k, x) - t) + arg(wave.amplitude);
    const auto plus = abs(wave.amplitude) * cos(phase), cross = -abs(wave.amplitude) * sin(phase);
    for (int i = 0; i < 3; ++i) {
      for (int j = i; j < 3; ++j) {
        const double e_plus = p[i] * p[j] - q[i] * q[j], e_cross = p[i] * q[j] + q[i] * p[j];
        const auto slope = omega * (e_plus * cross - e_cross * plus);
        metric.g(i + 1, j + 1) += e_plus * plus + e_cross * cross;
        metric.dg[0](i + 1, j + 1) -= slope;
        for (int c = 0; c < 3; ++c) metric.dg[c + 1](i + 1, j + 1) += k[c] * slope;
      }
    }
  }
  for (int a = 0; a < 4; ++a) metric.g(a, a) += a == 0 ? -1.0 : 1.0;
  return metric;
}

}  // namespace

TEST_CASE("Psi4 is the second derivative of an outgoing plane wave, and misses an ingoing one") {
  const sphere::Frame frame = sphere::frame(GENERATE(sphere::Angles{0, 0}, sphere::Angles{2, -1}));
  const Complex amplitude(0.6e-8, 0.8e-8);
  const double omega = 1.3, t = 0.4;
  const auto at = [&](double distance) {
    const Vec3<double> x = distance * frame.radial;
    const auto fields =
        testing::exact_fields(flat_space_with({{frame, amplitude}}, omega, t, variables(x)));
    return psi4(x, fields.u, fields.d);
  };
  CHECK(std::abs(at(5) + omega * omega * amplitude * std::polar(1.0, omega * (5 - t))) < 1e-14);
  CHECK(std::abs(at(-5)) < 1e-14);
}

TEST_CASE("Plane waves in the pattern of one harmonic give that mode of the strain") {
  const int l = GENERATE(2, 3);
  const int m = GENERATE(2, 0, -1);
  const double omega = 0.8, t = 0.7, r = 3, size = 1e-8, x = omega * r;
  const sphere::Quadrature sky = sphere::gauss_legendre(9);
  std::vector<PlaneWave> waves;
  for (std::size_t q = 0; q < sky.size(); ++q) {
    const sphere::Angles at = sphere::angles(sky.directions[q]);
    waves.push_back(
        {sphere::frame(at), size * sky.weights[q] * sphere::spin_harmonic(-2, l, m, at)});
  }
  const Observation seen = testing::observe_exactly(
      [&](const auto& position) { return flat_space_with(waves, omega, t, position); }, r, 0);

  // By stationary phase, the outgoing part is r h = (2π/iω) e^{iω(r−t)} ₋₂Y_ℓm far away. The
  // regular solution of the master equation with that limit is (4π/ω) i^ℓ x j_ℓ(x) e^{−iωt}, for x
  // = ωr.
  double lower = std::cos(x), bessel = std::sin(x);
  for (int k = 0; k < l; ++k) lower = std::exchange(bessel, (2 * k + 1) / x * bessel - lower);
  const Complex i(0, 1);
  const Complex scale = size * 4 * std::numbers::pi / omega * std::pow(i, l) * exp(-i * omega * t);
  sphere::Modes expected(4);
  expected(l, m) = scale * bessel;
  CHECK(testing::distance(strain(seen.variables[1].modes, seen.variables[0].modes), expected) <
        1e-6 * abs(expected(l, m)));

  // Ψ₄ = (r D²H − 2 DH)/4r², with D = ∂_t − ∂_r.
  const double slope = lower - l * bessel / x, bend = (l * (l + 1) / (x * x) - 1) * bessel;
  expected(l, m) = scale * omega / (4 * r * r) *
                   (x * (bend + 2.0 * i * slope - bessel) + 2.0 * (i * bessel + slope));
  CHECK(testing::distance(seen.variables[5].modes, expected) < 1e-6 * abs(expected(l, m)));
}

TEST_CASE("A wave that turns as e^{i(m phi - omega t)} carries angular momentum m E/omega") {
  sphere::Modes h(3), rate(3);
  h(3, 2) = {0.3, 0.4};
  rate(3, 2) = Complex(0, -0.8) * h(3, 2);
  CHECK_THAT(flux(h, rate).energy, WithinRel(0.16 / (16 * std::numbers::pi), 1e-14));
  CHECK_THAT(flux(h, rate).angular_momentum, WithinRel(2 / 0.8 * flux(h, rate).energy, 1e-14));
  CHECK_THROWS_WITH(strain(h, sphere::Modes(2)), Says("same l_max"));
}

TEST_CASE("On a black hole, Psi4 of the fields is that of the master functions") {
  const std::vector<Perturbation> pulses{{Parity::odd, 2, 1, 1e-8, 4, 1.5},
                                         {Parity::even, 2, 1, 2e-8, 3, 2},
                                         {Parity::even, 4, -3, 1e-8, 5, 3}};
  const double mass = 0.9, r = GENERATE(1.6, 5.0);
  const Spacetime spacetime({mass, 0}, pulses);
  const sphere::Modes found =
      testing::observe_exactly([&](const auto& x) { return spacetime.metric(x); }, r, mass)
          .variables[5]
          .modes;
  const sphere::Modes expected =
      ReferenceSolution(mass, pulses, std::vector{r}).observe(r, 4).variables[2].modes;
  CHECK(testing::distance(found, expected) < 1e-6 * testing::distance(expected));
}
