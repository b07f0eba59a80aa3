#pragma once

#include <set>

#include "support/wave.hpp"

namespace hexaspire::testing {

/// The same condition on each boundary of a mesh.
template <class System, int Dim, class Condition>
Boundaries<System, Dim> everywhere(const Mesh<Dim>& mesh, const Condition& condition) {
  std::set<std::string> names;
  for (const auto& block : mesh.blocks()) {
    names.insert(block.boundaries.begin(), block.boundaries.end());
  }
  names.erase("");
  Boundaries<System, Dim> boundaries;
  for (const std::string& name : names) boundaries.emplace_back(name, condition);
  return boundaries;
}

template <class System, int Dim>
State uniform(const Problem<System, Dim>& problem, const FieldsOf<System>& fields) {
  return problem.sample([&](const Vec<double, Dim>&) { return fields; });
}

template <class System, int Dim>
State noise(const Problem<System, Dim>& problem, unsigned seed = 1) {
  State u = uniform(problem, {});
  add_noise(problem, u, 1.0, seed);
  return u;
}

template <int Dim>
double energy(const Problem<Wave<Dim>, Dim>& problem, const State& u) {
  return integrate(problem, u,
                   [](const auto& at) { return at.u.p * at.u.p + dot(at.u.v, at.u.v); });
}

inline Options undamped(Form form) { return {.dissipation = {.strength = 0}, .form = form}; }

/// u + step × rate
inline State moved(State u, double step, const State& rate) {
  for (std::size_t i = 0; i < u.size(); ++i) u.data()[i] += step * rate.data()[i];
  return u;
}

/// How fast measure(u) changes. A central difference gives that exactly if the measure is
/// quadratic.
template <class System, int Dim, class Measure>
auto rate_of(Problem<System, Dim>& problem, const State& u, const Measure& measure) {
  constexpr double step = 0.01;
  const State rate = problem.rhs(0, u);
  return (measure(moved(u, step, rate)) - measure(moved(u, -step, rate))) / (2 * step);
}

}  // namespace hexaspire::testing
