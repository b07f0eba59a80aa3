// Faces that do not match.

#include "joining.hpp"

namespace mortar_tests {
using namespace hexaspire;
using namespace hexaspire::testing;

/// The unit cube, and beside it along x a second that is cut in `cuts` parts along the other axes,
/// and turned. All directions are periodic.
template <int Dim>
Mesh<Dim> refined(const sbp::Line& coarse, const sbp::Line& fine, Index<Dim> cuts,
                  std::size_t turn = 0) {
  const auto block = [&](Vec<double, Dim> corner, Index<Dim> parts, const sbp::Line& line,
                         const Rotation<Dim>& rotation) {
    Block<Dim> made{message("at ", to_string(corner)), {}, [=](auto xi) {
                      auto x = xi;
                      for (int a = 0; a < Dim; ++a) {
                        const int k = rotation.axis[a];
                        x[k] = corner[k] +
                               (rotation.reversed[a] ? 1.0 - xi[a] : xi[a]) / double(parts[k]);
                      }
                      return x;
                    }};
    made.operators.fill(line);
    return made;
  };
  Index<Dim> whole;
  whole.fill(1);
  std::vector<Block<Dim>> blocks{block({}, whole, coarse, rotations<Dim>()[0])};
  const Block<Dim> lattice{"", cuts, {}};
  for (int n = 0; n < lattice.face_size(0); ++n) {
    Vec<double, Dim> corner{1};
    for (int a = 1; a < Dim; ++a) corner[a] = double(lattice.face_point(0, n)[a]) / cuts[a];
    blocks.push_back(
        block(corner, cuts, fine, rotations<Dim>()[(turn * (n + 1)) % rotations<Dim>().size()]));
  }
  std::vector<Vec<double, Dim>> periods(Dim);
  for (int a = 0; a < Dim; ++a) periods[a][a] = a == 0 ? 2 : 1;
  return Mesh<Dim>(std::move(blocks), periods);
}

sbp::Line differences(int points) { return sbp::uniform(sbp::Diagonal<4>{}, points); }

std::vector<Mesh<3>> meshes() {
  return {refined<3>(sbp::Lobatto{5}, sbp::Lobatto{4}, {1, 2, 2}, 7),
          refined<3>(differences(15), sbp::Lobatto{6}, {1, 1, 2}, 10),
          refined<3>(differences(9), uneven_line(11), {1, 1, 1}, 13),
          refined<3>(differences(13), sbp::uniform(sbp::Diagonal<6>{}, 13), {1, 1, 1}, 5)};
}

TEST_CASE("the projections are adjoint, and exact on polynomials") {
  for (const sbp::Line& coarse :
       {differences(31), sbp::uniform(sbp::Diagonal<8>{}, 40), sbp::Line(sbp::Lobatto{7})}) {
    const sbp::Line fine = sbp::uniform(sbp::Diagonal<6>{}, 27);
    const auto both = sbp::detail::projections_between(fine, coarse, 1, 0);
    const int degree = std::min(fine.degree(), coarse.degree()) - 1;
    for (int i = 0; i < fine.points(); ++i) {
      double value = 0;
      for (int j = 0; j < coarse.points(); ++j) {
        value += both.to_fine[i][j] * std::pow(coarse.nodes()[j], degree);
        REQUIRE_THAT(
            both.to_fine[i][j] * fine.weights()[i] / (fine.points() - 1),
            WithinAbs(both.to_coarse[j][i] * coarse.weights()[j] / (coarse.points() - 1), 1e-14));
      }
      REQUIRE_THAT(value, WithinAbs(std::pow(1 - fine.nodes()[i], degree), 1e-11));
    }
  }
}

TEST_CASE("across mortars the energy is conserved or falls, and constants stay") {
  for (const Mesh<3>& mesh : meshes()) {
    for (const double upwinding : {0.0, 1.0}) {
      auto problem =
          discretize(Wave<3>{}, mesh, penalty::Blended{upwinding}, {}, undamped(Form::strong));
      const double rate =
          rate_of(problem, noise(problem), [&](const State& u) { return energy(problem, u); });
      CHECK((upwinding == 0 ? std::abs(rate) < 1e-10 : rate < -1));
      CHECK(largest(values_of(problem, problem.rhs(0, uniform(problem, {1, {2, 3, 4}})))) < 1e-9);
    }
  }
}

TEST_CASE("across mortars a nonlinear law keeps its totals, and a linear one its energy") {
  for (const Mesh<3>& mesh : meshes()) {
    auto problem = discretize(Drift{0.3}, mesh, penalty::LaxFriedrichs{});
    const State rate = problem.rhs(0, noise(problem));
    CHECK(std::abs(integrate(problem, rate, [](const auto& p) { return p.u.q; })) < 1e-12);
    CHECK(std::abs(integrate(problem, rate, [](const auto& p) { return p.u.dye; })) < 1e-12);
    auto central = discretize(Drift{}, mesh, penalty::Conservative{}, {}, undamped(Form::strong));
    CHECK(std::abs(rate_of(central, noise(central), [&](const State& u) {
            return integrate(central, u, [](const auto& p) { return p.u.dye * p.u.dye; });
          })) < 1e-11);
  }
}

TEST_CASE("a wave converges across a refinement by two") {
  const auto error = [](const sbp::Line& line) {
    const Vec<double, 2> k{std::numbers::pi, 2 * std::numbers::pi};
    auto problem = discretize(Wave<2>{}, refined<2>(line, line, {1, 2}, 1), penalty::Upwind{});
    State u = problem.sample([&](const auto& x) { return plane_wave(k, x, 0); });
    evolve(problem, u, rk::Classic4{}, {.final_time = 0.5, .courant = 0.3});
    return rms_error(problem, u, [&](const auto& x) { return plane_wave(k, x, 0.5); });
  };
  const auto order = [&](const sbp::Operator& op) {
    return std::log2(error(sbp::uniform(op, 31)) / error(sbp::uniform(op, 61)));
  };
  CHECK(order(sbp::Diagonal<4>{}) > 2);
  CHECK(order(sbp::Diagonal<6>{}) > 3);
  CHECK(error(sbp::Lobatto{14}) < 1e-3 * error(sbp::Lobatto{8}));
}

TEST_CASE("what mortars cannot join is refused") {
  std::vector<Block<2>> blocks = refined<2>(sbp::Lobatto{4}, sbp::Lobatto{4}, {1, 2}).blocks();
  blocks.pop_back();
  CHECK_THROWS_WITH(Mesh<2>(blocks, {{2, 0}, {0, 1}}), Says("not covered exactly once"));
  for (const Mesh<3>& mesh : meshes())
    CHECK_THROWS_WITH(discretize(Sliced{}, mesh, penalty::Upwind{}, {}, undamped(Form::strong)),
                      Says("second-order system cannot cross"));
}

#ifdef HEXASPIRE_WITH_MPI
TEST_CASE("mortars and rings give the same bits on any number of ranks", "[.ranks]") {
  std::vector<Mesh<3>> all = meshes();
  all.push_back(box<3>(
      {.lower = {}, .upper = {1, 1, 1}, .points = {5, 6, 43}, .periodic = {true, true, true}}));
  for (const Mesh<3>& mesh : all) {
    const auto run = [&](const auto& system) {
      check_against_serial([&](const Communicator& ranks) {
        auto problem = discretize(system, mesh, sbp::Diagonal<4>{}, penalty::LaxFriedrichs{}, {},
                                  {.communicator = ranks, .wraps_periodic_axes = true});
        State u = noise(problem);
        evolve(problem, u, rk::Classic4{}, {0, 0.002, 0.001});
        return values_of(problem, u);
      });
    };
    run(Wave<3>{});
    run(Drift{0.3});
  }
}
#endif

}  // namespace mortar_tests
