#pragma once

#include "hexaspire/core/dual.hpp"
#include "hexaspire/relativity/fields.hpp"

namespace hexaspire::testing {

/// The evolved fields at a point, and their exact gradient.
struct ExactFields {
  relativity::GhFields<double> u;
  Vec3<relativity::GhFields<double>> d;
};

inline ExactFields exact_fields(const relativity::Metric<Dual<double, 3>>& metric) {
  const auto fields = relativity::to_gh_fields(metric);
  const auto part = [&](const auto& select) {
    relativity::GhFields<double> result;
    for (int c = 0; c < 10; ++c) {
      result.g[c] = select(fields.g[c]);
      result.pi[c] = select(fields.pi[c]);
      for (int i = 0; i < 3; ++i) result.phi[i][c] = select(fields.phi[i][c]);
    }
    return result;
  };
  ExactFields result;
  result.u = part([](const Dual<double, 3>& x) { return x.value; });
  for (int k = 0; k < 3; ++k) result.d[k] = part([k](const Dual<double, 3>& x) { return x.d[k]; });
  return result;
}

}  // namespace hexaspire::testing
