#pragma once

#include <cmath>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "hexaspire/relativity/waves/metric_on_sphere.hpp"
#include "hexaspire/relativity/waves/waves.hpp"
#include "hexaspire/sphere/tensor_projector.hpp"

namespace hexaspire::relativity {

/// Finds the gauge-invariant master functions of a metric that is nearly spherical about the
/// origin. The slicing and the radial coordinate are free, and may change with time. Weights that
/// are not solid angles are corrected. The formalism is that of Sarbach and Tiglio (2001), as Pazos
/// et al. (2006) apply it; the even-parity function follows Martel and Poisson (2005).
class Extractor {
 public:
  Extractor(const sphere::Quadrature& quadrature, int l_max)
      : projector_(quadrature, checked(l_max)),
        weights_(weights_for_means(quadrature)),
        shape_(quadrature.shape) {
    const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
    for (double& weight : weights_) weight /= total;
    std::vector<sphere::Angles> angles;
    for (std::size_t p = 0; p < quadrature.size(); ++p) {
      frames_.push_back(sphere::frame(angles.emplace_back(quadrature.at(p))));
    }
    if (!projector_.spin_minus_two().compares_values_at_poles()) return;
    sphere::Quadrature with_angles = quadrature;
    with_angles.angles = angles;
    told_the_frames_.emplace(with_angles, l_max);
  }

  int l_max() const { return projector_.l_max(); }
  const std::vector<sphere::Frame>& frames() const { return frames_; }
  const sphere::TensorProjector& projector() const { return projector_; }
  /// The shape of an array of values on the sphere, or none if the nodes form no grid.
  const ArrayShape& shape() const { return shape_; }

  /// The modes of a field of spin weight −2, such as Ψ₄, that was computed in `frames()`.
  sphere::Modes project_in_frames(std::span<const sphere::Complex> values) const {
    return in_frames().spin_minus_two().project(values);
  }

  /// From the metric at each node of the quadrature, on the sphere of this coordinate radius.
  Waves extract(double radius, std::span<const MetricOnSphere> metric) const {
    if (metric.size() != frames_.size()) {
      throw InputError("the metric was given at ", metric.size(), " nodes of a sphere that has ",
                       frames_.size(), "; give it at each node");
    }
    if (!is_positive_and_finite(radius)) {
      throw InputError("the extraction radius is ", radius, "; give a positive number");
    }
    std::vector<detail::PolarNode> nodes;
    nodes.reserve(metric.size());
    double lapse = 0;
    for (std::size_t p = 0; p < metric.size(); ++p) {
      nodes.emplace_back(metric[p], frames_[p], radius);
      if (weights_[p] > 0) lapse += weights_[p] * split(metric[p].g).lapse;
    }
    Waves waves{spherical_part(nodes), {}, {}, {}, {}};
    waves.background.lapse = lapse;
    extract_odd(nodes, waves);
    extract_even(nodes, waves);
    return waves;
  }

 private:
  using Nodes = std::vector<detail::PolarNode>;
  using Vec2 = Vec<double, 2>;

  /// The background's largest departure from a sphere is its quadrupole, which the weights of a
  /// cubed sphere cancel exactly. Others are corrected, to a degree that spares grid noise.
  static std::vector<double> weights_for_means(const sphere::Quadrature& quadrature) {
    const auto fair = sphere::with_corrected_weights(quadrature, sphere::fair_weight_error);
    if (sphere::weight_error(fair, 2) < 1e-9) return fair.weights;
    return sphere::with_corrected_weights(fair, 0, 8).weights;
  }

  /// Blocks that meet at a pole may disagree there. That is no doubt about frames that we chose.
  const sphere::TensorProjector& in_frames() const {
    return told_the_frames_ ? *told_the_frames_ : projector_;
  }

  static int checked(int l_max) {
    if (l_max >= 2) return l_max;
    throw InputError("l_max = ", l_max, " leaves out all gravitational waves; give at least 2");
  }

  SphereBackground spherical_part(const Nodes& nodes) const {
    SphereBackground b{};
    double area = 0;
    Vec2 d_area{};
    for (std::size_t p = 0; p < nodes.size(); ++p) {
      if (weights_[p] == 0) continue;
      const Sym<double, 2>& q = nodes[p].g.angular;
      const double element = std::sqrt(q[0] * q[2] - q[1] * q[1]);
      b.g += weights_[p] * nodes[p].g.plane;
      area += weights_[p] * element;
      for (int a = 0; a < 2; ++a) {
        const Sym<double, 2>& dq = nodes[p].d[a].angular;
        d_area[a] += weights_[p] * (0.5 * (dq[0] * q[2] + q[0] * dq[2]) - q[1] * dq[1]) / element;
      }
    }
    b.areal_radius = std::sqrt(area);
    b.d_areal_radius = d_area / (2 * b.areal_radius);
    b.mass = 0.5 * b.areal_radius * (1 - dot(b.raised_gradient(), b.d_areal_radius));
    return b;
  }

  /// The twist w_A = f² (∂_t(g_rA/f²) − ∂_r(g_tA/f²)) has the odd amplitude 2(απ₁ − h_r ∂₀f/f).
  void extract_odd(const Nodes& nodes, Waves& waves) const {
    SphereBackground& b = waves.background;
    const double f = b.areal_radius;
    const Vec2 stretch = (2 / f) * b.d_areal_radius;
    std::vector<Vec2> twist, radial;
    for (const detail::PolarNode& node : nodes) {
      twist.push_back(node.d[0].mixed[1] - stretch[0] * node.g.mixed[1] - node.d[1].mixed[0] +
                      stretch[1] * node.g.mixed[0]);
      radial.push_back(node.g.mixed[1]);
    }
    const sphere::Modes w = in_frames().vector(twist).odd;
    waves.h_r = in_frames().vector(radial).odd;
    waves.pi_1 = sphere::Modes(l_max());
    const detail::OddBackground measured(b);
    for (std::size_t k = 0; k < w.size(); ++k) {
      waves.pi_1.data()[k] =
          (0.5 * w.data()[k] + measured.expansion * waves.h_r.data()[k]) / measured.alpha;
    }
    waves.odd = detail::regge_wheeler(waves, measured);

    // Slow rotation has Σ_m w_1m Y_1m = 6 αγ J·n / f².
    const double scale = f * f / (6 * b.volume()) * std::sqrt(0.75 / std::numbers::pi);
    b.angular_momentum = scale * Vec3<double>{-std::numbers::sqrt2 * w(1, 1).real(),
                                              std::numbers::sqrt2 * w(1, 1).imag(), w(1, 0).real()};
  }

  /// With v_a = ∇_a f, L = ℓ(ℓ+1) and Λ = λ + 6M/f (Martel and Poisson 2005),
  /// Φ⁺ = ½ f G + (f/L) [K + (2/Λ)(v^a v^b h_ab − f v^a ∇_a K − L v^a j_a / f)].
  void extract_even(const Nodes& nodes, Waves& waves) const {
    const SphereBackground& b = waves.background;
    const double f = b.areal_radius;
    const Vec2 v = b.raised_gradient();
    const double v_squared = dot(v, b.d_areal_radius);
    const auto half_trace = [f](const detail::PolarMetric& g) {
      return (g.angular(0, 0) + g.angular(1, 1)) / (2 * f * f);
    };
    std::vector<double> trace, radial;
    std::vector<Vec2> mixed;
    std::vector<Sym<double, 2>> angular;
    for (const detail::PolarNode& node : nodes) {
      const double k = half_trace(node.g);
      const double slope =
          v[0] * half_trace(node.d[0]) + v[1] * half_trace(node.d[1]) - 2 * v_squared / f * k;
      trace.push_back(k - 1);
      radial.push_back(dot(v, dot(node.g.plane - b.g, v)) - f * slope);
      mixed.push_back(dot(v, node.g.mixed));
      angular.push_back(node.g.angular);
    }
    const sphere::Modes k = in_frames().scalar(trace);
    const sphere::Modes x = in_frames().scalar(radial);
    const sphere::Modes j = in_frames().vector(mixed).even;
    const sphere::Modes f2_g = in_frames().tensor(angular).even;
    waves.even = sphere::Modes(l_max());
    for (int l = 2; l <= l_max(); ++l) {
      const double big_l = l * (l + 1.0);
      const double big_lambda = big_l - 2 + 6 * b.mass / f;
      for (int m = -l; m <= l; ++m) {
        waves.even(l, m) = f2_g(l, m) / (2 * f) +
                           f / big_l * (k(l, m) + 2 / big_lambda * (x(l, m) - big_l / f * j(l, m)));
      }
    }
  }

  sphere::TensorProjector projector_;
  std::optional<sphere::TensorProjector> told_the_frames_;
  std::vector<double> weights_;  // sum to 1
  ArrayShape shape_;
  std::vector<sphere::Frame> frames_;
};

}  // namespace hexaspire::relativity
