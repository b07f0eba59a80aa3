#pragma once

#include "hexaspire/evolve/detail/kernels/planes.hpp"
#include "hexaspire/evolve/detail/stage/scheme.hpp"

namespace hexaspire::detail {

/// The metric in a block's own coordinates i_A, with all else that a wave reads at each point.
template <class T, int Dim>
struct GridMetric {
  Sym<T, Dim> stiffness;  ///< V α γ^AB
  Vec<T, Dim> shift;      ///< β^A
  T lapse;
  T volume;  ///< V = J √γ
  Vec<T, Dim> damping;

  /// V (α γ^AB ∂_B ψ − β^A Π) along one axis.
  HEXASPIRE_INLINE T flux(int a, const T& pi, const Vec<T, Dim>& slope) const {
    T sum = -volume * pi * shift[a];
    unroll<Dim>([&](auto b) HEXASPIRE_LAMBDA { sum += stiffness(a, b) * slope[b]; });
    return sum;
  }
};

template <int Dim>
GridMetric<Batch, Dim> on_grid(const AdmMetric<Batch, Dim>& metric,
                               const Jacobian<Batch, Dim>& jacobian, const Batch& cell) {
  GridMetric<Batch, Dim> result;
  result.lapse = metric.lapse;
  result.volume = cell / sqrt(determinant_of(metric.inverse_metric));
  result.damping = jacobian.damping;
  for (int a = 0; a < Dim; ++a) {
    result.shift[a] = dot(jacobian.gradient[a], metric.shift);
    const Vec<Batch, Dim> raised = dot(metric.inverse_metric, jacobian.gradient[a]);
    for (int b = a; b < Dim; ++b) {
      result.stiffness(a, b) = result.volume * metric.lapse * dot(jacobian.gradient[b], raised);
    }
  }
  return result;
}

/// That metric on this rank's pieces.
template <int Dim>
class WaveMetric {
 public:
  template <class System>
  explicit WaveMetric(const Scheme<System, Dim>& scheme)
      : metrics_(scheme.grid.partition.allocate(sizeof(Metric) / sizeof(Batch))),
        inverse_volumes_(scheme.grid.partition.allocate(1)) {
    const Grid<Dim>& grid = scheme.grid;
    const auto fill = [&](std::size_t piece) {
      const Metric metric =
          on_grid<Dim>(scheme.coefficients(piece), grid.jacobian(piece), grid.place(piece).volume);
      reinterpret_cast<Metric*>(metrics_.data())[piece] = metric;
      batches(inverse_volumes_)[piece] = 1.0 / metric.volume;
    };
    parallel_for(inverse_volumes_.size() / lanes, fill, 1024);
  }

  /// Queues the next slab's.
  void queue(const auto& pass) const {
    pass.queue(metrics_, sizeof(Metric) / sizeof(Batch), 1);
    pass.queue(inverse_volumes_, 1, 1);
  }

  const GridMetric<Batch, Dim>* on(std::size_t piece) const {
    return reinterpret_cast<const Metric*>(metrics_.data()) + piece;
  }
  /// The entry of the stiffness along one axis, from a piece on.
  Plane<const Batch> stiffness(std::size_t piece, int a) const {
    return {&on(piece)->stiffness(a, a), sizeof(Metric) / sizeof(Batch)};
  }
  /// 1/V lies apart, since the second pass reads nothing else.
  const Batch* inverse_volumes(std::size_t piece) const {
    return batches(inverse_volumes_) + piece;
  }

 private:
  using Metric = GridMetric<Batch, Dim>;

  State metrics_, inverse_volumes_;
};

}  // namespace hexaspire::detail
