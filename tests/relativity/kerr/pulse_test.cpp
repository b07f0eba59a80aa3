#include "hexaspire/relativity/data/spacetime.hpp"
#include "hexaspire/relativity/einstein/constraints.hpp"
#include "hexaspire/relativity/waves/reference_solution.hpp"
#include "support/catch.hpp"
#include "support/exact_fields.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;
using namespace hexaspire::testing;

TEST_CASE("a pulse with a carrier wave solves the linear constraints") {
  Perturbation pulse{GENERATE(Parity::odd, Parity::even), 3, GENERATE(0, 2, -1), 0, 6, 2, 0.8, 0.4};
  const auto violation = [&](double amplitude) {
    pulse.amplitude = amplitude;
    const auto [u, d] =
        exact_fields(Spacetime({}, {pulse}).metric(variables(Vec3<double>{3, -4, 2})));
    const Constraints c = constraints(u, d, {});
    return std::abs(c.hamiltonian) + norm(c.momentum);
  };
  CHECK_THAT(violation(1e-3) / violation(1e-4), WithinRel(100, 0.01));
}

TEST_CASE("the metric and the 1+1 solution have the pulse's complex profile") {
  const int m = GENERATE(2, -1, 3);
  const Perturbation pulse{Parity::even, 3, m, 1e-3, 6, 2, 0.8, 0.4};
  const double r = 7.1, s = r - pulse.center;
  const sphere::Complex rate = std::polar(1e-3 * std::exp(-s * s / 4), 0.4 - 0.8 * s);

  // At t = 0, ∂_t g_rA = −∂_t Φ Y_A. Its θ component tells the phase.
  const sphere::Angles at{1.1, 0.3};
  const sphere::Frame e = sphere::frame(at);
  const Sym3<double> dt_g = spatial_part(Spacetime({}, {pulse}).metric(r * e.radial).dg[0]);
  const double expected = -2 * (rate * sphere::vector_harmonic(Parity::even, 3, m, at)[0]).real();
  CHECK_THAT(r * dot(e.radial, dot(dt_g, e.theta)), WithinRel(expected, 1e-11));

  ReferenceSolution linear(1, {pulse}, std::vector{r});
  linear.advance_to(1e-6);
  const sphere::Modes phi = linear.observe(r, 3).variables[1].modes;
  CHECK(std::abs(phi(3, m) / 1e-6 - rate) < 1e-5 * std::abs(rate));
  CHECK(std::abs(phi(3, -m) - sphere::mirrored(phi(3, m), m)) < 1e-20);
}
