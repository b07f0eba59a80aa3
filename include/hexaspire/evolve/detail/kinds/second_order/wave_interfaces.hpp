#pragma once

#include "hexaspire/evolve/detail/kinds/second_order/wave_metric.hpp"
#include "hexaspire/evolve/detail/stage/two_passes.hpp"

namespace hexaspire::detail {

/// The mean flux and the upwinding of a `SecondOrderWave` without `rhs`.
///
/// With each side's outward flux f, its W = α Π − θ β·∇ψ (see `causal_share`) and the impedance
/// Z = V √γ^AA, the divergence gains −[(f − δ Z W) + (f′ + δ Z W′)]/(2 w₀). The first pass adds a
/// side's own bracket, and leaves the other for its neighbour.
template <class System, int Dim>
class WaveInterfaces {
 public:
  using Pass = SlabPass<System, Dim>;
  static constexpr int count = second_order_count<System>;
  /// A number for each ψ and each axis.
  static constexpr int width = count * Dim;

  explicit WaveInterfaces(const Scheme<System, Dim>& scheme)
      : upwinding_(scheme.coupling.is_built_in() ? scheme.coupling.damping().upwinding : 0),
        outgoing_(scheme.grid.partition.allocate(width)) {}

  const State& outgoing() const { return outgoing_; }

  /// The first planes hold G ψ, and those from `first_sum` on the divergence.
  void add_own(const Pass& pass, const GridMetric<Batch, Dim>* metrics, ScratchPlanes planes,
               int first_sum) {
    const double upwinding = upwinding_;
    for_each_interface(pass, [&](auto axis, int face, LaneSet coupled, int points, const auto&) {
      const LaneMask is_coupled = mask_of(coupled);
      const double sign = face % 2 == 0 ? -1 : 1,
                   factor = penalty(pass, std::countr_zero(coupled), face);
      for (int n = 0; n < points; ++n) {
        const int p = pass.face_position(face, n);
        const GridMetric<Batch, Dim>& metric = metrics[p];
        const Batch ratio = metric.volume / metric.lapse;
        const Batch impedance = upwinding * sqrt(ratio * metric.stiffness(axis, axis));
        const Batch share = causal_share(metric.stiffness / ratio, metric.shift);
        for (int k = 0; k < count; ++k) {
          const Batch pi = components<Batch>(pass.u(p).pi)[k];
          const Vec<Batch, Dim> slope = planes.vector<Dim>(k * Dim, p);
          const Batch flux = sign * metric.flux(axis, pi, slope);
          const Batch friction = impedance * (metric.lapse * pi - share * dot(metric.shift, slope));
          planes[first_sum + k][p] -=
              xsimd::select(is_coupled, factor * (flux - friction), Batch(0.0));
          Batch& left = pass.plane(outgoing_, width, k * Dim + axis)[p];
          left =
              axis < Dim - 1 ? flux + friction : xsimd::select(is_coupled, flux + friction, left);
        }
      }
    });
  }

  void add_neighbours(const Pass& pass, ScratchPlanes sums) const {
    for_each_interface(pass, [&](auto, int face, LaneSet coupled, int points, const auto& source) {
      for (int l = 0; l < lanes; ++l) {
        if (!has_lane(coupled, l)) continue;
        const int axis = pass.grid.mesh.interface(pass.slab.layers[l].block, face)->face / 2;
        const double factor = penalty(pass, l, face);
        for (int n = 0; n < points; ++n) {
          for (int k = 0; k < count; ++k) {
            lane(sums[k][pass.face_position(face, n)], l) -=
                factor * pass.exchange.neighbours.value(outgoing_, source(n, l), k * Dim + axis);
          }
        }
      }
    });
  }

 private:
  static double penalty(const Pass& pass, int l, int face) {
    return 0.5 / pass.grid.end_weight(pass.slab.layers[l].block, face);
  }

  /// Calls visit(axis, face, lanes, points in each lane, source(point, lane)).
  template <class Visit>
  static void for_each_interface(const Pass& pass, const Visit& visit) {
    const NeighbourValues<Dim>& neighbours = pass.exchange.neighbours;
    unroll<Dim - 1>([&](auto axis) {
      for (const int face : {2 * axis, 2 * axis + 1}) {
        const auto& side = neighbours.side(pass.s, face);
        if (side.coupled == 0) continue;
        visit(axis, face, side.coupled, static_cast<int>(side.sources.size()) / lanes,
              [&](int n, int l) { return side.sources[n * lanes + l]; });
      }
    });
    for (const auto& cap : neighbours.caps(pass.s)) {
      visit(std::integral_constant<int, Dim - 1>{}, cap.face, 1U << cap.lane, pass.slab.pieces,
            [&](int n, int) { return cap.sources[n]; });
    }
  }

  double upwinding_;
  State outgoing_;
};

}  // namespace hexaspire::detail
