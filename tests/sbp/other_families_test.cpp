#include <numbers>

#include "dense.hpp"
#include "hexaspire/sbp/checks.hpp"
#include "hexaspire/sbp/on_grid.hpp"
#include "support/catch.hpp"

using namespace hexaspire;
using namespace sbp_test;

TEMPLATE_TEST_CASE("narrow second derivatives sum by parts and have their orders", "",
                   sbp::Narrow<2>, sbp::Narrow<4>, sbp::Narrow<6>, sbp::Narrow<8>) {
  const TestType op;
  const sbp::Diagonal<TestType::interior_order> first;
  STATIC_REQUIRE(!sbp::FirstDerivative<TestType>);
  CHECK(op.weights == first.weights);
  CHECK_NOTHROW(sbp::verify(op));

  const std::size_t n = sbp::min_points(op) + GENERATE(0, 1, 9);
  const auto d2 = sbp::derivative_matrix(op, n), d1 = sbp::derivative_matrix(first, n);
  const Vector h = sbp::norm_weights(op, n);
  CHECK(first_inexact_degree(d2, 2, 0, n) == op.boundary_order + 2);
  if (n % 2 == 1) CHECK(first_inexact_degree(d2, 2, n / 2, n / 2 + 1) == op.interior_order + 2);

  const auto m = [&](const Vector& u, const Vector& v) {
    double sum = -inner(h, u, times(d2, v));
    for (std::size_t k = 0; k < op.boundary_derivative.size(); ++k)
      sum -= op.boundary_derivative[k] * (u[0] * v[k] + u[n - 1] * v[n - 1 - k]);
    return sum;
  };
  CHECK_THAT(m(noise(n, 1), noise(n, 2)), WithinAbs(m(noise(n, 2), noise(n, 1)), 1e-13));
  for (unsigned seed = 0; seed < 20; ++seed) {
    const Vector u = noise(n, seed), du = times(d1, u);
    CHECK(m(u, u) >= inner(h, du, du));
  }
}

TEMPLATE_TEST_CASE("upwind pairs are adjoint, damp and have their orders", "", sbp::Upwind<2>,
                   sbp::Upwind<3>, sbp::Upwind<4>, sbp::Upwind<5>, sbp::Upwind<6>, sbp::Upwind<7>,
                   sbp::Upwind<8>, sbp::Upwind<9>) {
  const TestType op;
  CHECK_NOTHROW(sbp::verify(op));
  CHECK(op.interior.size() == op.interior_order + 1);

  const std::size_t n = sbp::min_points(op) + GENERATE(0, 1, 9);
  const auto plus = sbp::derivative_matrix(op, sbp::Bias::forward, n);
  const auto minus = sbp::derivative_matrix(op, sbp::Bias::backward, n);
  const Vector h = sbp::norm_weights(op, n), u = noise(n, 1), v = noise(n, 2);
  CHECK_THAT(inner(h, u, times(plus, v)) + inner(h, times(minus, u), v),
             WithinAbs(u[n - 1] * v[n - 1] - u[0] * v[0], 1e-14));
  CHECK(inner(h, u, times(plus, u)) < inner(h, u, times(minus, u)));
  for (const auto& d : {plus, minus}) {
    CHECK(first_inexact_degree(d, 1, 0, n) == op.interior_order / 2 + 1);
    if (n % 2 == 1) CHECK(first_inexact_degree(d, 1, n / 2, n / 2 + 1) == op.interior_order + 1);
  }
}

static_assert(sbp::Periodic<2>::stencil == std::array{-0.5, 0.0, 0.5});
static_assert(sbp::Periodic<2, 4>::stencil == std::array{1.0, -4.0, 6.0, -4.0, 1.0});
static_assert(sbp::Periodic<100>::stencil.size() == 101);

namespace {

/// The largest error of the K-th derivative of a sine on a ring of n points.
template <int P, int K>
double ring_error(std::size_t n) {
  const double h = 2 * std::numbers::pi / n;
  Vector u(n), du(n), exact(n);
  for (std::size_t i = 0; i < n; ++i) {
    u[i] = std::sin(3 * h * i + 1);
    exact[i] = std::pow(3, K) * std::sin(3 * h * i + 1 + K * std::numbers::pi / 2);
  }
  sbp::derivative(sbp::Periodic<P, K>{}, n, h).apply(u.data(), du.data());
  return distance(du, exact);
}

template <int P, int K>
double ring_order() {
  return std::log2(ring_error<P, K>(48) / ring_error<P, K>(96));
}

/// A user's table, in ordinary containers.
struct OwnTable {
  std::string name = "mine";
  int interior_order = 2, boundary_order = 1;
  Vector interior{0.5}, weights{0.5};
  std::vector<Vector> closure{{-1, 1}};
};

}  // namespace

TEST_CASE("periodic stencils converge at their orders") {
  CHECK_THAT((ring_order<2, 1>()), WithinAbs(2, 0.1));
  CHECK_THAT((ring_order<8, 1>()), WithinAbs(8, 0.1));
  CHECK_THAT((ring_order<6, 2>()), WithinAbs(6, 0.1));
  CHECK_THAT((ring_order<4, 3>()), WithinAbs(4, 0.1));
  CHECK(ring_error<40, 1>(41) < 1e-13);
  CHECK(ring_error<100, 2>(101) < 1e-11);
}

TEST_CASE("periodic dissipation damps the shortest wave at the rate strength / h") {
  Vector u(20), damped(20), expected(20);
  for (std::size_t i = 0; i < u.size(); ++i) {
    u[i] = i % 2 == 0 ? 8 : 6;
    expected[i] = -0.2 / 0.1 * (u[i] - 7);
  }
  sbp::dissipation(sbp::Periodic<6>{}, {.kind = sbp::DissipationKind::kreiss_oliger}, 20, 0.1)
      .apply(u.data(), damped.data());
  CHECK(distance(damped, expected) < 1e-14);
}

TEST_CASE("a user's table plugs in, and verify finds each kind of mistake") {
  OwnTable table;
  CHECK_NOTHROW(sbp::verify(table));
  Vector line{1, 3, 5, 7};
  sbp::derivative(table, 4, 0.5).apply(line.data(), line.data());
  CHECK(line == Vector(4, 4.0));

  const auto fails = [&](const char* text) { CHECK_THROWS_WITH(sbp::verify(table), Says(text)); };
  SECTION("norm") { table.weights = {-0.5}, fails("weight 0 is -0.5"); }
  SECTION("identity") { table.weights = {0.6}, fails("H D + (H D)^T - B"); }
  SECTION("closure") { table.closure = {{-1, 1.001}}, fails("row 0 should have order 1"); }
  SECTION("not a number") { table.closure = {{-1, std::nan("")}}, fails("row 0"); }
  SECTION("declared order") { table.interior_order = 4, fails("should have order 4"); }
  SECTION("no rows") { table.closure = {}, fails("incomplete"); }
  SECTION("few rows") { table.interior = {2.0 / 3, -1.0 / 12}, fails("reaches 2"); }
  SECTION("many weights") { table.weights = {0.5, 1, 1}, fails("3 weights"); }
}

TEST_CASE("verify rejects second derivatives and pairs that let the energy grow") {
  struct Indefinite : sbp::Narrow<6> {
    std::array<std::array<double, 9>, 6> closure = Narrow::closure;
  } second;
  // The square of a fifth difference changes neither the symmetry of M nor the order.
  const Vector fifth{1, -5, 10, -10, 5, -1};
  for (std::size_t i = 0; i < 6; ++i)
    for (std::size_t j = 0; j < 6; ++j)
      second.closure[i][j] += 0.1 * fifth[i] * fifth[j] / second.weights[i];
  CHECK_THROWS_WITH(sbp::verify(second), Says("M has a negative eigenvalue"));

  using Pair = sbp::Upwind<2>;
  struct Downwind : Pair {
    int offset = -2;
    Vector interior{0.5, -2, 1.5};
    decltype(Pair::forward) forward = Pair::backward, backward = Pair::forward;
  };
  CHECK_THROWS_WITH(sbp::verify(Downwind{}), Says("negative eigenvalue"));
}
