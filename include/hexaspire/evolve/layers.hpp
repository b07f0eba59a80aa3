#pragma once

#include "hexaspire/evolve/problem.hpp"

// A state layer by layer, in a form that depends neither on the memory layout nor on the ranks:
// values[position * fields + field], where the block's first index runs fastest in the position.

namespace hexaspire {

namespace detail {

template <class System, int Dim>
int checked_slab(const Problem<System, Dim>& problem, const State& u, int block, int layer) {
  problem.check(u);
  const Mesh<Dim>& mesh = problem.mesh();
  if (block < 0 || block >= mesh.size() || layer < 0 || layer >= mesh[block].layers()) {
    throw InputError("the mesh has no layer ", layer, " in block ", block, ". Count both from 0.");
  }
  return Access::scheme(problem).grid.layout.slab_of(block, layer);
}

inline void pass(const Layout& layout, std::span<double> values, int from, int to) {
  const Transport& transport = layout.communicator().transport();
  if (from == to) return;
  if (layout.rank() == from) transport.start({{to, values}}, {})->wait();
  if (layout.rank() == to) transport.start({}, {{from, values}})->wait();
}

}  // namespace detail

/// Collective. The root rank gets the layer's values, and the others none.
template <class System, int Dim>
std::vector<double> gather_layer(const Problem<System, Dim>& problem, const State& u, int block,
                                 int layer) {
  using namespace detail;
  const int s = checked_slab(problem, u, block, layer);
  const Layout& layout = Access::scheme(problem).grid.layout;
  if (!layout.owns(s) && layout.rank() != 0) return {};
  std::vector<double> values(std::size_t(layout[s].pieces) * field_count<System>);
  if (layout.owns(s)) {
    const Batch* slab = batches(u) + layout.first_piece(s) * field_count<System>;
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = lane(slab[i], layer % lanes);
  }
  pass(layout, values, layout.owner(s), 0);
  if (layout.rank() != 0) values.clear();
  return values;
}

/// Collective. Sets a layer to the root rank's values; those of other ranks are ignored.
template <class System, int Dim>
void scatter_layer(const Problem<System, Dim>& problem, State& u, int block, int layer,
                   std::vector<double> values) {
  using namespace detail;
  const int s = checked_slab(problem, u, block, layer);
  const Layout& layout = Access::scheme(problem).grid.layout;
  const std::size_t size = std::size_t(layout[s].pieces) * field_count<System>;
  problem.communicator().together([&] {
    if (layout.rank() != 0 || values.size() == size) return;
    throw InputError("a layer of block ", block, " holds ", size, " values, but got ",
                     values.size(), ". Give every field at every point.");
  });
  if (layout.owns(s)) values.resize(size);
  pass(layout, values, 0, layout.owner(s));
  if (!layout.owns(s)) return;
  to_lane(values, batches(u) + layout.first_piece(s) * field_count<System>, layer % lanes,
          layout[s]);
}

}  // namespace hexaspire
