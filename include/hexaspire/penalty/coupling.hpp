#pragma once

#include <concepts>

#include "hexaspire/penalty/face.hpp"

// A coupling joins two blocks by a penalty (simultaneous approximation term, SAT). It is a callable
// that takes a `FacePoint` and returns what is added to ∂_t u on that side of the interface.
//
// For a conservation law, those below impose its central flux less their damping of the jump. The
// derivatives of a second-order system hold the central coupling already, so they add only damping.

namespace hexaspire::detail {

/// δ times the upwind damping, with the central term of a conservation law.
template <class System, int Dim>
HEXASPIRE_INLINE FieldsOf<System, Batch> blended_term(const FacePoint<System, Dim>& face,
                                                      double delta) {
  if constexpr (ConservationLaw<System, Dim>) {
    const auto damped = [&](const Batch& flux, const Batch& jump) {
      return flux - delta / 2 * jump;
    };
    return face.impose_flux(face.each(damped, face.central_flux(), face.absolute_jump()));
  } else {
    static_assert(
        IsWave<System, Dim>,
        "Upwinding needs a system that derives from SecondOrderWave<Dim>. Use "
        "penalty::LaxFriedrichs or penalty::Conservative for other second-order systems.");
    static_assert(
        !IsWaveWithoutRhs<System, Dim>,
        "A SecondOrderWave without rhs has no gradient on its faces, so another coupling "
        "cannot call penalty::Upwind or penalty::Blended. Give them to discretize themselves.");
    // Friction on the jump of ∂_t ψ, with the impedance of the wave.
    const AdmMetric<Batch, Dim>& metric = face.coefficients;
    const Batch factor = delta / 2 * face.strength * metric_norm(metric, face.normal);
    const Batch share =
        causal_share(metric.lapse * metric.lapse * metric.inverse_metric, metric.shift);
    auto term = face.each([](const Batch&) { return Batch(0.0); }, face.u);
    for (int k = 0; k < second_order_count<System>; ++k) {
      const WavePoint<Batch, Dim> jump = wave_jump(face, k);
      components<Batch>(term.pi)[k] =
          factor * (metric.lapse * jump.pi - share * dot(metric.shift, jump.d_psi));
    }
    return term;
  }
}

}  // namespace hexaspire::detail

namespace hexaspire::penalty {

/// A coupling that states its upwinding δ. If it is no callable, it stands for `Blended{δ}`.
template <class C>
concept Coupling = requires(const C& coupling) {
  { coupling.upwinding } -> std::convertible_to<double>;
};

/// A coupling that takes a point of an interface, and returns what is added to ∂t u there.
template <class C, class System, int Dim>
concept Callable = requires(const C& coupling, const FacePoint<System, Dim>& face) {
  { coupling(face) } -> std::convertible_to<FieldsOf<System, Batch>>;
};

/// What `discretize` takes as a coupling.
template <class C, class System, int Dim>
concept CouplingFor = Coupling<C> || Callable<C, System, Dim>;

/// How strongly a coupling damps jumps, which is what the step limit needs to know of it.
struct Damping {
  double upwinding;
  /// Whether each field is damped at `upwinding` times its own speed. If not, every field may be
  /// damped at that multiple of the largest speed, which takes a shorter step.
  bool is_characteristic;

  Damping(double delta, bool characteristic = true)
      : upwinding(delta), is_characteristic(characteristic) {}
};

/// From the coupling's members of the same names. A callable without them counts as Lax-Friedrichs.
template <class System, int Dim, CouplingFor<System, Dim> C>
Damping damping_of(const C& coupling) {
  Damping damping{1, !Callable<C, System, Dim>};
  if constexpr (Coupling<C>) damping.upwinding = coupling.upwinding;
  if constexpr (requires { coupling.is_characteristic; }) {
    damping.is_characteristic = coupling.is_characteristic;
  }
  // A splitting may damp every field at the largest speed.
  if (ConservationLaw<System, Dim> && detail::HasSplitFlux<System, Dim>)
    damping.is_characteristic = false;
  return damping;
}

/// Penalises the incoming fields alone, and so damps jumps: incoming(jump, n)/(h w₀).
/// Such a penalty is a simultaneous approximation term (Carpenter, Gottlieb and Abarbanel 1994).
struct Upwind {
  static constexpr double upwinding = 1;
  static constexpr bool is_characteristic = true;

  template <class System, int Dim>
  FieldsOf<System, Batch> operator()(const FacePoint<System, Dim>& face) const {
    if constexpr (detail::IsFirstOrder<System, Dim>) {
      return face.incoming(face.jump(face.strength), face.normal);
    } else {
      return detail::blended_term(face, 1);
    }
  }
};

/// [(1 + δ)/2 incoming(jump, n) − (1 − δ)/2 incoming(jump, −n)]/(h w₀).
/// The energy changes by −δ jump·|A_n| jump, so every δ ≥ 0 is stable. Less upwinding allows a
/// longer step where interfaces meet.
struct Blended {
  double upwinding = 0.5;
  static constexpr bool is_characteristic = true;

  template <class System, int Dim>
  FieldsOf<System, Batch> operator()(const FacePoint<System, Dim>& face) const {
    if constexpr (detail::IsFirstOrder<System, Dim>) {
      if (upwinding == 1) return Upwind{}(face);
      const auto jump = face.jump(face.strength);
      const double in = (1 + upwinding) / 2, out = (1 - upwinding) / 2;
      return face.each([=](const Batch& a, const Batch& b) { return in * a - out * b; },
                       face.incoming(jump, face.normal), face.incoming(jump, -face.normal));
    } else {
      return detail::blended_term(face, upwinding);
    }
  }
};

/// Conserves the energy: δ = 0.
struct Conservative {
  static constexpr double upwinding = 0;
  static constexpr bool is_characteristic = true;

  template <class System, int Dim>
  FieldsOf<System, Batch> operator()(const FacePoint<System, Dim>& face) const {
    if constexpr (ConservationLaw<System, Dim>) {
      return face.impose_flux(face.central_flux());
    } else if constexpr (SecondOrderSystem<System, Dim>) {
      return face.jump(Batch(0.0));
    } else {
      return Blended{upwinding}(face);
    }
  }
};

/// (λ − A_n) jump/(2 h w₀), with the largest speed λ. It damps the jump of every field at that
/// speed, and so needs no characteristic fields: the system may leave out `incoming`. Of a
/// second-order system that is no wave it damps the momenta, since more would be unstable.
struct LaxFriedrichs {
  static constexpr double upwinding = 1;

  template <class System, int Dim>
  FieldsOf<System, Batch> operator()(const FacePoint<System, Dim>& face) const {
    const Batch speed = face.max_speed();
    if constexpr (ConservationLaw<System, Dim>) {
      return face.impose_flux(face.each(std::minus{}, face.central_flux(), face.jump(0.5 * speed)));
    } else if constexpr (SecondOrderSystem<System, Dim>) {
      auto term = face.jump(0.5 * face.strength * speed);
      for (int f = 0; face.damped != nullptr && f < field_count<System>; ++f)
        components<Batch>(term)[f] *= face.damped[f];
      return term;
    } else {
      const auto jump = face.jump(0.5 * face.strength);
      return face.each([&](const Batch& v, const Batch& a_v) { return speed * v - a_v; }, jump,
                       face.principal_part(jump));
    }
  }
};

}  // namespace hexaspire::penalty
