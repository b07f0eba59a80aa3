#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "hexaspire/core/system.hpp"
#include "hexaspire/mesh/block.hpp"
#include "hexaspire/sbp/line.hpp"

namespace hexaspire::detail {

/// The two weights of one value, side by side so that it is loaded once for both.
template <class T>
struct Weight {
  T derivative;
  T dissipation;
};

/// The weights of the consecutive points from `first` on.
template <class T>
struct Band {
  int first = 0;
  std::vector<Weight<T>> weights;

  int size() const { return static_cast<int>(weights.size()); }
  int end() const { return first + size(); }
};

/// ½ (D₊ − D₋) of an upwind pair, and zero for any other operator.
inline sbp::BandMatrix upwinding_of(const sbp::Line& line) {
  const auto& op = line.finite_difference();
  if (op && op->upwinding) return op->upwinding->matrix(line.points());
  sbp::BandMatrix zero;
  for (int i = 0; i < line.points(); ++i) zero.push_row(i, std::array{0.0});
  return zero;
}

/// One axis of a block: its operator, and the rows of its derivative and its dissipation. They
/// also span its upwinding and its interior stencil, so that they tell what any kernel reads.
struct Axis {
  sbp::Line line;
  std::vector<Band<double>> rows;

  Axis(sbp::Line given, const sbp::Dissipation& dissipation)
      : line(std::move(given)), rows(line.points()) {
    const sbp::BandMatrix& d = line.derivative();
    const bool damped = dissipation.strength != 0;
    const sbp::BandMatrix a = damped ? line.dissipation(dissipation) : d;
    const sbp::BandMatrix s = upwinding_of(line);
    const std::size_t reach =
        line.finite_difference() ? line.finite_difference()->interior.size() : 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      std::size_t first = i - std::min(i, reach), end = std::min(i + reach + 1, rows.size());
      for (const sbp::BandMatrix* matrix : {&d, &a, &s}) {
        first = std::min(first, matrix->first(i));
        end = std::max(end, matrix->first(i) + matrix->row(i).size());
      }
      rows[i].first = static_cast<int>(first);
      for (std::size_t j = first; j < end; ++j) {
        rows[i].weights.push_back({d(i, j), damped ? a(i, j) : 0.0});
      }
    }
  }
};

/// Equal axes are shared. The angular axes of a harmonic shell are null.
template <int Dim>
using BlockAxes = std::array<std::shared_ptr<const Axis>, Dim>;

/// The weight in the norm of the node on a face, w₀.
inline double end_weight(const sbp::Line& line, int face) {
  return face % 2 == 0 ? line.weights().front() : line.weights().back();
}

/// An axis's own operator, or else the finite differences that serve all others.
template <int Dim>
sbp::Line line_of(const Block<Dim>& block, int a, const std::optional<sbp::Operator>& fallback) {
  if (block.operators[a]) return *block.operators[a];
  if (!fallback) {
    throw InputError("block \"", block.name, "\" has no operator along axis ", a,
                     ". Give it one in `operators`, or pass finite differences such as "
                     "sbp::Diagonal<6>{} after the mesh.");
  }
  if (std::size_t(block.points[a]) < fallback->min_points()) {
    throw InputError("block \"", block.name, "\" has ", block.points[a], " points along axis ", a,
                     ", but ", fallback->name, " needs at least ", fallback->min_points(),
                     ". Use more points or an operator of lower order.");
  }
  return {*fallback, block.points[a]};
}

template <int Dim>
std::vector<BlockAxes<Dim>> axes_of(const std::vector<Block<Dim>>& blocks,
                                    const std::optional<sbp::Operator>& fallback,
                                    const sbp::Dissipation& dissipation) {
  if (!is_finite(dissipation.strength) || dissipation.strength < 0) {
    throw InputError("the dissipation has the strength ", dissipation.strength,
                     ", which would amplify noise. Use a finite value of 0 or more.");
  }
  std::vector<BlockAxes<Dim>> axes(blocks.size());
  std::vector<std::shared_ptr<const Axis>> distinct;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    for (int a = 0; a < Dim; ++a) {
      if (blocks[b].is_angular(a)) continue;
      const sbp::Line line = line_of(blocks[b], a, fallback);
      const auto known = std::find_if(distinct.begin(), distinct.end(),
                                      [&](const auto& axis) { return axis->line == line; });
      axes[b][a] = known != distinct.end()
                       ? *known
                       : distinct.emplace_back(std::make_shared<const Axis>(line, dissipation));
    }
  }
  return axes;
}

/// The radial axis of a spherical shell in the split form, ∂_r u = (∂_r(r u) − u)/r. That sums by
/// parts with the weight r², and the harmonics do so as they are.
template <int Dim>
std::shared_ptr<const Axis> split_radial_axis(const Block<Dim>& block, Axis axis) {
  std::vector<double> radius, slope;
  for (int layer = 0; layer < block.layers(); ++layer) {
    const LocalGeometry<Dim> local = geometry_at(block, block.index(0, layer));
    radius.push_back(norm(local.x));
    slope.push_back(1 / norm(local.gradient[Dim - 1]));
    for (int p = 0; p < block.layer_size(); ++p) {
      const LocalGeometry<Dim> other = geometry_at(block, block.index(p, layer));
      const double expected = radius.back() * radius.back() * slope.back();
      if (std::abs(norm(other.x) / radius.back() - 1) + std::abs(other.volume / expected - 1) <
          1e-10)
        continue;
      throw InputError("Form::split needs spherical layers on harmonic shells, but \"", block.name,
                       "\" is deformed at ", to_string(other.x), ". Use Form::strong.");
    }
  }
  for (int i = 0; i < block.layers(); ++i) {
    Band<double>& row = axis.rows[i];
    for (int m = 0; m < row.size(); ++m)
      row.weights[m].derivative *= radius[row.first + m] / radius[i];
    row.weights[i - row.first].derivative -= slope[i] / radius[i];
  }
  return std::make_shared<const Axis>(std::move(axis));
}

}  // namespace hexaspire::detail
