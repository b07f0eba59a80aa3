#pragma once

#include "hexaspire/evolve/detail/kinds/first_order/rhs_forms.hpp"
#include "hexaspire/evolve/detail/stage/block_terms.hpp"
#include "hexaspire/evolve/detail/stage/boundary_terms.hpp"
#include "hexaspire/evolve/detail/stage/interface_terms.hpp"

namespace hexaspire::detail {

/// The whole right-hand side on one slab, a few pieces at a time, so that derivatives never leave
/// the cache: stencils, the user's system, then the penalties. Inactive lanes get zero.
template <class System, int Dim>
class SlabRhs {
 public:
  static constexpr int fields = field_count<System>;

  SlabRhs(const Scheme<System, Dim>& scheme, const Halo& halo,
          const NeighbourValues<Dim>& neighbours, double t, const State& y, int s, LaneSet active)
      : scheme_(scheme),
        grid_(scheme.grid),
        t_(t),
        s_(s),
        active_(active),
        first_piece_(grid_.partition.first_piece(s)),
        derivatives_(grid_, scheme.stencils_of(s), s, halo.sources(grid_, y, s)),
        interfaces_(scheme, neighbours, t, y, s),
        boundaries_(scheme, t, s, active) {}

  /// Computes ∂_t y on some tiles, and calls use(position, rates, count) on each strip of pieces
  /// while it is in cache. `use` is expected to touch the `streams` there.
  void evaluate(int first_tile, int end_tile, std::span<const State* const> streams, UseRates use) {
    const Stencils<Dim>& stencils = scheme_.stencils_of(s_);
    const int row = stencils.row_length();
    PrefetchQueue ahead;
    Batch rates[pieces_at_once(fields) * fields];
    int prepared_rows = 0;
    for (int number = first_tile; number < end_tile; ++number) {
      const TileShape& tile = stencils.tiles[number];
      if (tile.bottom >= prepared_rows) {
        // Several rows of an element together leave fewer lanes idle.
        const int rows = stencils.has_elements() ? longest_run : tile.height;
        prepared_rows = std::min(tile.bottom + rows, stencils.row_count());
        interfaces_.prepare_caps(tile.bottom * row, prepared_rows * row);
      }
      ahead.clear();
      queue(tile, streams, ahead);
      derivatives_.for_each_strip(tile, ahead, [&](int p, const Index<Dim>& i, int count) {
        find_rates(p, i, count, rates, ahead);
        use(p, rates, count);
      });
    }
  }

 private:
  using Fields = FieldsOf<System, Batch>;

  HEXASPIRE_INLINE void find_rates(int p, const Index<Dim>& i, int count, Batch* __restrict rates,
                                   PrefetchQueue& ahead) const {
    volume_terms(p, count, rates, ahead);
    interfaces_.add(p, i, rates, count);
    if (boundaries_.has_any()) add_boundary_terms(p, i, count, rates);
    for (int n = 0; n < count; ++n) {
      scheme_.settle(first_piece_ + p + n, active_, is_active_, rates + n * fields);
    }
  }

  /// The system's own terms, and the dissipation.
  [[gnu::noinline]] void volume_terms(int p, int count, Batch* __restrict rates,
                                      PrefetchQueue& ahead) const {
    for (int n = 0; n < count; ++n) {
      // Memory would otherwise be idle during the user's arithmetic.
      ahead.cursor.fetch<lines_of(std::min(1 + fields / 3, 16))>();
      const AxisSums<Dim> sums = derivatives_.sums(n);
      const Fields terms = system_terms(p + n, sums);
      sums.template dissipate<fields>(components<Batch>(terms).data(), rates + n * fields);
    }
  }

  HEXASPIRE_INLINE Fields system_terms(int p, const AxisSums<Dim>& sums) const {
    const Fields& u = *reinterpret_cast<const Fields*>(derivatives_.piece(p));
    return first_order_rhs(scheme_.system, scheme_.coefficients(first_piece_ + p), u, sums,
                           {grid_.place(first_piece_ + p).x, t_});
  }

  [[gnu::noinline]] void add_boundary_terms(int p, Index<Dim> i, int count, Batch* rates) const {
    for (int n = 0; n < count; ++n, ++i[0]) {
      if (!boundaries_.acts_on(i)) continue;
      Batch d[fields * Dim];
      derivatives_.sums(n).template gradient<fields>(d);
      boundaries_.add(p + n, i, derivatives_.piece(p + n), d, rates + n * fields);
    }
  }

  /// Queues what a tile reads from memory, in the order of its use. The processor itself finds what
  /// the operators within a layer read.
  void queue(const TileShape& tile, std::span<const State* const> streams,
             PrefetchQueue& ahead) const {
    const int step = std::max(2, pieces_at_once(fields)), end = tile.left + tile.width;
    for (int j = tile.bottom; j < tile.end_row(); ++j) {
      for (int i = tile.left; i < end; i += step) {
        const int count = std::min(step, end - i), p = j * scheme_.stencils_of(s_).row_length() + i;
        const std::size_t piece = first_piece_ + p;
        const auto add = [&](const Batch* first) { ahead.add(first, count * fields); };
        add(derivatives_.sources().back() + std::ptrdiff_t(p) * fields);
        const auto jacobian = components<Batch>(grid_.jacobian(piece));
        ahead.add(jacobian.data(), count * jacobian.size());
        ahead.add(scheme_.coefficient_piece(piece), count * scheme_.coefficient_count);
        interfaces_.queue(index_in_layer<Dim>(i, j), count, ahead);
        if (scheme_.subtracted) add(batches(*scheme_.subtracted) + piece * fields);
        for (const State* stream : streams) add(batches(*stream) + piece * fields);
      }
    }
  }

  const Scheme<System, Dim>& scheme_;
  const Grid<Dim>& grid_;
  double t_;
  int s_;
  LaneSet active_;
  LaneMask is_active_ = mask_of(active_);
  std::size_t first_piece_;
  SlabDerivatives<Dim, fields> derivatives_;
  InterfaceTerms<System, Dim> interfaces_;
  BoundaryTerms<System, Dim> boundaries_;
};

/// A first-order system takes a single pass, which reads the state itself.
template <class System, int Dim>
class FirstOrderTerms final : public BlockTerms<System, Dim> {
 public:
  explicit FirstOrderTerms(const Scheme<System, Dim>& /*scheme*/) {}
  std::unique_ptr<Terms<System, Dim>> make_for(const Scheme<System, Dim>& scheme) const override {
    return std::make_unique<FirstOrderTerms>(scheme);
  }

  static constexpr int stored_width(int /*reach*/) { return 0; }
  Reads reads() const override { return {field_count<System>, field_count<System>}; }

  /// Rows of tiles share what they read, so a thread takes a whole slab unless slabs are few.
  std::vector<Task> tasks(const Scheme<System, Dim>& scheme, int s,
                          bool slabs_are_few) const override {
    const Stencils<Dim>& stencils = scheme.stencils_of(s);
    const int tiles = stencils.tile_count(), step = slabs_are_few ? stencils.least_tiles() : tiles;
    std::vector<Task> tasks;
    for (int tile = 0; tile < tiles; tile += step) tasks.push_back({s, tile, tile + step});
    return tasks;
  }

  void last_pass(const SlabPass<System, Dim>& pass, const Task& task, LaneSet active,
                 std::span<const State* const> streams, UseRates use) const override {
    SlabRhs<System, Dim>(pass.scheme, pass.exchange.halo, pass.exchange.neighbours, pass.t, pass.y,
                         pass.s, active)
        .evaluate(task.first_tile, task.end_tile, streams, use);
  }

  void verify(const Scheme<System, Dim>& scheme, const State& u, double t) const override {
    if constexpr (HasOwnRhsOnAxes<System>) check_rhs_on_axes(scheme, u, t);
  }
};

}  // namespace hexaspire::detail
