#pragma once

#include <algorithm>
#include <vector>

#include "hexaspire/evolve/layers.hpp"
#include "hexaspire/mesh/mesh_function.hpp"
#include "hexaspire/relativity/einstein/slice_point.hpp"

namespace hexaspire::relativity {

/// The slice of a state within a distance of the origin, as a function of position. The last axis
/// of each block must point outward. Collective; only the root rank gets the values.
template <class System>
requires HoldsGhFields<FieldsOf<System>> MeshFunction<SlicePoint> gather_slice(
    const Problem<System, 3>& problem, const State& u, double radius) {
  const Mesh<3>& mesh = problem.mesh();
  MeshFunction<SlicePoint> slice(
      mesh.with_operators([&](int block, int axis) { return problem.line(block, axis); }));
  for (int b = 0; b < mesh.size(); ++b) {
    const Block<3>& block = mesh[b];
    const auto reaches_inside = [&](int layer) {
      for (int p = 0; p < block.layer_size(); ++p) {
        if (norm(geometry_at(block, block.index(p, layer)).x) <= radius) return true;
      }
      return false;
    };
    int outside = 0;
    while (outside < block.layers() - 1 && reaches_inside(outside)) ++outside;
    if (outside == 0) continue;
    const sbp::Interpolation last =
        problem.line(b, 2).interpolation((block.node(2, outside - 1) + block.node(2, outside)) / 2);
    for (int layer = 0; layer < last.first + last.size(); ++layer) {
      const std::vector<double> numbers = gather_layer(problem, u, b, layer);
      if (numbers.empty()) continue;
      std::vector<SlicePoint> values;
      for (auto from = numbers.begin(); from != numbers.end(); from += field_count<System>) {
        FieldsOf<System> fields;
        std::copy_n(from, field_count<System>, components(fields).begin());
        values.push_back(slice_point(gh_part(fields)));
      }
      slice.set_layer(b, layer, std::move(values));
    }
  }
  return slice;
}

}  // namespace hexaspire::relativity
