#include "../einstein/random_point.hpp"
#include "hexaspire/mesh/section.hpp"
#include "hexaspire/relativity/data/initial_data.hpp"
#include "kerr_mesh.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;
using namespace hexaspire::testing;

TEST_CASE("no field enters through a horizon-shaped excision surface") {
  const BlackHole hole{GENERATE(1.0, 0.4), GENERATE(0.0, 0.7, -0.92, 0.95, 0.999)};
  const double a = hole.spin * hole.mass, r = hole.excision_radius();
  const Mesh<3> mesh = kerr_mesh(hole, 7, 4, {4 * hole.mass, 8 * hole.mass});
  const InitialData data{Spacetime(hole)};
  double entering = 0, off_spheroid = 0;
  for (int b = 0; b < 6; ++b) {
    for (int p = 0; p < mesh[b].layer_size(); ++p) {
      const auto [x, gradient, volume] = geometry_at(mesh[b], mesh[b].index(p, 0));
      const double level = (x[0] * x[0] + x[1] * x[1]) / (r * r + a * a) + x[2] * x[2] / (r * r);
      off_spheroid = std::max(off_spheroid, std::abs(level - 1));
      const GhFields<double> part = Einstein{}.incoming(data(x), RandomPoint(p).jump,
                                                        -gradient[2] / norm(gradient[2]), {x, 0});
      entering = std::max(entering, largest(components(part)));
    }
  }
  CHECK(off_spheroid < 1e-14);
  CHECK(entering == 0);
  CHECK(sphere_sections(mesh, 4 * hole.mass).size() == 6);
}

TEST_CASE("spheroids can become spheres within a block, and bad shapes are refused") {
  const BlackHole hole{1, 0.95};
  const Mesh<3> spheres = cubed_sphere_shell({1.2, 20, 5, 50});
  const Mesh<3> mesh = horizon_shaped(spheres, hole, {.inner = 1.2, .outer = 8, .smoothness = 8});
  CHECK(sphere_sections(mesh, 8.01).size() == 6);
  CHECK_THROWS_WITH(sphere_sections(mesh, 4), Says("no spheres"));
  // The two differ by a high power of the distance from r = 8.
  const auto bulge = [&](double r) {
    return norm(geometry_at(mesh[0], Vec3<double>{0.5, 0.5, (r - 1.2) / 18.8}).x) - r;
  };
  CHECK_THAT(std::log2(bulge(7.6) / bulge(7.8)), WithinAbs(8, 0.3));
  CHECK_THROWS_WITH(horizon_shaped(spheres, hole, {1.32, 8}), Says("between the horizons"));
  CHECK_THROWS_WITH(horizon_shaped(spheres, hole, {1.2, 1.3}), Says("without crossing"));
}
