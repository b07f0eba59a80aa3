#pragma once

#include <vector>

#include "hexaspire/relativity/data/constraint_solver/shell_laplacian.hpp"

namespace hexaspire::relativity::detail {

/// Keeps the total linear momentum zero.
///
/// With W = 0 on the inner boundary, the correction of a pulse with |m| ≤ 1 has a momentum of the
/// order of amplitude × spin, and the hole then moves off its excision surface. That momentum is
/// the flux of W through the outer boundary. So W takes that constant value on the inner boundary
/// for which the flux vanishes.
class MomentumBalance {
 public:
  MomentumBalance(const WeakForm& form, const ShellLaplacian& laplacian)
      : harmonic_(form.nodes().size()) {
    std::vector<Vec4<double>> flux_of_one(harmonic_.size()), deficit(harmonic_.size());
    for (int b = 0; b < form.mesh().size(); ++b) {
      for (const WeakForm::Point& at : form.points(b)) {
        if (at.robin == 0) continue;
        outer_.emplace_back(at.node, at.robin);
        flux_of_one[at.node][0] += at.robin;
      }
    }
    laplacian.solve(flux_of_one, deficit);
    for (std::size_t n = 0; n < harmonic_.size(); ++n) harmonic_[n] = 1 - deficit[n][0];
    for (const auto& [node, robin] : outer_) harmonic_flux_ += robin * harmonic_[node];
  }

  /// Adds to W the multiples of the harmonic function that cancel its flux.
  void apply(std::span<Vec4<double>> u) const {
    Vec4<double> flux{};
    for (const auto& [node, robin] : outer_) flux += robin * u[node];
    flux[0] = 0;
    for (std::size_t n = 0; n < u.size(); ++n) u[n] -= harmonic_[n] / harmonic_flux_ * flux;
  }

 private:
  std::vector<std::pair<std::size_t, double>> outer_;  ///< nodes, with their flux per unit value
  std::vector<double> harmonic_;  ///< 1 on the inner boundary, and falling off as 1/r
  double harmonic_flux_ = 0;
};

}  // namespace hexaspire::relativity::detail
