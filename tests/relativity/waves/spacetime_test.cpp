#include "hexaspire/relativity/data/spacetime.hpp"

#include "hexaspire/relativity/einstein/constraints.hpp"
#include "support/catch.hpp"
#include "support/exact_fields.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;

namespace {

/// The size of the Hamiltonian and momentum constraints, with exact derivatives.
double violation(const Spacetime& spacetime, const Vec3<double>& x) {
  const auto fields = testing::exact_fields(spacetime.metric(variables(x)));
  const Constraints c = constraints(fields.u, fields.d, {});
  return std::hypot(c.hamiltonian, norm(c.momentum));
}

}  // namespace

TEST_CASE("Kerr solves the constraints, on the axis and inside the horizon too") {
  const double mass = GENERATE(0.0, 0.7, 1.0);
  const double spin = GENERATE(0.0, 0.5, -0.9);
  const Spacetime kerr({mass, spin});
  for (const Vec3<double>& x : {Vec3<double>{1.1, -0.7, 0.6}, {0, 0, 1.5}, {3, 4, 0}}) {
    CHECK(violation(kerr, x) < 1e-13);
  }
}

TEST_CASE("The outer horizon of Kerr is a null surface") {
  const BlackHole hole{1.3, 0.8};
  const double r = hole.outer_horizon();
  const Sym4<double> pole = hole.metric(Vec3<double>{0, 0, r});
  const Sym4<double> equator = hole.metric(Vec3<double>{std::hypot(r, 1.3 * 0.8), 0, 0});
  CHECK_THAT(inverse_metric(split(pole))(3, 3), WithinAbs(0, 1e-14));
  CHECK_THAT(inverse_metric(split(equator))(1, 1), WithinAbs(0, 1e-14));
}

TEST_CASE("Perturbations violate the constraints only at second order in the amplitude") {
  const Parity parity = GENERATE(Parity::odd, Parity::even);
  const int l = GENERATE(2, 3, 7);
  const int m = GENERATE(0, 1, -2);
  for (const Vec3<double>& x : {Vec3<double>{1.1, -0.7, 0.6}, {0.4, 0, -2.5}, {2, 1.5, 1}}) {
    const auto at = [&](double amplitude) {
      return violation(Spacetime({0.9, 0}, {{parity, l, m, amplitude, 2.2, 1.3}}), x);
    };
    CAPTURE(parity, l, m, x[0]);
    CHECK_THAT(at(2e-5) / at(1e-5), WithinRel(4.0, 0.02));
  }
}

TEST_CASE("Derivatives of the initial data match finite differences, also on the axis") {
  const Spacetime spacetime({1, 0.4}, {{Parity::odd, 3, 1, 0.01, 3, 1},
                                       {Parity::even, 2, -2, 0.02, 4, 2},
                                       {Parity::even, 4, 0, 0.01, 3, 1}});
  const Vec3<double> x = GENERATE(Vec3<double>{0, 0, 3.3}, Vec3<double>{1, -2, 1.5});
  const Metric<Dual<double, 3>> exact = spacetime.metric(variables(x));
  const double h = 1e-5;
  for (int i = 0; i < 3; ++i) {
    Vec3<double> step{};
    step[i] = h;
    const Metric<double> above = spacetime.metric(x + step);
    const Metric<double> below = spacetime.metric(x - step);
    for (int c = 0; c < 10; ++c) {
      const double slope = (above.g[c] - below.g[c]) / (2 * h);
      CHECK_THAT(exact.g[c].d[i], WithinAbs(slope, 1e-9));
      CHECK_THAT(exact.dg[i + 1][c].value, WithinAbs(slope, 1e-9));
      for (int a = 0; a < 4; ++a) {
        CHECK_THAT(exact.dg[a][c].d[i],
                   WithinAbs((above.dg[a][c] - below.dg[a][c]) / (2 * h), 1e-8));
      }
    }
  }
}

TEST_CASE("The gauge and reduction constraints vanish on consistent data") {
  const Spacetime schwarzschild({1.5, 0});
  const Vec3<double> x{1, 2, 2};
  const auto fields = testing::exact_fields(schwarzschild.metric(variables(x)));
  // In Kerr–Schild coordinates H_a = −(2M/r²) (1, x/r).
  const Constraints c =
      constraints(fields.u, fields.d, (-3.0 / 9) * Vec4<double>{1, 1.0 / 3, 2.0 / 3, 2.0 / 3});
  CHECK(norm(c.gauge) < 1e-14);
  CHECK_THAT(c.reduction[1](0, 2), WithinAbs(0, 1e-14));
}

TEST_CASE("Impossible holes and pulses are refused") {
  CHECK_THROWS_WITH(Spacetime({-1, 0}), Says("mass is -1"));
  CHECK_THROWS_WITH(Spacetime({1, 1.2}), Says("spin is 1.2"));
  CHECK_THROWS_WITH(Spacetime({}, {{.l = 1}}), Says("l >= 2"));
  CHECK_THROWS_WITH(Spacetime({}, {{.l = 2, .m = -3}}), Says("m = -3"));
  CHECK_THROWS_WITH(Spacetime({}, {{.width = 0}}), Says("width 0"));
}
