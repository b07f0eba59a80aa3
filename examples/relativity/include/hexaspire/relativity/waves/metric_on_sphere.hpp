#pragma once

// What the extractor reads at each node, and its polar components.

#include "hexaspire/relativity/einstein/fields.hpp"
#include "hexaspire/sphere/frame.hpp"

namespace hexaspire::relativity {

/// The spacetime metric at one node of a coordinate sphere, in Cartesian components.
struct MetricOnSphere {
  Sym4<double> g;
  Sym4<double> dt_g;  ///< ∂_t g_ab
  Sym4<double> dr_g;  ///< (x^i/r) ∂_i g_ab
};

/// At the node in the unit direction n.
inline MetricOnSphere metric_on_sphere(const Metric<double>& metric, const Vec3<double>& n) {
  return {metric.g, metric.dg[0], n[0] * metric.dg[1] + n[1] * metric.dg[2] + n[2] * metric.dg[3]};
}

/// Another name for `metric_on_sphere`.
inline MetricOnSphere on_sphere(const Metric<double>& metric, const Vec3<double>& n) {
  return metric_on_sphere(metric, n);
}

namespace detail {

/// A symmetric tensor in polar components; angular indices refer to (e_θ, e_φ) of the unit sphere.
struct PolarMetric {
  Sym<double, 2> plane;    ///< g_ab
  Mat<double, 2> mixed;    ///< mixed[a][A] = g_aA
  Sym<double, 2> angular;  ///< g_AB
};

inline PolarMetric to_polar(const Sym4<double>& g, const sphere::Frame& e, double r) {
  const Vec3<double> time{g(0, 1), g(0, 2), g(0, 3)};
  const Sym3<double> space = spatial_part(g);
  const Vec3<double> radial = dot(space, e.radial);
  const Vec3<double> theta = dot(space, e.theta);
  const auto tangent = [&](const Vec3<double>& v) {
    return r * Vec<double, 2>{dot(v, e.theta), dot(v, e.phi)};
  };
  return {
      {g(0, 0), dot(time, e.radial), dot(radial, e.radial)},
      {tangent(time), tangent(radial)},
      r * r *
          Sym<double, 2>{dot(theta, e.theta), dot(theta, e.phi), dot(dot(space, e.phi), e.phi)}};
}

/// The polar metric at a node and its derivatives by t and r.
struct PolarNode {
  PolarMetric g;
  Vec<PolarMetric, 2> d;

  PolarNode(const MetricOnSphere& metric, const sphere::Frame& e, double r)
      : g(to_polar(metric.g, e, r)), d{to_polar(metric.dt_g, e, r), to_polar(metric.dr_g, e, r)} {
    d[1].mixed += g.mixed / r;
    d[1].angular += (2 / r) * g.angular;
  }
};

}  // namespace detail

}  // namespace hexaspire::relativity
