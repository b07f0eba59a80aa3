#include <cmath>
#include <limits>

#include "hexaspire/core/xtensor.hpp"
#include "hexaspire/time/any_stepper.hpp"
#include "support/catch.hpp"
#include "time/systems.hpp"

namespace time_tests {
using namespace hexaspire;

TEST_CASE("A fused system gives the plain result, whatever its pieces and their order") {
  for (const rk::AnyMethod& method : rk::catalogue) {
    INFO(rk::properties(method).name);
    const auto solve = [&](auto&& system) {
      Values u = Ring::initial();
      rk::make_stepper(method, u).advance(system, u, 0, 2, 0.4);
      return u;
    };
    const Values plain = solve([](double, const Values& y, Values& dudt) {
      for (std::size_t i = 0; i < y.size(); ++i) dudt[i] = Ring::slope(y, i);
    });
    Ring ring;
    CHECK(solve(ring) == plain);
    CHECK_FALSE(ring.streams_name_input);
    CHECK(solve(Ring{.piece = 32, .backwards = true}) == plain);
  }
}

TEST_CASE("Frozen pieces stay as they are, and a new stepper resumes bit for bit") {
  for (const rk::AnyMethod& method : rk::catalogue) {
    INFO(rk::properties(method).name);
    Values u = Ring::initial();
    auto stepper = rk::make_stepper(method, u);
    stepper.advance(Ring{}, u, 0, 1, 0.3);
    const Values saved = u;
    Values resumed = u;
    auto second = rk::make_stepper(method, Values(u.size()));
    second.set_proposed_step(stepper.proposed_step());

    stepper.advance(Ring{.active = 64}, u, 1, 2, 0.3);
    second.advance(Ring{.active = 64}, resumed, 1, 2, 0.3);
    CHECK(u == resumed);
    CHECK(std::equal(u.begin() + 64, u.end(), saved.begin() + 64));
    CHECK(u[63] != saved[63]);
  }
}

TEST_CASE("A zero slope leaves the state exactly unchanged") {
  const auto still = [](double, const Values& u, Values& dudt) { dudt.assign(u.size(), 0); };
  for (const rk::AnyMethod& method : rk::catalogue) {
    Values u = Ring::initial();
    rk::make_stepper(method, u).advance(still, u, 0, 1, 0.1);
    CHECK(u == Ring::initial());
  }
}

TEST_CASE("Steps land on the final time and are counted") {
  for (const rk::AnyMethod& method : rk::catalogue) {
    const rk::Properties about = rk::properties(method);
    INFO(about.name);
    Values u = riccati_solution(0.1);
    Values times;
    auto stepper = rk::make_stepper(rk::by_name(about.name), u, {.absolute_tolerance = 1});
    stepper.advance(riccati, u, 0.1, 0.8, 0.1, [&](double t) { times.push_back(t); });
    CHECK(times.size() == 7);
    CHECK(times.back() == 0.8);
    CHECK(stepper.rhs_evaluations() == 7 * about.evaluations + (about.adaptive ? 1 : 0));
  }
}

TEMPLATE_TEST_CASE("The error follows the tolerance", "", rk::CashKarp54, rk::DormandPrince54,
                   HeunEuler) {
  const double tolerance = GENERATE(1e-4, 1e-6, 1e-8);
  Values u = riccati_solution(0);
  auto stepper = rk::make_stepper(TestType{}, u, {tolerance, tolerance});
  stepper.advance(riccati, u, 0, 3, std::numeric_limits<double>::infinity());
  CHECK(stepper.rejected_steps() > 0);
  CHECK(distance(u, riccati_solution(3)) < 5 * tolerance);
  CHECK(distance(u, riccati_solution(3)) > 0.01 * tolerance);
}

TEST_CASE("A large xtensor of floats is a state") {
  using Field = xt::xtensor<float, 2>;
  Field u(Field::shape_type{131, 257}, 1.0F);
  const auto decay = [](double, const Field& y, Field& dudt) { dudt = -y; };
  rk::make_stepper(rk::Classic4{}, u).advance(decay, u, 0, 0.5, 0.1);
  rk::make_stepper(rk::CashKarp54{}, u, {1e-6, 1e-6}).advance(decay, u, 0.5, 1, 0.1);
  const auto range = std::minmax_element(u.begin(), u.end());
  CHECK_THAT(*range.first, WithinAbs(std::exp(-1.0), 1e-6));
  CHECK_THAT(*range.second, WithinAbs(std::exp(-1.0), 1e-6));
}

TEST_CASE("An adaptive step gives up at a NaN and keeps the last good state") {
  const auto root = [](double t, const Values& u, Values& dudt) {
    dudt.assign(u.size(), 1);
    dudt[3] = std::sqrt(1 - t);
  };
  Values u(19);
  auto stepper = rk::make_stepper(rk::DormandPrince54{}, u);
  CHECK_THROWS_AS(stepper.advance(root, u, 0, 2, 0.3), RunError);
  CHECK_THAT(u[3], WithinAbs(2. / 3, 1e-6));
}

TEST_CASE("A stepper refuses what it cannot do") {
  Values u(4);
  Values longer(5);
  auto stepper = rk::make_stepper(rk::Classic4{}, u);
  CHECK_THROWS_WITH(stepper.advance(riccati, longer, 0, 1, 0.1), Says("5 values"));
  CHECK_THROWS_WITH(stepper.advance(riccati, u, 1, 0, 0.1), Says("increasing"));
  CHECK_THROWS_WITH(stepper.advance(riccati, u, 0, 1, 0), Says("positive"));
  CHECK_THROWS_WITH(stepper.advance(riccati, u, 0, 1, 1e-30), Says("too many steps"));
  CHECK_THROWS_AS(rk::make_stepper(rk::CashKarp54{}, u, {0, 0}), InputError);
  CHECK_THROWS_WITH(rk::by_name("rk5"), Says("cash_karp"));
}

}  // namespace time_tests
