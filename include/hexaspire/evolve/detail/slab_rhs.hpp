#pragma once

#include "hexaspire/evolve/detail/derivatives.hpp"
#include "hexaspire/evolve/detail/exteriors.hpp"
#include "hexaspire/evolve/detail/scheme.hpp"

namespace hexaspire::detail {

/// The whole right-hand side on one slab, a few pieces at a time, so that derivatives never leave
/// the cache: stencils, the user's system, then the penalties.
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

  /// Computes ∂_t y on some tiles, and calls use(position, rates, count) on each run of pieces
  /// while it is in cache. `use` is expected to touch the `streams` there. The slab `next` is the
  /// one most likely to follow.
  template <class Use>
  void sweep(int first_tile, int end_tile, int next, std::span<const State* const> streams,
             const Use& use) const {
    Tile<Dim, fields> tile(scheme_.grid, s_);
    Lookahead ahead;
    Batch d[fields * Dim], rates[at_once][fields];
    for (int number = first_tile; number < end_tile; ++number) {
      tile.select(number);
      ahead.clear();
      queue_pieces(tile, streams, ahead);
      if (number + 1 < tile.count()) {
        queue_stencils(s_, number + 1, ahead);
      } else {
        queue_stencils(next, 0, ahead);
      }
      derivatives_.begin(tile, ahead);
      for (int j = 0; j < tile.height(); ++j) {
        for (int i = 0; i < tile.width(); ++i) {
          const int p = tile.position(i, j), n = i % at_once;
          derivatives_.finish(tile, i, j, d, rates[n], ahead);
          complete(p, block_.index(p, 0), d, rates[n], ahead);
          if (n + 1 == at_once || i + 1 == tile.width()) use(p - n, rates[0], n + 1);
        }
      }
    }
  }

 private:
  static constexpr int last = Dim - 1;
  /// Small pieces are handed over together.
  static constexpr int at_once = std::clamp(64 / fields, 1, longest_run);

  /// Adds all other terms to the dissipation in `rate`.
  HEXASPIRE_INLINE void complete(int p, const Index<Dim>& i, const Batch* d, Batch* __restrict rate,
                                 Lookahead& ahead) const {
    add_volume_terms(p, d, rate, ahead);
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

  bool is_on(int face, const Index<Dim>& i) const {
    const int index = block_.face_index(face);
    return face / 2 == last ? index / lanes == slab_.number : i[face / 2] == index;
  }

  const Fields& fields_at(int p) const {
    return *reinterpret_cast<const Fields*>(derivatives_.piece(p));
  }
  Point<Batch, Dim> point(int p) const { return {scheme_.grid.place(first_piece_ + p).x, t_}; }

  /// Queues what the pieces of a tile will read, in their order.
  void queue_pieces(const Tile<Dim, fields>& tile, std::span<const State* const> streams,
                    Lookahead& ahead) const {
    const int width = tile.width();
    for (int j = 0; j < tile.height(); ++j) {
      const int p = tile.position(0, j);
      const std::size_t piece = first_piece_ + p;
      ahead.add(derivatives_.piece_after(p), width * fields);
      ahead.add(derivatives_.piece_before(p), width * fields);
      ahead.add(scheme_.coefficient_piece(piece), width * scheme_.coefficient_count);
      for (int i = 0; i < width; ++i) {
        const Index<Dim> index = block_.index(p + i, 0);
        for (int face = 0; face < 2 * last; ++face) {
          if (!is_on(face, index)) continue;
          if (const Batch* across = exteriors_.across(y_, s_, face, index))
            ahead.add(across, fields);
        }
      }
      if (scheme_.subtracted)
        ahead.add(batches(*scheme_.subtracted) + piece * fields, width * fields);
      for (const State* stream : streams)
        ahead.add(batches(*stream) + piece * fields, width * fields);
    }
  }

  /// Queues what the stencils of a tile read. Of its own rows, the tile before it has read some.
  void queue_stencils(int s, int number, Lookahead& ahead) const {
    const Grid<Dim>& grid = scheme_.grid;
    const auto& runs = grid.stencils[grid.layout[s].block].runs;
    const int column = number % runs[0].size(), row_length = runs[0].back().end();
    const Run &x = runs[0][column], &y = runs[1][number / runs[0].size()];
    const int unread = column == 0 ? 0 : runs[0][column - 1].end_of_reading();
    const auto piece = [&](int i, int j) {
      return grid.layout.first_piece(s) + j * row_length + i;
    };
    for (int j = y.first; j < y.end_of_reading(); ++j) {
      if (j < y.start || j >= y.end()) {
        ahead.add(batches(y_) + piece(x.start, j) * fields, x.size * fields);
      } else {
        ahead.add(batches(y_) + piece(unread, j) * fields, (x.end_of_reading() - unread) * fields);
        const auto jacobian = components<Batch>(grid.jacobian(piece(x.start, j)));
        ahead.add(jacobian.data(), x.size * jacobian.size());
      }
    }
  }

  [[gnu::noinline]] void add_volume_terms(int p, const Batch* d, Batch* __restrict rate,
                                          Lookahead& ahead) const {
    using Gradient = FieldsOf<System, Vec<Batch, Dim>>;
    // Memory would otherwise be idle during the user's arithmetic.
    ahead.cursor.fetch<lines_of(std::min(1 + fields / 3, 16))>();
    const Fields terms = call_rhs(scheme_.system, scheme_.coefficients(first_piece_ + p),
                                  fields_at(p), *reinterpret_cast<const Gradient*>(d), point(p));
    HEXASPIRE_UNROLL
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
