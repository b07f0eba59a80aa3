#pragma once

#include <array>
#include <vector>

#include "hexaspire/evolve/detail/kernels/element.hpp"
#include "hexaspire/evolve/detail/kernels/last_axis.hpp"
#include "hexaspire/evolve/detail/kernels/runs.hpp"

namespace hexaspire::detail {

/// How many pieces are worked on together. Small ones then share the cost of calls and loops.
constexpr int pieces_at_once(int fields) { return std::max(1, 64 / fields); }

/// The most pieces in a row of a tile, unless it is a row of an element.
constexpr int widest_tile(int fields) { return std::max(8, pieces_at_once(fields)); }

/// A rectangle of a slab's pieces, which is differentiated as a whole.
struct TileShape {
  int left, width;                 ///< along the first axis
  int bottom, height;              ///< along the second
  int first_run = 0, end_run = 0;  ///< its runs along the first axis
  int row_run = 0;                 ///< its run along the second

  int end_row() const { return bottom + height; }
};

/// The indices of the piece (i, j), for the axes that a block has within a layer.
template <int Dim>
Index<Dim> index_in_layer(int i, int j) {
  Index<Dim> index{};
  if constexpr (Dim > 1) index[0] = i;
  if constexpr (Dim > 2) index[1] = j;
  return index;
}

/// The operators of a stack, arranged for the kernels.
template <int Dim>
struct Stencils {
  /// Along the two axes within a layer. One that a block does not have is a single point.
  std::array<std::vector<Run>, 2> runs{{{Run{}}, {Run{}}}};
  /// Along the axes within a layer, if they all are elements. These take the place of the runs.
  std::vector<Element> elements;
  std::vector<LastAxisRows> slabs;  ///< by number
  std::vector<TileShape> tiles;     ///< by rows

  Stencils(const Grid<Dim>& grid, int stack, int fields) {
    const std::vector<int>& ids = grid.partition.stack(stack);
    for (const int s : ids) slabs.emplace_back(grid, s);
    if (grid.mesh.has_harmonics()) return;
    const BlockAxes<Dim>& axes = grid.axes[grid.partition[ids[0]].any_block()];
    for (int a = 0; a < Dim - 1; ++a) {
      runs[a] = cut_into_runs(axes[a]->rows);
      if (auto element = Element::of(*axes[a])) elements.push_back(std::move(*element));
    }
    if (elements.size() < Dim - 1 || grid.is_split()) elements.clear();
    if (has_elements()) {
      for (int j = 0; j < row_count(); ++j) tiles.push_back({0, row_length(), j, 1});
      return;
    }
    const int count = static_cast<int>(runs[0].size());
    const int step = widest_tile(fields) / longest_run;
    for (int row = 0; row < std::ssize(runs[1]); ++row) {
      for (int first = 0; first < count; first += step) {
        const int end = std::min(first + step, count), left = runs[0][first].start;
        tiles.push_back({left, runs[0][end - 1].end() - left, runs[1][row].start, runs[1][row].size,
                         first, end, row});
      }
    }
  }

  bool has_elements() const { return !elements.empty(); }
  /// The points along the first axis, and along the second.
  int row_length() const { return runs[0].back().end(); }
  int row_count() const { return runs[1].back().end(); }

  int tile_count() const { return static_cast<int>(tiles.size()); }
  /// The fewest tiles that one thread can take: a row of them, or on elements all.
  int least_tiles() const {
    return has_elements() ? tile_count() : tile_count() / static_cast<int>(runs[1].size());
  }
};

}  // namespace hexaspire::detail
