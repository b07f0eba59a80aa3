#pragma once

#include "hexaspire/evolve/checks.hpp"
#include "hexaspire/evolve/reductions.hpp"

namespace hexaspire {

/// How far an integrator is stable along the two axes of the complex plane.
struct StabilityRegion {
  double imaginary_limit;
  double real_limit;
  bool adaptive = false;  ///< error control then holds the undamped modes in check
};

/// The longest stable step at a point, from three estimates of the eigenvalues there.
///
/// With v_A the largest speed across the A-th grid surfaces, in points per time:
/// - waves have frequencies up to ρ v(±∇i_0 ± ∇i_1 ± ∇i_2), with the operator's spectral radius ρ;
/// - dissipation damps them at up to ε Σ_A 1/h_A;
/// - where faces meet, their penalties add up to a real eigenvalue (Σ_A c_A v_A − 0.35 max v_A)/w₀,
///   with c = δ on an interface, and (1 + R)/2 on a boundary that reflects the share R. The 0.35 is
///   the least that the shipped operators take off, measured on the wave equation in a periodic
///   box.
class StepLimit {
 public:
  StepLimit(const sbp::Operator& op, double upwinding, const sbp::Dissipation& dissipation,
            const StabilityRegion& region, double reflection = 0)
      : dissipation_(dissipation),
        upwinding_(upwinding),
        boundary_share_((1 + reflection) / 2),
        order_(op.interior_order),
        first_weight_(op.weights[0]),
        wave_limit_(region.adaptive ? region.real_limit : region.imaginary_limit),
        real_limit_(region.real_limit),
        radius_(op.spectral_radius(upwinding >= 1 ? sbp::Coupling::upwind
                                                  : sbp::Coupling::conservative)) {}

  template <class System, int Dim>
  double operator()(const System& system, const CoefficientsOf<System>& coefficients,
                    const FieldsOf<System>& u, const Block<Dim>& block, const Index<Dim>& i,
                    double t) const {
    const LocalGeometry<Dim> local = geometry_at(block, i);
    const Point<double, Dim> point{local.x, t};
    const auto speed = [&](const Vec<double, Dim>& k) {
      return norm(k) * detail::call_max_speed(system, coefficients, u, k / norm(k), point);
    };
    double frequency = 0;
    for (int signs = 0; signs < 1 << Dim; signs += 2) {
      Vec<double, Dim> k{};
      for (int a = 0; a < Dim; ++a) k += ((signs >> a & 1) != 0 ? -1.0 : 1.0) * local.gradient[a];
      frequency = std::max(frequency, radius_ * speed(k));
    }

    double damping = 0, penalties = 0, fastest = 0;
    int faces = 0;
    for (int face = 0; face < 2 * Dim; ++face) {
      const Vec<double, Dim> k = (face % 2 == 0 ? -1.0 : 1.0) * local.gradient[face / 2];
      damping += dissipation_.strength * dissipation_.scale(1 / norm(k)) / 2;
      if (i[face / 2] != block.face_index(face)) continue;
      const bool is_interface = block.boundaries[face].empty();
      if (!is_interface && !detail::has_incoming(system, coefficients, u, k / norm(k), point))
        continue;
      penalties += (is_interface ? upwinding_ : boundary_share_) * speed(k);
      fastest = std::max(fastest, speed(k));
      ++faces;
    }
    // On a single face, ρ already holds the penalty.
    const double corner =
        faces > 1 || upwinding_ > 1 ? (penalties - 0.35 * fastest) / first_weight_ : 0;
    return 1 / std::max(std::hypot(frequency / wave_limit_, damping / real_limit_),
                        (corner + 1.2 * damping / order_) / real_limit_);
  }

 private:
  sbp::Dissipation dissipation_;
  double upwinding_, boundary_share_, order_, first_weight_, wave_limit_, real_limit_, radius_;
};

/// The longest step that keeps a method stable on the problem near the state u. Collective.
/// It allows for boundaries that reflect everything, but not for stiff source terms.
template <class System, int Dim>
double stable_step(const Problem<System, Dim>& problem, const State& u, double t,
                   const StabilityRegion& region) {
  const StepLimit limit(problem.derivative(), detail::Access::scheme(problem).upwinding,
                        problem.options().dissipation, region, /*reflection=*/1);
  return 1 / maximum(problem, u, [&](const GridPoint<System, Dim>& at) {
           return 1 / limit(problem.system(), at.coefficients, at.u, problem.mesh()[at.block],
                            at.index, t);
         });
}

}  // namespace hexaspire
