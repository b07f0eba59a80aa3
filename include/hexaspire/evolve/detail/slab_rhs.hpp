#pragma once

#include "hexaspire/evolve/detail/derivatives.hpp"
#include "hexaspire/evolve/detail/exteriors.hpp"
#include "hexaspire/evolve/detail/scheme.hpp"

namespace hexaspire::detail {

template <int Dim>
int row_length(const Block<Dim>& block) {
  return Dim == 1 ? 1 : block.points[0];
}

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
        row_length_(row_length(block_)),
        derivatives_(scheme.grid, halo, y, s) {
    for (int l = 0; l < lanes; ++l) lane(lane_numbers_, l) = l;
  }

  /// A slab is swept in tiles of this many pieces along a row, and this many rows.
  static constexpr int tile_width = std::max(2, 32 / fields), tile_height = Dim == 3 ? 2 : 1;

  /// Computes ∂_t y on some rows, and calls use(position, rates, count) on each run of pieces while
  /// it is in cache. `use` is expected to touch the `streams` there.
  template <class Use>
  void sweep(int first_row, int end_row, std::span<const State* const> streams,
             const Use& use) const {
    Batch d[tile_width * tile_height][fields * Dim], rates[tile_width * tile_height][fields];
    DerivativeJob<Dim> jobs[tile_width * tile_height];
    for (int row = first_row; row < end_row; row += tile_height) {
      const int height = std::min(tile_height, end_row - row);
      for (int column = 0; column < row_length_; column += tile_width) {
        const int width = std::min(tile_width, row_length_ - column), count = width * height;
        // How far it is to the same piece of the next tile.
        const int step = column + width < row_length_ ? width : height * row_length_ - column;
        for (int n = 0; n < count; ++n) {
          const int p = (row + n / width) * row_length_ + column + n % width;
          jobs[n] = {p, block_.index(p, 0), d[n], rates[n], {}};
          look_ahead(jobs[n], step, streams);
        }
        derivatives_(std::span(jobs, count));
        for (int n = 0; n < count; ++n) {
          complete(jobs[n].position, jobs[n].index, d[n], rates[n], jobs[n].position + step,
                   streams);
          if ((n + 1) % width == 0) use(jobs[n + 1 - width].position, rates[n + 1 - width], width);
        }
      }
    }
  }

 private:
  static constexpr int last = Dim - 1;

  /// Adds all other terms to the dissipation in `rate`.
  HEXASPIRE_INLINE void complete(int p, const Index<Dim>& i, const Batch* d, Batch* __restrict rate,
                                 int next, std::span<const State* const> streams) const {
    add_volume_terms(p, d, rate, next, streams.empty() ? nullptr : piece_of(*streams[0], next));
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

  /// Positions past the end of the slab stay within the array, for prefetching.
  const Batch* piece_of(const State& array, int p) const {
    return batches(array) + std::min((first_piece_ + p) * fields, array.size() / lanes);
  }

  HEXASPIRE_INLINE void look_ahead(DerivativeJob<Dim>& job, int step,
                                   std::span<const State* const> streams) const {
    const int p = job.position, next = std::min(p + step, slab_.pieces - 1);
    // The closure of an eighth-order operator reads up to eight rows ahead.
    const Batch* own = piece_of(y_, p + 8 * row_length_);
    job.upcoming = {derivatives_.piece_after(next), own, derivatives_.piece_before(next),
                    scheme_.subtracted ? piece_of(*scheme_.subtracted, p) : own,
                    streams.size() > 1 ? piece_of(*streams[1], p) : own};
    for (int face = 0; face < 2 * last; ++face) {
      const Batch* across =
          is_on(face, job.index) ? exteriors_.across(y_, s_, face, job.index) : nullptr;
      if (across != nullptr) job.upcoming[scheme_.subtracted ? 4 : 3] = across;
    }
  }

  [[gnu::noinline]] void add_volume_terms(int p, const Batch* d, Batch* __restrict rate, int next,
                                          const Batch* upcoming) const {
    using Gradient = FieldsOf<System, Vec<Batch, Dim>>;
    // Memory would otherwise be idle during the user's arithmetic.
    const std::size_t next_piece = first_piece_ + std::min(next, slab_.pieces - 1);
    const Batch* jacobian = components<Batch>(scheme_.grid.jacobian(next_piece)).data();
    for (int f = 0; f < Dim * Dim + Dim; ++f) prefetch(jacobian, 0, f);
    for (int f = 0; f < scheme_.coefficient_count; ++f)
      prefetch(scheme_.coefficient_piece(next_piece), 0, f);
    for (int f = 0; f < fields / 3; ++f) prefetch(upcoming, 0, f);
    const Fields terms = call_rhs(scheme_.system, scheme_.coefficients(first_piece_ + p),
                                  fields_at(p), *reinterpret_cast<const Gradient*>(d), point(p));
    for (int f = 0; f < fields; ++f) {
      if (f >= fields / 3) prefetch(upcoming, 0, f);
      rate[f] += components<Batch>(terms)[f];
    }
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
  int row_length_;
  SlabDerivatives<Dim, fields> derivatives_;
  Batch lane_numbers_;
};

}  // namespace hexaspire::detail
