#pragma once

#include "hexaspire/core/turning.hpp"
#include "hexaspire/penalty/boundary.hpp"

namespace hexaspire::boundary {

/// A plane of symmetry, or a wall along which a fluid slips: beyond it lies the mirror image of the
/// fields. Their parities follow from their types and `turns`, as on harmonic shells. In one or two
/// dimensions, a `Vec` or `Sym` of that size has spatial indices too.
struct Mirror {
  static constexpr bool is_mirror = true;

  /// The image of a struct of tensors in the plane with this unit normal.
  template <int Dim, class Struct>
  static Struct image(const Vec<double, Dim>& normal, const Struct& values) {
    Mat<double, 3> reflection{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (int n = 0; n < Dim * Dim; ++n)
      reflection[n / Dim][n % Dim] -= 2 * normal[n / Dim] * normal[n % Dim];
    return turned<Struct, Dim>(reflection, values);
  }

  template <class System, int Dim>
  FieldsOf<System> operator()(const BoundaryPoint<System, Dim>& at) const {
    static_assert(!detail::IsWaveWithoutRhs<System, Dim>,
                  "A SecondOrderWave without rhs takes boundary::Neumann for an even field, and "
                  "boundary::Dirichlet for an odd one, in place of boundary::Mirror.");
    if constexpr (SecondOrderSystem<System, Dim>) {
      return {};  // its derivatives hold the image already
    } else if constexpr (ConservationLaw<System, Dim>) {
      // The Lax-Friedrichs flux, which carries nothing that is even through the plane.
      const FieldsOf<System> beyond = image(at.normal, at.u);
      const auto flux = [&](const FieldsOf<System>& u) {
        return detail::flux_along<System>(
            at.normal, detail::call_flux(at.system, at.coefficients, u, at.point));
      };
      const double speed =
          detail::call_max_speed(at.system, at.coefficients, at.u, at.normal, at.point);
      return at.impose_flux(
          detail::each_of<double>([&](double f, double g, double own,
                                      double other) { return (f + g - speed * (other - own)) / 2; },
                                  flux(at.u), flux(beyond), at.u, beyond));
    } else {
      return at.penalty(image(at.normal, at.u));
    }
  }
};

}  // namespace hexaspire::boundary
