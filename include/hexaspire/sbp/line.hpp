#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>
#include "hexaspire/sbp/detail/ring.hpp"

#include "hexaspire/sbp/checks.hpp"
#include "hexaspire/sbp/detail/nodal.hpp"
#include "hexaspire/sbp/dissipation.hpp"

namespace hexaspire::sbp {

/// An operator of your own, on any interval. The weights and the matrix are in the nodes' units.
struct Nodal {
  std::string name;
  std::vector<double> nodes;                    ///< increasing, with both ends of the interval
  std::vector<double> weights;                  ///< the diagonal of the norm H
  std::vector<std::vector<double>> derivative;  ///< the rows of D
};

/// The weights of the consecutive nodes from `first` on.
struct Interpolation {
  int first;
  std::vector<double> weights;

  int size() const { return static_cast<int>(weights.size()); }
};

/// A diagonal-norm summation-by-parts operator together with its nodes: what one axis of a block
/// needs. `uniform` and `Lobatto` make one, and so does a `Nodal`. Copies share their data.
///
/// The nodes ξ lie in [0, 1]. Weights and matrices refer to the coordinate (points − 1) ξ, in which
/// the mean spacing is 1.
class Line {
 public:
  /// Finite differences on evenly spaced points. Throws an InputError if the table is not valid.
  Line(const Operator& op, int points) {
    require_valid(op);
    if (points < 2 || std::size_t(points) < op.min_points()) {
      throw InputError(op.name, " needs at least ", op.min_points(), " points, but got ", points,
                       ". Use more points or an operator of lower order.");
    }
    Data data{op.name,           {}, norm_weights(op, points), derivative_matrix(op, points),
              op.boundary_order, op};
    for (int i = 0; i < points; ++i) data.nodes.push_back(i / (points - 1.0));
    data_ = std::make_shared<const Data>(std::move(data));
  }

  /// The interior stencil all the way round. Its terms in the jump at the seam are half of the
  /// boundary terms of summation by parts. So the usual couplings join its ends at half their
  /// strength, which allows the step that closures do.
  Line(const Operator& op, int points, detail::OnRing /*tag*/) {
    require_valid(op);
    const std::size_t reach = op.interior.size();
    std::vector<double> stencil(2 * reach + 1);
    for (std::size_t k = 1; k <= reach; ++k)
      stencil[reach - k] = -(stencil[reach + k] = op.interior[k - 1]);
    Data data{op.name,
              {},
              std::vector<double>(points, 1.0),
              detail::wrapped(stencil, points, {0.5, 0.5}),
              op.interior_order,
              op,
              true};
    data.weights.front() = data.weights.back() = 0.5;
    for (int i = 0; i < points; ++i) data.nodes.push_back(i / (points - 1.0));
    data_ = std::make_shared<const Data>(std::move(data));
  }

  /// Throws an InputError unless the operator sums by parts and is exact on straight lines.
  Line(const Nodal& given) {
    check_shape(given);
    const double length = given.nodes.back() - given.nodes.front();
    const double spacing = length / double(given.nodes.size() - 1);
    Data data{given.name, {}, {}, {}, 0, std::nullopt};
    for (std::size_t i = 0; i < given.nodes.size(); ++i) {
      data.nodes.push_back((given.nodes[i] - given.nodes.front()) / length);
      data.weights.push_back(given.weights[i] / spacing);
      std::vector<double> row = given.derivative[i];
      for (double& entry : row) entry *= spacing;
      data.derivative.push_row(0, row);
    }
    detail::require_summation_by_parts(data.name, data.weights, data.derivative);
    data.degree = detail::exact_degree(data.nodes, data.derivative);
    if (data.degree < 1) {
      throw InputError("the operator \"", data.name, "\" does not differentiate ",
                       data.degree < 0 ? "a constant" : "a straight line",
                       " exactly. Check its rows, and that it is in the units of the nodes.");
    }
    data_ = std::make_shared<const Data>(std::move(data));
  }

  const std::string& name() const { return data_->name; }
  int points() const { return static_cast<int>(nodes().size()); }
  const std::vector<double>& nodes() const { return data_->nodes; }
  /// The diagonal of the norm H. The weights add up to points − 1.
  const std::vector<double>& weights() const { return data_->weights; }
  const BandMatrix& derivative() const { return data_->derivative; }

  /// The highest degree of the polynomials that are differentiated exactly at every node.
  int degree() const { return data_->degree; }
  /// Whether it differentiates the polynomial through all its nodes, as a spectral element does.
  bool is_spectral() const { return !finite_difference() && degree() == points() - 1; }
  /// Whether it has no closures, since `discretize` has found that its axis is periodic.
  bool is_ring() const { return data_->is_ring; }
  /// The table that it was made from, if it is uniform.
  const std::optional<Operator>& finite_difference() const { return data_->finite_difference; }

  /// A matrix that damps grid-scale noise, and is negative semidefinite in the norm.
  ///
  /// On uneven nodes it is built from divided differences of order degree + 1, and its fastest mode
  /// decays at the rate `strength`. For a spectral element that is a filter of the highest mode.
  BandMatrix dissipation(const Dissipation& term) const {
    if (is_ring()) {
      const std::size_t q = detail::difference_order(finite_difference()->interior_order, term);
      const BandMatrix open =
          detail::damping(q, term.strength, std::vector<double>(2 * q + 1, 1.0));
      return detail::wrapped(open.row(q), points(), {term.strength / 8, -term.strength / 8});
    }
    if (finite_difference()) return dissipation_matrix(*finite_difference(), term, points());
    // First differences would make the scheme inconsistent, so two nodes get none.
    return detail::divided_difference_damping(
        nodes(), weights(), std::min(degree() + 1, points() - 1), points() > 2 ? term.strength : 0);
  }

  /// Lagrange weights for the value at ξ, at no lower order than the operator's.
  Interpolation interpolation(double xi) const {
    const std::vector<double>& x = nodes();
    const double slack = 1e-9 * std::min(x[1] - x[0], x.back() - x[x.size() - 2]);
    if (!(xi >= -slack && xi <= 1 + slack)) {
      throw InputError("cannot interpolate to xi = ", xi, ". Choose a value from 0 to 1.");
    }
    const int above = int(std::lower_bound(x.begin(), x.end(), xi - slack) - x.begin());
    if (x[above] <= xi + slack) return {above, {1.0}};
    const int order = finite_difference() ? finite_difference()->interior_order : 2 * degree();
    const int count = std::min(order + 2, points());
    const int first = std::clamp(above - count / 2, 0, points() - count);
    return {first, detail::lagrange_weights({&x[first], std::size_t(count)}, xi)};
  }

  friend bool operator==(const Line& a, const Line& b) {
    if (a.data_ == b.data_) return true;
    if (a.name() != b.name() || a.nodes() != b.nodes() || a.weights() != b.weights()) return false;
    for (int i = 0; i < a.points(); ++i) {
      const auto ours = a.derivative().row(i), theirs = b.derivative().row(i);
      if (!std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end())) return false;
    }
    return true;
  }

 private:
  struct Data {
    std::string name;
    std::vector<double> nodes, weights;
    BandMatrix derivative;
    int degree;
    std::optional<Operator> finite_difference;
    bool is_ring = false;
  };

  static void check_shape(const Nodal& given) {
    const std::size_t n = given.nodes.size();
    const auto& rows = given.derivative;
    if (n < 2 || given.weights.size() != n || rows.size() != n ||
        std::any_of(rows.begin(), rows.end(), [&](const auto& row) { return row.size() != n; })) {
      throw InputError("the operator \"", given.name, "\" has ", n, " nodes, ",
                       given.weights.size(), " weights and ", rows.size(),
                       " rows. Give at least 2 nodes, a weight for each, and a square matrix.");
    }
    for (std::size_t i = 0; i < n; ++i) {
      if ((i == 0 || given.nodes[i] > given.nodes[i - 1]) && given.weights[i] > 0) continue;
      throw InputError("node ", i, " of the operator \"", given.name, "\" lies at ", given.nodes[i],
                       " with the weight ", given.weights[i],
                       ". Give increasing nodes and positive weights.");
    }
  }

  std::shared_ptr<const Data> data_;
};

/// Finite differences on evenly spaced points: `uniform(sbp::Diagonal<8>{}, 276)`.
inline Line uniform(const Operator& op, int points) { return {op, points}; }

}  // namespace hexaspire::sbp
