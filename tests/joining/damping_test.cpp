// Second-order systems with a field like BSSN's Γ, and the members that such systems use.

#include "hexaspire/sbp/pointwise.hpp"
#include "joining.hpp"

namespace damping_tests {
using namespace hexaspire;
using namespace hexaspire::testing;
using X = Vec<double, 1>;

/// The wave equation in a stream, with a share of ∂²ψ written as the derivative of Γ = ∂ψ.
struct Connected {
  double share = 0, stream = 0;

  template <class T>
  struct Fields {
    T connection, psi, pi;
  };
  static auto second_order(const auto& u) { return u.psi; }

  template <Real T>
  Vec<T, 1> upwind_along(const Fields<T>&, const Point<T, 1>&) const {
    return {T(stream)};
  }

  template <Real T>
  Fields<T> rhs(const Fields<T>& u, const Gradient<Fields, T, 1>& d, const Sym<T, 1>& dd,
                const Point<T, 1>&) const {
    return {d.pi[0] + stream * d.connection[0], u.pi + stream * d.psi[0],
            (1 - share) * dd[0] + share * d.connection[0] + stream * d.pi[0]};
  }
  double max_speed(const Fields<double>&, const X&, const Point<double, 1>&) const {
    return 1 + std::abs(stream);
  }
};

Problem<Connected, 1> on_line(const Connected& system, const sbp::Line& line, int blocks,
                              const Options& options = {}) {
  return discretize(system,
                    box<1>({.lower = {0},
                            .upper = {1},
                            .periodic = {true},
                            .blocks = {blocks},
                            .operators = {line}}),
                    penalty::LaxFriedrichs{}, {}, options);
}

TEST_CASE("the default damping takes noise out of a system with a connection") {
  const double share = GENERATE(-1.0, 0.0, 0.5);
  for (const sbp::Line& line :
       {sbp::uniform(sbp::Diagonal<4>{}, 33), sbp::uniform(sbp::Diagonal<6>{}, 33),
        sbp::Line(sbp::Lobatto{9}), sbp::Line(sbp::Lobatto{14})}) {
    auto problem = on_line({share}, line, 3);
    State u = noise(problem);
    const auto size = [&] {
      return integrate(problem, u, [](const auto& p) { return p.u.pi * p.u.pi; });
    };
    evolve(problem, u, rk::Classic4{}, {.final_time = 0.1});
    const double early = size();
    evolve(problem, u, rk::Classic4{}, {.final_time = 20});
    CAPTURE(share, line.name());
    CHECK(size() < early);
  }
}

TEST_CASE("the momenta of BSSN are found from what each rate reads") {
  enum { chi, lapse, shift, metric, b, connection, k, a, density, fields };
  detail::Dependence values(fields, std::vector<bool>(fields)), gradients = values;
  values[chi][k] = values[lapse][k] = values[shift][b] = values[metric][a] = true;
  gradients[connection][k] = gradients[b][k] = gradients[a][connection] =
      gradients[density][density] = true;
  using detail::Role;
  std::vector<Role> roles(fields, Role::other);
  std::fill_n(roles.begin(), 4, Role::second_order);
  for (const bool is_advected : {false, true}) {
    gradients[b][connection] = is_advected;
    const auto found = detail::complete_roles(roles, values, gradients);
    CHECK((std::vector(found.begin() + 4, found.end()) ==
           std::vector{Role::connection, Role::connection, Role::momentum, Role::momentum,
                       Role::other}));
  }
}

TEST_CASE("upwinding damps each wave as the lopsided stencil does") {
  const double stream = GENERATE(-0.7, 2.0), k = 10 * std::numbers::pi;
  auto problem =
      on_line({0, stream}, sbp::uniform(sbp::Diagonal<4>{}, 33), 1, undamped(Form::strong));
  const State u = problem.sample([&](const X& x) {
    return FieldsOf<Connected>{std::cos(k * x[0]), 0, 0};
  });
  std::array<double, 7> around;
  for (int n = 0; n < 7; ++n) around[n] = std::cos(k * (n - 3) / 32);
  CHECK_THAT(values_of(problem, problem.rhs(0, u))[0],
             WithinRel(sbp::Pointwise<4>(1, 1. / 32).advection(stream, &around[3]), 1e-12));
}

/// A unit vector that turns at an uneven rate, and would leave its circle.
struct Compass {
  template <class T>
  using Fields = Vec<T, 2>;

  template <Real T>
  Fields<T> rhs(const Fields<T>& u, const Fields<Vec<T, 1>>&, const Point<T, 1>&) const {
    return (2.0 + u[0]) * Fields<T>{-u[1], u[0]} * dot(u, u);
  }
  template <Real T>
  Fields<T> corrected_fields(const Fields<T>& u) const {
    return u / norm(u);
  }
  double max_speed(const Fields<double>&, const X&, const Point<double, 1>&) const { return 0; }
};

TEST_CASE("a correction after each stage holds exactly, and keeps the order of every method") {
  auto problem = discretize(
      Compass{}, box<1>({.lower = {0}, .upper = {1}, .points = {9000}, .periodic = {true}}),
      sbp::Diagonal<2>{}, penalty::LaxFriedrichs{}, {}, undamped(Form::strong));
  const double period = 2 * std::numbers::pi / std::sqrt(3.0);
  for (const rk::AnyMethod& method : rk::catalogue) {
    const auto miss = [&](int steps) {
      State u = uniform(problem, {3, 0});
      rk::make_stepper(method, u, {1e3, 0}).advance(problem, u, 0, period, period / steps);
      const std::vector<double> end = values_of(problem, u);
      CHECK_THAT(std::hypot(end[0], end[1]), WithinAbs(1, 1e-15));
      return std::abs(end[1]);
    };
    CAPTURE(rk::properties(method).name);
    CHECK(std::log2(miss(40) / miss(80)) > rk::properties(method).order - 0.3);
  }
}

TEST_CASE("a host fills the ghost zones of the stepper's own states") {
  std::vector<double> u(34), copied;
  for (int i = 1; i <= 32; ++i) u[i] = std::sin(std::numbers::pi * i / 16);
  const auto in_place = [](double, std::vector<double>& y, std::vector<double>& rate) {
    y[0] = y[32], y[33] = y[1];
    for (int i = 0; i < 34; ++i) rate[i] = i % 33 == 0 ? 0 : y[i + 1] - y[i - 1];
  };
  const auto on_copy = [&](double t, const std::vector<double>& y, std::vector<double>& rate) {
    in_place(t, copied = y, rate);
  };
  for (const rk::AnyMethod& method : rk::catalogue) {
    std::vector<double> a = u, b = u;
    rk::make_stepper(method, u, {1, 0}).advance(in_place, a, 0, 2, 0.1);
    rk::make_stepper(method, u, {1, 0}).advance(on_copy, b, 0, 2, 0.1);
    CHECK(distance(std::span(a).subspan(1, 32), std::span(b).subspan(1, 32)) == 0);
  }
}

}  // namespace damping_tests
