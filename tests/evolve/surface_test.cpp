#include "systems.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

TEST_CASE("between grid spheres, fields and gradients are of the interior order") {
  const sbp::Operator op = GENERATE(as<sbp::Operator>{}, sbp::Diagonal<4>{}, sbp::Diagonal<8>{});
  // The largest errors of a field and of its gradient on some spheres.
  const auto errors = [&](int layers, std::initializer_list<double> radii) {
    const auto problem =
        walled_wave(cubed_sphere_shell({1, 5, int(op.min_points()), layers, 2}), op);
    const State u = problem.sample([](const Vec3<double>& x) {
      return FieldsOf<Wave<3>>{std::cos(3 * norm(x)), x * std::sin(3 * norm(x)) / norm(x)};
    });
    Vec<double, 2> worst{};
    for (const double r : radii) {
      for (const auto& at : on_sphere(problem, u, r)) {
        worst[0] = std::max(worst[0], norm(at.u.v - std::sin(3 * r) / r * at.x));
        worst[1] = std::max(worst[1], norm(at.d.p + 3 * std::sin(3 * r) / r * at.x));
      }
    }
    return worst;
  };
  const auto rates = [&](std::initializer_list<double> radii) {
    const Vec<double, 2> coarse = errors(41, radii), fine = errors(81, radii);
    return Vec<double, 2>{std::log2(coarse[0] / fine[0]), std::log2(coarse[1] / fine[1])};
  };
  CAPTURE(op.name);
  const Vec<double, 2> inside = rates({2.51, 2.63, 2.77, 2.9});
  CHECK(inside[0] > op.interior_order);
  CHECK(inside[1] > op.interior_order - 0.3);
  CHECK(rates({1.01, 1.02, 4.95, 4.98})[0] > op.interior_order);
}

TEST_CASE("a sphere's weights integrate over it, in any shell and on their interface") {
  const auto problem =
      walled_wave(stacked_shells({1, 17, {{2, 16}, {5, 19, 2}}}), sbp::Diagonal<8>{});
  const State u = problem.sample([](const auto& x) { return FieldsOf<Wave<3>>{x[2] * x[2], x}; });
  for (const double r : {1.0, 1.234, 2.0, 3.3, 5.0}) {
    Vec<double, 2> sums{};
    for (const auto& at : on_sphere(problem, u, r)) sums += at.area * Vec<double, 2>{1, at.u.p};
    CHECK_THAT(sums[0], WithinRel(4 * std::numbers::pi * r * r, 1e-6));
    CHECK_THAT(sums[1] / sums[0], WithinRel(r * r / 3, 1e-12));
  }
  CHECK_THROWS_WITH(surface(problem, u, {{12, 0}}), Says("no block 12"));
  CHECK_THROWS_WITH(surface(problem, u, {{0, 15.5}}), Says("no layer 15.5"));
}
