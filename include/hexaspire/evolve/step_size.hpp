#pragma once

#include <optional>
#include <vector>

#include "hexaspire/evolve/checks.hpp"
#include "hexaspire/evolve/detail/geometry/penalty_decay.hpp"
#include "hexaspire/evolve/reductions.hpp"

namespace hexaspire {

/// How far an integrator is stable along the two axes of the complex plane.
struct StabilityRegion {
  double imaginary_limit;
  double real_limit;
  bool adaptive = false;  ///< error control then holds the undamped modes in check
  /// If it is larger, this takes the place of the imaginary limit on upwind spectral elements,
  /// whose highest frequencies are damped.
  double element_limit = 0;
};

/// The longest stable step at a point, from three estimates of the eigenvalues there.
///
/// With v_A the largest speed across the A-th grid surfaces, in points per time:
/// - waves have frequencies up to ρ v(±∇i_0 ± ∇i_1 ± ∇i_2), with the operator's spectral radius ρ.
///   Where upwinding damps the closures' modes, the interior's ρ holds for all axes but one;
/// - dissipation damps them at up to ε Σ_A 1/h_A, and some closures damp faster still;
/// - where faces meet, their penalties add up to a real eigenvalue (Σ_A c_A v_A − 0.35 max v_A)/w₀,
///   with c = δ on an interface, and (1 + R)/2 on a boundary that reflects the fraction R. The 0.35
///   is the least that the shipped operators take off, measured on the wave equation in a periodic
///   box for δ ≤ 1. Around three blocks no mode can alternate in sign, which leaves ¾ of this.
///   On uneven nodes a single face takes off more, which is computed from the operator.
///
/// An upwind pair adds to the damping in proportion to v_A. A second-order system has the spectral
/// radius of its second derivative, and its penalties damp waves that keep their frequency.
class StepLimit {
 public:
  /// For meshes whose axes have no operators of their own.
  StepLimit(const sbp::Operator& op, const penalty::Damping& coupling,
            const sbp::Dissipation& dissipation, const StabilityRegion& region,
            double reflection = 0)
      : StepLimit(coupling, dissipation, region, reflection) {
    fallback_ = detail::spectrum_of(op, coupling.upwinding, dissipation, reflection);
  }

  /// For any mesh, with the finite differences for its other axes if it has any.
  template <int Dim>
  StepLimit(const Mesh<Dim>& mesh, const std::optional<sbp::Operator>& op,
            const penalty::Damping& coupling, const sbp::Dissipation& dissipation,
            const StabilityRegion& region, double reflection = 0, bool is_second_order = false)
      : StepLimit(coupling, dissipation, region, reflection) {
    if (op) fallback_ = detail::spectrum_of(*op, coupling.upwinding, dissipation, reflection);
    for (const Block<Dim>& block : mesh.blocks()) {
      for (const auto& line : block.operators) {
        if (!line || find(*line) != nullptr) continue;
        auto found = detail::spectrum_of(*line, coupling.upwinding, dissipation, reflection);
        if (line->is_spectral() && coupling.upwinding == 1 && coupling.is_characteristic) {
          // Frequencies up to about 3 are hardly damped, and must stay within the imaginary limit.
          const double most = std::min(region.element_limit / wave_limit_, found.radius / 3);
          const double relief = std::max(1.0, most);
          found.radius = found.radius_elsewhere = found.radius / relief;
          if (reflection > 0) found.wall_factor = relief;
        }
        own_.emplace_back(*line, found);
      }
    }
    is_second_order_ = is_second_order;
    if (!is_second_order) return;
    if (op)
      fallback_ = detail::of_second_order(*fallback_, {*op, static_cast<int>(op->min_points())});
    for (auto& [line, spectrum] : own_) spectrum = detail::of_second_order(spectrum, line);
  }

  template <class System, int Dim>
  double operator()(const System& system, const CoefficientsOf<System>& coefficients,
                    const FieldsOf<System>& u, const Mesh<Dim>& mesh, int b, const Index<Dim>& i,
                    double t) const {
    constexpr bool second_order = SecondOrderSystem<System, Dim>;
    if (second_order && !is_second_order_) {
      throw InputError(
          "this StepLimit is for first-order systems. Construct it from the mesh with ",
          "is_second_order set, or call stable_step.");
    }
    const Block<Dim>& block = mesh[b];
    std::array<const detail::AxisSpectrum*, Dim> axes{};
    // Harmonics have wave numbers up to L + 1 in any direction, which θ and φ share.
    const double angular = block.harmonics ? (block.harmonics->degree() + 1) / std::sqrt(2.0) : 0;
    const detail::AxisSpectrum on_sphere{angular, angular, {}, 0, 0};
    for (int a = 0; a < Dim; ++a) axes[a] = block.is_angular(a) ? &on_sphere : &spectrum(block, a);
    const LocalGeometry<Dim> local = geometry_at(block, i);
    const Point<double, Dim> point{local.x, t};
    const auto speed = [&](const Vec<double, Dim>& k) {
      return norm(k) * detail::call_max_speed(system, coefficients, u, k / norm(k), point);
    };
    // With a closure's mode along one axis, or along none if that is −1.
    const auto frequency_with = [&](int closure_axis, double factor = 1) {
      double largest = 0;
      for (int signs = 0; signs < 1 << Dim; signs += 2) {
        Vec<double, Dim> k{};
        for (int a = 0; a < Dim; ++a) {
          const double radius =
              a == closure_axis ? factor * axes[a]->radius : axes[a]->radius_elsewhere;
          k += ((signs >> a & 1) != 0 ? -radius : radius) * local.gradient[a];
        }
        largest = std::max(largest, speed(k));
      }
      return largest;
    };

    double frequency = frequency_with(-1), damping = 0, fastest_damping = 0, corner_damping = 0;
    detail::PenaltyDecay penalties(
        {coupling_.upwinding, coupling_.is_characteristic && !second_order}, boundary_share_);
    for (int a = 0; a < Dim; ++a) {
      if (block.is_angular(a)) continue;
      const double scale = dissipation_.scale(1 / norm(local.gradient[a]));
      damping += dissipation_.strength * scale;
      fastest_damping += axes[a]->fastest_damping * scale;
      corner_damping += dissipation_.strength * scale * axes[a]->damping_share;
      if (axes[a]->upwind_damping > 0) {
        const double upwinding = axes[a]->upwind_damping * speed(local.gradient[a]);
        damping += upwinding;
        fastest_damping += upwinding;
        corner_damping += upwinding;
      }

      const int face = 2 * a + (i[a] == 0 ? 0 : 1);
      if (i[a] != block.face_index(face)) continue;
      const Vec<double, Dim> k = (face % 2 == 0 ? -1.0 : 1.0) * local.gradient[a];
      const bool is_interface = block.boundaries[face].empty();
      if (is_interface || (second_order && !detail::IsWave<System, Dim>) ||
          detail::has_incoming(system, coefficients, u, k / norm(k), point)) {
        penalties.add({axes[a], speed(k) / axes[a]->end_weights[face % 2],
                       dissipation_.strength * scale, is_interface,
                       detail::joins_three_blocks(mesh, b, i, face)});
        frequency = std::max(frequency, frequency_with(a, is_interface ? 1 : axes[a]->wall_factor));
      }
    }
    // Friction on Π alone damps an oscillation at half of its rate.
    if (second_order) damping += (coupling_.is_characteristic ? 0.5 : 1) * penalties.of_corner();
    return 1 / std::max({std::hypot(frequency / wave_limit_,
                                    (damping + penalties.of_waves()) / real_limit_),
                         fastest_damping / real_limit_,
                         (penalties.of_corner() + corner_damping) / real_limit_});
  }

 private:
  StepLimit(const penalty::Damping& coupling, const sbp::Dissipation& dissipation,
            const StabilityRegion& region, double reflection)
      : dissipation_(dissipation),
        coupling_(coupling),
        boundary_share_((1 + reflection) / 2),
        wave_limit_(region.adaptive ? region.real_limit : region.imaginary_limit),
        real_limit_(region.real_limit) {}

  const detail::AxisSpectrum* find(const sbp::Line& line) const {
    for (const auto& [known, spectrum] : own_) {
      if (known == line) return &spectrum;
    }
    return nullptr;
  }

  template <int Dim>
  const detail::AxisSpectrum& spectrum(const Block<Dim>& block, int a) const {
    const auto& line = block.operators[a];
    if (const auto* found = line ? find(*line) : fallback_ ? &*fallback_ : nullptr) return *found;
    throw InputError("this StepLimit does not know the operator along axis ", a, " of block \"",
                     block.name, "\". Construct it from the mesh and its finite differences.");
  }

  sbp::Dissipation dissipation_;
  penalty::Damping coupling_;
  double boundary_share_, wave_limit_, real_limit_;
  bool is_second_order_ = false;
  std::optional<detail::AxisSpectrum> fallback_;
  std::vector<std::pair<sbp::Line, detail::AxisSpectrum>> own_;
};

/// The longest step that keeps a method stable on the problem near the state u. Collective.
/// It allows for boundaries that reflect everything, but not for stiff source terms; `checked_step`
/// does.
template <class System, int Dim>
double stable_step(const Problem<System, Dim>& problem, const State& u, double t,
                   const StabilityRegion& region) {
  const auto& scheme = detail::Access::scheme(problem);
  const StepLimit limit(problem.mesh(), scheme.grid.fallback, scheme.coupling.damping(),
                        problem.options().dissipation, region, /*reflection=*/1,
                        SecondOrderSystem<System, Dim>);
  return 1 / maximum(
                 problem, u,
                 [&](const GridPoint<System, Dim>& at) {
                   return 1 / limit(problem.system(), at.coefficients, at.u, problem.mesh(),
                                    at.block, at.index, t);
                 },
                 Cover::fundamental_domain);
}

}  // namespace hexaspire
