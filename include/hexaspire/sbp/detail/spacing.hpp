#pragma once

#include "hexaspire/core/error.hpp"
#include "hexaspire/core/finite.hpp"

namespace hexaspire::sbp::detail {

/// A CUDA kernel cannot throw, and so stops.
HEXASPIRE_DEVICE inline double checked_spacing(double spacing) {
#ifdef __CUDA_ARCH__
  if (!(spacing > 0 && isfinite(spacing))) __trap();
#else
  if (!is_positive_and_finite(spacing)) {
    throw InputError("The grid spacing is ", spacing, ", but must be positive and finite.");
  }

#endif
  return spacing;
}

}  // namespace hexaspire::sbp::detail
