#pragma once

#include <vector>

#include "exact_fields.hpp"
#include "hexaspire/relativity/waves/observation.hpp"

namespace hexaspire::testing {

/// Observes up to ℓ = 4 a metric that is a function of dual numbers, with its exact gradient.
template <class MetricAt>
relativity::Observation observe_exactly(const MetricAt& metric, double radius, double mass) {
  const sphere::Quadrature quadrature = sphere::gauss_legendre(10);
  std::vector<relativity::GhFields<double>> u;
  std::vector<Vec3<relativity::GhFields<double>>> d;
  for (const Vec3<double>& n : quadrature.directions) {
    const ExactFields fields = exact_fields(metric(variables(radius * n)));
    u.push_back(fields.u);
    d.push_back(fields.d);
  }
  return relativity::observe(relativity::Extractor(quadrature, 4), radius, mass, u, d);
}

}  // namespace hexaspire::testing
