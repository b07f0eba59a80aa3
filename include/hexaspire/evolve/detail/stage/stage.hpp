#pragma once

#include <exception>
#include <mutex>
#include "hexaspire/evolve/detail/stage/mortar_terms.hpp"

#include "hexaspire/evolve/detail/stage/fault.hpp"
#include "hexaspire/evolve/detail/stage/terms.hpp"
#include "hexaspire/time/system.hpp"

namespace hexaspire::detail {

/// One pass over the active layers: it hands each piece's right-hand side to the integrator while
/// the piece is in cache. Slabs that need no message are done while the messages travel.
/// Terms that take a divergence have a `FirstPass` before it.
template <class System, int Dim>
class Stage {
 public:
  static constexpr int fields = field_count<System>;

  std::optional<Fault> fault;
  Traffic traffic;

  Stage(const Scheme<System, Dim>& scheme, std::unique_ptr<Terms<System, Dim>> terms,
        LayerSelection active)
      : active_(std::move(active)),
        terms_(std::move(terms)),
        exchange_(scheme.grid, terms_->reads().along_width, terms_->reads().face_width, active_) {
    if constexpr (may_project) {
      if (!scheme.grid.mortars.empty()) mortars_.emplace(scheme);
    }
    std::vector<int> slabs = slabs_by_stack(scheme.grid.partition);
    if (terms_->reads().has_first_pass) {
      LayerSelection wanted = all_layers(scheme.grid.partition);
      for (int s = 0; s < scheme.grid.partition.size(); ++s) {
        if (active_[s] == 0 && !exchange_.is_read(s)) wanted[s] = 0;
      }
      first_.emplace(scheme.grid, fields, wanted);
      // A second pass goes backward, and so begins with what the first has left in cache.
      std::reverse(slabs.begin(), slabs.end());
    }
    const bool are_few = slabs.size() < 4 * std::size_t(thread_count());
    for (const int s : slabs) {
      if (active_[s] != 0) {
        auto& tasks = exchange_.waits(s) ? waiting_ : ready_;
        for (const Task& task : terms_->tasks(scheme, s, are_few)) tasks.push_back(task);
      } else if ((first_ ? first_->reads(s) : exchange_.is_read(s)) ||
                 (mortars_ && mortars_->reads(s))) {
        frozen_rim_.push_back(s);
      }
    }
  }

  const LayerSelection& active() const { return active_; }
  const Terms<System, Dim>& terms() const { return *terms_; }

  void run(const Scheme<System, Dim>& scheme, double t, const State& y,
           std::span<const State* const> streams, rk::Update<State> update) {
    const Partition& partition = scheme.grid.partition;
    const auto transfer = begin(scheme, t, y);

    std::optional<Fault> found;
    std::mutex found_mutex;
    const auto work = [&](const Task& task) {
      const auto use = [&](int p, const Batch* rates, int count) {
        if (may_project && mortars_)
          rates = mortars_->added_to(rates, task.slab, p, count, active_[task.slab]);
        if (const auto here = find_fault<fields>(rates, count, t, task.slab, p)) {
          const std::lock_guard lock(found_mutex);
          if (!found || here->place() < found->place()) found = here;
        }
        update((partition.first_piece(task.slab) + p) * piece_size,
               reinterpret_cast<const double*>(rates), count * piece_size);
      };
      terms_->last_pass({scheme, exchange_, t, y, task.slab}, task, active_[task.slab], streams,
                        use);
      if (on_main_thread()) transfer->progress();
    };
    parallel_for(ready_.size(), [&](std::size_t i) { work(ready_[i]); });
    hold_rim(partition, update);
    exchange_.receive(*transfer);
    parallel_for(waiting_.size(), [&](std::size_t i) { work(waiting_[i]); });
    transfer->wait();
    if (!fault) fault = found;
  }

  /// Puts NaN in this rank's result, so that the next collective check fails.
  void spoil(const Partition& partition, rk::Update<State> update) const {
    const std::vector<Task>& tasks = ready_.empty() ? waiting_ : ready_;
    if (tasks.empty()) return;
    const std::vector<double> piece(piece_size, std::nan(""));
    update(partition.first_piece(tasks[0].slab) * piece_size, piece.data(), piece_size);
  }

 private:
  static constexpr bool may_project = Dim > 1 && !SecondOrderSystem<System, Dim>;
  static constexpr std::size_t piece_size = std::size_t(fields) * lanes;

  /// Makes the first pass, if there is one, and starts the messages of the last.
  std::unique_ptr<Transfer> begin(const Scheme<System, Dim>& scheme, double t, const State& y) {
    traffic = {};
    if (may_project && mortars_) mortars_->receive(scheme.grid.partition, y, traffic);
    const auto work = [&](const SlabPass<System, Dim>& pass) { terms_->first_pass(pass); };
    const std::exception_ptr failure = first_ ? first_->run(scheme, t, y, traffic, work) : nullptr;
    auto transfer =
        exchange_.start(scheme.grid.partition, terms_->along(y), terms_->faces(y), traffic);
    if (failure) std::rethrow_exception(failure);
    if constexpr (may_project) {
      if (mortars_) mortars_->evaluate(scheme, t, y);
    }
    return transfer;
  }

  /// Frozen slabs that active ones read get the slope zero, which keeps every stage's copy right.
  void hold_rim(const Partition& partition, rk::Update<State> update) const {
    const std::array<double, piece_size> zeros{};
    parallel_for(frozen_rim_.size(), [&](std::size_t i) {
      const int s = frozen_rim_[i];
      for (int p = 0; p < partition[s].pieces; ++p) {
        update((partition.first_piece(s) + p) * piece_size, zeros.data(), piece_size);
      }
    });
  }

  LayerSelection active_;
  std::unique_ptr<Terms<System, Dim>> terms_;
  Exchange<Dim> exchange_;
  std::optional<FirstPass<Dim>> first_;
  std::optional<MortarTerms<System, Dim>> mortars_;
  std::vector<Task> ready_, waiting_;
  std::vector<int> frozen_rim_;
};

}  // namespace hexaspire::detail
