// Threads, ranks, trimming and checkpoints on harmonic shells.

#include "support/layouts.hpp"
#include "hexaspire/io/problem_layers.hpp"
#include "shells.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

namespace {

HarmonicMesh five_shells() {
  const sbp::Line even = sbp::uniform(sbp::Diagonal<4>{}, 19);
  return spherical_shells({.inner = 1,
                           .symmetry = sphere::equatorial,
                           .shells = {{1.5, sbp::Lobatto{7}, {5}},
                                      {2, sbp::Lobatto{6}, {5}},
                                      {4, even, {3}},
                                      {5, sbp::Lobatto{9}, {4}},
                                      {6, sbp::Lobatto{5}, {3}}}});
}

/// Evolves with subtraction, and then with the first two shells frozen.
template <class System>
std::vector<double> history(std::function<FieldsOf<System>(const Vec3<double>&, double)> exact,
                            const Communicator& ranks) {
  auto problem = with_exact_boundaries(System{}, five_shells(), exact, {.communicator = ranks});
  State u = problem.sample([&](const Vec3<double>& x) { return exact(x, 0); });
  problem.subtract(
      problem.rhs(0, problem.sample([&](const Vec3<double>& x) { return exact(x, 1); })));
  evolve(problem, u, rk::Classic4{}, {.final_time = 0.2});
  const std::vector<double> frozen = gather_layer(problem, u, 1, 5);
  problem.restrict_to(u, [](int block, int) { return block > 1; });
  evolve(problem, u, rk::Classic4{}, {.initial_time = 0.2, .final_time = 0.4});
  CHECK(gather_layer(problem, u, 1, 5) == frozen);
  std::vector<double> seen = values_of(problem, u);
  seen.push_back(integrate(problem, u, [](const auto& at) { return components(at.d)[4]; }));
  for (const auto& at : on_sphere(problem, u, 4.4)) seen.push_back(components(at.d)[7]);
  return seen;
}

std::vector<double> both_histories(const Communicator& ranks) {
  std::vector<double> seen = history<Sound<true>>(symmetric_sound(sphere::equatorial), ranks);
  for (const double value : history<Light>(standing_light, ranks)) seen.push_back(value);
  return seen;
}

}  // namespace

#ifdef _OPENMP
TEST_CASE("harmonic shells give the same bits on any number of threads") {
  const auto with = [](int threads) {
    const ThreadCount count(threads);
    return both_histories({});
  };
  CHECK(distance(with(1), with(3)) == 0);
}
#endif

#ifdef HEXASPIRE_WITH_MPI
TEST_CASE("harmonic shells give the same bits on any number of ranks", "[.ranks]") {
  check_against_serial(both_histories);
}
#endif

TEST_CASE("a checkpoint's layers restore every bit, also in a copy of the problem") {
  const auto exact = symmetric_sound(sphere::equatorial);
  auto problem = with_exact_boundaries(Sound<true>{}, five_shells(), exact);
  State u = problem.sample([&](const Vec3<double>& x) { return exact(x, 0); });
  auto copy = problem;
  State restored = copy.sample([&](const Vec3<double>& x) { return exact(x, 1); });
  io::ProblemLayers from(problem, u), to(copy, restored);
  for (std::size_t i = 0; i < from.layer_count(); ++i) to.scatter_layer(i, from.gather_layer(i));
  CHECK(distance(values_of(problem, problem.rhs(0, u)), values_of(copy, copy.rhs(0, restored))) ==
        0);
}
