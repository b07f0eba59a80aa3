#pragma once

// The geometry of a star-shaped surface F = r − h(θ, φ) = 0 in a time slice.

#include <cmath>
#include <vector>

#include "hexaspire/relativity/einstein/slice_point.hpp"
#include "hexaspire/sphere/projector.hpp"

namespace hexaspire::relativity::detail {

/// The surface at one node, with derivatives by the Cartesian coordinates.
struct SurfaceNode {
  double radius;
  Vec3<double> direction;  ///< n = x/r
  Vec3<double> gradient;   ///< ∂_i F
  Sym3<double> hessian;    ///< ∂_i ∂_j F
};

/// Takes h between its modes up to l_max and a Gauss-Legendre grid for 1.5 l_max, which keeps the
/// nonlinear terms from aliasing.
class SurfaceGrid {
 public:
  explicit SurfaceGrid(int l_max)
      : quadrature_(sphere::gauss_legendre((3 * l_max + 1) / 2)),
        by_spin_{{quadrature_, 0, l_max}, {quadrature_, 1, l_max}, {quadrature_, 2, l_max}} {}

  const sphere::Quadrature& quadrature() const { return quadrature_; }
  sphere::Modes project(const std::vector<double>& values) const {
    return by_spin_[0].project(values);
  }

  std::vector<SurfaceNode> nodes(const sphere::Modes& h) const {
    const auto synthesize = [&](int spin, const auto& factor) {
      sphere::Modes scaled(h.l_max());
      for (int l = spin; l <= h.l_max(); ++l) {
        for (int m = -l; m <= l; ++m) scaled(l, m) = factor(l * (l + 1.0)) * h(l, m);
      }
      return by_spin_[spin].synthesize(scaled);
    };
    // On the unit sphere: h, its Laplacian, h_θ + i h_φ, and the trace-free h_θθ + i h_θφ.
    const auto value = synthesize(0, [](double) { return 1.0; });
    const auto laplacian = synthesize(0, [](double k) { return -k; });
    const auto slope = synthesize(1, [](double k) { return -std::sqrt(k); });
    const auto shear = synthesize(2, [](double k) { return 0.5 * std::sqrt(k * (k - 2)); });

    std::vector<SurfaceNode> result;
    for (std::size_t p = 0; p < quadrature_.size(); ++p) {
      const sphere::Frame e = sphere::frame(sphere::angles(quadrature_.directions[p]));
      const double r = value[p].real();
      const Vec3<double> tangent = slope[p].real() * e.theta + slope[p].imag() * e.phi;
      const double isotropic = r - 0.5 * laplacian[p].real();
      const Sym3<double> hessian = symmetric([&](int i, int j) {
        return (isotropic - shear[p].real()) * e.theta[i] * e.theta[j] +
               (isotropic + shear[p].real()) * e.phi[i] * e.phi[j] -
               shear[p].imag() * (e.theta[i] * e.phi[j] + e.phi[i] * e.theta[j]) +
               e.radial[i] * tangent[j] + tangent[i] * e.radial[j];
      });
      result.push_back({r, e.radial, e.radial - tangent / r, hessian / (r * r)});
    }
    return result;
  }

 private:
  sphere::Quadrature quadrature_;
  sphere::Projector by_spin_[3];
};

/// What the slice's metric makes of the surface at one node.
struct SurfaceGeometry {
  double expansion;    ///< Θ = (γ^ij − s^i s^j)(D_i s_j − K_ij), for the unit normal s
  double flow_weight;  ///< ρ = 2r² |∇F| / ((γ^ij − s^i s^j)(δ_ij − n_i n_j))
  double area;         ///< dA/dΩ
  /// K_ij φ^i s^j for the rotations φ about the three axes, each moved along n into the surface.
  Vec3<double> rotation;

  SurfaceGeometry(const SurfaceNode& node, const SlicePoint& at) {
    const Sym3<double> upper = inverse(at.metric);
    const Vec3<double>& n = node.direction;
    const double r = node.radius;
    const double length = std::sqrt(dot(node.gradient, dot(upper, node.gradient)));
    const Vec3<double> s = dot(upper, node.gradient) / length;
    const Sym3<double> projector = upper - symmetric([&](int i, int j) { return s[i] * s[j]; });
    // s^k Γ_kij
    const Sym3<double> connection =
        symmetric([&](int i, int j) {
          return 0.5 * (dot(s, row(at.d_metric[i], j)) + dot(s, row(at.d_metric[j], i)));
        }) -
        0.5 * dot(s, at.d_metric);
    expansion = contract(projector, node.hessian / length - connection - at.extrinsic);
    flow_weight = 2 * r * r * length / (trace(rows(projector)) - dot(n, dot(projector, n)));
    area = std::sqrt(determinant(at.metric)) * length * r * r;
    const Vec3<double> momentum = dot(at.extrinsic, s);
    rotation = r * cross(n, momentum - dot(momentum, n) * node.gradient);
  }
};

}  // namespace hexaspire::relativity::detail
