#pragma once

#include "hexaspire/evolve/detail/derivatives.hpp"
#include "hexaspire/evolve/detail/exteriors.hpp"
#include "hexaspire/evolve/detail/scheme.hpp"

namespace hexaspire::detail {

/// The whole right-hand side on one slab, a piece at a time, so that derivatives never leave the
/// first-level cache: stencils, the user's system, then the penalties.
template <class System, int Dim>
class SlabRhs {
 public:
  static constexpr int fields = field_count<System>;
  using Fields = FieldsOf<System, Batch>;

  SlabRhs(const Scheme<System, Dim>& scheme, const Halo& halo, const Exteriors<Dim>& exteriors,
          double t, const State& y, int s)
      : scheme_(scheme),
        exteriors_(exteriors),
        y_(y),
        t_(t),
        s_(s),
        slab_(scheme.grid.layout[s]),
        block_(scheme.grid.mesh[slab_.block]),
        first_piece_(scheme.grid.layout.first_piece(s)),
        derivatives_(scheme.grid, halo, y, s) {
    for (int l = 0; l < lanes; ++l) lane(lane_numbers_, l) = l;
  }

  /// Writes ∂_t y on the piece at position p to `rate`. The caller will use the `streams` there.
  void operator()(int p, Batch* __restrict rate, std::span<const State* const> streams) const {
    const Index<Dim> i = block_.index(p, 0);
    Batch d[fields * Dim];
    derivatives_(p, i, d, rate, look_ahead(p, streams));
    add_volume_terms(p, d, rate);

    for (int a = 0; a < Dim; ++a) {
      for (int face = 2 * a; face < 2 * a + 2; ++face) {
        if (!is_on(face, i)) continue;
        if (const Batch* across = exteriors_.across(y_, s_, face, i)) couple(p, face, across, rate);
      }
    }
    for (int face = 0; face < 2 * Dim; ++face) {
      if (is_on(face, i) && scheme_.faces[slab_.block][face].boundary >= 0)
        impose(p, face, d, rate);
    }

    if (scheme_.subtracted) {
      const Batch* steady = batches(*scheme_.subtracted) + (first_piece_ + p) * fields;
      for (int f = 0; f < fields; ++f) rate[f] -= steady[f];
    }
    if (slab_.layers < lanes) {
      const auto in_use = lane_numbers_ < Batch(double(slab_.layers));
      for (int f = 0; f < fields; ++f) rate[f] = xsimd::select(in_use, rate[f], Batch(0.0));
    }
  }

 private:
  static constexpr int last = Dim - 1;

  bool is_on(int face, const Index<Dim>& i) const {
    const int index = block_.face_index(face);
    return face / 2 == last ? index / lanes == slab_.number : i[face / 2] == index;
  }

  const Fields& fields_at(int p) const {
    return *reinterpret_cast<const Fields*>(derivatives_.piece(p));
  }
  Point<Batch, Dim> point(int p) const { return {scheme_.grid.place(first_piece_ + p).x, t_}; }

  Lookahead look_ahead(int p, std::span<const State* const> streams) const {
    Lookahead ahead;
    if constexpr (fields * sizeof(Batch) >= 1024) {
      const std::size_t here = first_piece_ + p;
      const int next = std::min(p + 1, slab_.pieces - 1);
      for (const Batch* source : derivatives_.sources()) {
        if (source != derivatives_.piece(0)) ahead.add(source + std::ptrdiff_t(next) * fields);
      }
      for (const State* stream : streams) ahead.add(batches(*stream) + here * fields);
      if (scheme_.subtracted) ahead.add(batches(*scheme_.subtracted) + here * fields);
    }
    return ahead;
  }

  [[gnu::noinline]] void add_volume_terms(int p, const Batch* d, Batch* __restrict rate) const {
    using Gradient = FieldsOf<System, Vec<Batch, Dim>>;
    const Fields terms = call_rhs(scheme_.system, scheme_.coefficients(first_piece_ + p),
                                  fields_at(p), *reinterpret_cast<const Gradient*>(d), point(p));
    for (int f = 0; f < fields; ++f) rate[f] += components<Batch>(terms)[f];
  }

  /// The normal as ±∇i_A, whose length is 1/h.
  Vec<Batch, Dim> scaled_normal(int p, int face) const {
    const Vec<Batch, Dim>& gradient = scheme_.grid.jacobian(first_piece_ + p).gradient[face / 2];
    return face % 2 == 0 ? -gradient : gradient;
  }

  /// See penalty/coupling.hpp.
  [[gnu::noinline]] void couple(int p, int face, const Batch* across,
                                Batch* __restrict rate) const {
    Vec<Batch, Dim> normal = scaled_normal(p, face);
    const Batch inverse_spacing = norm(normal);
    normal = normal / inverse_spacing;
    Batch strength = inverse_spacing / scheme_.grid.op.weights[0];
    if (face / 2 == last) {
      const auto on_face = lane_numbers_ == Batch(double(block_.face_index(face) % lanes));
      strength = xsimd::select(on_face, strength, Batch(0.0));
    }
    Fields jump;
    for (int f = 0; f < fields; ++f) {
      components<Batch>(jump)[f] = across[f] - derivatives_.piece(p)[f];
    }
    for (const double share : {(scheme_.upwinding + 1) / 2, (scheme_.upwinding - 1) / 2}) {
      if (share == 0) continue;
      const Fields term = call_incoming(scheme_.system, scheme_.coefficients(first_piece_ + p),
                                        fields_at(p), jump, normal, point(p));
      const Batch factor = share * strength;
      for (int f = 0; f < fields; ++f) rate[f] += factor * components<Batch>(term)[f];
      normal = -normal;
    }
  }

  [[gnu::noinline]] void impose(int p, int face, const Batch* d, Batch* rate) const {
    const auto& prepared = scheme_.faces[slab_.block][face];
    const auto& condition = scheme_.boundaries[prepared.boundary].condition;
    if (!condition) return;
    const Vec<Batch, Dim> normals = scaled_normal(p, face);
    const int first = face / 2 == last ? block_.face_index(face) % lanes : 0;
    const int end = face / 2 == last ? first + 1 : slab_.layers;
    for (int l = first; l < end; ++l) {
      const auto normal = from_lane<Vec<double, Dim>>(normals.data, l);
      const int k = block_.position_in_face(face, block_.index(p, slab_.first_layer() + l));
      const BoundaryPoint<System, Dim> at{
          .system = scheme_.system,
          .point = {scheme_.grid.place(first_piece_ + p, l).x, t_},
          .normal = normal / norm(normal),
          .strength = norm(normal) / scheme_.grid.op.weights[0],
          .u = from_lane<FieldsOf<System>>(derivatives_.piece(p), l),
          .d = from_lane<FieldsOf<System, Vec<double, Dim>>>(d, l),
          .rate = from_lane<FieldsOf<System>>(rate, l),
          .coefficients = scheme_.coefficients(first_piece_ + p, l),
      };
      const FieldsOf<System> term = condition(at, prepared.stored[k]);
      for (int f = 0; f < fields; ++f) lane(rate[f], l) += components(term)[f];
    }
  }

  const Scheme<System, Dim>& scheme_;
  const Exteriors<Dim>& exteriors_;
  const State& y_;
  double t_;
  int s_;
  const Slab& slab_;
  const Block<Dim>& block_;
  std::size_t first_piece_;
  SlabDerivatives<Dim, fields> derivatives_;
  Batch lane_numbers_;
};

}  // namespace hexaspire::detail
