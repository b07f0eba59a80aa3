#include "hexaspire/evolve/arrays.hpp"
#include "systems.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

namespace {

/// Curved meshes with n points along an edge, and their exact volumes.
std::vector<std::pair<Mesh<3>, double>> solids(int n) {
  constexpr double unit_ball = 4 * std::numbers::pi / 3;
  return {{cubed_sphere_shell({1, 2, n, n}), 7 * unit_ball},
          {cubed_sphere_shell({1, 3, n, n, 4}), 26 * unit_ball},
          {stacked_shells({1, n, {{2, n}, {4, n, 2}}}), 63 * unit_ball},
          {ball({2, n, n}), 8 * unit_ball}};
}

double volume_of(const Mesh<3>& mesh, const sbp::Operator& op) {
  const auto problem = walled_wave(mesh, op);
  return integrate(problem, uniform(problem, {}), [](const auto&) { return 1.0; });
}

}  // namespace

TEST_CASE("volumes converge at the interior order") {
  const sbp::Operator op = GENERATE(as<sbp::Operator>{}, sbp::Diagonal<2>{}, sbp::Diagonal<4>{});
  const auto coarse = solids(15), fine = solids(29);
  for (std::size_t n = 0; n < fine.size(); ++n) {
    const double before = volume_of(coarse[n].first, op) - coarse[n].second;
    const double after = volume_of(fine[n].first, op) - fine[n].second;
    CAPTURE(op.name, n, before, after);
    CHECK(std::log2(std::abs(before / after)) > op.interior_order - 0.3);
  }
  const Mesh<3> cuboid = box<3>({{0, 1, -2}, {2, 4, 3}, {8, 9, 11}, {true, false, true}});
  CHECK_THAT(volume_of(cuboid, op), WithinRel(30, 1e-13));
}

TEST_CASE("constants stay constant") {
  const Options options{.form = GENERATE(Form::strong, Form::split)};
  const FieldsOf<Wave<3>> constant{0.7, {-1.1, 0.4, 0.9}};
  const boundary::Frozen same{[&](const auto&) { return constant; }};
  auto meshes = solids(13);
  meshes.emplace_back(box<3>({{0, 1, -2}, {2, 4, 3}, {12, 13, 14}, {true, false, true}}), 30);
  meshes.emplace_back(Pair<3>{{12, 13, 14}, 1, rotations<3>()[17], true}.mesh(), 2);
  for (const auto& [mesh, volume] : meshes) {
    auto problem = discretize(Wave<3>{}, mesh, sbp::Diagonal<6>{}, penalty::Upwind{},
                              everywhere<Wave<3>>(mesh, same), options);
    CAPTURE(volume, options.form);
    CHECK(largest(values_of(problem, problem.rhs(0, uniform(problem, constant)))) < 1e-11);
  }
}

TEST_CASE("all 24 rotations of a second block give the same solution") {
  const Options options{.form = GENERATE(Form::strong, Form::split)};
  const Index<3> points{8, 9, 10};
  const auto solve = [&](const Rotation<3>& turn) {
    auto problem = walled_wave(Pair<3>{points, 0, turn}.mesh(), sbp::Diagonal<4>{}, 1, options);
    State u = problem.sample([](const auto& x) { return plane_wave<3>({5, -3, 4}, x, 0); });
    evolve(problem, u, rk::Classic4{}, {.final_time = 0.1, .time_step = 0.02});
    const auto fields = gather_block(problem, u, 1);
    const auto places = coordinates(problem.mesh()[1]);
    std::vector<double> by_place;
    for (int n = 0; n < points[0] * points[1] * points[2]; ++n) {
      const Index<3> unturned{n % points[0], n / points[0] % points[1], n / points[0] / points[1]};
      Index<3> i;
      for (int a = 0; a < 3; ++a) {
        const int k = turn.axis[a];
        i[a] = turn.reversed[a] ? points[k] - 1 - unturned[k] : unturned[k];
      }
      for (int k = 0; k < 3; ++k) by_place.push_back(places(i[0], i[1], i[2], k));
      for (int f = 0; f < 4; ++f) by_place.push_back(fields(i[0], i[1], i[2], f));
    }
    return by_place;
  };
  const std::vector<double> unturned = solve(rotations<3>()[0]);
  for (const Rotation<3>& turn : rotations<3>()) CHECK(distance(solve(turn), unturned) < 1e-12);
}

TEST_CASE("what cannot be discretised is reported by name") {
  const boundary::NoIncoming open;
  const auto make = [](const Index<2>& points, const Boundaries<Wave<2>, 2>& boundaries,
                       double upwinding = 1, const Options& options = {}) {
    return discretize(Wave<2>{}, box<2>({{0, 0}, {1, 1}, points, {true, false}}),
                      sbp::Diagonal<4>{}, penalty::Blended{upwinding}, boundaries, options);
  };
  const Boundaries<Wave<2>, 2> both{{"y-", open}, {"y+", open}};
  CHECK_THROWS_WITH(make({8, 8}, {{"y-", open}}),
                    Says("\"y+\", on face 3") && Says("\"box\", has no condition"));
  CHECK_THROWS_WITH(make({8, 8}, {{"y-", open}, {"top", open}}),
                    Says("\"top\"") && Says("are: \"y+\" \"y-\""));
  CHECK_THROWS_WITH(make({8, 8}, {{"y-", open}, {"y-", open}}), Says("\"y-\" has two conditions"));
  CHECK_THROWS_WITH(make({8, 7}, both), Says("\"box\" has 7 points along axis 1") && Says("D4-2"));
  CHECK_THROWS_WITH(make({2'000'000'000, 8}, both),
                    Says("\"box\" has 2000000000 points on a face"));
  CHECK_THROWS_WITH(make({8, 8}, both, -1), Says("upwinding -1"));
  CHECK_THROWS_WITH(make({8, 8}, both, HUGE_VAL), Says("upwinding inf"));
  CHECK_THROWS_WITH(make({8, 8}, both, 1, {.dissipation = {.strength = -2}}), Says("strength -2"));

  auto problem = make({8, 8}, both);
  State u = noise(problem);
  CHECK_THROWS_WITH(problem.rhs(0, noise(make({9, 8}, both))), Says("does not belong"));
  CHECK_THROWS_WITH(gather_layer(problem, u, 0, 8), Says("no layer 8 in block 0"));
  CHECK_THROWS_WITH(scatter_layer(problem, u, 0, 0, {1.0}), Says("holds 24 values, but got 1"));
}

TEST_CASE("a fold between the points that a mesh samples is found on the grid") {
  const auto wrinkled = [](auto xi) {
    xi[0] += 0.03 * sin(16 * std::numbers::pi * xi[0]);
    return xi;
  };
  const Mesh<1> mesh({{"wrinkled", {33}, wrinkled, {"end", "end"}}});
  CHECK_THROWS_WITH(walled_wave(mesh, sbp::Diagonal<2>{}), Says("\"wrinkled\" is inverted"));
}
