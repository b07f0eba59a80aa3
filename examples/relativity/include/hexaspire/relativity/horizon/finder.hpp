#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "hexaspire/core/system.hpp"
#include "hexaspire/relativity/einstein/black_hole.hpp"
#include "hexaspire/relativity/horizon/anderson.hpp"
#include "hexaspire/relativity/horizon/surface.hpp"

namespace hexaspire::relativity {

/// An apparent horizon, and the quantities that are measured on it.
struct Horizon {
  sphere::Modes shape;  ///< of its coordinate distance from the finder's center
  double area = 0;
  /// J = (1/8π) ∮ K_ij φ^i s^j dA, for the coordinate rotations φ about the finder's center. A
  /// component is independent of the coordinates where its rotation is a symmetry of the horizon.
  Vec3<double> angular_momentum{};
  Vec3<double> centroid{};                       ///< the mean of the coordinates over the area
  double min_radius = HUGE_VAL, max_radius = 0;  ///< among the nodes
  /// The root mean square of the expansion, times the areal radius. It holds what `l_max` leaves
  /// out.
  double residual = 0;
  int iterations = 0;

  double irreducible_mass() const { return std::sqrt(area / (16 * std::numbers::pi)); }
  /// Christodoulou's M² = M_irr² + J²/(4 M_irr²).
  double mass() const {
    return std::hypot(irreducible_mass(), norm(angular_momentum) / (2 * irreducible_mass()));
  }
  /// J/M²
  Vec3<double> spin() const { return angular_momentum / (mass() * mass()); }
};

/// The resolution, the centre and the stopping rule of a `HorizonFinder`.
struct HorizonOptions {
  int l_max = 16;            ///< of the shape
  Vec3<double> center{};     ///< Every ray from here must cross the horizon once.
  double tolerance = 1e-11;  ///< for the last change of the shape, relative to its size
  int max_iterations = 200;
};

/// Finds an apparent horizon by the fast flow of Gundlach (1998),
///
///   h_ℓm ← h_ℓm − A (ρΘ)_ℓm / (1 + B ℓ(ℓ+1)),    A = 1/(L(L+1)) + 1/2,    B = 1/2,
///
/// for the surface r = Σ h_ℓm Y_ℓm with ℓ ≤ L. Anderson's method speeds up the last steps.
class HorizonFinder {
 public:
  explicit HorizonFinder(const HorizonOptions& options = {})
      : options_(checked(options)), grid_(options.l_max) {}

  /// Starts from the horizon of this hole in Kerr-Schild coordinates, a sphere if it has no spin.
  Horizon find(const SliceSampler& slice, const BlackHole& guess) const {
    validate(guess);
    const double polar = guess.outer_horizon();
    std::vector<double> radii;
    for (const Vec3<double>& n : grid_.quadrature().directions) {
      radii.push_back(polar / std::sqrt(std::lerp(polar / (2 * guess.mass), 1, n[2] * n[2])));
    }
    return find(slice, grid_.project(radii));
  }

  /// Starts from a shape, such as that of the last horizon. Throws a RunError if it finds none.
  /// An inner horizon has trapped surfaces just outside it, and the search then goes on from there.
  Horizon find(const SliceSampler& slice, const sphere::Modes& guess) const {
    Horizon found = converge(slice, guess);
    for (const double factor : {1.05, 1.15, 1.4, 2.0}) {
      if (is_outer(slice, found)) return found;
      found = converge(slice, scaled(found.shape, factor));
    }
    if (is_outer(slice, found)) return found;
    throw RunError("only an inner horizon was found, of the area ", found.area,
                   ". Start from a larger surface.");
  }

 private:
  static sphere::Modes scaled(sphere::Modes shape, double factor) {
    for (std::size_t k = 0; k < shape.size(); ++k) shape.data()[k] *= factor;
    return shape;
  }

  /// Whether the flow takes a slightly larger surface back. Near the extremal spin that shows only
  /// once the flow has damped all but the slowest of the surface's modes.
  bool is_outer(const SliceSampler& slice, const Horizon& found) const {
    sphere::Modes shape = scaled(found.shape, 1 + 3e-4);
    for (int iteration = 0;; ++iteration) {
      Horizon larger{.shape = shape};
      const sphere::Modes step = flow(slice, larger);
      double uneven = 0;
      for (std::size_t k = 1; k < step.size(); ++k) uneven += std::norm(step.data()[k]);
      const double mean = step(0, 0).real();
      if (uneven < 0.01 * mean * mean || iteration == 40) return mean < 0;
      for (std::size_t k = 0; k < step.size(); ++k) shape.data()[k] += step.data()[k];
    }
  }

  Horizon converge(const SliceSampler& slice, const sphere::Modes& guess) const {
    sphere::Modes shape(options_.l_max);
    std::copy_n(guess.data(), std::min(guess.size(), shape.size()), shape.data());
    detail::Anderson acceleration;
    Horizon best;
    double least_change = HUGE_VAL, last_change = HUGE_VAL;
    for (int iteration = 1; iteration <= options_.max_iterations; ++iteration) {
      Horizon surface{.shape = shape, .iterations = iteration};
      const std::vector<double> step = numbers(flow(slice, surface));
      const double change =
          std::sqrt(std::inner_product(step.begin(), step.end(), step.begin(), 0.0)) /
          shape(0, 0).real();
      if (change <= options_.tolerance) return surface;
      if (change < least_change) {
        least_change = change;
        best = surface;
      }
      // Interpolated data jump a little between cells, which can keep the last digits moving.
      if (least_change < 1e-6 && iteration >= best.iterations + 10) return best;
      // Far from the horizon, the earlier steps say little about the next.
      if (change > 0.02 || change > last_change) acceleration = {};
      last_change = change;
      const std::vector<double> next = acceleration.next(numbers(shape), step);
      for (std::size_t k = 0; k < shape.size(); ++k)
        shape.data()[k] = {next[2 * k], next[2 * k + 1]};
    }
    throw RunError("no apparent horizon was found in ", options_.max_iterations,
                   " iterations: the surface still moves by ", last_change,
                   " of its size. Start nearer to the horizon, or allow more iterations.");
  }

  static const HorizonOptions& checked(const HorizonOptions& options) {
    if (options.l_max < 2 || !(options.tolerance > 0) || options.max_iterations < 1) {
      throw InputError("the horizon finder has l_max = ", options.l_max, ", the tolerance ",
                       options.tolerance, " and ", options.max_iterations,
                       " iterations; give l_max >= 2, and positive values for the others");
    }
    return options;
  }

  static std::vector<double> numbers(const sphere::Modes& modes) {
    const auto* first = reinterpret_cast<const double*>(modes.data());
    return {first, first + 2 * modes.size()};
  }

  /// Measures a surface, and gives the step of the flow from it.
  sphere::Modes flow(const SliceSampler& slice, Horizon& surface) const {
    const std::vector<detail::SurfaceNode> nodes = grid_.nodes(surface.shape);
    std::vector<Vec3<double>> points;
    for (const detail::SurfaceNode& node : nodes) {
      if (!(node.radius > 0)) {
        throw RunError("no apparent horizon was found: the trial surface has shrunk to its center ",
                       to_string(options_.center), ". Start from a surface around the hole.");
      }
      points.push_back(options_.center + node.radius * node.direction);
    }
    const std::vector<SlicePoint> values = slice(points);
    if (values.size() != points.size()) {
      throw InputError("the slice's sampler gave ", values.size(), " values for ", points.size(),
                       " points; give one for each point");
    }

    std::vector<double> speed;
    for (std::size_t p = 0; p < nodes.size(); ++p) {
      const detail::SurfaceGeometry at(nodes[p], values[p]);
      if (!is_finite(at.expansion * at.area)) {
        throw RunError("no apparent horizon was found: the slice at ", to_string(points[p]),
                       " is not finite, or its metric is not positive. Check the data there.");
      }
      const double area = grid_.quadrature().weights[p] * at.area;
      surface.area += area;
      surface.angular_momentum += area / (8 * std::numbers::pi) * at.rotation;
      surface.centroid += area * points[p];
      surface.residual += area * at.expansion * at.expansion;
      surface.min_radius = std::min(surface.min_radius, nodes[p].radius);
      surface.max_radius = std::max(surface.max_radius, nodes[p].radius);
      speed.push_back(at.flow_weight * at.expansion);
    }
    surface.centroid = surface.centroid / surface.area;
    surface.residual = std::sqrt(surface.residual / (4 * std::numbers::pi));

    sphere::Modes step = grid_.project(speed);
    const double gain = 1.0 / (options_.l_max * (options_.l_max + 1)) + 0.5;
    for (int l = 0; l <= options_.l_max; ++l) {
      for (int m = -l; m <= l; ++m) step(l, m) *= -gain / (1 + 0.5 * l * (l + 1));
    }
    return step;
  }

  HorizonOptions options_;
  detail::SurfaceGrid grid_;
};

}  // namespace hexaspire::relativity
