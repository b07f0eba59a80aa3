#include "../einstein/random_point.hpp"
#include "hexaspire/relativity/data/constraint_solver/solve.hpp"
#include "hexaspire/sbp/diagonal.hpp"
#include "hexaspire/sphere/quadrature.hpp"
#include "kerr_mesh.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;
using namespace hexaspire::testing;

namespace {

Spacetime pulse_on_kerr(double amplitude, double spin = 0.7) {
  return Spacetime({1, spin}, {{Parity::even, 2, 2, amplitude, 5, 2.5, 0.5, 0.3},
                               {Parity::odd, 2, -1, amplitude, 5, 2.5}});
}

/// The largest Hamiltonian or momentum constraint at some points between the nodes, by central
/// differences. It shares no discretisation with the solver.
double violation(const std::function<Metric<double>(const Vec3<double>&)>& slice) {
  double worst = 0;
  for (const Vec3<double>& x : {Vec3<double>{2, 0.7, -1}, {-1, 3, 4.2}, {2.5, -6, 1}}) {
    Vec3<GhFields<double>> d;
    for (int k = 0; k < 3; ++k) {
      Vec3<double> step{};
      step[k] = 1e-5;
      const GhFields<double> ahead = to_gh_fields(slice(x + step)),
                             behind = to_gh_fields(slice(x - step));
      for (int f = 0; f < 50; ++f)
        components(d[k])[f] = (components(ahead)[f] - components(behind)[f]) / 2e-5;
    }
    const Constraints c = constraints(to_gh_fields(slice(x)), d, {});
    worst = std::max(
        {worst, std::abs(c.hamiltonian), norm(c.momentum), largest(components(c.reduction))});
  }
  return worst;
}

}  // namespace

TEST_CASE("solved data satisfy the constraints to the error of the grid") {
  const Spacetime trial = pulse_on_kerr(0.1);
  const auto solved = [&](int n) {
    const ConstraintSolution solution =
        solve_constraints(trial, kerr_mesh(trial.black_hole(), n, n, {4, 10}));
    // The preconditioner makes the work independent of the resolution.
    CHECK(solution.report().newton_steps <= 5);
    CHECK(solution.report().linear_iterations <= 30);
    return violation(solution);
  };
  const double unsolved = violation([&](const auto& x) { return trial.metric(x); });
  CHECK(unsolved > 1e-3);
  CHECK(solved(9) < 3e-2 * unsolved);
  CHECK(solved(14) < 3e-4 * unsolved);
}

TEST_CASE("finite differences converge to the solution of the elements") {
  const Spacetime trial = pulse_on_kerr(0.1, 0);
  const Vec3<double> x{-1, 3, 4.2};
  const double psi = solve_constraints(trial, kerr_mesh({}, 10, 18, {10})).conformal_factor(x);
  const auto error = [&](int k) {
    const Mesh<3> mesh = cubed_sphere_shell({1.8, 10, 8 * k + 1, 12 * k + 1});
    return std::abs(
        solve_constraints(trial, mesh.with_operators(sbp::Diagonal<4>{})).conformal_factor(x) -
        psi);
  };
  CHECK(error(1) < 0.1 * (psi - 1));
  CHECK(error(2) < error(1) / 6);
}

TEST_CASE("the correction is of second order without spin, and vanishes without a pulse") {
  const auto correction = [](double amplitude, double spin) {
    const Mesh<3> mesh = kerr_mesh({1, spin}, 6, 8, {10});
    return solve_constraints(pulse_on_kerr(amplitude, spin), mesh).conformal_factor({3, 1, 2}) - 1;
  };
  CHECK_THAT(correction(1e-2, 0) / correction(1e-3, 0), WithinRel(100, 0.01));
  CHECK_THAT(correction(1e-5, 0.7) / correction(1e-6, 0.7), WithinRel(10, 0.01));
  CHECK(correction(0, 0.9) == 0);
}

TEST_CASE("solved data have no linear momentum") {
  const Spacetime trial({1, 0.9}, {{Parity::odd, 2, 0, 1e-4, 5, 1.5}});
  const ConstraintSolution solved =
      solve_constraints(trial, kerr_mesh({1, 0.9}, 7, 14, {4, 12, 60}));
  // P_z = (1/8π) ∮ (K_zj − K δ_zj) n^j r² dΩ, of the difference from Kerr.
  const sphere::Quadrature sphere = sphere::gauss_legendre(4);
  const double r = 55;
  double momentum = 0;
  for (std::size_t p = 0; p < sphere.size(); ++p) {
    const Vec3<double>& n = sphere.directions[p];
    const Sym3<double> k = extrinsic_curvature(to_gh_fields(solved(r * n))) -
                           extrinsic_curvature(to_gh_fields(trial.metric(r * n)));
    momentum +=
        sphere.weights[p] * r * r * (dot(k, n)[2] - trace(rows(k)) * n[2]) / (8 * std::numbers::pi);
  }
  CAPTURE(momentum);
  CHECK(std::abs(momentum) < 1e-3 * 1e-4);
}

TEST_CASE("the constraint solver refuses what it cannot solve") {
  const Mesh<3> mesh = kerr_mesh({1, 0.7}, 5, 8, {10});
  CHECK_THROWS_WITH(solve_constraints(pulse_on_kerr(0.1), mesh, {.max_steps = 1}),
                    Says("after 1 Newton steps") && Says("lower the amplitude"));
  CHECK_THROWS_WITH(solve_constraints(pulse_on_kerr(30), mesh), Says("lower the amplitude"));
  CHECK_THROWS_WITH(
      solve_constraints(Spacetime(), ball({9, 5, 5}).with_operators(sbp::Diagonal<2>{})),
      Says("concentric shells"));
}
