#include "hexaspire/relativity/data/absorbing_boundary.hpp"
#include "hexaspire/relativity/data/initial_data.hpp"
#include "random_point.hpp"
#include "support/meshes.hpp"
#include "support/plain_rhs.hpp"
#include "support/wave.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;
using namespace hexaspire::testing;

namespace {

const Spacetime kerr({.mass = 1, .spin = 0.6});

Boundaries<Einstein> excised(const Spacetime& spacetime) {
  return {{"inner", boundary::Outflow{}}, {"outer", AbsorbingBoundary{spacetime}}};
}

/// One bent block beside the hole.
Mesh<3> beside_hole(const Index<3>& points) {
  Block<3> block = Pair<3>{.points = points, .bend = 0.01}.blocks()[0];
  block.boundaries.fill("wall");
  block.map = [map = block.map](const auto& xi) {
    return map(xi) + Block<3>::Coordinates{2.0, -0.3, 1.0};
  };
  return Mesh<3>({block});
}

double largest_rate(const Mesh<3>& mesh, const sbp::Operator& op,
                    const Boundaries<Einstein>& boundaries) {
  const InitialData data(kerr);
  auto problem = discretize(data.system(), mesh, op, penalty::Upwind{}, boundaries);
  return largest(values_of(problem, problem.rhs(0, problem.sample(data))));
}

}  // namespace

TEST_CASE("Kerr's discrete right-hand side goes to zero at the order of the closure") {
  const auto order = [](const auto& rate) { return std::log2(rate(1) / rate(2)); };
  CHECK(order([](int k) {
          return largest_rate(cubed_sphere_shell({1.7, 2.7, 10 * k + 1, 8 * k + 1}),
                              sbp::Diagonal<4>{}, excised(kerr));
        }) > 2 - 0.3);
  CHECK(order([](int k) {
          const int n = 16 * k + 1;
          return largest_rate(beside_hole({n, n, n}), sbp::Diagonal<8>{},
                              {{"wall", boundary::Frozen{InitialData(kerr)}}});
        }) > 4 - 0.3);
}

TEST_CASE("the fused right-hand side of fifty fields equals the plain one", "[plain]") {
  const InitialData data(kerr);
  const auto compare = [&](const Mesh<3>& mesh, const sbp::Operator& op, double upwinding,
                           Form form, const Boundaries<Einstein>& boundaries) {
    auto problem = discretize(data.system({0.7, -0.6, 1.3}), mesh, op, penalty::Blended{upwinding},
                              boundaries, {.form = form});
    State u = problem.sample(data);
    add_noise(problem, u, 0.02, 1);
    CAPTURE(op.name, upwinding, form);
    CHECK(distance_from_plain(problem, upwinding, boundaries, 0, u) < 1e-12);
  };
  compare(cubed_sphere_shell({1.7, 6, 9, 27}), sbp::Diagonal<4>{}, 1, Form::strong, excised(kerr));
  compare(stacked_shells({1.7, 5, {{2, 7}, {3, 10}}}), sbp::Diagonal<2>{}, 0.4, Form::split,
          excised(kerr));
  compare(beside_hole({17, 19, 35}), sbp::Diagonal<8>{}, 1, Form::strong,
          {{"wall", boundary::Frozen{data}}});
}

TEST_CASE("both choices of gauge source start with no gauge constraint") {
  const Spacetime spacetime({1, 0.3},
                            {{Parity::odd, 2, 1, 0.05, 5, 1}, {Parity::even, 3, -2, 0.02, 6, 2}});
  const Vec3<double> x = GENERATE(Vec3<double>{3, -2, 3.5}, Vec3<double>{-0.4, 5.5, -1});
  const InitialData own(spacetime), quiet(spacetime, GaugeChoice::background);
  for (const InitialData& data : {own, quiet}) {
    const Einstein system = data.system();
    const GaugeSource<double> source = system.coefficients(x);
    CHECK(norm(source.h + contracted_christoffel(to_metric(data(x)))) < 1e-14);

    Mat<double, 4> dh{};
    for (int i = 0; i < 3; ++i) {
      Vec3<double> step{};
      step[i] = 1e-5;
      dh[i + 1] = (system.coefficients(x + step).h - system.coefficients(x - step).h) / 2e-5;
    }
    for (int ab = 0; ab < 16; ++ab) {
      CHECK_THAT(source.dh(ab / 4, ab % 4),
                 WithinAbs(dh[ab / 4][ab % 4] + dh[ab % 4][ab / 4], 1e-8));
    }
  }

  const GaugeSource<double> of_hole = InitialData(spacetime.background()).system().coefficients(x);
  CHECK(gap(quiet.system().coefficients(x), of_hole) == 0);
  CHECK(gap(own.system().coefficients(x), of_hole) > 1e-4);
  // The two differ in their gauge alone.
  CHECK(gap(own(x).g, quiet(x).g) == 0);
  CHECK(gap(extrinsic_curvature(own(x)), extrinsic_curvature(quiet(x))) < 1e-15);
}

TEST_CASE("a field that comes in through the inner boundary is reported") {
  const auto check = [](double spin, double inner, double gamma1) {
    const InitialData data(Spacetime({1, spin}));
    const auto problem =
        discretize(data.system({.gamma1 = gamma1}), cubed_sphere_shell({inner, 3, 5, 3}),
                   sbp::Diagonal<2>{}, penalty::Upwind{}, excised(data.gauge_spacetime()));
    check_outflow(problem, problem.sample(data), 0);
  };
  CHECK_NOTHROW(check(0, 1.99, -1));
  CHECK_NOTHROW(check(0.6, 1.7, 0));
  CHECK_THROWS_WITH(check(0, 2.01, -1), Says("boundary \"inner\"") && Says("r = 2.01"));
  // With this spin, the horizon's polar radius is 1.8.
  CHECK_THROWS_AS(check(0.6, 1.81, -1), RunError);
  // The metric itself then drifts outward.
  CHECK_THROWS_AS(check(0, 1.8, -1.1), RunError);
}
