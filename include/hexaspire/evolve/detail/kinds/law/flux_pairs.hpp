#pragma once

#include "hexaspire/evolve/detail/stage/two_passes.hpp"

namespace hexaspire::detail {

/// The terms of J ∂_k F^k that are sums over the pairs of points on a grid line. With the mean m of
/// the two points' metric terms, they are
///
///   2 Σ_j D_ij m·F♯(u_i, u_j)            flux differencing (Fisher and Carpenter 2013), and
///   −Σ_j S_ij (|F|(u_j) − |F|(u_i))      upwinding, with S = ½ (D₊ − D₋) and |F| = F⁺(m) + F⁺(−m).
///
/// What one point gains the other loses, and both sums vanish for a uniform state. Position and
/// coefficients are the means of the two points' too.
template <class System, int Dim>
class FluxPairs {
 public:
  using Fields = FieldsOf<System, Batch>;
  static constexpr bool has_two_point_flux = HasTwoPointFlux<System, Dim>;

  /// What a pair reads of each of its points.
  struct Node {
    Fields u;
    Vec<Batch, Dim> x, metric_terms;
    [[no_unique_address]] CoefficientsOf<System, Batch> coefficients;
  };
  static constexpr int node_width = sizeof(Node) / sizeof(Batch);

  explicit FluxPairs(const Grid<Dim>& grid) {
    if (grid.upwind_pair() == nullptr) return;
    upwinding_.emplace(grid, [](const sbp::Line& line) { return upwinding_of(line); });
  }

  bool is_needed() const { return has_two_point_flux || upwinding_; }

  HEXASPIRE_INLINE static Node node(const SlabPass<System, Dim>& pass, int axis, int p) {
    return {pass.u(p), pass.place(p).x, pass.place(p).volume * pass.jacobian(p).gradient[axis],
            pass.coefficients(p)};
  }

  /// Adds the sums along an axis within the layer to a plane for each field.
  void add_within(const SlabPass<System, Dim>& pass, const AxisMatrices<Dim>& derivative, int axis,
                  ScratchPlanes sums) const {
    const auto sum = [&](const AxisMatrices<Dim>& matrices, const auto& term) {
      const sbp::BandMatrix& matrix = matrices.within_layer(pass.s, axis);
      const std::vector<double>& weights = pass.grid.line(pass.slab.any_block(), axis).weights();
      const int points = pass.block.points[axis], step = axis == 0 ? 1 : pass.block.points[0];
      for (int p = 0; p < pass.slab.pieces; ++p) {
        const int i = p / step % points, end = int(matrix.first(i) + matrix.row(i).size());
        const Node own = node(pass, axis, p);
        // Each pair is evaluated once: times its weight in the norm, one point loses what the other
        // gains.
        for (int j = i == 0 || i == points - 1 ? i : i + 1; j < end; ++j) {
          const double weight = matrix(i, j);
          if (weight == 0) continue;
          const int q = p + (j - i) * step;
          const Fields value = term(pass, own, node(pass, axis, q));
          const double back = j == i ? 0 : -weight * weights[i] / weights[j];
          for (int f = 0; f < fields; ++f) {
            sums[f][p] += weight * components<Batch>(value)[f];
            sums[f][q] += back * components<Batch>(value)[f];
          }
        }
      }
    };
    for_each_sum(derivative, sum);
  }

  /// The same along the last axis. The pieces of `nodes` begin with a `Node`.
  void add_across(const SlabPass<System, Dim>& pass, const AxisMatrices<Dim>& derivative,
                  const Column& nodes, ScratchPlanes sums) const {
    for_each_sum(derivative, [&](const AxisMatrices<Dim>& matrices, const auto& term) {
      const auto [first, weights] = matrices.across_layers(pass.s);
      for (int p = 0; p < pass.slab.pieces; ++p) {
        const auto above = [&](int offset) HEXASPIRE_LAMBDA {
          Node node;
          for (int n = 0; n < node_width; ++n) {
            components<Batch>(node)[n] = Batch::load_unaligned(nodes.line(n, p) + offset);
          }
          return node;
        };
        const Node own = above(0);
        for (int offset = first; const Batch& weight : weights) {
          const LaneMask counts = weight != Batch(0.0);
          const Node other = above(offset++);
          if (xsimd::none(counts)) continue;
          const Fields value = term(pass, own, other);
          // A pair without a weight need not have a finite flux.
          for (int f = 0; f < fields; ++f) {
            sums[f][p] += xsimd::select(counts, weight * components<Batch>(value)[f], Batch(0.0));
          }
        }
      }
    });
  }

 private:
  static constexpr int fields = field_count<System>;

  /// Calls visit(matrices, term) for each kind of sum Σ_j M_ij term(pass, node_i, node_j).
  template <class Visit>
  void for_each_sum(const AxisMatrices<Dim>& derivative, const Visit& visit) const {
    if constexpr (has_two_point_flux) {
      visit(derivative, [](const auto& pass, const Node& a, const Node& b) {
        const Node mean = mean_of<Batch>(a, b);
        const auto flux = call_two_point_flux(pass.scheme.system, mean.coefficients, a.u, b.u,
                                              Point<Batch, Dim>{mean.x, pass.t});
        return flux_along<System>(a.metric_terms + b.metric_terms, flux);
      });
    }
    if constexpr (HasSplitFlux<System, Dim>) {
      if (!upwinding_) return;
      visit(*upwinding_, [](const auto& pass, const Node& a, const Node& b) {
        const Node mean = mean_of<Batch>(a, b);
        const Batch area = norm(mean.metric_terms);
        const auto absolute = [&](const Fields& u) {
          return absolute_flux(pass.scheme.system, mean.coefficients, u, mean.metric_terms / area,
                               Point<Batch, Dim>{mean.x, pass.t});
        };
        return each_of<Batch>([&](const Batch& x, const Batch& y) { return area * (x - y); },
                              absolute(a.u), absolute(b.u));
      });
    }
  }

  std::optional<AxisMatrices<Dim>> upwinding_;
};

}  // namespace hexaspire::detail
