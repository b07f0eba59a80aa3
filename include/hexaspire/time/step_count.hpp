#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "hexaspire/core/error.hpp"

namespace hexaspire::rk {

/// The fewest equal steps of at most max_step, give or take round-off, that cover a duration.
inline std::uint64_t steps_to_cover(double duration, double max_step) {
  if (duration == 0) return 0;
  const double steps = std::max(1.0, std::ceil(duration / max_step * (1 - 1e-10)));
  if (!(steps < 1e18)) {
    throw InputError("a time of ", duration, " takes too many steps of ", max_step,
                     "; use a longer step");
  }
  return static_cast<std::uint64_t>(steps);
}

}  // namespace hexaspire::rk
