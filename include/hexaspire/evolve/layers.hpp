#pragma once

#include "hexaspire/evolve/problem.hpp"

// A state layer by layer, in a form that depends neither on the memory layout nor on the ranks:
// values[position * fields + field], where the block's first index runs fastest in the position.

namespace hexaspire {

namespace detail {

template <class System, int Dim>
Seat checked_seat(const Problem<System, Dim>& problem, const State& u, int block, int layer) {
  problem.check(u);
  const Mesh<Dim>& mesh = problem.mesh();
  if (block < 0 || block >= mesh.size() || layer < 0 || layer >= mesh[block].layers()) {
    throw InputError("the mesh has no layer ", layer, " in block ", block, ". Count both from 0.");
  }
  return Access::scheme(problem).grid.partition.seat(block, layer);
}

inline void pass(const Partition& partition, std::span<double> values, int from, int to) {
  const Transport& transport = partition.communicator().transport();
  if (from == to) return;
  if (partition.rank() == from) transport.start({{to, values}}, {})->wait();
  if (partition.rank() == to) transport.start({}, {{from, values}})->wait();
}

/// Harmonic shells store other components than Cartesian ones, and only those restore every bit.
enum class Components { cartesian, stored };

template <class System, int Dim>
std::vector<double> gather_layer(const Problem<System, Dim>& problem, const State& u, int block,
                                 int layer, Components kind) {
  constexpr int fields = field_count<System>;
  const auto [s, l] = checked_seat(problem, u, block, layer);
  const Partition& partition = Access::scheme(problem).grid.partition;
  if (!partition.owns(s) && partition.rank() != 0) return {};
  std::vector<double> values(std::size_t(partition[s].pieces) * fields);
  for (int p = 0; partition.owns(s) && p < partition[s].pieces; ++p) {
    const auto point =
        kind == Components::cartesian
            ? Access::fields(problem, u, s, p, l)
            : from_lane<FieldsOf<System>>(batches(u) + (partition.first_piece(s) + p) * fields, l);
    std::copy_n(components(point).data(), fields, &values[std::size_t(p) * fields]);
  }
  pass(partition, values, partition.owner(s), 0);
  if (partition.rank() != 0) values.clear();
  return values;
}

template <class System, int Dim>
void scatter_layer(const Problem<System, Dim>& problem, State& u, int block, int layer,
                   std::vector<double> values, Components kind) {
  const auto [s, l] = checked_seat(problem, u, block, layer);
  const Partition& partition = Access::scheme(problem).grid.partition;
  const std::size_t size = std::size_t(partition[s].pieces) * field_count<System>;
  problem.communicator().run_collectively([&] {
    if (partition.rank() != 0 || values.size() == size) return;
    throw InputError("a layer of block ", block, " holds ", size, " values, but got ",
                     values.size(), ". Give every field at every point.");
  });
  if (partition.owns(s)) values.resize(size);
  pass(partition, values, 0, partition.owner(s));
  if (!partition.owns(s)) return;
  if (kind == Components::cartesian && problem.mesh().has_harmonics()) {
    std::vector<Batch> slab(values.begin(), values.end());
    Access::stage(problem).terms().from_cartesian(problem.mesh()[block], slab.data());
    for (std::size_t i = 0; i < size; ++i) values[i] = lane(slab[i], l);
  }
  to_lane(values, batches(u) + partition.first_piece(s) * field_count<System>, l, partition[s]);
}

}  // namespace detail

/// Collective. The root rank gets the layer's values, and the others none.
template <class System, int Dim>
std::vector<double> gather_layer(const Problem<System, Dim>& problem, const State& u, int block,
                                 int layer) {
  return detail::gather_layer(problem, u, block, layer, detail::Components::cartesian);
}

/// Collective. Sets a layer to the root rank's values; those of other ranks are ignored.
template <class System, int Dim>
void scatter_layer(const Problem<System, Dim>& problem, State& u, int block, int layer,
                   std::vector<double> values) {
  detail::scatter_layer(problem, u, block, layer, std::move(values), detail::Components::cartesian);
}

}  // namespace hexaspire
