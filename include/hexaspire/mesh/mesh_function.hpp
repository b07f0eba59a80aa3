#pragma once

#include <utility>
#include <vector>

#include "hexaspire/mesh/detail/shell_interpolation.hpp"
#include "hexaspire/mesh/locator.hpp"

namespace hexaspire {

/// Throws an InputError unless every axis of every block has its own operator.
template <int Dim>
void require_operators(const Mesh<Dim>& mesh) {
  for (const Block<Dim>& block : mesh.blocks()) {
    for (int a = 0; a < Dim; ++a) {
      if (block.operators[a] || block.is_angular(a)) continue;
      throw InputError("block \"", block.name, "\" has no operator along axis ", a,
                       ". Pass mesh.with_operators(finite_differences).");
    }
  }
}

/// A function of position that interpolates values at the points of a mesh, to the order of the
/// axes' operators. `Value` is a double or a struct of doubles. Layers may be left without values.
/// On harmonic shells its types must tell how it turns, as those of a system's fields do.
template <class Value, int Dim = 3>
class MeshFunction {
 public:
  /// Every axis needs an operator; see `Mesh::with_operators`.
  explicit MeshFunction(Mesh<Dim> mesh) : mesh_(std::move(mesh)), locate_(mesh_) {
    require_operators(mesh_);
    if (mesh_.has_harmonics()) turning_ = detail::turning_of<Value>();
    for (const Block<Dim>& block : mesh_.blocks()) layers_.emplace_back(block.layers());
  }

  const Mesh<Dim>& mesh() const { return mesh_; }

  /// Gives a layer its values, in which the block's first index runs fastest.
  void set_layer(int block, int layer, std::vector<Value> values) {
    if (block < 0 || block >= mesh_.size() || layer < 0 || layer >= mesh_[block].layers() ||
        std::cmp_not_equal(values.size(), mesh_[block].layer_size())) {
      throw InputError("the mesh has no layer ", layer, " of ", values.size(), " points in block ",
                       block, ". Count from 0, and give one value for each point of the layer.");
    }
    for (int p = 0; mesh_.has_harmonics() && p < std::ssize(values); ++p) {
      turning_.turn(sphere::to_polar_axes(mesh_[block].harmonics->angles(p)),
                    components(values[p]).data());
    }
    layers_[block][layer] = std::move(values);
  }

  /// Throws an InputError outside the mesh, and beside a layer that has no values.
  Value operator()(const Vec<double, Dim>& x) const {
    const auto place = locate_(x);
    if (!place) {
      throw InputError("the point ", to_string(x), " lies outside the mesh. Choose one inside it.");
    }
    return at(*place);
  }

  /// The same at a place in a block.
  Value at(const Location<Dim>& place) const {
    const Block<Dim>& block = mesh_[place.block];
    if constexpr (Dim == 3) {
      if (block.harmonics) return on_shell(place);
    }
    std::array<sbp::Interpolation, Dim> along;
    for (int a = 0; a < Dim; ++a) along[a] = block.operators[a]->interpolation(place.xi[a]);

    // The positions and weights within a layer, the same for all layers.
    std::vector<std::pair<int, double>> stencil{{0, 1.0}};
    for (int a = Dim - 2; a >= 0; --a) {
      for (const auto& [position, weight] : std::exchange(stencil, {})) {
        for (int i = 0; i < along[a].size(); ++i) {
          stencil.emplace_back(position * block.points[a] + along[a].first + i,
                               weight * along[a].weights[i]);
        }
      }
    }

    Value sum{};
    const sbp::Interpolation& across = along[Dim - 1];
    for (int k = 0; k < across.size(); ++k) {
      const std::vector<Value>& layer = values_of(place, across.first + k);
      for (const auto& [position, weight] : stencil) {
        add(sum, across.weights[k] * weight, layer[position]);
      }
    }
    return sum;
  }

 private:
  const std::vector<Value>& values_of(const Location<Dim>& place, int layer) const {
    if (!layers_[place.block][layer].empty()) return layers_[place.block][layer];
    const Block<Dim>& block = mesh_[place.block];
    throw InputError("the point ", to_string(geometry_at(block, place.xi).x), " needs layer ",
                     layer, " of block \"", block.name, "\", which has no values. Give it some.");
  }

  Value on_shell(const Location<Dim>& place) const {
    const Block<Dim>& block = mesh_[place.block];
    const sphere::Angles angles{std::numbers::pi * place.xi[0], 2 * std::numbers::pi * place.xi[1]};
    const sbp::Interpolation radial = block.operators[2]->interpolation(place.xi[2]);
    std::vector<Value> on_sphere(block.layer_size());
    for (int k = 0; k < radial.size(); ++k) {
      const std::vector<Value>& layer = values_of(place, radial.first + k);
      for (std::size_t p = 0; p < layer.size(); ++p) add(on_sphere[p], radial.weights[k], layer[p]);
    }
    return detail::interpolate_in_angle(*block.harmonics, turning_, on_sphere, angles);
  }

  HEXASPIRE_INLINE static void add(Value& sum, double factor, const Value& value) {
    constexpr int count = sizeof(Value) / sizeof(double);  // NOLINT(*-sizeof-*): 1 for a scalar
    HEXASPIRE_UNROLL
    for (int c = 0; c < count; ++c) components(sum)[c] += factor * components(value)[c];
  }

  Mesh<Dim> mesh_;
  Locator<Dim> locate_;
  detail::Turning turning_;  ///< for harmonic shells, on which values are kept along (r̂, θ̂, φ̂)
  std::vector<std::vector<std::vector<Value>>> layers_;  ///< by block, layer and position
};

}  // namespace hexaspire
