// The observers of a long run: checkpoints of a problem, stopping, trimming and progress.

#include <csignal>
#include <sstream>

#include "hexaspire/evolve/progress.hpp"
#include "hexaspire/evolve/stopping.hpp"
#include "hexaspire/evolve/trimming.hpp"
#include "hexaspire/io/checkpoint_observer.hpp"
#include "hexaspire/io/problem_layers.hpp"
#include "support/catch.hpp"
#include "support/scratch_directory.hpp"
#include "support/wave.hpp"

namespace resume_tests {
using namespace hexaspire;
using System = testing::Wave<2>;
using Times = std::vector<double>;

/// Two blocks side by side, of 4 and 7 points across.
Problem<System, 2> unequal_blocks(int layers = 21) {
  const auto block = [&](double from, double to, int points) {
    Block<2> part = box<2>({{from, 0}, {to, 2}, {points, layers}})[0];
    part.name = message("from ", from);
    part.boundaries.fill("wall");
    part.boundaries[from == 0 ? 1 : 0].clear();
    return part;
  };
  const auto nothing = [](const Vec<double, 2>&, double) { return FieldsOf<System>{}; };
  return discretize(System{}, Mesh<2>({block(0, 1, 4), block(1, 2, 7)}), sbp::Diagonal<2>{},
                    penalty::Upwind{}, {{"wall", boundary::Inflow{nothing}}});
}

struct Run : testing::ScratchDirectory {
  Problem<System, 2> problem = unequal_blocks();
  State u = problem.sample([](const auto& x) { return FieldsOf<System>{x[0] + 12 * x[1], x}; });
  io::ProblemLayers<System, 2> layers{problem, u};
  io::Checkpoints checkpoints{directory};
  rk::AnyMethod method = rk::Classic4{};
  Schedule schedule{.final_time = 1, .time_step = 0.01};
  Times seen;

  template <class... Observers>
  Statistics run(Observers... observers) {
    ObserverList list;
    list.add(every(0.25, [&](double t) { seen.push_back(t); }));
    (list.add(observers), ...);
    return evolve(problem, u, method, schedule, list);
  }

  std::vector<double> values() const {
    std::vector<double> all;
    for (std::size_t i = 0; i < layers.layer_count(); ++i) {
      const std::vector<double> layer = layers.gather_layer(i);
      all.insert(all.end(), layer.begin(), layer.end());
    }
    return all;
  }

  io::CheckpointHeader read(io::Checkpoints& from) {
    const auto header = from.find([](const std::string& damage) { FAIL(damage); });
    REQUIRE(header);
    from.read(layers);
    return header.value_or(io::CheckpointHeader{});
  }
};

TEST_CASE_METHOD(Run, "a problem's layers are those of each block in turn, with fields fastest") {
  REQUIRE(layers.layer_count() == 42);
  CHECK(layers.layer_size(20) == 4 * 3);
  CHECK(layers.layer_size(21) == 7 * 3);
  const std::vector<double> layer = layers.gather_layer(21 + 5);
  REQUIRE(layer.size() == 7 * 3);
  CHECK_THAT(layer[3 * 3], WithinRel(1.5 + 12 * 0.5, 1e-14));
  CHECK_THAT(layer[3 * 3 + 1], WithinRel(1.5, 1e-14));
  CHECK_THAT(layer[3 * 3 + 2], WithinRel(0.5, 1e-14));

  testing::add_noise(problem, u, 1, 1);
  checkpoints.write({.time = 3}, layers);
  Run other;
  CHECK(other.read(checkpoints).time == 3);
  CHECK(other.values() == values());

  const auto finer = unequal_blocks(22);
  State v = finer.sample([](const auto&) { return FieldsOf<System>{}; });
  io::ProblemLayers misfit(finer, v);
  CHECK_THROWS_WITH(checkpoints.read(misfit), Says("do not fit this problem"));
}

TEST_CASE("a run that is stopped at every pause has the bits and observations of a whole one") {
  Run whole, first;
  whole.method = first.method = rk::by_name(GENERATE("rk4", "cash_karp"));
  const Statistics expected = whole.run();

  const auto job = [&](Run& run) {
    return run.run(io::CheckpointObserver(0, first.checkpoints, run.layers), WallTimeLimit(0));
  };
  job(first);
  Times seen = first.seen;
  for (int jobs = 2; jobs < 100; ++jobs) {
    Run next;
    next.method = whole.method;
    next.schedule = io::resume(next.schedule, next.read(first.checkpoints));
    const Statistics statistics = job(next);
    seen.insert(seen.end(), next.seen.begin(), next.seen.end());
    if (seen.back() < 1) continue;
    CHECK(jobs == 16);  // 25 steps between observations, and at most 8 between pauses
    CHECK(next.values() == whole.values());
    CHECK(statistics.rhs_evaluations == expected.rhs_evaluations);
    break;
  }
  CHECK(seen == whole.seen);
}

TEST_CASE_METHOD(Run, "checkpoints fall on the first pause after each multiple, and at the end") {
  schedule.steps_between_pauses = 100;
  Times times;
  run(io::CheckpointObserver(0.45, [&](const auto& header) { times.push_back(header.time); }));
  CHECK(times == Times{0.5, 1});
}

TEST_CASE_METHOD(Run, "a signal stops the run, and the host's handler comes back") {
  const int number = GENERATE(SIGTERM, SIGHUP, SIGUSR1);
  const auto earlier = std::signal(number, SIG_IGN);
  Pause last;
  {
    StopOnSignal signals;
    run(every(0.25,
              [&](double t) {
                if (t == 0.25) std::raise(number);
              }),
        std::ref(signals), at_each_pause([&](const Pause& pause) { last = pause; }));
  }
  CHECK(std::signal(number, earlier) == SIG_IGN);
  CHECK_THAT(last.t, WithinRel(number == SIGHUP ? 1 : 0.33, 1e-14));  // as under nohup
  CHECK(last.stop_reason == (number == SIGHUP ? "" : number == SIGTERM ? "SIGTERM" : "SIGUSR1"));
}

TEST_CASE_METHOD(Run, "trimmed layers keep their values and cost nothing") {
  const std::vector<double> kept = layers.gather_layer(30), evolved = layers.gather_layer(3);
  Tally tally;
  evolve(problem, u, rk::Classic4{}, schedule,
         trim([](int block, int, double, double) { return block == 0; }),
         at_each_pause([&](const Pause& pause) { tally = pause.tally; }));
  CHECK(layers.gather_layer(30) == kept);
  CHECK(layers.gather_layer(3) != evolved);
  CHECK(tally.rhs_evaluations == 400);
  CHECK(tally.point_evaluations == 400 * 4 * 21);
}

TEST_CASE_METHOD(Run, "progress ends at 100%") {
  std::ostringstream text;
  std::streambuf* const earlier = std::cerr.rdbuf(text.rdbuf());
  run(Progress(0, 1));
  std::cerr.rdbuf(earlier);
  CHECK_THAT(text.str(), Says("100%  t = 1.00 of 1, "));
  CHECK(duration_text(185) == "3 min 05 s");
}

TEST_CASE("a checkpoint is refused on a mesh of another shape, and never holds a NaN") {
  const auto on_box = [](double length) {
    return discretize(System{}, box<2>({{0, 0}, {length, 1}, {9, 9}, {true, true}}),
                      sbp::Diagonal<2>{}, penalty::Upwind{});
  };
  const auto zero = [](const Vec<double, 2>&) { return FieldsOf<System>{}; };
  const testing::ScratchDirectory scratch;
  auto first = on_box(1), second = on_box(2);
  State u = first.sample(zero), v = second.sample(zero);
  io::Checkpoints checkpoints(scratch.directory, first.communicator());
  io::ProblemLayers from(first, u), to(second, v);
  const auto spoil = [&u](const auto&, const State&, double t) {
    u.data()[0] = t > 0.15 ? NAN : 0;
  };
  CHECK_THROWS_AS(evolve(first, u, rk::Classic4{}, {.final_time = 1},
                         io::CheckpointObserver(0.1, checkpoints, from), every(0.1, spoil)),
                  RunError);
  checkpoints.find([](const std::string&) {});
  CHECK_THROWS_WITH(checkpoints.read(to), Says("mesh"));
  checkpoints.read(from);
  CHECK(u.data()[0] == 0);
}

}  // namespace resume_tests
