#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hexaspire/mesh/mesh_function.hpp"

namespace hexaspire::relativity::detail {

/// Numbers the points of concentric shells, so that those which blocks share count once. A node is
/// a pair of a ray and a level, and level 0 is the inner boundary.
class ShellNodes {
 public:
  /// The reflections of the three coordinates take the rays of one orbit into each other.
  struct Ray {
    int orbit;
    unsigned negative;  ///< bit k is set if coordinate k is negative
    unsigned zero;      ///< or if it vanishes

    bool operator==(const Ray&) const = default;
  };

  explicit ShellNodes(const Mesh<3>& mesh) {
    require_operators(mesh);
    require_shells(mesh);
    for (int b = 0; b < mesh.size(); b += 6) {
      first_level_.push_back(levels_ - 1);
      levels_ += mesh[b].layers() - 1;
    }
    std::vector<Vec3<double>> octant;
    for (int w = 0; w < 6; ++w) {
      const Block<3>& block = mesh[mesh.size() - 6 + w];
      for (int p = 0; p < block.layer_size(); ++p) {
        const Vec3<double> x = geometry_at(block, block.index(p, block.layers() - 1)).x;
        const Ray ray = classify(x / norm(x), octant);
        const auto known = std::find(rays_.begin(), rays_.end(), ray);
        ray_of_[w].push_back(int(known - rays_.begin()));
        if (known == rays_.end()) rays_.push_back(ray);
      }
    }
    orbits_ = int(octant.size());
  }

  int levels() const { return levels_; }
  int orbits() const { return orbits_; }
  const std::vector<Ray>& rays() const { return rays_; }
  std::size_t size() const { return rays_.size() * levels_; }

  int level(int block, int layer) const { return first_level_[block / 6] + layer; }
  int ray(int block, int position) const { return ray_of_[block % 6][position]; }
  std::size_t node(int block, int position, int layer) const {
    return std::size_t(ray(block, position)) * levels_ + level(block, layer);
  }

 private:
  static void require_shells(const Mesh<3>& mesh) {
    for (int b = 0; b < mesh.size(); ++b) {
      const auto& outward = mesh.interface(b, 5);
      bool fits = mesh.size() % 6 == 0 && outward.has_value() == (b + 6 < mesh.size()) &&
                  mesh.interface(b, 4).has_value() == (b >= 6) &&
                  *mesh[b].operators[2] == *mesh[b - b % 6].operators[2];
      for (int a = 0; a < 2 && fits; ++a) {
        fits = mesh.interface(b, 2 * a) && mesh.interface(b, 2 * a + 1) &&
               (!outward ||
                (outward->block == b + 6 && outward->axis[a] == a && !outward->reversed[a]));
      }
      if (fits) continue;
      throw InputError("block \"", mesh[b].name,
                       "\" is no wedge of concentric shells, which the "
                       "constraint solver needs; make the mesh with cubed_sphere_shells");
    }
  }

  static Ray classify(Vec3<double> n, std::vector<Vec3<double>>& octant) {
    constexpr double round_off = 1e-10;
    Ray ray{};
    for (int k = 0; k < 3; ++k) {
      if (n[k] < -round_off) ray.negative |= 1U << k;
      n[k] = std::abs(n[k]);
      if (n[k] <= round_off) ray.zero |= 1U << k;
    }
    const auto known = std::find_if(octant.begin(), octant.end(), [&](const Vec3<double>& other) {
      return dot(other - n, other - n) < round_off * round_off;
    });
    ray.orbit = int(known - octant.begin());
    if (known == octant.end()) octant.push_back(n);
    return ray;
  }

  int levels_ = 1, orbits_ = 0;
  std::vector<int> first_level_;  ///< by shell
  std::vector<Ray> rays_;
  std::vector<int> ray_of_[6];  ///< by wedge and position
};

}  // namespace hexaspire::relativity::detail
