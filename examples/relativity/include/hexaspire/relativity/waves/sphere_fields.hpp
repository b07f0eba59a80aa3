#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "hexaspire/relativity/einstein/fields.hpp"

namespace hexaspire::relativity {

/// The evolved fields at the nodes of one coordinate sphere.
struct SphereFields {
  std::vector<Vec3<double>> directions;
  std::vector<double> weights;  ///< solid angles
  std::vector<GhFields<double>> u;
  std::vector<Vec3<GhFields<double>>> d;  ///< d[node][i] = ∂_i u
};

/// Gives the present fields on the k-th sphere of a list, whose spheres all have the same nodes.
/// Collective. The root rank gets the fields, and the others none.
using SphereSampler = std::function<SphereFields(std::size_t k)>;

}  // namespace hexaspire::relativity
