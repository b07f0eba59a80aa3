#pragma once

#include <cmath>

#include "hexaspire/sphere/modes.hpp"

namespace hexaspire::testing {

/// The root of the summed squares of the differences; b may have fewer modes than a.
inline double distance(const sphere::Modes& a, const sphere::Modes& b = {}) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    sum += std::norm(k < b.size() ? a.data()[k] - b.data()[k] : a.data()[k]);
  }
  return std::sqrt(sum);
}

}  // namespace hexaspire::testing
