#include "joining.hpp"

namespace mirror_tests {
using namespace hexaspire;
using namespace hexaspire::testing;

struct Magnetised {
  double density;
  Vec3<double> field;
  Sym<double, 2> stress;
  Vec<double, 2> velocity;
  static constexpr std::array turns{Turn::tensor, Turn::pseudotensor, Turn::tensor, Turn::tensor};
};

TEST_CASE("a mirror knows the parities from the types") {
  const Magnetised image =
      boundary::Mirror::image(Vec<double, 2>{0, 1}, Magnetised{1, {2, 3, 4}, {5, 6, 7}, {8, 9}});
  CHECK(distance(components(image), std::vector<double>{1, -2, 3, -4, 5, -6, 7, 8, -9}) == 0);
  CHECK(boundary::Mirror::image(Vec<double, 1>{-1}, Vec<double, 1>{3})[0] == -3);
}

/// Elastic waves, whose displacement is a vector.
struct Elastic {
  template <class T>
  struct Fields {
    Vec<T, 2> shift, velocity;
  };
  static auto second_order(const auto& u) { return u.shift; }

  template <Real T>
  Fields<T> rhs(const Fields<T>& u, const Gradient<Fields, T, 2>&, const Vec<Sym<T, 2>, 2>& dd,
                const Point<T, 2>&) const {
    return {u.velocity, Vec<T, 2>{trace(dd[0]), trace(dd[1])} + rows(dd[0])[0] + rows(dd[1])[1]};
  }
  double max_speed(const Fields<double>&, const Vec<double, 2>&, const Point<double, 2>&) const {
    return 1.5;
  }
};

/// Sound as a conservation law.
struct Sound {
  template <class T>
  using Fields = Wave<2>::Fields<T>;

  template <Real T>
  Fields<Vec<T, 2>> flux(const Fields<T>& u, const Point<T, 2>&) const {
    return {u.v, {{{u.p, T(0.0)}, {T(0.0), u.p}}}};
  }
  double max_speed(const Fields<double>&, const Vec<double, 2>&, const Point<double, 2>&) const {
    return 1;
  }
};

template <class System, class Coupling>
void check_half_against_whole(const Coupling& coupling) {
  const auto data = [](const Vec<double, 2>& x) {
    FieldsOf<System> u, v;
    for (int f = 0; f < field_count<System>; ++f) {
      components(u)[f] =
          std::exp(-9 * x[0] * x[0]) * std::sin(f + 3 * x[0] + 2 * std::numbers::pi * x[1]);
      components(v)[f] =
          std::exp(-9 * x[0] * x[0]) * std::sin(f - 3 * x[0] + 2 * std::numbers::pi * x[1]);
    }
    return detail::mean_of<double>(u, boundary::Mirror::image(Vec<double, 2>{1, 0}, v));
  };
  const auto run = [&](int blocks) {
    auto problem = discretize(System{},
                              box<2>({.lower = {1.0 - blocks, 0},
                                      .upper = {1, 1},
                                      .points = {13, 11},
                                      .periodic = {false, true},
                                      .blocks = {blocks, 1}}),
                              sbp::Diagonal<4>{}, coupling,
                              {{"x-", boundary::Mirror{}}, {"x+", boundary::Mirror{}}});
    State u = problem.sample(data);
    evolve(problem, u, rk::Classic4{}, {.final_time = 1, .time_step = 0.01});
    return values_of(problem, u);
  };
  const std::vector<double> half = run(1), whole = run(2);
  CHECK(largest(half) > 0.05);
  CHECK(distance(half, std::span(whole).last(half.size())) < 1e-12);
}

TEST_CASE("half of a mesh with a mirror is the whole mesh") {
  check_half_against_whole<Wave<2>>(penalty::Upwind{});
  check_half_against_whole<Sound>(penalty::LaxFriedrichs{});
  check_half_against_whole<Elastic>(penalty::Conservative{});
}

TEST_CASE("a ball in shells has the volume of its sphere") {
  const auto mesh = ball_in_shells({.radius = 1,
                                    .angular = sbp::Lobatto{12},
                                    .radial = sbp::Lobatto{5},
                                    .shells = {{.outer = 2, .radial = sbp::Lobatto{4}}}});
  auto problem = discretize(Wave<3>{}, mesh, penalty::Upwind{}, {{"outer", boundary::Mirror{}}});
  CHECK(mesh.mortars().empty());
  CHECK_THAT(energy(problem, uniform(problem, {1, {}})),
             WithinRel(32 * std::numbers::pi / 3, 1e-8));
}

}  // namespace mirror_tests
