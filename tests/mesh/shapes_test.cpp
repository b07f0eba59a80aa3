#include "hexaspire/mesh/box.hpp"
#include "hexaspire/mesh/cubed_sphere.hpp"
#include "hexaspire/mesh/section.hpp"
#include "support/catch.hpp"
#include "support/meshes.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

namespace {

double radius_at(const Block<3>& block, const Index<3>& i) { return norm(geometry_at(block, i).x); }

template <int Dim>
void check_jacobian(const Block<Dim>& block) {
  const Vec<double, Dim> xi = block.unit_coordinates(block.index(block.layer_size() / 3, 1));
  const LocalGeometry<Dim> local = geometry_at(block, xi);
  for (int a = 0; a < Dim; ++a) {
    Vec<double, Dim> step{};
    step[a] = 1e-4 / (block.points[a] - 1);
    const auto tangent = (geometry_at(block, xi + step).x - geometry_at(block, xi - step).x) / 2e-4;
    for (int b = 0; b < Dim; ++b) {
      CHECK_THAT(dot(local.gradient[b], tangent), WithinAbs(a == b ? 1 : 0, 1e-8));
    }
  }
}

}  // namespace

TEST_CASE("the gradients of the indices invert the differences of the map") {
  check_jacobian(Pair<1>{{7}}.blocks()[1]);
  check_jacobian(Pair<2>{{7, 9}, 0, rotations<2>()[2]}.blocks()[1]);
  check_jacobian(Pair<3>{{7, 9, 5}, 0, rotations<3>()[9]}.blocks()[1]);
  const Mesh<3> mesh = ball({2, 5, 7});
  for (const Block<3>& block : mesh.blocks()) check_jacobian(block);
}

TEST_CASE("the boundaries of shells and the ball lie on their spheres") {
  const Mesh<3> mesh = GENERATE(cubed_sphere_shell({2, 5, 4, 6, 3}), ball({5, 4, 6}),
                                stacked_shells({2, 4, {{3, 5}, {4.5, 3, 0.5}, {5, 6}}}));
  int outer_faces = 0;
  for (const Block<3>& block : mesh.blocks()) {
    for (int face = 0; face < 6; ++face) {
      const std::string& name = block.boundaries[face];
      outer_faces += name == "outer" ? 1 : 0;
      for (int k = 0; !name.empty() && k < block.face_size(face); ++k) {
        CHECK_THAT(radius_at(block, block.face_point(face, k)),
                   WithinRel(name == "inner" ? 2 : 5, 1e-14));
      }
    }
  }
  CHECK(outer_faces == 6);
}

TEST_CASE("stretch is the outermost radial spacing over the innermost") {
  const double stretch = GENERATE(0.5, 1.0, 7.0);
  const Block<3> block = cubed_sphere_shell({2, 30, 4, 11, stretch})[3];
  const auto spacing = [&](int layer) {
    return 1 / norm(geometry_at(block, Index<3>{1, 2, layer}).gradient[2]);
  };
  CHECK_THAT(spacing(10) / spacing(0), WithinRel(stretch, 1e-13));
  CHECK_THAT(spacing(5), WithinRel((spacing(0) + spacing(10)) / 2, 1e-13));
}

TEST_CASE("a sphere has six sections at its radius, on an interface and on a boundary too") {
  const Mesh<3> mesh = stacked_shells({2, 4, {{3, 5}, {7, 9, 3}}});
  const double radius = GENERATE(2.0, 2.1, 3.0, 4.321, 7.0);
  const std::vector<Section> sections = sphere_sections(mesh, radius);
  REQUIRE(sections.size() == 6);
  for (const Section& section : sections) {
    const Block<3>& block = mesh[section.block];
    const Vec3<double> xi{0.1, 0.7, section.layer / (block.layers() - 1)};
    CHECK_THAT(norm(geometry_at(block, xi).x), WithinRel(radius, 1e-13));
  }
}

TEST_CASE("spheres that are no grid surface are refused") {
  const Mesh<3> shell = cubed_sphere_shell({2, 5, 4, 6});
  for (const double radius : {1.99, 5.01, -3.0, std::nan("")}) {
    CHECK_THROWS_WITH(sphere_sections(shell, radius), Says("lies in no shell"));
  }
  CHECK_THROWS_WITH(sphere_sections(ball({1, 4, 4}), 0.8), Says("no spheres at the radius 0.8"));
  CHECK(sphere_sections(ball({1, 4, 4}), 1).size() == 6);
}

TEST_CASE("impossible shapes are refused with their values") {
  CHECK_THROWS_WITH(box<2>({{0, 3}, {1, 2}, {4, 4}}), Says("from 3 to 2 along y"));
  CHECK_THROWS_WITH(box<2>({{0, 0}, {1, 2}, {4, 1}}), Says("1 points along axis 1"));
  CHECK_THROWS_WITH(cubed_sphere_shell({0, 2, 4, 4}), Says("from the radius 0 to 2"));
  CHECK_THROWS_WITH(cubed_sphere_shell({1, 2, 4, 4, -1}), Says("stretch -1"));
  CHECK_THROWS_WITH(stacked_shells({1, 4, {{3, 4}, {2, 4}}}), Says("from the radius 3 to 2"));
  CHECK_THROWS_WITH(stacked_shells({1, 4, {}}), Says("no blocks"));
  CHECK_THROWS_WITH(ball({1, 4, 4, 0.6}), Says("core = 0.6"));
}
