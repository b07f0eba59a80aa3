#include "systems.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

namespace {

Mesh<3> element_shells(int points) {
  const sbp::Lobatto line{points};
  return cubed_sphere_shells({1, line, {{1.6, line, RadialMap::logarithmic}, {2.5, line}}});
}

}  // namespace

TEST_CASE("a wave converges exponentially on shells of elements") {
  const Form form = GENERATE(Form::strong, Form::split);
  const auto exact = [](const Vec3<double>& x, double t) {
    return plane_wave<3>({0.5, -0.3, 0.6}, x, t);
  };
  double before = 1;
  for (const int points : {5, 8, 11, 14}) {
    const Mesh<3> mesh = element_shells(points);
    auto problem = discretize(Wave<3>{}, mesh, penalty::Upwind{},
                              everywhere<Wave<3>>(mesh, boundary::Inflow{exact}), {.form = form});
    State u = problem.sample([&](const auto& x) { return exact(x, 0); });
    evolve(problem, u, rk::Classic4{}, {.final_time = 0.2});
    const double error = rms_error(problem, u, [&](const auto& x) { return exact(x, 0.2); });
    CAPTURE(points, form);
    CHECK(error < before / 20);
    before = error;
  }
}

TEST_CASE("integrals and spheres on elements are spectrally accurate, at any radius") {
  const auto problem = walled_wave(element_shells(14), sbp::Diagonal<2>{});
  const Vec3<double> k{0.5, -0.3, 0.6};
  const State u = problem.sample([&](const auto& x) { return plane_wave(k, x, 0); });
  CHECK_THAT(integrate(problem, u, [](const auto&) { return 1.0; }),
             WithinRel(4 * std::numbers::pi / 3 * (2.5 * 2.5 * 2.5 - 1), 1e-10));
  for (const double radius : {1.0, 1.003, 1.37, 1.6, 2.1, 2.5}) {
    CAPTURE(radius);
    double area = 0, off_sphere = 0, value_error = 0, slope_error = 0;
    for (const auto& at : on_sphere(problem, u, radius)) {
      area += at.area;
      off_sphere = std::max(off_sphere, std::abs(norm(at.x) - radius));
      value_error = std::max(value_error, std::abs(at.u.p - plane_wave(k, at.x, 0).p));
      slope_error = std::max(slope_error, norm(at.d.p - std::cos(dot(k, at.x) + 0.3) * k));
    }
    CHECK_THAT(area, WithinRel(4 * std::numbers::pi * radius * radius, 1e-10));
    CHECK(off_sphere < 1e-13);
    CHECK(value_error < 1e-12);
    CHECK(slope_error < 1e-5);
  }
}

TEST_CASE("small blocks fill the lanes, however many there are") {
  for (const int blocks : {1, 2, 3, 5, 7, 12}) {
    for (const int n : {2, 3, 5, 6, 9}) {
      const Mesh<3> mesh = element_box(blocks, n);
      const std::size_t stored = uniform(walled_wave(mesh, sbp::Diagonal<2>{}), {}).size() / 4;
      CAPTURE(blocks, n);
      CHECK(stored < mesh.points() * 17 / 16 + n * n * Batch::size);
    }
  }
}

TEST_CASE("an element is trimmed whole, and its neighbours in the same lanes go on") {
  const Mesh<3> mesh = element_box(3, 5);
  auto problem = walled_wave(mesh, sbp::Diagonal<2>{});
  State u = noise(problem);
  const std::vector<double> whole = values_of(problem, problem.rhs(0, u));
  problem.restrict_to(u, [](int block, int layer) { return block % 3 == 1 && layer == 4; });
  CHECK(problem.active_points() == 2 * 125);
  CHECK_THAT(integrate(problem, u, [](const auto&) { return 1.0; }), WithinRel(2.0, 1e-13));
  std::vector<double> expected = whole;
  for (std::size_t n = 0; n < expected.size(); ++n) expected[n] *= n / 500 % 3 == 1 ? 1 : 0;
  CHECK(distance(values_of(problem, problem.rhs(0, u)), expected) == 0);
}

TEST_CASE("faces with other nodes, and axes without an operator, are refused") {
  auto blocks = Pair<2>{{5, 5}}.blocks();
  blocks[0].operators[0] = sbp::Lobatto{5};
  CHECK_THROWS_WITH(
      discretize(Wave<2>{}, Mesh<2>(blocks), penalty::Upwind{}, {{"wall", rigid_wall}}),
      Says("\"first\" has no operator along axis 1"));
  blocks[0].operators[1] = sbp::Lobatto{5};
  CHECK(Mesh<2>(blocks).mortars().size() == 1);
  blocks[0].operators[1] = sbp::Lobatto{6};
  CHECK_THROWS_WITH(Mesh<2>(blocks), Says("5 points along axis 1") && Says("Lobatto-6"));
}
