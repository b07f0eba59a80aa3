#include "hexaspire/sbp/catalogue.hpp"
#include "systems.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

namespace {

/// The error of a plane wave that enters through the boundaries.
template <int Dim>
double wave_error(const Mesh<Dim>& mesh, const sbp::Operator& op, const Vec<double, Dim>& k,
                  const Schedule& schedule, double upwinding = 1, const Options& options = {}) {
  const auto exact = [&](const Vec<double, Dim>& x, double t) { return plane_wave(k, x, t); };
  auto problem = discretize(Wave<Dim>{}, mesh, op, penalty::Blended{upwinding},
                            everywhere<Wave<Dim>>(mesh, boundary::Inflow{exact}), options);
  State u = problem.sample([&](const auto& x) { return exact(x, 0); });
  evolve(problem, u, rk::Classic4{}, schedule);
  return rms_error(problem, u, [&](const auto& x) { return exact(x, schedule.final_time); });
}

/// Checks that error(n) falls at one order above that of the operator's closure. The split form
/// gains only half an order: some of its error goes into fields that do not leave the faces.
template <class Error>
void check_order(const sbp::Operator& op, Form form, int intervals, const Error& error) {
  const double coarse = error(intervals + 1), fine = error(2 * intervals + 1);
  CAPTURE(op.name, coarse, fine);
  CHECK(std::log2(coarse / fine) > op.boundary_order + (form == Form::split ? 0.5 : 1) - 0.3);
}

}  // namespace

TEST_CASE("a wave converges at the design order of every operator") {
  for (const sbp::Operator& op : sbp::catalogue()) {
    // Each wave is short enough for its error to stand above that of the time steps.
    const double k = 1.5 * op.interior_order;
    check_order(op, Form::strong, 160, [&](int n) {
      return wave_error<1>(
          Pair<1>{.points = {n}, .bend = 0.01}.mesh(), op, {k},
          {.final_time = 0.1, .time_step = (op.interior_order > 8 ? 0.02 : 0.1) / n});
    });
  }
}

TEST_CASE("a wave converges on curved blocks with each coupling and form") {
  const double upwinding = GENERATE(0, 1);
  const Options options{.form = GENERATE(Form::strong, Form::split)};
  CAPTURE(upwinding, options.form);
  for (const sbp::Operator& op : {sbp::Operator(sbp::Diagonal<6>{}), {sbp::Diagonal<8>{}}}) {
    check_order(op, options.form, 40, [&](int n) {
      return wave_error<2>(Pair<2>{{n, n}, 0, rotations<2>()[2]}.mesh(), op, {4, -3},
                           {.final_time = 0.2, .courant = 0.5}, upwinding, options);
    });
  }
}

TEST_CASE("a wave converges on the shell and the ball") {
  const Options options{.form = GENERATE(Form::strong, Form::split)};
  const bool hollow = GENERATE(true, false);
  CAPTURE(hollow, options.form);
  check_order(sbp::Diagonal<4>{}, options.form, 10, [&](int n) {
    return wave_error<3>(hollow ? cubed_sphere_shell({0.5, 1, n, n, 2}) : ball({1, n, n}),
                         sbp::Diagonal<4>{}, {1.2, -0.8, 0.9}, {.final_time = 0.15}, 1, options);
  });
}

TEST_CASE("a wave goes round a periodic box") {
  constexpr double turn = 2 * std::numbers::pi;
  check_order(sbp::Diagonal<6>{}, Form::strong, 24, [&](int n) {
    return wave_error<2>(box<2>({{0, -1}, {1, 1}, {n, n}, {true, true}}), sbp::Diagonal<6>{},
                         {turn, -turn / 2}, {.final_time = 1.2, .courant = 0.5});
  });
}

TEST_CASE("a pulse leaves, and frozen data fill the mesh behind it") {
  const auto data = [](const Vec<double, 1>& x) { return FieldsOf<Wave<1>>{1 + x[0], {3 * x[0]}}; };
  auto problem =
      discretize(Wave<1>{}, box<1>({{1}, {2}, {41}}), sbp::Diagonal<4>{}, penalty::Upwind{},
                 {{"x-", boundary::Frozen{data}}, {"x+", boundary::NoIncoming{}}});
  State u = problem.sample([](const auto& x) { return plane_wave<1>({5}, x, 0); });
  evolve(problem, u, rk::Classic4{}, {.final_time = 60});
  // p + v = 5 comes from the left, and p − v = 0 from the right.
  CHECK(rms_error(problem, u, [](const auto&) { return FieldsOf<Wave<1>>{2.5, {2.5}}; }) < 1e-10);
}

TEST_CASE("subtracting its right-hand side makes any state steady") {
  auto problem = walled_wave(Pair<2>{{9, 11}}.mesh(), sbp::Diagonal<4>{});
  problem.subtract(problem.rhs(0, noise(problem, 1)));
  const State steady = noise(problem, 2);
  problem.subtract(problem.rhs(0, steady));
  CHECK(largest(values_of(problem, problem.rhs(0, steady))) < 1e-13);
}
