#pragma once

#include <memory>
#include <optional>
#include <vector>
#include "hexaspire/evolve/detail/geometry/rings.hpp"
#include "hexaspire/evolve/options.hpp"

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

inline sbp::BandMatrix zero_matrix(const sbp::Line& line) {
  sbp::BandMatrix zero;
  for (int i = 0; i < line.points(); ++i) zero.push_row(i, std::array{0.0});
  return zero;
}

/// ½ (D₊ − D₋) of an upwind pair, and zero for any other operator.
inline sbp::BandMatrix upwinding_of(const sbp::Line& line) {
  const auto& op = line.finite_difference();
  return op && op->upwinding ? op->upwinding->matrix(line.points()) : zero_matrix(line);
}

/// What moving a stencil of order 2p one point upwind adds to its symmetric part, for unit speed:
/// −(p − 1)! p!/(2 (2p)!) Δᵀ Δ, with the differences Δ of order p + 1. Elements have no such
/// stencil.
inline sbp::BandMatrix lopsided_part(const sbp::Line& line) {
  if (!line.finite_difference()) return zero_matrix(line);
  const int p = line.finite_difference()->interior_order / 2;
  const double weight = std::tgamma(p) * std::tgamma(p + 1) / (2 * std::tgamma(2 * p + 1));
  return line.dissipation(sbp::Dissipation::kreiss_oliger(weight * std::pow(4, p + 1)));
}

/// One axis of a block: its operator, and the rows of its derivative and its dissipation. They
/// also span its upwinding and its interior stencil, so that they tell what any kernel reads.
struct Axis {
  sbp::Line line;
  std::vector<Band<double>> rows;

  Axis(sbp::Line given, const sbp::Dissipation& dissipation, bool is_lopsided = false)
      : line(std::move(given)), rows(line.points()) {
    const sbp::BandMatrix& d = line.derivative();
    const bool damped = dissipation.strength != 0;
    const sbp::BandMatrix a = damped ? line.dissipation(dissipation) : d;
    const sbp::BandMatrix s = is_lopsided ? lopsided_part(line) : upwinding_of(line);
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

/// What a system asks of its grid.
struct Needs {
  bool is_conservative = false;  ///< metric terms and a dissipation that keep the totals of a law
  bool is_lopsided = false;      ///< rows wide enough for `lopsided_part`
};

/// Equal axes are shared. The angular axes of a harmonic shell are null.
template <int Dim>
using BlockAxes = std::array<std::shared_ptr<const Axis>, Dim>;

/// The weight in the norm of the node on a face, w₀.
inline double end_weight(const sbp::Line& line, int face) {
  if (line.is_ring()) return 1;  // that of the whole seam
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
std::vector<BlockAxes<Dim>> axes_of(const Mesh<Dim>& mesh,
                                    const std::optional<sbp::Operator>& fallback,
                                    const Options& options, Needs needs) {
  const std::vector<Block<Dim>>& blocks = mesh.blocks();
  const sbp::Dissipation& dissipation = options.dissipation;
  if (!is_finite(dissipation.strength) || dissipation.strength < 0) {
    throw InputError("the dissipation has the strength ", dissipation.strength,
                     ", which would amplify noise. Use a finite value of 0 or more.");
  }
  std::vector<BlockAxes<Dim>> axes(blocks.size());
  const auto table_of = [&](int b, int a) -> const std::optional<sbp::Operator>& {
    return blocks[b].operators[a] ? blocks[b].operators[a]->finite_difference() : fallback;
  };
  const auto rings =
      find_rings(mesh, needs.is_conservative || options.form == Form::split, [&](int b, int a) {
        return options.wraps_periodic_axes.value_or(false) && table_of(b, a) &&
               !table_of(b, a)->upwinding;
      });
  std::vector<std::shared_ptr<const Axis>> distinct;
  for (int b = 0; b < mesh.size(); ++b) {
    for (int a = 0; a < Dim; ++a) {
      if (blocks[b].is_angular(a)) continue;
      const sbp::Line line =
          rings[b][a] ? sbp::Line(*table_of(b, a), blocks[b].points[a], sbp::detail::OnRing{})
                      : line_of(blocks[b], a, fallback);
      const auto known = std::find_if(distinct.begin(), distinct.end(),
                                      [&](const auto& axis) { return axis->line == line; });
      axes[b][a] = known != distinct.end() ? *known
                                           : distinct.emplace_back(std::make_shared<const Axis>(
                                                 line, dissipation, needs.is_lopsided));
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
