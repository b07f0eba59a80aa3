#pragma once

#include "hexaspire/core/standard.hpp"

namespace hexaspire::rk {

/// An embedded pair keeps the error of a step below absolute + relative |u| in every component.
/// Other methods ignore this.
struct Tolerances {
  double absolute_tolerance = 1e-8;
  double relative_tolerance = 1e-8;
};

/// Another name for `Tolerances`.
using Options = Tolerances;

}  // namespace hexaspire::rk
