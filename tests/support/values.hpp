#pragma once

#include <cmath>
#include <vector>

#include "hexaspire/evolve/layers.hpp"

namespace hexaspire::testing {

/// Every number of a state: by block, then by point with the first index fastest, then by field.
template <class System, int Dim>
std::vector<double> values_of(const Problem<System, Dim>& problem, const State& u) {
  std::vector<double> all;
  for (int b = 0; b < problem.mesh().size(); ++b) {
    for (int layer = 0; layer < problem.mesh()[b].layers(); ++layer) {
      const std::vector<double> values = gather_layer(problem, u, b, layer);
      all.insert(all.end(), values.begin(), values.end());
    }
  }
  return all;
}

/// The largest absolute value; NaN if there is one.
inline double largest(std::span<const double> values) {
  double result = 0;
  for (const double value : values) {
    if (std::abs(value) > result || std::isnan(value)) result = std::abs(value);
  }
  return result;
}

/// The largest difference; infinite if the sizes differ.
inline double distance(std::span<const double> a, std::span<const double> b) {
  if (a.size() != b.size()) return HUGE_VAL;
  std::vector<double> differences(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) differences[i] = a[i] - b[i];
  return largest(differences);
}

}  // namespace hexaspire::testing
