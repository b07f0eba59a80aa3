#pragma once

#include "hexaspire/evolve/detail/geometry/grid.hpp"
#include "hexaspire/evolve/detail/kernels/sphere_gradient.hpp"
#include "hexaspire/evolve/detail/kernels/sphere_projection.hpp"

namespace hexaspire::detail {

/// The angular operators of a mesh of harmonic shells, for fields that turn in one way.
class ShellOperators {
 public:
  /// Those of one degree.
  struct Sphere {
    SphereGradient gradient;
    SphereProjection projection;
    std::vector<Mat<double, 3>> to_polar{}, to_cartesian{};  ///< by position
    std::map<int, SphereProjection> from_degree{};           ///< for the shells beside it
  };

  Turning fields, gradients;

  ShellOperators(const Mesh<3>& mesh, Turning turning)
      : fields(std::move(turning)), gradients(fields.of_elements(Turning::vector())) {
    for (int b = 0; b < mesh.size(); ++b) {
      const sphere::HarmonicGrid& grid = *mesh[b].harmonics;
      if (!spheres_.contains(grid.degree())) spheres_.emplace(grid.degree(), make(grid));
      for (const int face : {4, 5}) {
        const auto& joint = mesh.interface(b, face);
        if (!joint || mesh[joint->block].harmonics == grid) continue;
        const sphere::HarmonicGrid& other = *mesh[joint->block].harmonics;
        spheres_.at(grid.degree()).from_degree.try_emplace(other.degree(), other, grid, fields);
      }
    }
  }

  const Sphere& of(const Block<3>& block) const { return spheres_.at(block.harmonics->degree()); }

 private:
  Sphere make(const sphere::HarmonicGrid& grid) const {
    Sphere result{{grid, fields}, {grid, grid, fields}};
    for (int p = 0; p < grid.size(); ++p) {
      result.to_polar.push_back(sphere::to_polar_axes(grid.angles(p)));
      result.to_cartesian.push_back(transposed(result.to_polar.back()));
    }
    return result;
  }

  std::map<int, Sphere> spheres_;  ///< by degree
};

/// Working memory of this thread, which lasts until its next call.
inline Batch* shell_memory(std::size_t batches) {
  thread_local std::vector<Batch> memory;
  if (memory.size() < batches) memory.resize(batches);
  return memory.data();
}

}  // namespace hexaspire::detail
