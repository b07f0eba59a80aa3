#include "../einstein/random_point.hpp"
#include "hexaspire/relativity/data/absorbing_boundary.hpp"
#include "hexaspire/relativity/data/initial_data.hpp"
#include "hexaspire/relativity/einstein/gauge/damped_harmonic.hpp"
#include "support/exact_fields.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;
using namespace hexaspire::testing;

namespace {

using General = EinsteinSystem<VaryingDamping<DampedHarmonic>>;
const General general{.gamma0 = 3, .gamma2 = 0.8, .gauge = {GaussianDamping{5, 0.1}, {0.7, 9}}};

/// By differences of fourth order.
template <class Data>
GhFields<Vec3<double>> gradient_of(const Data& data, const Vec3<double>& x) {
  GhFields<Vec3<double>> d{};
  for (int k = 0; k < 3; ++k) {
    for (const auto& [steps, weight] : {std::pair{1, 8.0}, {-1, -8.0}, {2, -1.0}, {-2, 1.0}}) {
      Vec3<double> y = x;
      y[k] += 1e-3 * steps;
      const GhFields<double> u = data(y);
      for (int f = 0; f < 50; ++f)
        components<Vec3<double>>(d)[f][k] += weight / 12e-3 * components(u)[f];
    }
  }
  return d;
}

}  // namespace

TEST_CASE("about flat space, the damped harmonic source of Schwarzschild has the known values") {
  const auto [r, h_t, h_r] = GENERATE(std::array{2.0, -0.5673230427, -0.6701402562},
                                      std::array{3.0, -0.1871744928, -0.2177098033},
                                      std::array{10.0, -0.0047759710, -0.0051557440});
  const Vec3<double> n{0.6, 0, -0.8};
  const InitialData data([](const auto& x) { return Spacetime().metric(x); },
                         Spacetime({.mass = 0}));
  const auto system = data.system(EinsteinSystem<DampedHarmonic>{});
  const GhFields<double> u = data.in_gauge(system.gauge)(r * n);
  const Vec4<double> h = system.gauge_source(u, system.coefficients(r * n)).h;
  CHECK(norm(h - Vec4<double>{h_t, h_r * n[0], 0, h_r * n[2]}) < 1e-10);
  CHECK(norm(h + contracted_christoffel(to_metric(u))) < 1e-14);
}

TEST_CASE("the damped harmonic source's derivative is that of dual numbers") {
  const RandomPoint at(GENERATE(1U, 2U, 3U));
  const Vec3<double> x = 4.0 * at.normal;
  const General system = InitialData(Spacetime({.mass = 0})).system(general);
  const Metric<double> metric = to_metric(at.u);
  using Jet = Dual<double, 4>;
  Sym4<Jet> g;
  for (int c = 0; c < 10; ++c) {
    g[c] = {metric.g[c], {metric.dg[0][c], metric.dg[1][c], metric.dg[2][c], metric.dg[3][c]}};
  }
  const Vec4<Jet> h = system.gauge.response(
      g, Vec3<Jet>{Jet::variable(x[0], 1), Jet::variable(x[1], 2), Jet::variable(x[2], 3)});
  GaugeSource<double> expected;
  for (int a = 0; a < 4; ++a) {
    expected.h[a] = h[a].value;
    for (int b = a; b < 4; ++b) expected.dh(a, b) = h[a].d[b] + h[b].d[a];
  }
  const auto c = system.coefficients(x);
  CHECK(gap(system.gauge_source(at.u, c), expected) < 1e-13);

  // So the equations are the frozen ones with this source and the local damping.
  const double factor = 0.1 + 0.9 * std::exp(-16.0 / 25);
  const Einstein local{.gamma0 = 3 * factor, .gamma2 = 0.8 * factor};
  CHECK(gap(system.rhs(at.u, at.d, {x, 0}, c), local.rhs(at.u, at.d, {x, 0}, expected)) < 1e-11);
  CHECK(gap(system.incoming(at.u, at.jump, at.normal, {x, 0}, c),
            local.incoming(at.u, at.jump, at.normal, {x, 0})) < 1e-14);
}

TEST_CASE("Kerr is stationary in the damped harmonic gauge about itself") {
  const InitialData data(Spacetime({1, 0.9}));
  const General system = data.system(general);
  const Vec3<double> x{1.2, -1.1, 0.8};
  const GhFields<double> rate =
      system.rhs(data(x), gradient_of(data, x), {x, 0}, system.coefficients(x));
  CHECK(largest(components(rate)) < 1e-9);
  CHECK_THROWS_WITH(general.coefficients(x), Says("InitialData::system"));
}

TEST_CASE("the absorbing boundary allows for a source that follows the metric") {
  // A heavier hole than the reference solves all constraints, and has no radiation.
  const InitialData data([](const auto& x) { return Spacetime({1.3}).metric(x); }, Spacetime());
  const General system = data.system(general);
  const auto fields = data.in_gauge(system.gauge);
  const AbsorbingBoundary boundary{data.gauge_spacetime(), fields};
  const Vec3<double> x{3, -2, 3.5};
  BoundaryPoint<General> at{system,      {x, 0},
                            x / norm(x), 5,
                            fields(x),   gradient_of(fields, x),
                            {},          system.coefficients(x)};
  at.rate = system.rhs(at.u, at.d, at.point, at.coefficients);
  const GhFields<double> change = boundary(at, boundary.stored(x));
  REQUIRE(largest(components(at.rate)) > 1e-3);  // The gauge is on the move.
  CHECK(largest(components(change)) < 1e-10);

  // Later it measures the gauge from the reference alone.
  at.point.t = 10;
  const AbsorbingBoundary plain{data.gauge_spacetime()};
  CHECK(gap(boundary(at, boundary.stored(x)), plain(at, plain.stored(x))) < 1e-15);
  CHECK(gap(plain(at, plain.stored(x)), change) > 1e-3);
}
