#pragma once

#include "hexaspire/core/system.hpp"
#include "hexaspire/relativity/einstein/fields.hpp"

namespace hexaspire::relativity::detail {

/// The evolved fields and their gradient d[k] = ∂_k u, of a metric that carries its derivatives.
struct FieldsAndGradient {
  GhFields<double> u;
  Vec3<GhFields<double>> d;

  explicit FieldsAndGradient(const Metric<Dual<double, 3>>& metric) {
    const GhFields<Dual<double, 3>> exact = to_gh_fields(metric);
    const auto fields = components<Dual<double, 3>>(exact);
    for (std::size_t f = 0; f < fields.size(); ++f) {
      components(u)[f] = fields[f].value;
      for (int k = 0; k < 3; ++k) components(d[k])[f] = fields[f].d[k];
    }
  }
};

}  // namespace hexaspire::relativity::detail
