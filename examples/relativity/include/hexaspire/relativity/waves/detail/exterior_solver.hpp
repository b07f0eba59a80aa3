#pragma once

#include <algorithm>
#include <cmath>

#include "hexaspire/relativity/data/perturbation.hpp"
#include "hexaspire/relativity/waves/detail/polynomials.hpp"

namespace hexaspire::relativity::detail {

/// The worldtube at one retarded time u.
struct TubeState {
  double radius;  ///< the areal radius R
  double drift;   ///< dR/du
  double phi;     ///< one real part of one mode
};

/// The master equation on the outgoing light cones of a worldtube.
///
/// On each cone y = R/f runs from 0 at null infinity to 1 on the tube. There P = ∂_y Φ obeys
///
///     ∂_u P = −∂_y (sP) + f²VΦ/2R,    s = (y dR/du + ½ y² (1 − 2M/f))/R,
///
/// and Φ is the tube's value less the integral of P. The speed s vanishes at one end and points
/// out of the other, so P needs no boundary condition, and the data are never differentiated.
class ExteriorSolver {
  static constexpr int nodes = 40;
  using Basis = GaussElement<nodes>;
  using Values = Basis::Values;

 public:
  explicit ExteriorSolver(const MasterEquation& equation) : equation_(equation) {}

  /// A step that is stable, and short against the potential, for any mode up to l_max.
  static double max_step(int l_max, double radius, double drift) {
    return 2 * radius / (0.5 * nodes * nodes * (0.5 + std::abs(drift)) + 2.0 * l_max * (l_max + 1));
  }

  /// One classical Runge–Kutta step.
  void step(double du, const TubeState& start, const TubeState& middle, const TubeState& end) {
    const Values k1 = rate(p_, start);
    const Values k2 = rate(ahead(du / 2, k1), middle);
    const Values k3 = rate(ahead(du / 2, k2), middle);
    const Values k4 = rate(ahead(du, k3), end);
    for (int i = 0; i < nodes; ++i) p_[i] += du / 6 * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]);
  }

  /// Φ at null infinity less Φ on the tube.
  double correction() const { return -0.5 * Basis::apply(basis_->weights, p_); }

 private:
  Values ahead(double du, const Values& k) const {
    Values p;
    for (int i = 0; i < nodes; ++i) p[i] = p_[i] + du * k[i];
    return p;
  }

  Values rate(const Values& p, const TubeState& tube) const {
    const Values slope = Basis::apply(basis_->derivative, p);
    const Values integral = Basis::apply(basis_->integral, p);
    const double inverse_radius = 1 / tube.radius;
    Values potential;
    for (int i = 0; i < nodes; ++i) {
      potential[i] = equation_.scaled_potential(0.5 * (1 + basis_->nodes[i]) * inverse_radius);
    }
    Values result;
    for (int i = 0; i < nodes; ++i) {
      const double y = 0.5 * (1 + basis_->nodes[i]);
      const double mass_term = equation_.mass * y * inverse_radius;
      const double speed = y * (tube.drift + y * (0.5 - mass_term));
      const double d_speed = tube.drift + y * (1 - 3 * mass_term);
      const double phi = tube.phi - 0.5 * integral[i];
      result[i] =
          inverse_radius * (0.5 * potential[i] * phi - 2 * speed * slope[i] - d_speed * p[i]);
    }
    return result;
  }

  const Basis* basis_ = &Basis::get();
  MasterEquation equation_;
  Values p_{};
};

}  // namespace hexaspire::relativity::detail
