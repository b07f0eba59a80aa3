#pragma once

#include <cmath>

#include "hexaspire/evolve/detail/kernels/tile.hpp"
#include "hexaspire/evolve/detail/stage/scheme.hpp"

namespace hexaspire::detail {

/// The system's terms on one piece, by rhs_on_axes if it has that.
template <class System, int Dim>
HEXASPIRE_INLINE auto first_order_rhs(const System& system,
                                      const CoefficientsOf<System, Batch>& coefficients,
                                      const FieldsOf<System, Batch>& u, const AxisSums<Dim>& sums,
                                      const Point<Batch, Dim>& point) {
  using Fields = FieldsOf<System, Batch>;
  if constexpr (HasOwnRhsOnAxes<System>) {
    AxisGradient<Fields, Batch, Dim> d{{}, sums.jacobian->gradient};
    for (int a = 0; a < Dim; ++a) d.along[a] = reinterpret_cast<const Fields*>(sums.slope[a]);
    return call_rhs_on_axes(system, coefficients, u, d, point);
  } else {
    FieldsOf<System, Vec<Batch, Dim>> d;
    sums.template gradient<field_count<System>>(components<Batch>(d).data());
    return call_rhs(system, coefficients, u, d, point);
  }
}

/// Throws unless rhs_on_axes gives what rhs does, for derivatives that share no special direction.
template <class System, int Dim>
void compare_rhs_forms(const System& system, const CoefficientsOf<System>& coefficients,
                       const FieldsOf<System>& u, const Mat<double, Dim>& jacobian,
                       const Point<double, Dim>& point) {
  Vec<FieldsOf<System>, Dim> along;
  FieldsOf<System, Vec<double, Dim>> d{};
  AxisGradient<FieldsOf<System>, double, Dim> on_axes{{}, jacobian};
  for (int a = 0; a < Dim; ++a) {
    on_axes.along[a] = &along[a];
    for (int f = 0; f < field_count<System>; ++f) {
      const double slope = components(along[a])[f] = std::cos((1 + 1.6 * a) * (f + 1));
      components<Vec<double, Dim>>(d)[f] += slope * jacobian[a];
    }
  }
  const auto expected = call_rhs(system, coefficients, u, d, point);
  const auto found = call_rhs_on_axes(system, coefficients, u, on_axes, point);
  double size = 0;
  for (const double value : components(expected)) size += std::abs(value);
  for (int f = 0; is_finite(size) && f < field_count<System>; ++f) {
    const double ours = components(found)[f], theirs = components(expected)[f];
    if (is_finite(ours) && std::abs(ours - theirs) <= 1e-9 * size) continue;
    throw InputError("rhs_on_axes gives ", ours, " for ", field_name(system, f),
                     " at x = ", to_string(point.x), " and t = ", point.t, ", but rhs gives ",
                     theirs, " for the same derivatives. Make them agree, or remove rhs_on_axes.");
  }
}

/// Compares them at one point of each layer. The fields are those of y, moved a little, and the
/// time is not zero, since terms often vanish on the initial data.
template <class System, int Dim>
void check_rhs_on_axes(const Scheme<System, Dim>& scheme, const State& y, double t) {
  constexpr int fields = field_count<System>;
  const Grid<Dim>& grid = scheme.grid;
  for (const int s : grid.partition.owned()) {
    const std::size_t piece = grid.partition.first_piece(s);
    for (int l = 0; l < grid.partition[s].used; ++l) {
      auto u = from_lane<FieldsOf<System>>(batches(y) + piece * fields, l);
      for (int f = 0; f < fields; ++f) components(u)[f] += 0.01 * std::cos(f + 1);
      compare_rhs_forms<System, Dim>(
          scheme.system, scheme.coefficients(piece, l), u,
          from_lane<Mat<double, Dim>>(grid.jacobian(piece).gradient[0].data, l),
          {grid.place(piece, l).x, t == 0 ? 0.1 : t});
    }
  }
}

}  // namespace hexaspire::detail
