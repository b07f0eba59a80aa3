// Mistakes that would otherwise give a wrong answer in silence.

#include "hexaspire/io/number.hpp"
#include "shells.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

namespace {

/// Sound with friction, whose `incoming` and `max_speed` may be wrong.
struct Faulty {
  template <class T>
  using Fields = Wave<1>::Fields<T>;

  double friction = 0, share = 1, direction = 1, speed = 1;

  template <Real T>
  Fields<T> rhs(const Fields<T>& u, const Gradient<Fields, T, 1>& d, const Point<T, 1>&) const {
    return {-d.v[0][0] - friction * lanewise::max(lanewise::min(u.p, 5.0), -5.0), -d.p};
  }
  template <Real T>
  Fields<T> incoming(const Fields<T>& u, const Fields<T>& jump, const Vec<T, 1>& n,
                     const Point<T, 1>& at) const {
    const Fields<T> part = Wave<1>{}.incoming(u, jump, direction * n, at);
    return {share * part.p, share * part.v};
  }
  double max_speed(const Fields<double>&, const Vec<double, 1>&, const Point<double, 1>&) const {
    return speed;
  }
};

struct Ring {
  Problem<Faulty, 1> problem;
  State u = problem.sample(
      [](const Vec<double, 1>& x) { return plane_wave<1>({2 * std::numbers::pi}, x, 0); });

  explicit Ring(Faulty system)
      : problem(discretize(system,
                           box<1>({.lower = {0}, .upper = {1}, .points = {41}, .periodic = {true}}),
                           sbp::Diagonal<4>{}, penalty::Upwind{})) {}

  double step(const Schedule& schedule = {.final_time = 1}) {
    return evolve(problem, u, rk::Classic4{}, schedule).time_step;
  }
};

}  // namespace

TEST_CASE("incoming and max_speed must fit the equations") {
  CHECK_NOTHROW(Ring({}).step());
  CHECK_THROWS_WITH(Ring({.share = 2}).step(), Says("incoming does not fit"));
  CHECK_THROWS_WITH(Ring({.share = 0}).step(), Says("incoming does not fit"));
  CHECK_THROWS_WITH(Ring({.direction = -1}).step(), Says("incoming does not fit"));
  CHECK_THROWS_WITH(Ring({.speed = 0.5}).step(), Says("the equations have the speed 1"));
}

TEST_CASE("the default step is shortened for a stiff source, and only for that") {
  Ring plain({});
  const double estimate =
      0.9 * stable_step(plain.problem, plain.u, 0, stability_region(rk::Classic4{}));
  CHECK(plain.step() == estimate);
  const double friction = GENERATE(300.0, 1e4);
  Ring stiff({.friction = friction});
  const double step = stiff.step({.final_time = 0.1});
  CHECK(step * friction < 2.79);
  CHECK(step * friction > 1.2);
  // Growth that the equations themselves have is no instability of the step.
  CHECK(Ring({.friction = -20}).step({.final_time = 0.2}) == estimate);
  CHECK_THROWS_WITH(Ring({}).step({.final_time = 2, .time_step = 3 * estimate}),
                    Says("are unstable"));
}

TEST_CASE("no observer sees a state that is not finite") {
  Ring ring({.friction = 1e200});
  int seen = 0;
  const auto look = [&](const auto& problem, const State& u, double) {
    ++seen;
    CHECK(is_finite(largest(values_of(problem, u))));
  };
  auto& problem = ring.problem;
  problem.subtract(problem.sample([](const auto&) { return FieldsOf<Faulty>{std::nan(""), {}}; }));
  CHECK_THROWS_AS(evolve(problem, ring.u, rk::Classic4{}, {.final_time = 0.004, .time_step = 0.001},
                         every(0.001, look)),
                  RunError);
  CHECK(seen == 1);
}

TEST_CASE("select, min and max work for each kind of number") {
  const Dual<double, 1> x{2, {1}};
  CHECK(lanewise::max(x, 3.0).d[0] == 0);
  CHECK(lanewise::min(x, 3.0).d[0] == 1);
  CHECK(lanewise::select(-1.0, 4.0, 5.0) == 5);
  Batch mixed(1.0);
  detail::lane(mixed, 1) = -2;
  CHECK(detail::lane(lanewise::max(mixed, 0.0), 0) == 1);
  CHECK(detail::lane(lanewise::max(mixed, 0.0), 1) == 0);
}

TEST_CASE("numbers are read alike without std::from_chars") {
  const auto [text, expected, length] =
      GENERATE(table<std::string, double, int>({{"-1.5e3,2", -1500, 6},
                                                {".5x", 0.5, 2},
                                                {"0x10", 0, 1},
                                                {"1e", 1, 1},
                                                {"+1", 7, 0},
                                                {" 1", 7, 0},
                                                {"1e999", 7, 5}}));
  double value = 7;
  CHECK(io::detail::read_by_strtod(text.data(), text.data() + text.size(), value).ptr -
            text.data() ==
        length);
  CHECK(value == expected);
}
