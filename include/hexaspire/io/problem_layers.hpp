#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "hexaspire/evolve/layers.hpp"

namespace hexaspire::io {

/// The state of a problem as `Checkpoints` takes it: the layers of each block in turn.
template <class System, int Dim>
class ProblemLayers {
 public:
  ProblemLayers(const Problem<System, Dim>& problem, State& u) : problem_(problem), u_(u) {
    for (int block = 0; block < problem.mesh().size(); ++block) {
      for (int layer = 0; layer < problem.mesh()[block].layers(); ++layer) {
        places_.push_back({block, layer});
      }
    }
  }

  std::size_t layer_count() const { return places_.size(); }

  std::size_t layer_size(std::size_t i) const {
    return std::size_t(problem_.mesh()[places_[i].block].layer_size()) * field_count<System>;
  }

  /// A weighted sum over the positions of some points, by which a checkpoint knows its mesh.
  double mesh_signature() const {
    double sum = 0, count = 0;
    for (const Place& place : places_) {
      const Block<Dim>& block = problem_.mesh()[place.block];
      for (const int third : {1, 2}) {
        const Vec<double, Dim> x =
            geometry_at(block, block.index(block.layer_size() * third / 3, place.layer)).x;
        for (const double coordinate : x) sum += (2 + std::sin(++count)) * std::asinh(coordinate);
      }
    }
    return sum / std::sqrt(count);
  }

  std::vector<double> gather_layer(std::size_t i) const {
    return hexaspire::detail::gather_layer(problem_, u_, places_[i].block, places_[i].layer,
                                           stored);
  }

  void scatter_layer(std::size_t i, std::vector<double> values) {
    hexaspire::detail::scatter_layer(problem_, u_, places_[i].block, places_[i].layer,
                                     std::move(values), stored);
  }

 private:
  static constexpr auto stored = hexaspire::detail::Components::stored;

  struct Place {
    int block;
    int layer;
  };

  const Problem<System, Dim>& problem_;
  State& u_;
  std::vector<Place> places_;
};

}  // namespace hexaspire::io
