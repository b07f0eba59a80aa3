#pragma once

#include <mutex>
#include <tuple>

#include "hexaspire/evolve/detail/slab_rhs.hpp"
#include "hexaspire/time/system.hpp"

namespace hexaspire {

/// What one rank sends in a stage.
struct Traffic {
  std::size_t messages = 0;
  std::size_t bytes = 0;
};

namespace detail {

/// The first value that was not finite. Later stages spread it along their stencils.
struct Fault {
  double t;
  int slab, position, lane, field;

  auto place() const { return std::tuple(slab, position, lane, field); }
};

/// The first value in a piece that is not finite, if there is one.
template <int fields>
HEXASPIRE_INLINE std::optional<Fault> find_fault(const Batch* piece, double t, int s, int p) {
  Batch sums[2] = {Batch(0.0), Batch(0.0)};
  HEXASPIRE_UNROLL
  for (int f = 0; f < fields; ++f) sums[f % 2] += piece[f];
  if (!xsimd::any(xsimd::isnan(0.0 * (sums[0] + sums[1])))) return std::nullopt;
  for (int l = 0; l < lanes; ++l) {
    for (int f = 0; f < fields; ++f) {
      if (!std::isfinite(lane(piece[f], l))) return Fault{t, s, p, l, f};
    }
  }
  return std::nullopt;
}

/// One pass over the active slabs: it hands each piece's right-hand side to the integrator while
/// the piece is in cache. Slabs that need no message are done while the messages travel.
template <class System, int Dim>
class Sweep {
 public:
  static constexpr int fields = field_count<System>;

  std::optional<Fault> fault;
  Traffic traffic;

  Sweep() = default;

  Sweep(const Grid<Dim>& grid, const std::vector<bool>& active)
      : halo_(grid, fields, active), exteriors_(grid, fields, active) {
    std::vector<int> slabs = grid.layout.owned();
    // Along a block, each slab finds in cache two of the three that it reads.
    std::stable_sort(slabs.begin(), slabs.end(),
                     [&](int a, int b) { return grid.layout[a].block < grid.layout[b].block; });
    // Rows of tiles share what they read, so a thread takes a whole slab unless slabs are few.
    const bool are_few = slabs.size() < 4 * std::size_t(thread_count());
    for (const int s : slabs) {
      if (active[s]) {
        auto& tasks = halo_.waits(s) || exteriors_.waits(s) ? waiting_ : ready_;
        const Stencils<Dim>& stencils = grid.stencils[grid.layout[s].block];
        const int step = are_few ? static_cast<int>(stencils.runs[0].size()) : stencils.tiles();
        for (int tile = 0; tile < stencils.tiles(); tile += step)
          tasks.push_back({s, tile, tile + step});
      } else if (halo_.is_read(s) || exteriors_.is_read(s)) {
        frozen_rim_.push_back(s);
      }
    }
  }

  void run(const Scheme<System, Dim>& scheme, double t, const State& y,
           std::span<const State* const> streams, rk::Update<State> update) {
    const Layout& layout = scheme.grid.layout;
    std::vector<Outgoing> sends;
    std::vector<Incoming> receives;
    halo_.post(y, sends, receives);
    exteriors_.post(y, sends, receives);
    traffic = {sends.size(), 0};
    for (const Outgoing& send : sends) traffic.bytes += send.values.size_bytes();
    const auto transfer = layout.communicator().transport().start(sends, receives);

    std::optional<Fault> found;
    std::mutex found_mutex;
    const auto work = [&](const std::vector<Task>& tasks, std::size_t i) {
      const Task& task = tasks[i];
      const int next = tasks[(i + 1) % tasks.size()].slab;
      const SlabRhs<System, Dim> rhs(scheme, halo_, exteriors_, t, y, task.slab);
      rhs.sweep(
          task.first_tile, task.end_tile, next, streams, [&](int p, const Batch* rates, int count) {
            for (int n = 0; n < count; ++n) {
              if (const auto here = find_fault<fields>(rates + n * fields, t, task.slab, p + n)) {
                const std::lock_guard lock(found_mutex);
                if (!found || here->place() < found->place()) found = here;
              }
            }
            update((layout.first_piece(task.slab) + p) * piece_size,
                   reinterpret_cast<const double*>(rates), count * piece_size);
          });
      if (on_main_thread()) transfer->progress();
    };
    parallel_for(ready_.size(), [&](std::size_t i) { work(ready_, i); });
    hold_rim(layout, update);
    transfer->wait_for_incoming();
    exteriors_.unpack();
    parallel_for(waiting_.size(), [&](std::size_t i) { work(waiting_, i); });
    transfer->wait();
    if (!fault) fault = found;
  }

 private:
  static constexpr std::size_t piece_size = std::size_t(fields) * lanes;

  struct Task {
    int slab, first_tile, end_tile;
  };

  /// Frozen slabs that active ones read get the slope zero, which keeps every stage's copy right.
  void hold_rim(const Layout& layout, rk::Update<State> update) const {
    const std::array<double, piece_size> zeros{};
    parallel_for(frozen_rim_.size(), [&](std::size_t i) {
      const int s = frozen_rim_[i];
      for (int p = 0; p < layout[s].pieces; ++p) {
        update((layout.first_piece(s) + p) * piece_size, zeros.data(), piece_size);
      }
    });
  }

  Halo halo_;
  Exteriors<Dim> exteriors_;
  std::vector<Task> ready_, waiting_;
  std::vector<int> frozen_rim_;
};

}  // namespace detail
}  // namespace hexaspire
