#pragma once

#include <algorithm>
#include <numbers>
#include <numeric>

#include "hexaspire/mesh/mesh.hpp"

namespace hexaspire::testing {

/// A block's axis a runs along the direction axis[a] of space, or against it.
template <int Dim>
struct Rotation {
  Index<Dim> axis;
  std::array<bool, Dim> reversed;
};

/// The 1, 4 or 24 rotations of a cube. The first is the identity.
template <int Dim>
std::vector<Rotation<Dim>> rotations() {
  std::vector<Rotation<Dim>> all;
  Rotation<Dim> turn{};
  std::iota(turn.axis.begin(), turn.axis.end(), 0);
  do {
    for (int flips = 0; flips < 1 << Dim; ++flips) {
      int reflections = 0;
      for (int a = 0; a < Dim; ++a) {
        turn.reversed[a] = (flips >> a & 1) != 0;
        reflections += flips >> a & 1;
        for (int b = 0; b < a; ++b) reflections += turn.axis[b] > turn.axis[a] ? 1 : 0;
      }
      if (reflections % 2 == 0) all.push_back(turn);
    }
  } while (std::next_permutation(turn.axis.begin(), turn.axis.end()));
  return all;
}

/// Two unit cubes side by side, bent by a map of period 1.
template <int Dim>
struct Pair {
  Index<Dim> points;  ///< along the directions of space
  int along = 0;      ///< the direction in which the second follows the first
  Rotation<Dim> turn = rotations<Dim>()[0];  ///< of the second
  bool periodic = false;                     ///< otherwise the boundary is "wall"
  double bend = 0.03;

  std::vector<Block<Dim>> blocks() const {
    return {block("first", 0, rotations<Dim>()[0]), block("second", 1, turn)};
  }

  Mesh<Dim> mesh() const {
    std::vector<Vec<double, Dim>> periods(periodic ? Dim : 0);
    for (int k = 0; periodic && k < Dim; ++k) periods[k][k] = k == along ? 2 : 1;
    return Mesh<Dim>(blocks(), periods);
  }

 private:
  Block<Dim> block(const std::string& name, int place, const Rotation<Dim>& r) const {
    Block<Dim> result{name, {}, [shape = *this, place, r](auto xi) {
                        auto y = xi;
                        for (int a = 0; a < Dim; ++a)
                          y[r.axis[a]] = r.reversed[a] ? 1 - xi[a] : xi[a];
                        y[shape.along] += 1.0 * place;
                        const auto angle = 2 * std::numbers::pi * y;
                        for (int k = 0; k < Dim; ++k) {
                          xi[k] = y[k] + shape.bend * sin(angle[(k + 1) % Dim] + 1.0 * k) *
                                             cos(angle[(k + 2) % Dim] + 0.4);
                        }
                        return xi;
                      }};
    for (int face = 0; face < 2 * Dim; ++face) {
      const int a = face / 2, side = r.reversed[a] ? 1 - face % 2 : face % 2;
      result.points[a] = points[r.axis[a]];
      if (!periodic && (r.axis[a] != along || side == place)) result.boundaries[face] = "wall";
    }
    return result;
  }
};

}  // namespace hexaspire::testing
