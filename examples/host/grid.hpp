#pragma once

// Stands in for another code: Cartesian boxes with ghost zones, and an interpolator.

#include <algorithm>
#include <array>
#include <hexaspire/core/xtensor_views.hpp>
#include <vector>

#include "ringing_hole.hpp"

namespace host {

/// Eight boxes fill the cube |x_i| ≤ 10. `points` counts the ghost zones too.
inline constexpr int boxes = 8, ghosts = 4, points = 21 + 2 * ghosts;
inline constexpr double spacing = 0.5;

/// The last index of an array runs over α, β^i, γ_ij and K_ij. These are where each begins.
inline constexpr int lapse = 0, shift = 1, metric = 4, curvature = 10, variable_count = 16;

/// For each box an array with the indices (x, y, z, variable).
using GridFunction = std::array<xt::xtensor<double, 4>, boxes>;

/// The index, in a box, of the plane x_axis = 0.
inline int origin(int box, int axis) { return box >> axis & 1 ? ghosts : points - 1 - ghosts; }

inline GridFunction sample(const RingingHole& hole, double t) {
  GridFunction u;
  for (int box = 0; box < boxes; ++box) {
    u[box] = xt::zeros<double>({points, points, points, variable_count});
    for (int p = 0; p < points * points * points; ++p) {
      const std::array index{p / (points * points), p / points % points, p % points};
      Vec3<double> x;
      for (int axis = 0; axis < 3; ++axis) x[axis] = spacing * (index[axis] - origin(box, axis));
      if (norm(x) < 2) continue;  // the hole is excised
      const auto fields = relativity::to_gh_fields(hole.metric(t, x));
      const auto parts = relativity::split(fields.g);
      double* const out = u[box].data() + p * variable_count;
      out[lapse] = parts.lapse;
      std::copy_n(parts.shift.data, 3, out + shift);
      std::copy_n(relativity::spatial_part(fields.g).data, 6, out + metric);
      std::copy_n(relativity::extrinsic_curvature(fields).data, 6, out + curvature);
    }
  }
  return u;
}

/// The values (node, variable) on a sphere, by Lagrange polynomials through the owned points.
inline xt::xtensor<double, 2> interpolate(const GridFunction& u, double radius,
                                          const std::vector<Vec3<double>>& directions) {
  constexpr int width = 8;
  xt::xtensor<double, 2> values = xt::zeros<double>({directions.size(), u[0].shape()[3]});
  for (std::size_t node = 0; node < directions.size(); ++node) {
    const Vec3<double> x = radius * directions[node];
    const int box = (x[0] > 0) + 2 * (x[1] > 0) + 4 * (x[2] > 0);
    std::array<int, 3> first{};
    Vec3<Vec<double, width>> weights;
    for (int axis = 0; axis < 3; ++axis) {
      const double place = x[axis] / spacing + origin(box, axis);
      first[axis] = std::clamp(int(place) + 1 - width / 2, ghosts, points - ghosts - width);
      for (int j = 0; j < width; ++j) {
        weights[axis][j] = 1;
        for (int k = 0; k < width; ++k) {
          if (k != j) weights[axis][j] *= (place - first[axis] - k) / (j - k);
        }
      }
    }
    for (int p = 0; p < width * width * width; ++p) {
      const int i = p / (width * width), j = p / width % width, k = p % width;
      for (int v = 0; v < variable_count; ++v) {
        values(node, v) += weights[0][i] * weights[1][j] * weights[2][k] *
                           u[box](first[0] + i, first[1] + j, first[2] + k, v);
      }
    }
  }
  return values;
}

}  // namespace host
