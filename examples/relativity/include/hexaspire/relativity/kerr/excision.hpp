#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "hexaspire/mesh/spherical_shells.hpp"
#include "hexaspire/relativity/einstein/black_hole.hpp"

namespace hexaspire::relativity {

/// How the spheres of a mesh are made to follow a spinning hole's horizon.
struct HorizonShape {
  double inner;  ///< This sphere becomes the surface of that Boyer-Lindquist radius.
  double outer;  ///< Spheres from this radius on stay as they are.
  /// The map has this many derivatives, less one, at `outer`. Leave it at 1 where a shell ends
  /// there, and give the order of the finite differences where one does not.
  int smoothness = 1;

  /// With `outer` beyond this radius, the equatorial radius √(r² + w a²) surely grows with r.
  double least_outer(const BlackHole& hole) const {
    return inner + std::pow(hole.spin * hole.mass, 2) * std::sqrt(smoothness) / inner;
  }
};

/// Stretches the inner spheres of a mesh into spheroids. The sphere of radius r becomes
///
///   (x² + y²)/(r² + w a²) + z²/r² = 1,    w = (1 − s²)^smoothness,
///
/// where s runs from 0 at `inner` to 1 at `outer`. Where w = 1, r is the Boyer-Lindquist radius,
/// and every characteristic crosses such a surface inward if r₋ < r < r₊.
inline Mesh<3> horizon_shaped(const Mesh<3>& spheres, const BlackHole& hole,
                              const HorizonShape& shape) {
  validate(hole);
  if (!(hole.inner_horizon() < shape.inner && shape.inner < hole.outer_horizon())) {
    throw InputError("the excision surface at r = ", shape.inner,
                     " does not lie between the horizons at ", hole.inner_horizon(), " and ",
                     hole.outer_horizon(),
                     ", so fields would enter through it; give a radius such "
                     "as ",
                     hole.excision_radius());
  }
  if (shape.smoothness < 1) {
    throw InputError("the spheroids have the smoothness ", shape.smoothness, "; give at least 1");
  }
  if (!(shape.outer > shape.least_outer(hole))) {
    throw InputError("the spheroids from r = ", shape.inner,
                     " cannot become spheres by r = ", shape.outer,
                     " without crossing; give a radius beyond ", shape.least_outer(hole));
  }
  const double a = hole.spin * hole.mass;
  std::vector<Block<3>> blocks = spheres.blocks();
  for (Block<3>& block : blocks) {
    // The map has a kink at `outer`, so round-off must not choose the side for a block's face.
    const auto radius = [&](double xi) {
      return norm(geometry_at(block, Vec3<double>{0.5, 0.5, xi}).x);
    };
    if (radius(0) > shape.outer * (1 - 1e-12)) continue;
    const bool reaches_beyond = radius(1) > shape.outer * (1 + 1e-12);
    block.map = [=, sphere = std::move(block.map)](const Block<3>::Coordinates& xi) {
      Block<3>::Coordinates x = sphere(xi);
      const auto r = norm(x);
      if (reaches_beyond && r.value >= shape.outer) return x;
      const auto s = (r - shape.inner) / (shape.outer - shape.inner);
      const auto stretch = sqrt(1.0 + a * a * pow(1.0 - s * s, 1.0 * shape.smoothness) / (r * r));
      x[0] *= stretch;
      x[1] *= stretch;
      return x;
    };
  }
  return Mesh<3>(std::move(blocks));
}

/// The same for harmonic shells.
inline HarmonicMesh horizon_shaped(const HarmonicMesh& spheres, const BlackHole& hole,
                                   const HorizonShape& shape) {
  return HarmonicMesh(horizon_shaped(static_cast<const Mesh<3>&>(spheres), hole, shape));
}

}  // namespace hexaspire::relativity
