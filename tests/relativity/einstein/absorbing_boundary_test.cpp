#include "hexaspire/relativity/data/absorbing_boundary.hpp"

#include <algorithm>

#include "dipole_ray.hpp"
#include "hexaspire/relativity/data/initial_data.hpp"
#include "plain_equations.hpp"
#include "random_point.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;
using namespace hexaspire::testing;

TEST_CASE("the gauge, physical and constraint projectors are complete and idempotent") {
  for (unsigned seed = 0; seed < 50; ++seed) {
    const RandomPoint at(seed);
    const relativity::detail::NullFrame frame(at.u.g, at.normal);
    const auto parts = [&](const Sym4<double>& x) {
      const PlainSplit s(at.u.g);
      const double trace = sum_over(4, 4, [&](int a, int b) { return s.upper[a][b] * x(a, b); });
      return Vec3<Sym4<double>>{
          frame.gauge_part(x), frame.physical_part(spatial_part(x)),
          frame.constraint_part(dot(x, frame.k_upper) - 0.5 * trace * frame.k_lower)};
    };
    const Vec3<Sym4<double>> once = parts(at.jump.g);
    const double tolerance = 1e-12 * largest(components(once));
    CHECK(gap(once[0] + once[1] + once[2], at.jump.g) < tolerance);
    for (int n = 0; n < 3; ++n) {
      Vec3<Sym4<double>> expected{};
      expected[n] = once[n];
      CHECK(largest(components(once[n])) > 1e-3);
      CHECK(gap(parts(once[n]), expected) < tolerance);
    }
  }
}

TEST_CASE("the absorbing boundary leaves Kerr alone, and acts only on incoming fields") {
  const Spacetime hole({.mass = 1.3, .spin = 0.7});
  const Einstein system = InitialData(hole).system({0.8, GENERATE(-1.0, 0.3), 1.2});
  const Vec3<double> x = GENERATE(Vec3<double>{3, -2, 3.5}, Vec3<double>{-0.4, 25, -7});
  const GhFields<Dual<double, 3>> exact = to_gh_fields(hole.metric(variables(x)));
  BoundaryPoint<Einstein> at{system, {x, 0}, x / norm(x), 20, {}, {}, {}, system.coefficients(x)};
  for (int f = 0; f < 50; ++f) {
    components(at.u)[f] = components<Dual<double, 3>>(exact)[f].value;
    components<Vec3<double>>(at.d)[f] = components<Dual<double, 3>>(exact)[f].d;
  }
  const Boundary<Einstein> outer{"outer", AbsorbingBoundary{hole}};
  const auto term = [&] {
    at.rate = system.rhs(at.u, at.d, at.point, at.coefficients);
    return outer.condition(at, outer.stored(x));
  };
  CHECK(gap(term(), {}) < 1e-13);
  CHECK(gap(at.rate, {}) < 1e-14);

  const RandomPoint disturbance(1);
  for (int f = 0; f < 50; ++f) components(at.u)[f] += 0.01 * components(disturbance.jump)[f];
  for (int n = 0; n < 150; ++n) components(at.d)[n] += 0.01 * components(disturbance.d)[n];
  const GhFields<double> change = term();
  CHECK(gap(change, {}) > 0.01);
  CHECK(gap(system.incoming(at.u, change, -at.normal, at.point), {}) < 1e-13);
}

TEST_CASE("inside the absorbing boundary, a displaced black hole swings back and no farther") {
  const DipoleRay ray(11.8, 41);
  DipoleRay::Dipoles w = ray.displaced();
  const auto g_tt_near_4m = [&] { return w[9][0][0]; };
  const double start = g_tt_near_4m();
  // The extremes of the displacement over the next 250 M, which is half a swing.
  const auto extremes = [&] {
    std::vector<double> displacement;
    for (int step = 0; step < 1250; ++step) {
      ray.step(w, 0.2);
      displacement.push_back(g_tt_near_4m() / start);
    }
    return std::ranges::minmax(displacement);
  };
  const auto first = extremes(), second = extremes();
  CHECK(first.min < 0);
  CHECK(std::max(second.max, -second.min) < std::max(first.max, -first.min));
}
