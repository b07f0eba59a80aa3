#include "hexaspire/relativity/waves/reference_solution.hpp"

#include <fstream>
#include <sstream>

#include "support/catch.hpp"
#include "support/mode_distance.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;

TEST_CASE("The 1+1 solution matches an independent code on the paper's run") {
  const std::vector<double> radii{20, 40, 80};
  ReferenceSolution solution(1, {{Parity::odd, 2, 0, 1, 20, 1}}, radii);
  std::ifstream file(HEXASPIRE_TEST_DATA "/paper_waveform.dat");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with('#')) continue;
    std::istringstream row(line);
    double t = 0, phi = 0;
    row >> t;
    solution.advance_to(t);
    for (const double r : radii) {
      row >> phi;
      CHECK_THAT(solution.observe(r, 2).variables[0].modes(2, 0).real(), WithinAbs(phi, 1e-11));
    }
  }
  CHECK(solution.time() == 140);
}

TEST_CASE("The 1+1 solution scales with the mass, whatever its elements and steps") {
  const auto solve = [](double scale, std::vector<double> radii, int legs) {
    for (double& r : radii) r *= scale;
    ReferenceSolution solution(scale,
                               {{Parity::even, 3, 1, 1, 5 * scale, 1.5 * scale},
                                {Parity::odd, 9, 0, 2, 3 * scale, 6 * scale}},
                               radii);
    for (int leg = 1; leg <= legs; ++leg) solution.advance_to(10 * scale * leg / legs);
    return solution.observe(radii[0], 9);
  };
  const double r = GENERATE(1.5, 2.0, 12.0);
  const Observation unit = solve(1, {r}, 1);
  Observation doubled = solve(2, {r, 0.9, 50}, 7);
  for (int v = 0; v < 3; ++v) {
    sphere::Modes& modes = doubled.variables[v].modes;
    for (std::size_t k = 0; k < modes.size(); ++k) modes.data()[k] *= v < 2 ? 0.5 : 4;
    CAPTURE(r, v, testing::distance(modes));
    CHECK(testing::distance(modes) > 1e-4);
    CHECK(testing::distance(modes, unit.variables[v].modes) < 1e-10 * testing::distance(modes));
  }
}

TEST_CASE("Pulses add up, each with its mirror mode") {
  const Perturbation pulse{Parity::even, 3, -1, 0.5, 6, 2};
  const auto solve = [](const std::vector<Perturbation>& pulses) {
    ReferenceSolution solution(1, pulses, std::vector{8.0});
    solution.advance_to(3);
    return solution.observe(8, 3);
  };
  const sphere::Complex one = solve({pulse}).variables[1].modes(3, -1);
  const Observation three = solve({pulse, pulse, {Parity::odd, 4, 0, 1, 6, 2}});
  CHECK(one.real() > 0.1);
  CHECK(three.variables[1].modes(3, -1) == 2.0 * one);
  CHECK(three.variables[1].modes(3, 1) == -2.0 * one);
  CHECK(testing::distance(three.variables[0].modes) == 0);
}

TEST_CASE("The 1+1 solution refuses what it cannot give") {
  const std::vector<double> radii{20};
  CHECK_THROWS_WITH(ReferenceSolution(0, {}, radii), Says("positive mass"));
  CHECK_THROWS_WITH(ReferenceSolution(1, {}, std::vector{-3.0}), Says("radius -3"));
  ReferenceSolution solution(1, {}, radii);
  CHECK_THROWS_WITH(solution.observe(30, 2), Says("radius 30"));
  CHECK_THROWS_WITH(solution.advance_to(-1), Says("rising order"));
}
