#pragma once

#include "support/catch.hpp"
#include "support/kinds.hpp"
#include "support/layouts.hpp"
#include "support/meshes.hpp"
#include "support/problems.hpp"

namespace hexaspire::testing {

template <int Dim>
double energy(const Problem<Wave<Dim>, Dim>& problem, const State& u) {
  return integrate(problem, u, [](const auto& p) { return p.u.p * p.u.p + dot(p.u.v, p.u.v); });
}

}  // namespace hexaspire::testing
