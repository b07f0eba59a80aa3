#pragma once

#include <functional>
#include <vector>

#include "hexaspire/parallel/threads.hpp"
#include "hexaspire/relativity/einstein/geometry.hpp"

namespace hexaspire::relativity {

/// What the horizon finder needs of a time slice at one point, in Cartesian components.
struct SlicePoint {
  Sym3<double> metric;          ///< γ_ij: xx, xy, xz, yy, yz, zz
  Vec3<Sym3<double>> d_metric;  ///< d_metric[k](i, j) = ∂_k γ_ij
  Sym3<double> extrinsic;       ///< K_ij = −½ L_n γ_ij
};

/// Finds what the horizon finder needs from the generalized harmonic fields.
inline SlicePoint slice_point(const GhFields<double>& u) {
  return {spatial_part(u.g),
          {spatial_part(u.phi[0]), spatial_part(u.phi[1]), spatial_part(u.phi[2])},
          extrinsic_curvature(u)};
}

/// Gives the slice at each of a list of points. Any code's interpolator can be one.
using SliceSampler = std::function<std::vector<SlicePoint>(const std::vector<Vec3<double>>&)>;

/// The sampler of a function of one point, which must outlive it. Threads call the function at the
/// same time.
template <std::invocable<const Vec3<double>&> Slice>
SliceSampler pointwise(const Slice& slice) {
  return [&slice](const std::vector<Vec3<double>>& points) {
    std::vector<SlicePoint> values(points.size());
    parallel_for(points.size(), [&](std::size_t p) { values[p] = slice(points[p]); });
    return values;
  };
}

}  // namespace hexaspire::relativity
