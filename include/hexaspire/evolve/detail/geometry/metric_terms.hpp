#pragma once

#include <limits>
#include <vector>

#include "hexaspire/evolve/detail/geometry/axis.hpp"

namespace hexaspire::detail {

/// The terms m[A][k] = J ∂i_A/∂x_k of the split form, on some layers of a block.
///
/// They are a discrete curl, m[A] = D_B V_C − D_C V_B with V_C = ½ x × D_C x (Thomas and Lombard),
/// so D_A m[A] = 0 to round-off. On a face they depend on that face's points alone, so both sides
/// of an interface agree on its area and normal.
template <int Dim>
class MetricTerms {
 public:
  using Vector = Vec<double, Dim>;

  MetricTerms(const Block<Dim>& block, const BlockAxes<Dim>& axes, int first, int end)
      : block_(block), axes_(axes) {
    if (std::any_of(axes.begin(), axes.end(),
                    [](const auto& axis) { return axis->line.is_ring(); })) {
      linear_ = geometry_at(block, Index<Dim>{});
      return;
    }
    const Range potential_layers = widen({first, end});
    x_ = tabulate(widen(potential_layers), [&](const auto& i) { return geometry_at(block, i).x; });
    if constexpr (Dim == 3) {
      // Any origin gives the same terms; a near one keeps the round-off small.
      const Vector origin = geometry_at(block, block.index(0, first)).x;
      for (int a = 0; a < 3; ++a) {
        potential_[a] = tabulate(potential_layers, [&](const auto& i) {
          return 0.5 * cross(at(x_, i) - origin, derivative(x_, a, i));
        });
      }
    }
  }

  Vector operator()(int axis, const Index<Dim>& i) const {
    if (linear_) return linear_->volume * linear_->gradient[axis];
    if constexpr (Dim == 1) {
      return {1.0};
    } else if constexpr (Dim == 2) {
      const Vector tangent = (axis == 0 ? 1.0 : -1.0) * derivative(x_, 1 - axis, i);
      return {tangent[1], -tangent[0]};
    } else {
      const int b = (axis + 1) % 3, c = (axis + 2) % 3;
      return derivative(potential_[c], b, i) - derivative(potential_[b], c, i);
    }
  }

 private:
  struct Range {
    int first, end;
  };
  struct Table {
    int first_layer = 0;
    std::vector<Vector> values;
  };

  /// The layers that derivatives on these layers read.
  Range widen(const Range& range) const {
    Range wide = range;
    for (int layer = range.first; layer < range.end; ++layer) {
      const Band<double>& row = axes_[Dim - 1]->rows[layer];
      wide = {std::min(wide.first, row.first), std::max(wide.end, row.first + row.size())};
    }
    return wide;
  }

  template <class F>
  Table tabulate(const Range& range, const F& f) const {
    Table table{range.first, {}};
    for (int layer = range.first; layer < range.end; ++layer) {
      for (int p = 0; p < block_.layer_size(); ++p)
        table.values.push_back(f(block_.index(p, layer)));
    }
    return table;
  }

  const Vector& at(const Table& table, const Index<Dim>& i) const {
    const std::size_t layer = i[Dim - 1] - table.first_layer;
    return table.values[layer * block_.layer_size() + block_.position_in_layer(i)];
  }

  Vector derivative(const Table& table, int axis, Index<Dim> i) const {
    const Band<double>& row = axes_[axis]->rows[i[axis]];
    const Vector centre = at(table, i);
    Vector sum{};
    for (int m = 0; m < row.size(); ++m) {
      i[axis] = row.first + m;
      sum += row.weights[m].derivative * (at(table, i) - centre);
    }
    return sum;
  }

  const Block<Dim>& block_;
  const BlockAxes<Dim>& axes_;
  std::optional<LocalGeometry<Dim>> linear_;  ///< the map of a block with a ring
  Table x_;
  std::array<Table, Dim> potential_;
};

/// A factor for the dissipation along a grid line that is the same on all of it. Divided by J it
/// is at most about 1/h (or 1, if not `per_length`), and dissipative in the norm H J.
template <int Dim>
double line_damping(const Block<Dim>& block, int axis, const Index<Dim>& i, bool per_length) {
  Vec<double, Dim> xi = block.unit_coordinates(i);
  double least = std::numeric_limits<double>::infinity();
  for (const double sample : {0.0, 0.5, 1.0}) {
    xi[axis] = sample;
    const LocalGeometry<Dim> local = geometry_at(block, xi);
    least = std::min(least, local.volume * (per_length ? norm(local.gradient[axis]) : 1.0));
  }
  return least;
}

}  // namespace hexaspire::detail
