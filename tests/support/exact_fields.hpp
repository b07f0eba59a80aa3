#pragma once

#include "hexaspire/relativity/einstein/detail/field_gradient.hpp"

namespace hexaspire::testing {

/// The evolved fields at a point, and their exact gradient.
using ExactFields = relativity::detail::FieldsAndGradient;

inline ExactFields exact_fields(const relativity::Metric<Dual<double, 3>>& metric) {
  return ExactFields(metric);
}

}  // namespace hexaspire::testing
