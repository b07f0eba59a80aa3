#include "hexaspire/relativity/data/spacetime.hpp"
#include "hexaspire/relativity/horizon/finder.hpp"
#include "kerr_mesh.hpp"
#include "support/catch.hpp"
#include "support/on_nodes.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;
using namespace hexaspire::testing;

namespace {

/// Kerr in other coordinates: its Kerr-Schild ones are X^a = map(t, x), which is linear.
template <class Map>
auto transformed(const BlackHole& hole, const Map& map) {
  return [=](const Vec3<double>& x) {
    const Vec4<Dual<double, 4>> to = map(variables(Vec4<double>{0, x[0], x[1], x[2]}));
    const auto g = hole.metric(Vec3<Dual<double, 4>>{to[1], to[2], to[3]});
    Metric<double> metric{};
    for (int a = 0; a < 4; ++a) {
      for (int b = a; b < 4; ++b) {
        Dual<double, 4> sum;
        for (int n = 0; n < 16; ++n) sum += to[n / 4].d[a] * to[n % 4].d[b] * g(n / 4, n % 4);
        metric.g(a, b) = sum.value;
        for (int c = 0; c < 4; ++c) metric.dg[c](a, b) = sum.d[c];
      }
    }
    return slice_point(to_gh_fields(metric));
  };
}

auto kerr_slice(const BlackHole& hole) {
  return transformed(hole, [](const Vec4<Dual<double, 4>>& x) { return x; });
}

double kerr_area(const BlackHole& hole) {
  return 8 * std::numbers::pi * hole.mass * hole.outer_horizon();
}

}  // namespace

TEST_CASE("the finder goes from a sphere to Kerr's horizon") {
  const BlackHole hole = GENERATE(BlackHole{1, 0}, BlackHole{1.5, -0.7}, BlackHole{1, 0.95});
  const auto slice = kerr_slice(hole);
  const Horizon found = HorizonFinder().find(pointwise(slice), BlackHole{1.2 * hole.mass});
  CHECK_THAT(found.area, WithinRel(kerr_area(hole), 1e-10));
  CHECK_THAT(found.mass(), WithinRel(hole.mass, 1e-10));
  CHECK(norm(found.spin() - Vec3<double>{0, 0, hole.spin}) < 1e-10);
  CHECK_THAT(found.max_radius, WithinRel(std::sqrt(2 * hole.mass * hole.outer_horizon()), 1e-8));
  CHECK(found.residual < 1e-5);
  CHECK(found.iterations < 40);
}

TEST_CASE("the spin turns with the hole, and the area depends on no coordinates") {
  const BlackHole hole{1, 0.7};
  const auto turned = transformed(hole, [](const auto& x) {
    return Vec4<Dual<double, 4>>{x[0], x[1] - 3.0, 0.8 * x[2] - 0.6 * x[3],
                                 0.6 * x[2] + 0.8 * x[3]};
  });
  const Horizon found = HorizonFinder({.center = {3, 0, 0}}).find(pointwise(turned), BlackHole{});
  CHECK(norm(found.spin() - Vec3<double>{0, 0.6 * 0.7, 0.8 * 0.7}) < 1e-10);
  CHECK(norm(found.centroid - Vec3<double>{3, 0, 0}) < 1e-10);

  // Another slice, with sheared and displaced coordinates.
  const auto skewed = transformed(hole, [](const auto& x) {
    return Vec4<Dual<double, 4>>{x[0] + 0.2 * x[1], x[1] + 0.1 * x[3] + 0.2 * x[0] + 0.1,
                                 0.9 * x[2] - 0.2, x[3] + 0.1 * x[2]};
  });
  CHECK_THAT(HorizonFinder().find(pointwise(skewed), BlackHole{}).area,
             WithinRel(kerr_area(hole), 1e-9));
}

TEST_CASE("a fine mesh gives Kerr's area, mass and spin to 1e-8") {
  const BlackHole hole{1, 0.9};
  const auto slice = on_nodes(kerr_mesh(hole, 20, 18, {3}), kerr_slice(hole));
  const Horizon found = HorizonFinder().find(pointwise(slice), hole);
  CHECK_THAT(found.area, WithinRel(kerr_area(hole), 1e-8));
  CHECK_THAT(found.mass(), WithinRel(1, 1e-8));
  CHECK_THAT(found.spin()[2], WithinRel(0.9, 1e-8));
}

TEST_CASE("the finder says when there is no horizon") {
  const auto flat = kerr_slice({.mass = 0});
  CHECK_THROWS_AS(HorizonFinder({.l_max = 4}).find(pointwise(flat), BlackHole{}), RunError);
  const auto hole = kerr_slice({1, 0.7});
  CHECK_THROWS_WITH(HorizonFinder({.max_iterations = 2}).find(pointwise(hole), BlackHole{}),
                    Says("in 2 iterations"));
  CHECK_THROWS_WITH(HorizonFinder({.l_max = 1}), Says("l_max >= 2"));
}

TEST_CASE("the finder never returns Kerr's inner horizon") {
  const BlackHole hole{1, GENERATE(0.99, 0.999)};
  const auto slice = kerr_slice(hole);
  for (const double guess : {0.8, 0.9, 0.95}) {
    try {
      const Horizon found = HorizonFinder().find(pointwise(slice), BlackHole{guess, hole.spin});
      CHECK_THAT(found.area, WithinRel(kerr_area(hole), 1e-6));
    } catch (const RunError& error) {
      CHECK_THAT(error.what(), Says("horizon"));
    }
  }
}
