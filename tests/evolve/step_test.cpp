#include "hexaspire/sbp/catalogue.hpp"
#include "systems.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

namespace {

/// The factor by which the energy of noise changes in so many default steps, times `courant`/0.9.
template <int Dim, class Method = rk::Classic4>
double growth(Problem<Wave<Dim>, Dim> problem, int steps, Method method = {},
              double courant = Schedule{}.courant) {
  State u = noise(problem);
  const double before = energy(problem, u);
  const double step = evolve(problem, u, method, {.final_time = 0, .courant = courant}).time_step;
  evolve(problem, u, method, {.final_time = steps * step, .time_step = step});
  return energy(problem, u) / before;
}

}  // namespace

TEST_CASE("the default step is stable in a box, for every operator and coupling") {
  const auto [upwinding, strength] =
      GENERATE(table<double, double>({{0, 0.1}, {0.5, 1}, {1, 0.1}, {1, 1}, {2, 0}}));
  const Options options{.dissipation = {strength, sbp::DissipationKind::kreiss_oliger}};
  for (const sbp::Operator& op : sbp::catalogue()) {
    CAPTURE(op.name, upwinding, strength);
    const int n = std::max(int(op.min_points()), 12);
    const Mesh<2> mesh = box<2>({{0, 0}, {1, 1}, {n, n}, {true, upwinding != 0.5}});
    CHECK(growth(walled_wave(mesh, op, upwinding, options), 60) < 1);
  }
}

TEST_CASE("the default step is stable for each method, and within a factor 2 of the limit") {
  const double upwinding = GENERATE(0, 1);
  const auto problem =
      walled_wave(box<2>({{0, 0}, {1, 2}, {17, 29}, {true, true}}), sbp::Diagonal<6>{}, upwinding);
  CHECK(growth(problem, 200, rk::Ssp3{}) < 1);
  CHECK(growth(problem, 200, rk::LowStorage4{}) < 1);
  CHECK(growth(problem, 4, rk::Classic4{}, 2) > 1e3);
  CHECK_THROWS_WITH(growth(problem, 30, rk::Classic4{}, 2), Says("are unstable"));
}

TEST_CASE("the default step allows for strong dissipation") {
  using enum sbp::DissipationKind;
  const Options options{.dissipation = GENERATE(sbp::Dissipation{100, unscaled},
                                                sbp::Dissipation{20, kreiss_oliger})};
  for (const sbp::Operator& op : sbp::catalogue()) {
    CAPTURE(op.name, options.dissipation.strength);
    const Mesh<1> mesh = Pair<1>{{int(op.min_points()) + 9}}.mesh();
    CHECK(growth(walled_wave(mesh, op, 1, options), 300) < 1);
  }
}

TEST_CASE("with the default options, noise keeps decaying between the walls of shell and ball") {
  const bool hollow = GENERATE(true, false);
  auto problem =
      walled_wave(hollow ? cubed_sphere_shell({1, 3, 8, 8}) : ball({3, 8, 8}), sbp::Diagonal<4>{});
  State u = noise(problem);
  std::vector<double> energies;
  evolve(problem, u, rk::Classic4{}, {.final_time = 20},
         every(2.0, [&](double) { energies.push_back(energy(problem, u)); }));
  CAPTURE(hollow, energies);
  CHECK(std::is_sorted(energies.rbegin(), energies.rend()));
}

TEST_CASE("the default step is stable where three faces meet, on box, shell and ball") {
  const double upwinding = GENERATE(0, 1);
  for (const sbp::Operator& op : {sbp::Operator(sbp::Diagonal<4>{}), {sbp::Diagonal<8>{}}}) {
    const int n = int(op.min_points());
    for (const Mesh<3>& mesh : {box<3>({{0, 0, 0}, {1, 1, 1}, {n, n, n}, {true, true, true}}),
                                box<3>({{0, 0, 0}, {1, 1, 1}, {n, n, n}}),
                                cubed_sphere_shell({1, 2.5, n, n}), ball({1, n, n})}) {
      CAPTURE(op.name, upwinding, mesh.size());
      CHECK(growth(walled_wave(mesh, op, upwinding), 30) < 1);
    }
  }
}

TEST_CASE("the default step is stable on elements, and close to the limit") {
  const double upwinding = GENERATE(0, 0.5, 1, 2);
  const sbp::Operator op = sbp::Diagonal<4>{};
  for (const int n : {2, 3, 4, 7, 8, 9, 12, 20, 32}) {
    CAPTURE(upwinding, n);
    const sbp::Lobatto line{n};
    const auto check = [&](const auto& problem) {
      CHECK(growth(problem, 150) < 1.0001);
      CHECK(growth(problem, 150, rk::LowStorage4{}) < 1.0001);
      CHECK(growth(problem, 60, rk::LowStorage4ForElements{}) < 1.0001);
      if (n > 2) CHECK_THROWS_WITH(growth(problem, 60, rk::Classic4{}, 1.8), Says("are unstable"));
    };
    check(walled_wave(box<1>({{0}, {1}, {}, {true}, {4}, {line}}), op, upwinding));
    check(walled_wave(box<2>({{0, 0}, {1, 1}, {}, {true, false}, {2, 2}, {line, line}}), op,
                      upwinding));
    if (n < 10) check(walled_wave(element_box(2, n), op, upwinding));
  }
  for (const Mesh<3>& mesh : {mixed_shells(), mixed_pair(rotations<3>()[7], 1)}) {
    CHECK(growth(walled_wave(mesh, op, upwinding), 100) < 1);
    CHECK(growth(walled_wave(mesh, op, upwinding), 100, rk::LowStorage4{}) < 1);
    CHECK(growth(walled_wave(mesh, op, upwinding), 50, rk::LowStorage4ForElements{}) < 1);
  }
}
