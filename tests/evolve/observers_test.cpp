#include "systems.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

namespace {

/// The times at which an observer is called, beside another with the interval 0.3.
std::vector<double> observed_times(const Schedule& schedule, double interval) {
  auto problem = walled_wave(box<1>({{0}, {100}, {4}}), sbp::Diagonal<2>{});
  State u = noise(problem);
  std::vector<double> times;
  evolve(problem, u, rk::Classic4{}, schedule, every(0.3, [](double) {}),
         every(interval, [&](double t) { times.push_back(t); }));
  return times;
}

Problem<Dyes> dyes_in_ball(const Dyes& dyes, const Boundary<Dyes>& outer) {
  return discretize(dyes, ball({1, 4, 11}), sbp::Diagonal<2>{}, penalty::Upwind{}, {outer});
}

}  // namespace

TEST_CASE("observers are called once at each multiple of their interval") {
  using Times = std::vector<double>;
  CHECK(distance(observed_times({.final_time = 0.7}, 0.1),
                 Times{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}) < 1e-15);
  CHECK(observed_times({-0.6, 0.6}, 0.5) == Times{-0.5, 0, 0.5});
  CHECK(observed_times({0.5, 0.5}, 0.25) == Times{0.5});
  CHECK(observed_times({0, 1}, 1e12) == Times{0});
  CHECK(observed_times({0.1, 1}, 1e300).empty());
  const double late = GENERATE(1e6, 3e7, -1e8);
  CHECK(observed_times({late, late + 5}, 0.1).size() == 51);
}

TEST_CASE("an observer sees the solution at its time") {
  const auto exact = [](const auto& x, double t) { return plane_wave<1>({2}, x, t); };
  const Mesh<1> mesh = box<1>({{0}, {2}, {81}});
  auto problem = discretize(Wave<1>{}, mesh, sbp::Diagonal<8>{}, penalty::Upwind{},
                            everywhere<Wave<1>>(mesh, boundary::Inflow{exact}));
  State u = problem.sample([&](const auto& x) { return exact(x, 1); });
  std::vector<double> errors;
  const auto compare = [&](const auto& p, const State& now, double t) {
    errors.push_back(rms_error(p, now, [&](const auto& x) { return exact(x, t); }));
  };
  const Statistics statistics =
      evolve(problem, u, rk::Classic4{}, {1, 2, 0.007}, every(0.25, compare));
  CHECK(errors.size() == 5);
  CHECK(largest(errors) < 1e-5);
  CHECK(statistics.rhs_evaluations == 4 * 4 * 36);
}

TEST_CASE("impossible schedules are refused") {
  CHECK_THROWS_WITH(observed_times({1, 0}, 1), Says("from t = 1 to 0"));
  CHECK_THROWS_WITH(observed_times({0, HUGE_VAL}, 1), Says("to inf"));
  CHECK_THROWS_WITH(observed_times({0, 1, -0.1}, 1), Says("time_step = -0.1"));
  CHECK_THROWS_WITH(observed_times({.final_time = 1, .courant = 0}, 1), Says("courant = 0"));
  CHECK_THROWS_WITH(observed_times({0, 1}, 0), Says("interval 0"));
  CHECK_THROWS_WITH(observed_times({1, 2}, 1e-17), Says("lost in round-off"));
}

TEST_CASE("a value that is not finite is reported where it began, and ends the run") {
  double latest = 0;
  const auto spoil = [&](const BoundaryPoint<Dyes>& at) {
    FieldsOf<Dyes> term = at.penalty({});
    if (at.point.x[1] > 0.9 && at.point.x[0] > 0 && at.point.x[2] < 0) {
      latest = at.point.t;
      if (at.point.t > 0.104) term.q[7] = std::nan("");
    }
    return term;
  };
  auto problem = dyes_in_ball({}, {"outer", spoil});
  State u = noise(problem);
  // The point lies 15° from the y axis along each of its block's angles.
  CHECK_THROWS_WITH(evolve(problem, u, rk::Classic4{}, {0, 100, 0.01}),
                    Says("dye 7 is not finite") && Says("t = 0.105,") && Says("block \"+y\"") &&
                        Says("x = (0.250563, 0.935113, -0.250563), r = 1,"));
  CHECK(latest < 1);

  u = noise(problem);
  CHECK_NOTHROW(check_finite(problem, u, 0));
  std::vector<double> layer = gather_layer(problem, u, 6, 10);
  layer[Dyes::count + 12] = -HUGE_VAL;
  scatter_layer(problem, u, 6, 10, layer);
  CHECK_THROWS_WITH(check_finite(problem, u, 3),
                    Says("dye 12") && Says("t = 3,") && Says("\"-z\""));
  CHECK(std::isnan(maximum(problem, u, [](const auto& at) { return 0 * at.u.q[12]; })));
}

TEST_CASE("a field that comes in through an outflow boundary is reported") {
  const Boundary<Dyes> outflow{"outer", boundary::Outflow{}};
  auto problem = dyes_in_ball({.reaction = 0}, outflow);
  State u = noise(problem);
  CHECK_THROWS_WITH(evolve(problem, u, rk::Classic4{}, {1, 3}, every(0.25, check_outflow)),
                    Says("outflow boundary \"outer\" at t = 1.75,") && Says("r = 1."));
  CHECK_THROWS_WITH(evolve(problem, u, rk::Classic4{}, {2, 3}), Says("at t = 2,"));
  CHECK_THROWS_AS(check_outflow(dyes_in_ball({.expansion = -1e-9}, outflow), u, 0), RunError);
  // A flow along the boundary needs no condition.
  CHECK_NOTHROW(check_outflow(dyes_in_ball({.expansion = 0}, outflow), u, 0));
}

TEST_CASE("diagnostics see each point's place, fields, gradient and coefficients") {
  auto problem = discretize(Dyes{}, box<3>({{0, 0, 0}, {1, 2, 3}, {8, 9, 19}, {true, true, true}}),
                            sbp::Diagonal<4>{}, penalty::Upwind{});
  const State u = problem.sample([](const Vec3<double>& x) {
    FieldsOf<Dyes> fields;
    for (int f = 0; f < Dyes::count; ++f) fields.q[f] = f * x[0] * x[1] + x[2] * x[2];
    return fields;
  });
  CHECK_THAT(integrate(problem, u, [](const auto& at) { return at.u.q[12]; }),
             WithinRel(6 * (12 * 0.5 + 3), 1e-13));
  CHECK_THAT(maximum(problem, u, [](const auto& at) { return -1 - at.u.q[3]; }),
             WithinRel(-1, 1e-14));
  CHECK(maximum(problem, u, [](const GridPoint<Dyes>& at) {
          const Vec3<double> x{at.index[0] / 7.0, at.index[1] / 4.0, at.index[2] / 6.0};
          return norm(at.x - x) + norm(at.coefficients.flow - Dyes{}.coefficients(x).flow) +
                 norm(at.d.q[11] - Vec3<double>{11 * x[1], 11 * x[0], 2 * x[2]});
        }) < 1e-12);
}
