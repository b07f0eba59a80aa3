#pragma once

#include <numeric>

#include "hexaspire/evolve/detail/kernels/narrowing.hpp"
#include "hexaspire/evolve/detail/stage/two_passes.hpp"

// What the passes of second-order systems share.
//
// Their gradient G holds the central coupling: on a face it gains n (u* − u)/(h w₀), where u* is
// the mean of the two sides, or the value that a boundary prescribes (Bassi and Rebay 1997). Their
// divergence is the negative adjoint of G in the norm H J, so it gains n·(F* − F)/(h w₀) with the
// mean flux. The energy is then a sum of squares, and there is no penalty parameter to choose.

namespace hexaspire::detail {

/// The places in `Fields` of the numbers that `pick` takes from it.
template <class System, class Pick>
auto places_of(const Pick& pick) {
  FieldsOf<System> numbered;
  // The half tells a field from a constant that `pick` made up.
  std::iota(components(numbered).begin(), components(numbered).end(), 0.5);
  const auto picked = pick(numbered);
  std::array<int, sizeof(picked) / sizeof(double)> places{};  // NOLINT(*-sizeof-*): one field
  for (std::size_t k = 0; k < places.size(); ++k) {
    const auto all = components(numbered);
    places[k] = int(std::find(all.begin(), all.end(), components(picked)[k]) - all.begin());
    if (places[k] == field_count<System> || std::count(&places[0], &places[k], places[k]) > 0) {
      throw InputError("number ", k,
                       " of what the system's second_order or momenta returns is not a field, ",
                       "or repeats one. Return fields as they are, each once.");
    }
  }
  return places;
}

/// The operators of a second-order system, and the derivatives that its first pass takes.
template <class System, int Dim>
class CoupledDerivatives : public GridOperators<Dim> {
 public:
  using Pass = SlabPass<System, Dim>;
  static constexpr int count = second_order_count<System>;

  std::array<int, count> picked;  ///< the places of the second-order fields
  /// L_r and −H⁻¹ L_rᵀ of the narrow second derivative.
  std::vector<AxisMatrices<Dim>> narrowing, narrowing_adjoint;

  explicit CoupledDerivatives(const Scheme<System, Dim>& scheme)
      : GridOperators<Dim>(scheme.grid),
        picked(places_of<System>([&](const auto& u) { return scheme.system.second_order(u); })) {
    if (const auto& mortars = scheme.grid.mortars; !mortars.empty()) {
      throw InputError(face_name(scheme.grid.mesh[mortars[0].block], mortars[0].face), " meets \"",
                       scheme.grid.mesh[mortars[0].across.block].name,
                       "\" with other nodes, another norm or another size, "
                       "which a second-order system cannot cross. Give both faces the same "
                       "operators, or write the system in first-order form.");
    }
    int largest = 0;
    for (const BlockAxes<Dim>& axes : scheme.grid.axes) {
      for (const auto& axis : axes) {
        largest = std::max(largest, sbp::detail::narrowing_rank(axis->line));
        within_.try_emplace(axis.get(), axis->line);
      }
    }
    for (int n = 0; n < 2 * largest; ++n) {
      (n < largest ? narrowing : narrowing_adjoint)
          .emplace_back(scheme.grid, [&](const auto& line) {
            return sbp::detail::narrowing_matrix(line, n % largest, n >= largest);
          });
    }
  }

  int rank() const { return static_cast<int>(narrowing.size()); }

  /// Fills the first Dim planes for each of the given fields with its coupled derivatives along the
  /// block's axes.
  void differentiate(const Pass& pass, const Column& u, std::span<const int> wanted,
                     ScratchPlanes planes) const {
    for (int n = 0; n < static_cast<int>(wanted.size()) * Dim; ++n) {
      this->derivative.apply(pass, n % Dim, u, wanted[n / Dim], planes[n], Store::set);
    }
    for (int face = 0; face < 2 * last; ++face) couple_side(pass, face, wanted, planes);
    for (const auto& cap : pass.exchange.neighbours.caps(pass.s)) {
      const double factor = 0.5 * lift(pass, cap.lane, cap.face);
      for (int p = 0; p < pass.slab.pieces; ++p) {
        for (std::size_t n = 0; n < wanted.size(); ++n) {
          const double across = pass.exchange.neighbours.value(pass.y, cap.sources[p], wanted[n]);
          lane(planes[n * Dim + last][p], cap.lane) +=
              factor * (across - lane(u.plane(wanted[n])[p], cap.lane));
        }
      }
    }
    for (int face = 0; face < 2 * Dim; ++face) {
      for (int l = 0; l < pass.slab.used; ++l) prescribe(pass, l, face, wanted, planes);
    }
  }

  /// Adds −H⁻¹ Σ_r L_rᵀ b L_r u of the k-th second-order field, along an axis within the layer.
  void add_narrowing(const Pass& pass, int axis, const Column& u, int k, Plane<const Batch> b,
                     Plane<> sum) const {
    within_.at(pass.grid.axes[pass.slab.any_block()][axis].get())
        .add(axis, pass.slab.pieces, u.plane(picked[k]), b, sum, pass.ahead);
  }

  /// Along the last axis that takes both passes. This fills a plane with L_r u, for each r of each
  /// second-order field, from the plane `first` on.
  void begin_narrowing(const Pass& pass, const Column& u, ScratchPlanes planes, int first) const {
    for (int n = 0; n < count * rank(); ++n) {
      narrowing[n % rank()].apply(pass, last, u, picked[n / rank()], planes[first + n], Store::set);
    }
  }

  /// Adds the rest, where the components of `along` from `first` on are the b L_r u of one field.
  void finish_narrowing(const Pass& pass, const Column& along, int first, Plane<> sum) const {
    for (int r = 0; r < rank(); ++r)
      narrowing_adjoint[r].apply(pass, last, along, first + r, sum, Store::add);
  }

 private:
  static constexpr int last = Dim - 1;

  /// ±1/w₀
  static double lift(const Pass& pass, int l, int face) {
    return (face % 2 == 0 ? -1 : 1) / pass.grid.end_weight(pass.slab.layers[l].block, face);
  }

  static void couple_side(const Pass& pass, int face, std::span<const int> wanted,
                          ScratchPlanes planes) {
    const NeighbourValues<Dim>& neighbours = pass.exchange.neighbours;
    const auto& side = neighbours.side(pass.s, face);
    const LaneMask is_coupled = mask_of(side.coupled);
    const double factor = 0.5 * lift(pass, 0, face);
    for (int k = 0; k < static_cast<int>(side.sources.size()) / lanes; ++k) {
      const int p = pass.face_position(face, k);
      Batch gathered[field_count<System>];
      const Batch* own = components<Batch>(pass.u(p)).data();
      const Batch* across = neighbours.facing(pass.y, side, k, own, gathered);
      for (std::size_t n = 0; n < wanted.size(); ++n) {
        const Batch jump = across[wanted[n]] - own[wanted[n]];
        planes[n * Dim + face / 2][p] += factor * xsimd::select(is_coupled, jump, Batch(0.0));
      }
    }
  }

  void prescribe(const Pass& pass, int l, int face, std::span<const int> wanted,
                 ScratchPlanes planes) const {
    const auto [b, index] = pass.slab.layers[l];
    const auto* boundary = pass.scheme.boundaries.on(b, face);
    if (boundary == nullptr || !(boundary->prescribed || boundary->reflect)) return;
    if (face / 2 == last && index != pass.grid.mesh[b].face_index(face)) return;
    const int points = pass.slab.pieces / (face / 2 == last ? 1 : pass.block.points[face / 2]);
    for (int k = 0; k < points; ++k) {
      const int p = pass.face_position(face, k);
      if (boundary->reflect) {
        const Vec<double, Dim> outward = pass.grid.outward(pass.first_piece + p, l, face);
        const auto own = from_lane<FieldsOf<System>>(components<Batch>(pass.u(p)).data(), l);
        auto image = own;
        boundary->reflect(outward / norm(outward), image, nullptr);
        for (std::size_t n = 0; n < wanted.size(); ++n) {
          lane(planes[n * Dim + face / 2][p], l) +=
              0.5 * lift(pass, l, face) *
              (components(image)[wanted[n]] - components(own)[wanted[n]]);
        }
        continue;
      }
      const auto given = boundary->prescribed(pass.scheme.system,
                                              {pass.grid.place(pass.first_piece + p, l).x, pass.t});
      for (int m = 0; m < count; ++m) {
        const int n = int(std::find(wanted.begin(), wanted.end(), picked[m]) - wanted.begin());
        const double own = lane(components<Batch>(pass.u(p))[picked[m]], l);
        lane(planes[n * Dim + face / 2][p], l) +=
            lift(pass, l, face) * (components(given)[m] - own);
      }
    }
  }

  std::map<const Axis*, Narrowing> within_;
};

}  // namespace hexaspire::detail
