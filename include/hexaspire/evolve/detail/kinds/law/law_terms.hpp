#pragma once

#include "hexaspire/evolve/detail/kinds/law/flux_pairs.hpp"
#include "hexaspire/evolve/detail/stage/interface_terms.hpp"

namespace hexaspire::detail {

/// The two passes of a conservation law: ∂_t u = S − (1/J) Σ_A D_A (m[A]·F).
///
/// D_A sums by parts, so the total Σ H J u changes only through faces. The metric terms m are those
/// of the split form, for which Σ_A D_A m[A] = 0, so a uniform flux has no divergence.
template <class System, int Dim>
class LawTerms {
 public:
  using Pass = SlabPass<System, Dim>;
  using Fields = FieldsOf<System, Batch>;
  static constexpr int face_width = 0;

  explicit LawTerms(const Scheme<System, Dim>& scheme)
      : operators_(scheme.grid),
        pairs_(scheme.grid),
        first_flux_(pairs_.is_needed() ? Pairs::node_width : 0),
        rates_(scheme.grid.partition.allocate(fields)),
        along_(scheme.grid.partition.allocate(along_width())) {}

  /// The batches that it stores for each piece, at most, with finite differences of this reach.
  static constexpr int stored_width(int reach) {
    const bool may_pair = !is_plain || HasSplitFlux<System, Dim>;
    const int band_terms = (lanes + 2 * reach + 2) * Dim / lanes + 1;
    return fields + (is_plain ? fields : 0) + (may_pair ? Pairs::node_width : 0) + band_terms;
  }

  /// A piece holds the pairs' node if they are needed, and then the last axis's flux if it is.
  int along_width() const { return first_flux_ + (is_plain ? fields : 0); }
  const State& along() const { return along_; }
  const State& faces() const { return along_; }
  const Batch* face_gradient(std::size_t /*piece*/) const { return nullptr; }

  void first_pass(const Pass& pass) {
    // The planes are the divergence, the fluxes within the layer, and the dissipation.
    constexpr int first_loss = fields * Dim;
    const int pieces = pass.slab.pieces;
    const ScratchPlanes planes(pieces, first_loss + fields * Dim);
    pass.queue(along_, along_width());
    pass.queue(rates_, fields);
    pass.queue(pass.y, fields, 2);
    if (operators_.dissipation)
      operators_.dissipate(pass, pass.column(pass.y, fields), planes, first_loss);
    const Plane<> along = pass.plane(along_, along_width(), 0);
    for (int p = 0; p < pieces; ++p) {
      for (int f = 0; f < fields; ++f) planes[f][p] = Batch(0.0);
      if (pairs_.is_needed()) {
        *reinterpret_cast<typename Pairs::Node*>(&along[p]) = Pairs::node(pass, last, p);
      }
      if constexpr (is_plain) store_fluxes(pass, p, planes, &along[p] + first_flux_);
    }
    for (int a = 0; a < last; ++a) {
      for (int f = 0; is_plain && f < fields; ++f) {
        operators_.derivative.apply(pass, a, planes[(a + 1) * fields + f], planes[f], Store::add);
      }
      pairs_.add_within(pass, operators_.derivative, a, planes);
    }
    for (int p = 0; p < pieces; ++p) {
      const Batch inverse_volume = 1.0 / pass.place(p).volume;
      const auto rate = components<Batch>(pass.template piece<Fields>(rates_, p));
      for (int f = 0; f < fields; ++f) {
        rate[f] = operators_.loss(pass.jacobian(p).damping, planes, first_loss, f, p) -
                  inverse_volume * planes[f][p];
      }
      if constexpr (HasLawSource<System, Dim>) {
        const Fields source =
            call_source(pass.scheme.system, pass.coefficients(p), pass.u(p), pass.point(p));
        for (int f = 0; f < fields; ++f) rate[f] += components<Batch>(source)[f];
      }
    }
    InterfaceTerms<System, Dim> interfaces(pass.scheme, pass.exchange.neighbours, pass.t, pass.y,
                                           pass.s);
    interfaces.prepare_caps(0, pieces);
    const Plane<> rates = pass.plane(rates_, fields, 0);
    pass.for_each_face_piece([&](int p, const Index<Dim>& i) { interfaces.add(p, i, &rates[p]); });
  }

  void second_pass(const Pass& pass, Fields* rates) const {
    const ScratchPlanes planes(pass.slab.pieces, fields);
    const Column along = pass.column(along_, along_width());
    for (int f = 0; f < fields; ++f) {
      if constexpr (is_plain) {
        operators_.derivative.apply(pass, last, along, first_flux_ + f, planes[f], Store::set);
      } else {
        std::fill_n(planes[f].first, pass.slab.pieces, Batch(0.0));
      }
    }
    pairs_.add_across(pass, operators_.derivative, along, planes);
    for (int p = 0; p < pass.slab.pieces; ++p) {
      const Batch inverse_volume = 1.0 / pass.place(p).volume;
      const auto so_far = components<Batch>(pass.template piece<Fields>(rates_, p));
      for (int f = 0; f < fields; ++f) {
        components<Batch>(rates[p])[f] = so_far[f] - inverse_volume * planes[f][p];
      }
    }
  }

 private:
  using Pairs = FluxPairs<System, Dim>;
  static constexpr int fields = field_count<System>, last = Dim - 1;
  static constexpr bool is_plain = !Pairs::has_two_point_flux;

  HEXASPIRE_INLINE static void store_fluxes(const Pass& pass, int p, ScratchPlanes planes,
                                            Batch* along) {
    const auto flux = call_flux(pass.scheme.system, pass.coefficients(p), pass.u(p), pass.point(p));
    unroll<Dim>([&](auto a) HEXASPIRE_LAMBDA {
      const Fields through =
          flux_along<System>(pass.place(p).volume * pass.jacobian(p).gradient[a], flux);
      for (int f = 0; f < fields; ++f) {
        (a == last ? along[f] : planes[(a + 1) * fields + f][p]) = components<Batch>(through)[f];
      }
    });
  }

  GridOperators<Dim> operators_;
  Pairs pairs_;
  int first_flux_;
  State rates_, along_;
};

}  // namespace hexaspire::detail
