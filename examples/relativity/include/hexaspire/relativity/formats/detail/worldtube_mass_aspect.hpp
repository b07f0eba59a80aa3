#pragma once

// A test of whether data on a sphere are those of a spacetime near Schwarzschild's.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <span>
#include <vector>

#include "hexaspire/relativity/waves/extractor.hpp"

namespace hexaspire::relativity {

/// The mean of the mass aspect over a sphere, and its root-mean-square departure from that.
struct MassAspect {
  double mean = 0;
  double scatter = 0;
};

namespace detail {

/// The mass aspect is ½ f³ K, where f is the areal radius and K the sectional curvature of
/// spacetime in the sphere's tangent plane. In vacuum it is −f³ Re Ψ₂, so on Schwarzschild it is M
/// at every point, whatever the slicing, and gauge terms and waves hardly change it. It needs no
/// second derivative across the sphere, which makes it the one curvature that a single row of a
/// worldtube determines. Components that sit at the wrong points make it vary by M or more.
class MassAspectMeter {
 public:
  /// Angular derivatives come from the expansion up to `degree`, which is at least 2.
  MassAspectMeter(const sphere::Quadrature& quadrature, int degree)
      : quadrature_(quadrature),
        scalar_(quadrature, 0, degree),
        vector_(quadrature, -1, degree),
        tensor_(quadrature, -2, degree) {}

  MassAspect measure(double radius, std::span<const MetricOnSphere> metric) const {
    const std::vector<Angular> angular = angular_derivatives(metric);
    std::vector<double> curvature(metric.size());
    double area = 0;
    for (std::size_t p = 0; p < metric.size(); ++p) {
      const sphere::Frame e = sphere::frame(sphere::angles(quadrature_.directions[p]));
      const Sym<double, 2> q = to_polar(metric[p].g, e, 1).angular;
      const double element = q[0] * q[2] - q[1] * q[1];
      curvature[p] = riemann(metric[p], angular[p], e, radius) / element;
      area += share(p) * std::sqrt(element);
    }
    const double scale = std::pow(radius * std::sqrt(area), 3) / 2;
    MassAspect aspect;
    for (std::size_t p = 0; p < metric.size(); ++p) aspect.mean += share(p) * scale * curvature[p];
    for (std::size_t p = 0; p < metric.size(); ++p) {
      aspect.scatter += share(p) * std::pow(scale * curvature[p] - aspect.mean, 2);
    }
    aspect.scatter = std::sqrt(aspect.scatter);
    return aspect;
  }

 private:
  /// Covariant derivatives on the unit sphere of each Cartesian component, along e_θ and e_φ.
  struct Angular {
    Sym4<double> theta, phi, theta_theta, theta_phi, phi_phi;
  };

  double share(std::size_t p) const { return quadrature_.weights[p] / (4 * std::numbers::pi); }

  /// Contracted with e_θ − i e_φ in each index, the s-th derivative of Y_ℓm is
  /// √((ℓ+s)!/(ℓ−s)!) ₋ₛY_ℓm.
  std::vector<Angular> angular_derivatives(std::span<const MetricOnSphere> metric) const {
    std::vector<Angular> result(metric.size());
    std::vector<double> values(metric.size());
    for (int c = 0; c < 10; ++c) {
      for (std::size_t p = 0; p < metric.size(); ++p) values[p] = metric[p].g[c] - metric[0].g[c];
      const sphere::Modes modes = scalar_.project(values);
      const auto scaled = [&](const auto& factor) {
        sphere::Modes product = modes;
        for (int l = 0; l <= modes.l_max(); ++l) {
          for (int m = -l; m <= l; ++m) product(l, m) *= factor(l * (l + 1.0));
        }
        return product;
      };
      const auto first = vector_.synthesize(scaled([](double big) { return std::sqrt(big); }));
      const auto trace = scalar_.synthesize(scaled([](double big) { return -big; }));
      const auto second =
          tensor_.synthesize(scaled([](double big) { return std::sqrt(big * (big - 2)); }));
      for (std::size_t p = 0; p < metric.size(); ++p) {
        result[p].theta[c] = first[p].real();
        result[p].phi[c] = -first[p].imag();
        result[p].theta_theta[c] = (trace[p].real() + second[p].real()) / 2;
        result[p].theta_phi[c] = -second[p].imag() / 2;
        result[p].phi_phi[c] = (trace[p].real() - second[p].real()) / 2;
      }
    }
    return result;
  }

  /// R_XYXY = ∂_X∂_Y g_XY − ½ ∂_X² g_YY − ½ ∂_Y² g_XX + g^ab (Γ_aXY Γ_bXY − Γ_aXX Γ_bYY), for the
  /// constant vectors X = e_θ and Y = e_φ. Along them ∂_A∂_B = D_A D_B/r² + δ_AB ∂_r/r.
  static double riemann(const MetricOnSphere& node, const Angular& d, const sphere::Frame& e,
                        double r) {
    using Vector = Vec<double, 4>;
    const auto spatial = [](const Vec3<double>& v) { return Vector{0, v[0], v[1], v[2]}; };
    const Vector t{1, 0, 0, 0}, n = spatial(e.radial), x = spatial(e.theta), y = spatial(e.phi);
    const auto on = [](const Sym4<double>& h, const Vector& a, const Vector& b) {
      return dot(a, dot(h, b));
    };
    const Sym4<double> by_x = d.theta / r, by_y = d.phi / r;
    const auto christoffel = [&](const Vector& a, const Sym4<double>& by_a, const Vector& b,
                                 const Sym4<double>& by_b) -> Vector {
      const Vector gradient = on(node.dt_g, a, b) * t + on(node.dr_g, a, b) * n +
                              on(by_x, a, b) * x + on(by_y, a, b) * y;
      return 0.5 * (dot(by_a, b) + dot(by_b, a) - gradient);
    };
    const Split<double> parts = split(node.g);
    const Sym3<double> inverse_metric = inverse(spatial_part(node.g));
    const auto product = [&](const Vector& a, const Vector& b) {
      const Vec3<double> u{a[1], a[2], a[3]}, v{b[1], b[2], b[3]};
      return dot(u, dot(inverse_metric, v)) - (a[0] - dot(parts.shift, u)) *
                                                  (b[0] - dot(parts.shift, v)) /
                                                  (parts.lapse * parts.lapse);
    };
    const Vector mixed = christoffel(x, by_x, y, by_y);
    return (on(d.theta_phi, x, y) - on(d.theta_theta, y, y) / 2 - on(d.phi_phi, x, x) / 2) /
               (r * r) -
           (on(node.dr_g, x, x) + on(node.dr_g, y, y)) / (2 * r) + product(mixed, mixed) -
           product(christoffel(x, by_x, x, by_x), christoffel(y, by_y, y, by_y));
  }

  sphere::Quadrature quadrature_;
  sphere::Projector scalar_, vector_, tensor_;
};

}  // namespace detail
}  // namespace hexaspire::relativity
