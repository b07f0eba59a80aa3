#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "hexaspire/mesh/mesh.hpp"

namespace hexaspire {

/// A place in a mesh: a block, and the coordinates ξ in its unit cube.
template <int Dim>
struct Location {
  int block;
  Vec<double, Dim> xi;
};

/// Finds where in a mesh a point lies, by Newton's method on the blocks' maps. The result depends
/// on the point alone, and threads may ask at the same time.
template <int Dim>
class Locator {
  using Vector = Vec<double, Dim>;

 public:
  explicit Locator(const Mesh<Dim>& mesh) {
    for (const Block<Dim>& block : mesh.blocks()) outlines_.push_back(outline(block));
  }

  /// A point on an interface is found in the first of its blocks, and one outside the mesh in none.
  std::optional<Location<Dim>> operator()(const Vector& x) const {
    for (std::size_t b = 0; b < outlines_.size(); ++b) {
      if constexpr (Dim == 3) {
        if (outlines_[b].block.harmonics) {
          if (const auto xi = invert_shell(outlines_[b].block, x))
            return Location<Dim>{int(b), *xi};
          continue;
        }
      }
      if (!outlines_[b].may_hold(x)) continue;
      if (const auto xi = invert(outlines_[b], x)) return Location<Dim>{int(b), *xi};
    }
    return std::nullopt;
  }

 private:
  static constexpr int samples_per_axis = 5;

  /// A block's map on a coarse lattice, and a box around it.
  struct Outline {
    Block<Dim> block;
    std::vector<Vector> xi{}, x{};
    Vector lower{}, upper{};

    bool may_hold(const Vector& point) const {
      for (int k = 0; k < Dim; ++k) {
        if (!(lower[k] <= point[k] && point[k] <= upper[k])) return false;
      }
      return true;
    }
  };

  static Outline outline(const Block<Dim>& block) {
    Outline result{block};
    if constexpr (Dim == 3) {
      if (block.harmonics) return result;
    }
    for (int n = 0; n < std::pow(samples_per_axis, Dim); ++n) {
      Vector xi;
      for (int a = 0, rest = n; a < Dim; ++a, rest /= samples_per_axis) {
        xi[a] = rest % samples_per_axis / (samples_per_axis - 1.0);
      }
      result.xi.push_back(xi);
      result.x.push_back(geometry_at(block, xi).x);
    }
    for (int k = 0; k < Dim; ++k) {
      const auto [least, most] = std::minmax_element(result.x.begin(), result.x.end(),
                                                     [k](auto& a, auto& b) { return a[k] < b[k]; });
      // A curved face bulges between the samples.
      const double margin = 0.1 * ((*most)[k] - (*least)[k]);
      result.lower[k] = (*least)[k] - margin;
      result.upper[k] = (*most)[k] + margin;
    }
    return result;
  }

  static std::optional<Vector> invert(const Outline& outline, const Vector& x) {
    const auto nearest =
        std::min_element(outline.x.begin(), outline.x.end(),
                         [&](auto& a, auto& b) { return dot(a - x, a - x) < dot(b - x, b - x); });
    const double round_off = 1e-13 * (norm(outline.lower) + norm(outline.upper));
    Vector xi = outline.xi[nearest - outline.x.begin()];
    for (int iteration = 0; iteration < 40; ++iteration) {
      const LocalGeometry<Dim> local = geometry_at(outline.block, xi);
      const Vector miss = x - local.x, before = xi;
      for (int a = 0; a < Dim; ++a) {
        const double step = dot(local.gradient[a], miss) / (outline.block.points[a] - 1);
        xi[a] = std::clamp(xi[a] + step, 0.0, 1.0);
      }
      if (norm(miss) <= round_off) return xi;
      // Steps toward a point outside end at a face.
      const double distance_in_xi = norm(miss) / norm(outline.upper - outline.lower);
      if (norm(xi - before) < 1e-3 * distance_in_xi) break;
    }
    return std::nullopt;
  }

  /// On a harmonic shell the steps are taken on the unit sphere, where the poles are no obstacle.
  static std::optional<Vector> invert_shell(const Block<Dim>& block, const Vector& x) {
    constexpr double pi = std::numbers::pi, off_pole = 1e-7;
    sphere::Angles at = sphere::angles(x);
    double radial = 0.5;
    for (int iteration = 0; iteration < 40; ++iteration) {
      const Vector xi{at.theta / pi, at.phi / (2 * pi) + (at.phi < 0 ? 1 : 0), radial};
      LocalGeometry<Dim> local = geometry_at(block, xi);
      const Vector miss = x - local.x;
      if (norm(miss) <= 1e-14 * norm(x)) return xi;
      if (std::min(xi[0], 1 - xi[0]) < off_pole) {
        local =
            geometry_at(block, Vector{std::clamp(xi[0], off_pole, 1 - off_pole), xi[1], radial});
      }
      const Vector step = matrix_times(local.gradient, miss);
      const double before = radial, turn = std::hypot(step[0], step[1]);
      radial = std::clamp(radial + step[2] / (block.layers() - 1), 0.0, 1.0);
      // Steps toward a point outside end at a face.
      if (radial == before && turn <= 1e-3 * norm(miss) / norm(x)) {
        return norm(miss) <= 1e-12 * norm(x) ? std::optional(xi) : std::nullopt;
      }
      const sphere::Frame axes = sphere::frame(at);
      at = sphere::angles(std::max(1.0, turn) * axes.radial + step[0] * axes.theta +
                          step[1] * axes.phi);
    }
    return std::nullopt;
  }

  std::vector<Outline> outlines_;
};

}  // namespace hexaspire
