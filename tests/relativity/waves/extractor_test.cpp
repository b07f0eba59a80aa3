#include "hexaspire/relativity/data/spacetime.hpp"
#include "hexaspire/relativity/waves/observation.hpp"
#include "support/catch.hpp"
#include "support/exact_observation.hpp"
#include "support/mode_distance.hpp"
#include "support/ringing_spacetime.hpp"
#include "support/rough_quadrature.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;

namespace {

Observation observe_initial_data(const Spacetime& spacetime, double radius) {
  return testing::observe_exactly([&](const auto& x) { return spacetime.metric(x); }, radius,
                                  spacetime.black_hole().mass);
}

}  // namespace

TEST_CASE("Extraction undoes reconstruction in time-dependent, non-areal coordinates") {
  const double mass = GENERATE(1.0, 0.6);
  const double t = GENERATE(0.0, 7.3);
  const bool rough = GENERATE(false, true);
  const sphere::Quadrature quadrature =
      rough ? testing::rough_quadrature(7) : sphere::gauss_legendre(7);
  const testing::RingingSpacetime spacetime{.mass = mass};
  const double r = 4 * mass;
  const Waves waves = Extractor(quadrature, 5).extract(r, spacetime.on_sphere(quadrature, t, r));

  const sphere::Modes odd = spacetime.master(Parity::odd, 5, t, r);
  const sphere::Modes even = spacetime.master(Parity::even, 5, t, r);
  CHECK(testing::distance(waves.odd, odd) < 1e-6 * testing::distance(odd));
  CHECK(testing::distance(waves.even, even) < 1e-6 * testing::distance(even));
  CHECK_THAT(waves.background.mass, WithinRel(mass, 1e-9));
  CHECK_THAT(waves.background.areal_radius, WithinRel(spacetime.kerr_schild(t, r)[1], 1e-9));
  // The coordinates are awkward enough to defeat an assumed background.
  const sphere::Modes assumed = odd_assuming(AssumedBackground::kerr_schild, waves, mass, r);
  CHECK(testing::distance(assumed, odd) > 0.01 * testing::distance(odd));
}

TEST_CASE("The four odd-parity methods give their closed forms on the initial pulse") {
  const double r = 20, amplitude = 1e-7, h = 2 / r;
  const Observation seen =
      observe_initial_data(Spacetime({}, {{Parity::odd, 2, 0, amplitude, r, 1}}), r);
  const auto phi = [&](int k) { return seen.variables[k].modes(2, 0).real() / amplitude; };
  // Φ = 0 gives π₁ = h_r ∂₀f/(αf) = H/α, so the Minkowski method finds 2rπ₁/λ.
  CHECK_THAT(phi(0), WithinAbs(0, 1e-7));
  CHECK_THAT(phi(2), WithinAbs(0, 1e-7));
  CHECK_THAT(phi(3), WithinAbs(std::sqrt(1 - h * h), 1e-7));
  CHECK_THAT(phi(4), WithinAbs(std::sqrt(1 + h), 1e-7));
  for (int k = 0; k < 6; ++k) CHECK(seen.variables[k].name == observed_variables()[k]);
}

TEST_CASE("An unperturbed hole has no waves, inside the horizon or outside") {
  const double r = GENERATE(1.5, 30.0);
  const Observation seen = observe_initial_data(Spacetime({0.8, 0}), r);
  for (const Variable& variable : seen.variables) CHECK(testing::distance(variable.modes) < 1e-13);
  const auto expected = kerr_schild_background(0.8, r).values();
  for (std::size_t c = 0; c < expected.size(); ++c) {
    CHECK_THAT(seen.background.values()[c], WithinAbs(expected[c], 1e-12));
  }
}

TEST_CASE("Mass and angular momentum approach those of Kerr") {
  const BlackHole hole{1.2, GENERATE(0.3, -0.9)};
  const auto error = [&](double r) {
    const SphereBackground b = observe_initial_data(Spacetime(hole), r).background;
    CHECK(std::hypot(b.angular_momentum[0], b.angular_momentum[1]) < 1e-12);
    return Vec<double, 2>{b.mass / 1.2 - 1, b.angular_momentum[2] / (1.44 * hole.spin) - 1};
  };
  const Vec<double, 2> near = error(20), far = error(40);
  for (int c = 0; c < 2; ++c) {
    CAPTURE(c, near[c], far[c]);
    CHECK(std::abs(near[c]) < hole.spin * hole.spin * std::pow(1.2 / 20, 3));
    CHECK_THAT(near[c] / far[c], WithinRel(8.0, 0.02));
  }
}

TEST_CASE("The angular momentum turns with the hole") {
  const sphere::Quadrature quadrature = sphere::gauss_legendre(8);
  const Spacetime kerr({1, 0.01});
  const sphere::Frame turned = sphere::frame({0.7, 2.2});
  const Vec3<Vec3<double>> axes{turned.theta, turned.phi, turned.radial};
  const auto turn = [&](const Sym4<double>& g) {
    const auto column = [&](int a) {
      return a == 0 ? Vec4<double>{1, 0, 0, 0}
                    : Vec4<double>{0, axes[0][a - 1], axes[1][a - 1], axes[2][a - 1]};
    };
    Sym4<double> result;
    for (int a = 0; a < 4; ++a) {
      for (int b = a; b < 4; ++b) result(a, b) = dot(column(a), dot(g, column(b)));
    }
    return result;
  };
  std::vector<MetricOnSphere> metric;
  for (const Vec3<double>& x : quadrature.directions) {
    const Vec3<double> n{dot(axes[0], x), dot(axes[1], x), dot(axes[2], x)};
    const MetricOnSphere own = on_sphere(kerr.metric(10.0 * n), n);
    metric.push_back({turn(own.g), turn(own.dt_g), turn(own.dr_g)});
  }
  const SphereBackground b = Extractor(quadrature, 2).extract(10, metric).background;
  CHECK(norm(b.angular_momentum - 0.01 * turned.radial) < 1e-8);
}

TEST_CASE("The extractor refuses data that do not fit it") {
  CHECK_THROWS_WITH(Extractor(sphere::gauss_legendre(4), 1), Says("at least 2"));
  const Extractor extractor(sphere::gauss_legendre(2), 2);
  CHECK_THROWS_WITH(extractor.extract(5, std::vector<MetricOnSphere>(3)), Says("3 nodes"));
  CHECK_THROWS_WITH(extractor.extract(0, std::vector<MetricOnSphere>(15)), Says("radius is 0"));
  CHECK_THROWS_WITH(observe(extractor, 5, 1, {}, {}), Says("each node"));
}
