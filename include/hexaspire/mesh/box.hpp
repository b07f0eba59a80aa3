#pragma once

#include "hexaspire/mesh/mesh.hpp"

namespace hexaspire {

template <int Dim>
struct Box {
  Vec<double, Dim> lower;
  Vec<double, Dim> upper;
  Index<Dim> points;  ///< both ends count, on periodic axes too
  std::array<bool, Dim> periodic{};
};

/// One Cartesian block. Its boundaries are "x-", "x+", "y-", "y+", "z-" and "z+".
template <int Dim>
Mesh<Dim> box(const Box<Dim>& shape) {
  Block<Dim> block{"box", shape.points, [shape](auto xi) {
                     for (int a = 0; a < Dim; ++a) {
                       xi[a] = shape.lower[a] + (shape.upper[a] - shape.lower[a]) * xi[a];
                     }
                     return xi;
                   }};
  std::vector<Vec<double, Dim>> periods;
  for (int a = 0; a < Dim; ++a) {
    if (!(shape.lower[a] < shape.upper[a])) {
      throw InputError("the box runs from ", shape.lower[a], " to ", shape.upper[a], " along ",
                       "xyz"[a], ". Put the upper end above the lower.");
    }
    if (shape.periodic[a]) {
      periods.emplace_back()[a] = shape.upper[a] - shape.lower[a];
    } else {
      block.boundaries[2 * a] = message("xyz"[a], '-');
      block.boundaries[2 * a + 1] = message("xyz"[a], '+');
    }
  }
  return Mesh<Dim>({block}, periods);
}

}  // namespace hexaspire
