#pragma once

// Interior stencils on a periodic axis whose first and last nodes are the same point, the seam.

#include <array>
#include <span>
#include <vector>

#include "hexaspire/sbp/band_matrix.hpp"

namespace hexaspire::sbp::detail {

struct OnRing {};

/// The centred stencil in every row, with the mean of the two ends as the value at the seam.
/// The first and the last row also get `seam` times the jump, last minus first.
inline BandMatrix wrapped(std::span<const double> stencil, int points,
                          std::array<double, 2> seam = {}) {
  const int period = points - 1, reach = static_cast<int>(stencil.size()) / 2;
  BandMatrix matrix;
  for (int i = 0; i < points; ++i) {
    std::vector<double> row(points);
    for (int k = -reach; k <= reach; ++k)
      row[((i + k) % period + period) % period] += stencil[k + reach];
    row[period] = row[0] /= 2;
    if (i % period == 0) {
      row[period] += seam[i / period];
      row[0] -= seam[i / period];
    }
    matrix.push_row(0, row);
  }
  return matrix;
}

}  // namespace hexaspire::sbp::detail
