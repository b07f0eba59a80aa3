#pragma once

#include "trimming.hpp"

namespace hexaspire::driver {

/// The cost of evolving between two times, as a duration on the whole grid.
inline double work_between(const Settings& settings, double t_from, double t_to) {
  constexpr int samples = 64;
  const double width = (t_to - t_from) / samples;
  double sum = 0;
  for (int i = 0; i < samples; ++i) sum += evolved_share(settings, t_from + (i + 0.5) * width);
  return sum * width;
}

}  // namespace hexaspire::driver
