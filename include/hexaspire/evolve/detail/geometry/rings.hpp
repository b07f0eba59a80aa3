#pragma once

// Which axes take the interior stencil all the way round.

#include "hexaspire/core/function_ref.hpp"
#include "hexaspire/mesh/mesh.hpp"

namespace hexaspire::detail {

/// Whether `holds` at 3^Dim points of the unit cube that are special in no way.
template <int Dim>
bool holds_throughout(FunctionRef<bool(const Vec<double, Dim>&)> holds) {
  for (int n = 0; n < std::pow(3, Dim); ++n) {
    Vec<double, Dim> xi;
    for (int a = 0, rest = n; a < Dim; ++a, rest /= 3) xi[a] = 0.03 + 0.43 * (rest % 3);
    if (!holds(xi)) return false;
  }
  return true;
}

template <int Dim>
bool have_same_jacobian(const Block<Dim>& block, const Vec<double, Dim>& a,
                        const Vec<double, Dim>& b) {
  const Mat<double, Dim> first = geometry_at(block, a).gradient,
                         second = geometry_at(block, b).gradient;
  for (int k = 0; k < Dim; ++k) {
    if (!(norm(first[k] - second[k]) <= 1e-11 * norm(first[k]))) return false;
  }
  return true;
}

/// Whether the block meets itself along the axis, and its map goes on smoothly across that seam.
/// The split form differentiates the positions, which jump there, and so needs a linear map.
template <int Dim>
bool closes_smoothly(const Mesh<Dim>& mesh, int b, int axis, bool is_split) {
  const auto& joint = mesh.interface(b, 2 * axis);
  if (!joint || joint->block != b || joint->face != 2 * axis + 1) return false;
  for (int a = 0; a < Dim; ++a) {
    if (joint->axis[a] != a || joint->reversed[a]) return false;
  }
  try {
    return holds_throughout<Dim>([&](const Vec<double, Dim>& xi) {
      Vec<double, Dim> other = is_split ? Vec<double, Dim>{} : xi;
      if (!is_split) other[axis] += 1;
      return have_same_jacobian(mesh[b], xi, other);
    });
  } catch (const std::exception&) {
    return false;  // the map ends with its block
  }
}

/// For each block and axis. Both sides of an interface must have the same norm along it.
template <int Dim>
std::vector<std::array<bool, Dim>> find_rings(const Mesh<Dim>& mesh, bool is_split,
                                              FunctionRef<bool(int block, int axis)> is_centred) {
  std::vector<std::array<bool, Dim>> rings(mesh.size());
  for (int n = 0; n < mesh.size() * Dim; ++n) {
    rings[n / Dim][n % Dim] =
        closes_smoothly(mesh, n / Dim, n % Dim, is_split) && is_centred(n / Dim, n % Dim);
  }
  for (const Mortar<Dim>& mortar : mesh.mortars())
    rings[mortar.block] = rings[mortar.across.block] = {};
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (int n = 0; n < mesh.size() * 2 * Dim; ++n) {
      const int b = n / (2 * Dim), face = n % (2 * Dim);
      const auto& joint = mesh.interface(b, face);
      for (int a = 0; joint && a < Dim; ++a) {
        if (a == face / 2 || !rings[b][a] || rings[joint->block][joint->axis[a]]) continue;
        rings[b][a] = false;
        has_changed = true;
      }
    }
  }
  return rings;
}

}  // namespace hexaspire::detail
