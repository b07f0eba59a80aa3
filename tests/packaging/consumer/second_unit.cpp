// Uses the relativity headers, and with them library headers that main.cpp also includes.

#include <hexaspire/relativity/einstein/black_hole.hpp>
#include <hexaspire/sbp/diagonal.hpp>

/// g_tt vanishes at r = 2M.
bool finds_horizon() {
  const hexaspire::relativity::BlackHole hole{.mass = 1, .spin = 0};
  return std::abs(hole.metric(hexaspire::Vec3<double>{2, 0, 0})[0]) < 1e-14;
}
