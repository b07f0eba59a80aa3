#include "hexaspire/relativity/data/spacetime.hpp"
#include "hexaspire/relativity/waves/observation.hpp"
#include "support/catch.hpp"
#include "support/exact_fields.hpp"
#include "support/mode_distance.hpp"
#include "support/rough_quadrature.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;

namespace {

/// K_ij comes from the Christoffel symbols of the spacetime, which the library does not use.
AdmPoint exact_adm(const Spacetime& spacetime, const Vec3<double>& x) {
  using Jet = Dual<double, 3>;
  const Metric<Jet> m = spacetime.metric(variables(x));
  const Split<Jet> parts = split(m.g);
  AdmPoint at{.lapse = parts.lapse.value, .d_lapse = parts.lapse.d};
  at.d_curvature.emplace();
  at.dd_metric.emplace();
  for (int i = 0; i < 3; ++i) {
    at.shift[i] = parts.shift[i].value;
    for (int k = 0; k < 3; ++k) at.d_shift[k][i] = parts.shift[i].d[k];
    for (int j = i; j < 3; ++j) {
      const int a = i + 1, b = j + 1;
      Jet curvature;  // −n^c Γ_cij
      for (int c = 0; c < 4; ++c) {
        curvature += 0.5 * parts.normal[c] * (m.dg[a](c, b) + m.dg[b](c, a) - m.dg[c](a, b));
      }
      at.metric(i, j) = m.g(a, b).value;
      at.curvature(i, j) = curvature.value;
      for (int k = 0; k < 3; ++k) {
        at.d_metric[k](i, j) = m.g(a, b).d[k];
        (*at.d_curvature)[k](i, j) = curvature.d[k];
        for (int l = k; l < 3; ++l) (*at.dd_metric)(k, l)(i, j) = m.dg[k + 1](a, b).d[l];
      }
    }
  }
  return at;
}

std::vector<AdmPoint> exact_adm(const Spacetime& spacetime, const sphere::Quadrature& grid,
                                double r) {
  std::vector<AdmPoint> points;
  for (const Vec3<double>& n : grid.directions) points.push_back(exact_adm(spacetime, r * n));
  return points;
}

/// The numbers of one member at all nodes, as they lie in memory.
template <class Member>
std::vector<double> flat(const std::vector<AdmPoint>& points, const Member& member) {
  std::vector<double> values;
  for (const AdmPoint& point : points) {
    const auto& tensor = std::invoke(member, point);
    const auto* first = reinterpret_cast<const double*>(&tensor);
    values.insert(values.end(), first, reinterpret_cast<const double*>(&tensor + 1));
  }
  return values;
}

void require_same(const Observation& found, const Observation& expected, double tolerance) {
  REQUIRE(found.variables.size() == expected.variables.size());
  CHECK_THAT(found.background.mass, WithinAbs(expected.background.mass, tolerance));
  CHECK(norm(found.background.angular_momentum - expected.background.angular_momentum) < tolerance);
  for (std::size_t k = 0; k < found.variables.size(); ++k) {
    CAPTURE(found.variables[k].name);
    CHECK(testing::distance(found.variables[k].modes, expected.variables[k].modes) < tolerance);
  }
}

}  // namespace

TEST_CASE("3+1 variables give the waves and the Psi4 of the spacetime metric") {
  const double r = 6;
  const Spacetime spacetime({1, 0.6},
                            {{Parity::odd, 2, 1, 0.01, 5.5, 2}, {Parity::even, 3, -2, 0.01, 7, 2}});
  const sphere::Quadrature grid = sphere::equiangular({.rings = 11, .around = 16});
  const Extractor extractor(grid, 4);
  std::vector<GhFields<double>> u;
  std::vector<Vec3<GhFields<double>>> d;
  for (const Vec3<double>& n : grid.directions) {
    const auto fields = testing::exact_fields(spacetime.metric(variables(r * n)));
    u.push_back(fields.u);
    d.push_back(fields.d);
  }
  const Observation expected = observe(extractor, r, 1, u, d);
  CHECK(testing::distance(expected.variables.back().modes) > 1e-3);
  std::vector<AdmPoint> points = exact_adm(spacetime, grid, r);
  require_same(observe(extractor, r, 1, points), expected, 1e-13);

  AdmArrays arrays{flat(points, &AdmPoint::lapse),
                   flat(points, &AdmPoint::shift),
                   flat(points, [](const AdmPoint& p) { return rows(p.metric); }),
                   flat(points, &AdmPoint::curvature),
                   flat(points, &AdmPoint::d_lapse),
                   flat(points, &AdmPoint::d_shift),
                   flat(points, &AdmPoint::d_metric),
                   flat(points, [](const AdmPoint& p) { return *p.d_curvature; }),
                   flat(points, [](const AdmPoint& p) { return *p.dd_metric; })};
  arrays.metric.shape = {11, 16, 3, 3};
  arrays.d_metric.shape = {176, 3, 6};
  require_same(observe(extractor, r, 1, arrays), expected, 1e-13);

  arrays.dd_metric = {};
  CHECK_THROWS_WITH(observe(extractor, r, 1, arrays), Says("dd_metric is missing"));
  arrays.d_curvature = {};
  CHECK(observe(extractor, r, 1, arrays).variables.size() == 5);
  arrays.d_metric.shape = {176, 6, 3};
  CHECK_THROWS_WITH(extract(extractor, r, arrays), Says("d_metric") && Says("(11, 16, 3, 6)"));
  arrays.metric.shape = {16, 11, 3, 3};
  CHECK_THROWS_WITH(extract(extractor, r, arrays), Says("(16, 11, 3, 3)"));
  points[5].dd_metric.reset();
  CHECK_THROWS_WITH(observe(extractor, r, 1, points), Says("lacks dd_metric"));
  points.pop_back();
  CHECK_THROWS_WITH(extract(extractor, r, points), Says("175 nodes"));
}

TEST_CASE("What is found on Kerr depends neither on the weights nor on the kind of grid") {
  const double r = 8;
  const Spacetime kerr({1, 0.9}, {{Parity::even, 2, 2, 1e-5, 7, 2}});
  const auto seen_on = [&](const sphere::Quadrature& grid) {
    return observe(Extractor(grid, 2), r, 1, exact_adm(kerr, grid, r));
  };
  static const Observation expected = seen_on(sphere::gauss_legendre(10));
  sphere::Quadrature grid =
      sphere::equiangular({17, 24, GENERATE(true, false), false, {.z = GENERATE(true, false)}});
  grid.exact_degree = -1;
  if (GENERATE(true, false)) grid.angles.clear();
  const bool with_sine = GENERATE(true, false);
  for (std::size_t p = 0; p < grid.size(); ++p) {
    grid.weights[p] = with_sine ? std::sin(grid.at(p).theta) : 1;
  }
  const Observation seen = seen_on(grid);
  CHECK_THAT(seen.background.mass, WithinAbs(expected.background.mass, 1e-10));
  // With sin θ the weights are of second order, and the modes keep that small error.
  if (!with_sine) require_same(seen, expected, 1e-10);
}

TEST_CASE("The means on a cubed sphere are taken with its own weights") {
  const sphere::Quadrature grid = testing::rough_quadrature(7);
  const std::vector<AdmPoint> points = exact_adm(Spacetime({1, 0.9}), grid, 2.5);
  double lapse = 0, area = 0;
  for (std::size_t p = 0; p < grid.size(); ++p) {
    lapse += grid.weights[p] * points[p].lapse;
    area += grid.weights[p];
  }
  CHECK_THAT(extract(Extractor(grid, 2), 2.5, points).background.lapse,
             WithinRel(lapse / area, 1e-14));
}
