#pragma once

#include <vector>

#include "hexaspire/relativity/detail/eigen.hpp"
#include "hexaspire/sphere/harmonic_grid.hpp"
#include "hexaspire/sphere/harmonics.hpp"

namespace hexaspire::relativity::detail {

/// Orthonormal real functions on the sphere that have a grid's symmetry, for some of the four
/// unknowns (ψ, W^x, W^y, W^z). Each is made of scalar harmonics of one degree. That stays below
/// the grid's, since a vector's spin-weighted parts have one more.
struct HarmonicBasis {
  int first, count;          ///< the unknowns
  std::vector<int> degrees;  ///< by function, rising
  /// A column for each function. Its rows run over the value, ∂_θ and ∂_φ/sin θ, within those over
  /// the unknowns, and within those over the stored nodes.
  Eigen::MatrixXd table;

  /// For ψ, for W^x + i W^y, or for W^z, as `first` is 0, 1 or 3.
  HarmonicBasis(const sphere::HarmonicGrid& grid, int first_unknown)
      : first(first_unknown), count(first == 1 ? 2 : 1) {
    std::vector<double> columns;
    const auto [order, equatorial] = grid.symmetry();
    for (int l = 0; l < grid.degree(); ++l) {
      for (int m = count == 2 ? -l : 0; m <= l; ++m) {
        // W^x + i W^y turns once with the axes, and W^z changes its sign in the equator.
        const int turns = count == 2 ? m - 1 : m;
        if (order == 0 ? turns != 0 : turns % order != 0) continue;
        if (equatorial && ((l + m) % 2 != 0) != (first == 3)) continue;
        const bool is_real = count == 1 && m == 0;
        const double scale = count == 2 || is_real ? 1 : std::numbers::sqrt2;
        add(grid, l, m, scale, columns);
        if (!is_real) add(grid, l, m, {0, scale}, columns);
      }
    }
    table =
        Eigen::Map<Eigen::MatrixXd>(columns.data(), 3L * count * grid.size(), std::ssize(degrees));
  }

 private:
  void add(const sphere::HarmonicGrid& grid, int l, int m, sphere::Complex factor,
           std::vector<double>& columns) {
    degrees.push_back(l);
    const std::size_t start = columns.size(), nodes = grid.size();
    columns.resize(start + 3 * nodes * count);
    for (int ring = 0; ring < grid.rings(); ++ring) {
      const sphere::Angles at{grid.theta(ring), 0};
      const auto slope = sphere::vector_harmonic(sphere::Parity::even, l, m, at);
      const std::array parts{sphere::scalar_harmonic(l, m, at), slope[0], slope[1]};
      for (int j = 0; j < grid.azimuths(); ++j) {
        const sphere::Complex phase = factor * std::polar(1.0, m * grid.phi(j));
        for (std::size_t part = 0; part < 3; ++part) {
          double* entry =
              &columns[start + part * count * nodes + std::size_t(j) * grid.rings() + ring];
          entry[0] = (phase * parts[part]).real();
          if (count == 2) entry[nodes] = (phase * parts[part]).imag();
        }
      }
    }
  }
};

}  // namespace hexaspire::relativity::detail
