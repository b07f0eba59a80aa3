#pragma once

#include <map>
#include <set>

#include "hexaspire/evolve/detail/grid.hpp"

namespace hexaspire::detail {

/// Copies of the slabs that other ranks own and that the stencils of our wanted slabs read.
class Halo {
 public:
  Halo() = default;

  template <int Dim>
  Halo(const Grid<Dim>& grid, int fields, const std::vector<bool>& wanted)
      : fields_(fields), is_read_(grid.layout.size()), waits_(grid.layout.size()) {
    const Layout& layout = grid.layout;
    std::set<std::pair<int, int>> routes;  // a slab, and a rank that needs it
    for (int s = 0; s < layout.size(); ++s) {
      if (!wanted[s]) continue;
      const Slab& slab = layout[s];
      const Stencils<Dim>& stencils = grid.stencils[slab.block];
      for (int n = stencils.first_source(slab.number); n <= stencils.last_source(slab.number);
           ++n) {
        const int source = layout.id(slab.block, n);
        is_read_[source] = true;
        if (layout.owner(source) == layout.owner(s)) continue;
        routes.emplace(source, layout.owner(s));
        waits_[s] = true;
      }
    }
    std::size_t size = 0;
    const std::size_t piece = std::size_t(fields) * lanes;
    for (const auto& [source, rank] : routes) {
      const std::size_t count = layout[source].pieces * piece;
      if (layout.owns(source)) sends_.push_back({rank, layout.first_piece(source) * piece, count});
      if (rank != layout.rank()) continue;
      receives_.push_back({layout.owner(source), size, count});
      offsets_[source] = size;
      size += count;
    }
    copies_ = State(size);
  }

  /// Adds the messages that bring the copies of y up to date.
  void post(const State& y, std::vector<Outgoing>& sends, std::vector<Incoming>& receives) {
    for (const Route& r : sends_) sends.push_back({r.rank, {y.data() + r.offset, r.count}});
    for (const Route& r : receives_)
      receives.push_back({r.rank, {copies_.data() + r.offset, r.count}});
  }

  void exchange(const Layout& layout, const State& y) {
    std::vector<Outgoing> sends;
    std::vector<Incoming> receives;
    post(y, sends, receives);
    layout.communicator().transport().start(sends, receives)->wait();
  }

  /// The first piece of a slab of y, our own or a copy.
  const Batch* slab(const Layout& layout, const State& y, int s) const {
    return layout.owns(s) ? batches(y) + layout.first_piece(s) * fields_
                          : batches(copies_) + offsets_.at(s) / lanes;
  }

  /// Whether a wanted slab of any rank reads this one.
  bool is_read(int s) const { return is_read_[s]; }
  /// Whether this slab reads a copy.
  bool waits(int s) const { return waits_[s]; }

 private:
  struct Route {
    int rank;
    std::size_t offset, count;
  };

  int fields_ = 0;
  std::vector<bool> is_read_, waits_;
  std::vector<Route> sends_, receives_;
  std::map<int, std::size_t> offsets_;
  State copies_;
};

}  // namespace hexaspire::detail
