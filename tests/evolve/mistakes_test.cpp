// Mistakes that show only at run time: each gets the right answer, or an error with its cause.

#include "hexaspire/evolve/trimming.hpp"
#include "hexaspire/hexaspire.hpp"
#include "support/catch.hpp"
#include "support/wave.hpp"

namespace mistakes_tests {
using namespace hexaspire;
using System = testing::Wave<2>;
using X = Vec<double, 2>;

Mesh<2> torus(int blocks = 1) {
  return box<2>({.lower = {0, 0},
                 .upper = {1, 1},
                 .points = {17, 65},
                 .periodic = {true, true},
                 .blocks = {blocks, 1}});
}

TEST_CASE("trimming ends with the evolution, and integers are summed as numbers") {
  auto problem = discretize(System{}, torus(), sbp::Diagonal<4>{}, penalty::Upwind{});
  State u = problem.sample([](const X&) { return FieldsOf<System>{}; });
  evolve(problem, u, rk::Classic4{}, {.final_time = 0.05},
         trim([](int, int layer, double, double) { return layer < 20; }));
  CHECK_THAT(integrate(problem, u, [](const auto&) { return 1; }), WithinRel(1.0, 1e-13));
}

}  // namespace mistakes_tests
