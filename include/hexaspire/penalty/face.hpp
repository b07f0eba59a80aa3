#pragma once

#include <functional>

#include "hexaspire/core/lanes.hpp"
#include "hexaspire/penalty/characteristics.hpp"
#include "hexaspire/penalty/wave_point.hpp"

namespace hexaspire {

/// What a coupling sees of one side of an interface. It holds one point in each SIMD lane, so a
/// coupling is written as a system's `rhs` is: without branching on values.
template <class System, int Dim = 3>
struct FacePoint {
  using Fields = FieldsOf<System, Batch>;
  using Gradients = std::conditional_t<detail::UsesHessian<System, Dim>,
                                       FaceGradientOf<System, Batch, Dim>, detail::Nothing>;

  const System& system;
  Point<Batch, Dim> point;
  Vec<Batch, Dim> normal;  ///< outward, of Euclidean length 1
  Batch strength;          ///< 1/(h w₀), with the spacing and the first weight across the face
  const Fields& u;
  const Fields& neighbour;  ///< the fields at the same place in the other block
  const CoefficientsOf<System, Batch>& coefficients;
  Gradients d{}, neighbour_d{};  ///< on both sides; for a second-order system with an `rhs`
  /// For such a system: 1 for each field whose jump can be damped stably, and 0 for the others.
  const double* damped = nullptr;

  /// Applies a formula to each field in turn: `each([](auto a, auto b) { return a + b; }, u, v)`.
  template <class Formula, std::same_as<Fields>... Arguments>
  HEXASPIRE_INLINE static Fields each(const Formula& formula, const Arguments&... arguments) {
    return detail::each_of<Batch>(formula, arguments...);
  }

  /// factor × (neighbour − u)
  HEXASPIRE_INLINE Fields jump(Batch factor = Batch(1.0)) const {
    return each([factor](const Batch& across, const Batch& own) { return factor * (across - own); },
                neighbour, u);
  }

  /// The system's `incoming` for the vector v and the direction n.
  Fields incoming(const Fields& v, const Vec<Batch, Dim>& n) const {
    static_assert(HasIncoming<System, Dim>,
                  "This coupling needs the system's incoming(u, jump, n, point) const. Write that, "
                  "or for a conservation law split_flux, or use penalty::LaxFriedrichs, which "
                  "needs only max_speed.");
    return detail::call_incoming(system, coefficients, u, v, n, point);
  }

  /// A_n v, where ∂_t u = −A^k ∂_k u + ... and A_n = n_k A^k. It is found from the system's `rhs`.
  Fields principal_part(const Fields& v) const {
    return detail::principal_part(system, coefficients, u, v, normal, point);
  }

  /// The largest characteristic speed along the normal, of either side's fields.
  Batch max_speed() const {
    Batch speed(0.0);
    for (int l = 0; l < detail::lanes; ++l) {
      const auto c = in_lane<CoefficientsOf<System>>(coefficients, l);
      const auto n = in_lane<Vec<double, Dim>>(normal, l);
      const Point<double, Dim> at{in_lane<Vec<double, Dim>>(point.x, l), point.t};
      const auto of = [&](const Fields& side) -> double {
        return detail::call_max_speed(system, c, in_lane<FieldsOf<System>>(side, l), n, at);
      };
      detail::lane(speed, l) = std::max(of(u), of(neighbour));
    }
    return speed;
  }

  /// For a conservation law: n·F(v).
  Fields flux(const Fields& v) const {
    return detail::flux_along<System>(normal, detail::call_flux(system, coefficients, v, point));
  }

  /// For a conservation law: its two-point flux between the sides, or else the mean of their
  /// fluxes.
  Fields central_flux() const {
    if constexpr (detail::HasTwoPointFlux<System, Dim>) {
      return detail::flux_along<System>(
          normal, detail::call_two_point_flux(system, coefficients, u, neighbour, point));
    } else {
      return detail::mean_of<Batch>(flux(u), flux(neighbour));
    }
  }

  /// For a conservation law: |A_n| jump, from its `split_flux` or else from `incoming` at the mean.
  Fields absolute_jump() const {
    if constexpr (detail::HasSplitFlux<System, Dim>) {
      return each(std::minus{},
                  detail::absolute_flux(system, coefficients, neighbour, normal, point),
                  detail::absolute_flux(system, coefficients, u, normal, point));
    } else {
      const Fields mean = detail::mean_of<Batch>(u, neighbour);
      const FacePoint between{system, point, normal, strength, mean, mean, coefficients};
      return each(std::plus{}, between.incoming(jump(), normal), between.incoming(jump(), -normal));
    }
  }

  /// For a conservation law: the term that makes `wanted` the flux through the interface. Totals
  /// are conserved if `wanted` changes its sign when the sides are swapped.
  Fields impose_flux(const Fields& wanted) const {
    return each([&](const Batch& own, const Batch& common) { return strength * (own - common); },
                flux(u), wanted);
  }

 private:
  template <class Struct>
  static Struct in_lane(const auto& batches, int l) {
    return detail::from_lane<Struct>(reinterpret_cast<const Batch*>(&batches), l);
  }
};

}  // namespace hexaspire
