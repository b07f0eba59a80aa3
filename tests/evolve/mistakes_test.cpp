// Mistakes that show only at run time: each gets the right answer, or an error with its cause.

#include "hexaspire/evolve/trimming.hpp"
#include "hexaspire/hexaspire.hpp"
#include "support/catch.hpp"
#include "support/wave.hpp"

namespace mistakes_tests {
using namespace hexaspire;
using System = testing::Wave<2>;
using X = Vec<double, 2>;

/// The wave equation, with an `incoming` and a `max_speed` that may be wrong.
struct Careless {
  double sign = 1, share = 0.5, speed = 1, decay = 0;

  template <class T>
  struct Fields {
    T pi, phi;
  };

  template <Real T>
  Fields<T> rhs(const Fields<T>& u, const Gradient<Fields, T, 1>& d, const Point<T, 1>&) const {
    return {-d.phi[0] - decay * u.pi, -d.pi[0]};
  }

  template <Real T>
  Fields<T> incoming(const Fields<T>&, const Fields<T>& jump, const Vec<T, 1>& n,
                     const Point<T, 1>&) const {
    const T w = share * (jump.pi - sign * n[0] * jump.phi);
    return {w, -sign * w * n[0]};
  }

  double max_speed(const Fields<double>&, const Vec<double, 1>&, const Point<double, 1>&) const {
    return speed;
  }
};

/// The size of a sine wave after the run.
double run(const Careless& system, const Schedule& schedule) {
  auto problem =
      discretize(system, box<1>({.lower = {0}, .upper = {1}, .points = {41}, .periodic = {true}}),
                 sbp::Diagonal<4>{}, penalty::Upwind{});
  State u = problem.sample([](const Vec<double, 1>& x) {
    return Careless::Fields<double>{std::sin(2 * std::numbers::pi * x[0]), 0};
  });
  evolve(problem, u, rk::Classic4{}, schedule);
  return integrate(problem, u, [](const auto& p) { return p.u.pi * p.u.pi + p.u.phi * p.u.phi; });
}

TEST_CASE("a wrong incoming or max_speed is refused by name, and so is an unstable step") {
  CHECK_THAT(run({}, {.final_time = 1}), WithinRel(0.5, 1e-2));
  CHECK_THROWS_WITH(run({.sign = -1}, {.final_time = 1}), Says("incoming"));
  CHECK_THROWS_WITH(run({.share = 1}, {.final_time = 1}), Says("incoming"));
  CHECK_THROWS_WITH(run({.speed = 0.5}, {.final_time = 1}), Says("max_speed"));
  CHECK_THROWS_WITH(run({}, {.final_time = 1, .time_step = 3. / 40}), Says("unstable"));
}

TEST_CASE("the default step allows for a stiff source") {
  for (const double decay : {3e2, 1e4}) CHECK(run({.decay = decay}, {.final_time = 0.2}) < 0.5);
}

Mesh<2> torus(int blocks = 1) {
  return box<2>({.lower = {0, 0},
                 .upper = {1, 1},
                 .points = {17, 65},
                 .periodic = {true, true},
                 .blocks = {blocks, 1}});
}

TEST_CASE("trimming ends with the evolution, and integers are summed as numbers") {
  auto problem = discretize(System{}, torus(), sbp::Diagonal<4>{}, penalty::Upwind{});
  State u = problem.sample([](const X&) { return FieldsOf<System>{}; });
  evolve(problem, u, rk::Classic4{}, {.final_time = 0.05},
         trim([](int, int layer, double, double) { return layer < 20; }));
  CHECK_THAT(integrate(problem, u, [](const auto&) { return 1; }), WithinRel(1.0, 1e-13));
}

}  // namespace mistakes_tests
