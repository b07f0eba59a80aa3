#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "hexaspire/core/simd.hpp"
#include "hexaspire/mesh/mesh.hpp"

namespace hexaspire::detail {

/// A stack is the layers of one or more blocks, one after another, so that small blocks fill the
/// lanes of a batch together. Its blocks have the same operators within a layer.
class Stacks {
 public:
  /// A column is a run of blocks that follow each other along their last axes, such as one wedge of
  /// all shells. Columns side by side read each other's faces fastest if their layers fall in the
  /// same lanes, so a stack takes a further column only while it would leave many lanes idle.
  template <int Dim>
  explicit Stacks(const Mesh<Dim>& mesh) : stack_of_(mesh.size(), -1), offsets_(mesh.size()) {
    std::vector<int> unfilled;
    for (int first = 0; first < mesh.size(); ++first) {
      if (stack_of_[first] >= 0) continue;
      auto open = std::find_if(unfilled.begin(), unfilled.end(), [&](int stack) {
        return have_same_layers(mesh[stacks_[stack].blocks[0]], mesh[first]);
      });
      if (open == unfilled.end()) {
        open = unfilled.insert(open, stack_count());
        stacks_.push_back({{}, mesh[first].layer_size()});
      }
      Stack& stack = stacks_[*open];
      for (int b = first; b >= 0; b = next_in_column(mesh, b)) {
        stack.blocks.push_back(b);
        stack_of_[b] = *open;
        offsets_[b] = std::exchange(stack.layers, stack.layers + mesh[b].layers());
      }
      const int idle = (lanes - stack.layers % lanes) % lanes;
      if (16 * idle <= stack.layers) unfilled.erase(open);
    }
  }

  int stack_count() const { return static_cast<int>(stacks_.size()); }
  const std::vector<int>& blocks_in(int stack) const { return stacks_[stack].blocks; }
  int stack_of(int block) const { return stack_of_[block]; }
  /// The layers of its stack that come before a block. A layer's height is this plus its index.
  int offset(int block) const { return offsets_[block]; }

  /// The batches that one field takes on the whole mesh.
  std::size_t pieces() const {
    std::size_t count = 0;
    for (const Stack& stack : stacks_) {
      count += std::size_t(stack.layer_size) * ((stack.layers + lanes - 1) / lanes);
    }
    return count;
  }

 private:
  struct Stack {
    std::vector<int> blocks;
    int layer_size;
    int layers = 0;
  };

  template <int Dim>
  static bool have_same_layers(const Block<Dim>& a, const Block<Dim>& b) {
    return std::equal(a.points.begin(), a.points.end() - 1, b.points.begin()) &&
           std::equal(a.operators.begin(), a.operators.end() - 1, b.operators.begin()) &&
           a.harmonics == b.harmonics;
  }

  template <int Dim>
  int next_in_column(const Mesh<Dim>& mesh, int b) const {
    const auto& top = mesh.interface(b, 2 * Dim - 1);
    const bool follows = top && top->face == 2 * Dim - 2 && stack_of_[top->block] < 0 &&
                         have_same_layers(mesh[b], mesh[top->block]);
    return follows ? top->block : -1;
  }

  std::vector<Stack> stacks_;
  std::vector<int> stack_of_, offsets_;  ///< by block
};

}  // namespace hexaspire::detail
