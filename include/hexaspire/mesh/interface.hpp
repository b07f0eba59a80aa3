#pragma once

#include <array>

#include "hexaspire/core/error.hpp"
#include "hexaspire/core/system.hpp"
#include "hexaspire/mesh/block.hpp"

namespace hexaspire {

/// How a face meets the face of another block, or another face of its own.
template <int Dim>
struct Interface {
  int block;
  int face;
  Index<Dim> axis;                 ///< the neighbour's axis that goes with each of ours
  std::array<bool, Dim> reversed;  ///< whether the two run opposite ways

  /// The neighbour's index of one of our face points.
  Index<Dim> across(const Index<Dim>& i, const Block<Dim>& neighbour) const {
    Index<Dim> j{};
    for (int a = 0; a < Dim; ++a) {
      j[axis[a]] = reversed[a] ? neighbour.points[axis[a]] - 1 - i[a] : i[a];
    }
    j[face / 2] = neighbour.face_index(face);
    return j;
  }
};

/// How much of an axis a smaller face covers.
enum class Part { whole, lower_half, upper_half };

/// A face whose nodes differ from those of the face that it meets, or that covers only a part of
/// it. The coupling is evaluated on this face's nodes.
template <int Dim>
struct Mortar {
  int block;
  int face;
  Interface<Dim> across;
  std::array<Part, Dim> part;  ///< by the axes of the block across
};

}  // namespace hexaspire
