#include "hexaspire/mesh/box.hpp"
#include "hexaspire/mesh/cubed_sphere.hpp"
#include "support/catch.hpp"
#include "support/meshes.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

namespace {

/// Checks that partners lie at one place, up to whole periods, and face each other.
/// Returns the number of faces on interfaces.
template <int Dim>
int check_interfaces(const Mesh<Dim>& mesh, double period = 1e9) {
  int joined = 0;
  double gap = 0;
  for (int b = 0; b < mesh.size(); ++b) {
    for (int face = 0; face < 2 * Dim; ++face) {
      const auto& joint = mesh.interface(b, face);
      joined += joint ? 1 : 0;
      for (int k = 0; joint && k < mesh[b].face_size(face); ++k) {
        const Block<Dim>& other = mesh[joint->block];
        const Index<Dim> i = mesh[b].face_point(face, k), j = joint->across(i, other);
        REQUIRE(mesh[b].position_in_face(face, i) == k);
        REQUIRE(mesh.interface(joint->block, joint->face)->across(j, mesh[b]) == i);
        const auto here = geometry_at(mesh[b], i), there = geometry_at(other, j);
        for (const double x : here.x - there.x) gap += std::abs(std::remainder(x, period));
        const auto outward = [](const LocalGeometry<Dim>& local, int f) {
          return (f % 2 == 0 ? -1 : 1) / norm(local.gradient[f / 2]) * local.gradient[f / 2];
        };
        gap += norm(outward(here, face) + outward(there, joint->face));
      }
    }
  }
  CHECK(gap < 1e-11);
  return joined;
}

template <int Dim>
void check_every_turn(const Index<Dim>& points) {
  for (const Rotation<Dim>& turn : rotations<Dim>()) {
    for (int along = 0; along < Dim; ++along) {
      CHECK(check_interfaces(Pair<Dim>{points, along, turn}.mesh()) == 2);
      CHECK(check_interfaces(Pair<Dim>{points, along, turn, true}.mesh(), 1) == 4 * Dim);
    }
  }
}

/// Changes the second block of a pair.
template <class Change>
Mesh<2> changed_pair(const Change& change) {
  std::vector<Block<2>> blocks = Pair<2>{.points = {5, 7}, .bend = 0}.blocks();
  change(blocks[1]);
  return Mesh<2>(blocks);
}

template <class Move>
Mesh<2> moved_pair(const Move& move) {
  return changed_pair(
      [&](Block<2>& b) { b.map = [=, map = b.map](const auto& xi) { return map(move(xi)); }; });
}

}  // namespace

TEST_CASE("a user's blocks are matched in every orientation") {
  REQUIRE(rotations<3>().size() == 24);
  check_every_turn<1>({4});
  check_every_turn<2>({4, 5});
  check_every_turn<3>({3, 4, 5});
}

TEST_CASE("the ready-made meshes are closed") {
  CHECK(check_interfaces(cubed_sphere_shell({1, 9, 4, 5, 3})) == 24);
  CHECK(check_interfaces(stacked_shells({1, 4, {{2, 5}, {3, 4}, {4, 3}}})) == 3 * 24 + 2 * 12);
  CHECK(check_interfaces(ball({1, 4, 5})) == 6 + 6 * 5);
  CHECK(check_interfaces(box<3>({{0, 1, 2}, {1, 2, 3}, {3, 4, 5}, {true, false, true}}), 1) == 4);
}

TEST_CASE("faces are matched at any scale") {
  for (const double scale : {1e-15, 1e20}) {
    CHECK(ball({scale, 4, 5}).interface(0, 0));
    CHECK(cubed_sphere_shell({scale, 1e6 * scale, 4, 5, 1000}).interface(0, 0));
  }
  CHECK(box<2>({{1e8, 0}, {1e8 + 0.1, 1e-3}, {4, 4}, {true, true}}).interface(0, 2)->face == 3);
}

TEST_CASE("rings are matched although the two ends of a face coincide") {
  const auto ring = [](double inner, double sense) {
    return [=](const auto& xi) {
      const auto radius = inner + 0.5 + sense * (xi[0] - 0.5);
      const auto angle = 2 * std::numbers::pi * sense * xi[1];
      return Block<2>::Coordinates{radius * cos(angle), radius * sin(angle)};
    };
  };
  CHECK(check_interfaces(Mesh<2>({{"in", {4, 9}, ring(1, 1), {"hole", "", "", ""}},
                                  {"out", {5, 9}, ring(2, -1), {"rim", "", "", ""}}})) == 6);
}

TEST_CASE("faces that do not fit are reported by name") {
  CHECK(changed_pair([](Block<2>& b) { b.points[1] = 8; }).mortars().size() == 1);
  CHECK_THROWS_WITH(moved_pair([](auto xi) {
                      xi[1] += 1e-6 * xi[1] * (1 - xi[1]);
                      return xi;
                    }),
                    Says("points differ at (1, 0.16") && Says("\"first\"") && Says("\"second\""));
  CHECK_THROWS_WITH(moved_pair([](auto xi) {
                      xi[0] += 1e-6;
                      return xi;
                    }),
                    Says("face 1 (xi_0 = 1) of block \"first\"") && Says("touches no other face"));
  CHECK_THROWS_WITH(changed_pair([](Block<2>& b) { b.boundaries[3] = ""; }),
                    Says("face 3 (xi_1 = 1) of block \"second\"") && Says("boundaries[3]"));
  CHECK_THROWS_WITH(changed_pair([](Block<2>& b) { b.boundaries[0] = "gate"; }),
                    Says("face 0 (xi_0 = 0) of block \"second\"") && Says("boundary \"gate\""));
}

TEST_CASE("blocks that overlap are reported by name") {
  std::vector<Block<2>> blocks = Pair<2>{{5, 7}}.blocks();
  Block<2> twin = blocks[0];
  twin.name = "twin";
  CHECK_THROWS_WITH(Mesh<2>({blocks[0], twin}), Says("overlap") && Says("\"twin\""));
  CHECK_THROWS_WITH(Mesh<2>({blocks[0], blocks[1], twin}), Says("overlap") && Says("\"twin\""));
}

TEST_CASE("inverted, folded and missing maps are reported by name") {
  CHECK_THROWS_WITH(moved_pair([](const auto& xi) {
                      return Block<2>::Coordinates{xi[1], xi[0]};
                    }),
                    Says("\"second\" is inverted"));
  CHECK_THROWS_WITH(moved_pair([](auto xi) {
                      xi[0] *= 1 - 0.7 * xi[0];
                      return xi;
                    }),
                    Says("\"second\" is inverted"));
  CHECK_THROWS_WITH(changed_pair([](Block<2>& b) { b.map = nullptr; }),
                    Says("\"second\" has no map"));
}
