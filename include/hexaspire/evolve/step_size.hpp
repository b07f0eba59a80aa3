#pragma once

#include "hexaspire/evolve/reductions.hpp"

namespace hexaspire {

/// Bounds on the eigenvalues of a semidiscrete problem.
struct Spectrum {
  double frequency = 0;  ///< from the waves and the penalties
  double damping = 0;    ///< from the dissipation

  /// The longest stable step of a method with these limits on the imaginary and the real axis.
  double longest_step(double imaginary_limit, double real_limit) const {
    return 1 / std::hypot(frequency / imaginary_limit, damping / real_limit);
  }
};

/// Estimates the spectrum point by point, from the operator and the characteristic speeds.
class SpectrumEstimate {
 public:
  SpectrumEstimate(const sbp::Operator& op, double upwinding, const sbp::Dissipation& dissipation)
      : dissipation_(dissipation) {
    const double conservative = op.spectral_radius(sbp::Coupling::conservative);
    const double upwind = op.spectral_radius(sbp::Coupling::upwind);
    wave_radius_ = upwinding == 0 ? conservative : upwind;
  }

  /// At a point with the fields u.
  template <class System, int Dim>
  Spectrum operator()(const System& system, const CoefficientsOf<System>& coefficients,
                      const FieldsOf<System>& u, const LocalGeometry<Dim>& local, double t) const {
    Spectrum spectrum;
    // The shortest waves on the grid have the wave vectors ∇i_0 ± ∇i_1 ± ∇i_2.
    for (int signs = 0; signs < 1 << Dim; signs += 2) {
      Vec<double, Dim> k{};
      for (int a = 0; a < Dim; ++a) k += ((signs >> a & 1) != 0 ? -1.0 : 1.0) * local.gradient[a];
      const double speed =
          detail::call_max_speed(system, coefficients, u, k / norm(k), Point<double, Dim>{local.x, t});
      spectrum.frequency = std::max(spectrum.frequency, wave_radius_ * speed * norm(k));
    }
    for (const auto& gradient : local.gradient) {
      spectrum.damping += dissipation_.strength * dissipation_.scale(1 / norm(gradient));
    }
    return spectrum;
  }

 private:
  sbp::Dissipation dissipation_;
  double wave_radius_;
};

/// The longest step that keeps a method stable on the problem near the state u. Collective.
template <class System, int Dim>
double stable_step(const Problem<System, Dim>& problem, const State& u, double t,
                   double imaginary_limit, double real_limit) {
  const SpectrumEstimate estimate(problem.derivative(), detail::Access::scheme(problem).upwinding,
                                  problem.options().dissipation);
  return 1 / maximum(problem, u, [&](const GridPoint<System, Dim>& point) {
    const auto local = geometry_at(problem.mesh()[point.block], point.index);
    return 1 / estimate(problem.system(), point.coefficients, point.u, local, t)
                   .longest_step(imaginary_limit, real_limit);
  });
}

}  // namespace hexaspire
