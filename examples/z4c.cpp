// Z4c on the testbeds of Alcubierre et al. (2004), with the library's default step and dissipation.
// Usage: z4c [CROSSING TIMES]. The testbeds ask for 1000.

#include "z4c.hpp"

#include <cstdio>
#include <cstdlib>
#include <random>
#include <tuple>

using namespace hexaspire;
using Fields = z4c::Fields<double>;
using Solution = std::function<Fields(const Vec3<double>&, double)>;

Fields linear_wave(const Vec3<double>& x, double t) {
  const double k = 2 * std::numbers::pi, phase = k * (x[2] - t);
  const Sym3<double> plus{1e-8, 0, 0, -1e-8, 0, 0}, slope = k * std::cos(phase) * plus;
  return z4c::from_metric(1, Sym3<double>{1, 0, 0, 1, 0, 1} + std::sin(phase) * plus, -slope,
                          {{{}, {}, slope}});
}

// Flat space with noise of 1e-10 in every field at t = 0.
Fields noise(const Vec3<double>& x, double t) {
  Fields u = z4c::GaugeWave{0}(x, t);
  std::mt19937_64 generator(std::hash<double>{}(x[0] + 3.1 * x[1] + 9.7 * x[2]));
  for (double& field : components(u))
    field += t == 0 ? std::uniform_real_distribution(-1e-10, 1e-10)(generator) : 0;
  return u;
}

// The root mean square error of the conformal metric and of Θ, in a periodic channel along z.
double error_of(const Solution& solution, const sbp::Line& line, int blocks, double width,
                double time) {
  std::optional<sbp::Line>
      across;  // by default the finite differences, which need no closures here
  if (line.is_spectral()) across = sbp::Lobatto{width < 1 ? 3 : 2};
  const int points = width < 1 ? 3 : 2;
  const auto mesh = box<3>({.lower = {0, 0, 0},
                            .upper = {width, width, 1},
                            .points = {points, points, 0},
                            .periodic = {true, true, true},
                            .blocks = {1, 1, blocks},
                            .operators = {across, across, line}});
  auto problem = discretize(z4c::Equations{}, mesh, sbp::Diagonal<6>{}, penalty::LaxFriedrichs{});
  auto u = problem.sample([&](const Vec3<double>& x) { return solution(x, 0); });
  evolve(problem, u, rk::Classic4{}, {.final_time = time});
  return std::sqrt(integrate(problem, u, [&](const auto& p) {
    const Sym3<double> error = p.u.g.metric - solution(p.x, time).g.metric;
    return (contract(error, error) + p.u.theta * p.u.theta) / (width * width);
  }));
}

int main(int argc, char** argv) {
  const double time = argc > 1 ? std::strtod(argv[1], nullptr) : 1;
  struct Grid {
    const char* name;
    sbp::Line coarse, fine;
    int blocks;
  };
  const sbp::Diagonal<6> sixth;
  bool passes = true;
  for (const auto& [name, coarse, fine, blocks] :
       {Grid{"one periodic block of D6-3", sbp::uniform(sixth, 26), sbp::uniform(sixth, 51), 1},
        Grid{"two blocks of D6-3", sbp::uniform(sixth, 26), sbp::uniform(sixth, 51), 2},
        Grid{"four Lobatto elements", sbp::Lobatto{7}, sbp::Lobatto{10}, 4}}) {
    std::printf("%s, at t = %g\n", name, time);
    for (const auto& [test, solution, amplitude] :
         {std::tuple<const char*, Solution, double>{"gauge wave", z4c::GaugeWave{0.01}, 0.01},
          {"linear wave", linear_wave, 1e-8}}) {
      const double first = error_of(solution, coarse, blocks, 1, time) / amplitude;
      const double second = error_of(solution, fine, blocks, 1, time) / amplitude;
      std::printf("  %-12s error over amplitude %.1e, and %.1e on the finer grid\n", test, first,
                  second);
      // The linear wave soon reaches round-off.
      passes = passes && second * amplitude < std::max(first * amplitude / 8, 3e-14 * time) &&
               second < 1e-5 * time;
    }
    // Noise in the mean of Ã stretches the torus at a steady rate.
    const double grown = error_of(noise, coarse, blocks, 0.1, time) / 1e-10;
    std::printf("  %-12s error over amplitude %.1e\n", "noise", grown);
    passes = passes && grown < 5 + time;
  }
  return passes ? 0 : 1;
}
