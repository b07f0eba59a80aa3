#pragma once

// The 3+1 variables on a sphere as one array for each, in xtensor or in plain memory.

#include <functional>
#include <numeric>
#include <span>
#include <string_view>
#include <vector>

#include "hexaspire/core/array_expression.hpp"
#include "hexaspire/relativity/waves/adm.hpp"

namespace hexaspire::relativity {

/// A copy of an xtensor expression, or of a span or vector in row-major order.
struct NodeArray {
  std::vector<double> values;
  ArrayShape shape;

  NodeArray() = default;
  template <ArrayOf<double> Array>
  NodeArray(const Array& array) : values(row_major_values<double>(array)), shape(shape_of(array)) {}
  template <std::convertible_to<std::span<const double>> Numbers>
  requires(!ArrayOf<Numbers, double>) NodeArray(const Numbers& numbers)
      : values(std::begin(numbers), std::end(numbers)), shape{values.size()} {}
};

/// The members of `AdmPoint` at all nodes. An array is indexed by the node, or by the grid's two
/// indices, and then as the comment says. A symmetric pair of indices has the extents 3, 3, or the
/// single extent 6 for xx, xy, xz, yy, yz, zz.
struct AdmArrays {
  NodeArray lapse{};
  NodeArray shift{};        ///< β^i: (i)
  NodeArray metric{};       ///< γ_ij: (ij)
  NodeArray curvature{};    ///< K_ij: (ij)
  NodeArray d_lapse{};      ///< ∂_k α: (k)
  NodeArray d_shift{};      ///< ∂_k β^i: (k, i)
  NodeArray d_metric{};     ///< ∂_k γ_ij: (k, ij)
  NodeArray d_curvature{};  ///< ∂_k K_ij: (k, ij). Only Ψ₄ needs it.
  NodeArray dd_metric{};    ///< ∂_k ∂_l γ_ij: (kl, ij). Only Ψ₄ needs it.
};

namespace detail {

/// One way to store a tensor at a node: its extents, and the place of each independent component.
struct ComponentOrder {
  ArrayShape shape;
  std::vector<std::size_t> places{0};

  std::size_t size() const {
    return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies<>());
  }

  ComponentOrder followed_by(const ComponentOrder& inner) const {
    ComponentOrder both{shape, {}};
    both.shape.insert(both.shape.end(), inner.shape.begin(), inner.shape.end());
    for (const std::size_t a : places) {
      for (const std::size_t b : inner.places) both.places.push_back(a * inner.size() + b);
    }
    return both;
  }
};

/// All the ways to store a T, the most compact first.
inline std::vector<ComponentOrder> component_orders(const double&) { return {{}}; }
template <Tensor T>
std::vector<ComponentOrder> component_orders(const T& tensor) {
  using Orders = std::vector<ComponentOrder>;
  Orders all;
  for (const ComponentOrder& outer :
       T::size() == 3 ? Orders{{{3}, {0, 1, 2}}}
                      : Orders{{{6}, {0, 1, 2, 3, 4, 5}}, {{3, 3}, {0, 1, 2, 4, 5, 8}}}) {
    for (const auto& inner : component_orders(tensor[0])) all.push_back(outer.followed_by(inner));
  }
  return all;
}

inline void read_components(double& value, const double* node, const std::size_t*& place) {
  value = node[*place++];
}
template <Tensor T>
void read_components(T& tensor, const double* node, const std::size_t*& place) {
  for (int c = 0; c < T::size(); ++c) read_components(tensor[c], node, place);
}

/// The order, among these, that the array's shape shows.
inline ComponentOrder order_of(const NodeArray& array, std::string_view name,
                               const std::vector<ComponentOrder>& orders, const Extractor& sphere) {
  const std::size_t nodes = sphere.frames().size();
  for (const ComponentOrder& order : orders) {
    if (array.values.size() != nodes * order.size()) continue;
    if (array.shape.size() == 1) return order;
    if (array.shape.size() <= order.shape.size()) continue;
    const auto split = array.shape.end() - std::ssize(order.shape);
    const ArrayShape leading(array.shape.begin(), split);
    const bool fits = leading.size() == 1 || sphere.shape().empty() || leading == sphere.shape();
    if (fits && ArrayShape(split, array.shape.end()) == order.shape) return order;
  }
  ArrayShape usual = sphere.shape().empty() ? ArrayShape{nodes} : sphere.shape();
  usual.insert(usual.end(), orders[0].shape.begin(), orders[0].shape.end());
  throw InputError(
      "the array ", name,
      array.shape.empty() ? " is missing" : " has the shape " + shape_text(array.shape),
      "; give it the shape ", shape_text(usual), ", with the nodes first");
}

}  // namespace detail

/// The variables node by node. Throws InputError if an array is missing or has a wrong shape.
inline std::vector<AdmPoint> adm_points(const Extractor& extractor, const AdmArrays& arrays) {
  std::vector<AdmPoint> points(extractor.frames().size());
  const auto read = [&](const NodeArray& array, std::string_view name, const auto& member) {
    const auto order = detail::order_of(
        array, name, detail::component_orders(std::invoke(member, points[0])), extractor);
    for (std::size_t p = 0; p < points.size(); ++p) {
      const std::size_t* place = order.places.data();
      detail::read_components(std::invoke(member, points[p]), &array.values[p * order.size()],
                              place);
    }
  };
  read(arrays.lapse, "lapse", &AdmPoint::lapse);
  read(arrays.shift, "shift", &AdmPoint::shift);
  read(arrays.metric, "metric", &AdmPoint::metric);
  read(arrays.curvature, "curvature", &AdmPoint::curvature);
  read(arrays.d_lapse, "d_lapse", &AdmPoint::d_lapse);
  read(arrays.d_shift, "d_shift", &AdmPoint::d_shift);
  read(arrays.d_metric, "d_metric", &AdmPoint::d_metric);
  if (arrays.d_curvature.shape.empty() && arrays.dd_metric.shape.empty()) return points;
  read(
      arrays.d_curvature, "d_curvature",
      [](AdmPoint & p) -> auto& { return p.d_curvature.emplace(); });
  read(
      arrays.dd_metric, "dd_metric", [](AdmPoint & p) -> auto& { return p.dd_metric.emplace(); });
  return points;
}

/// The background and the master functions, from one array for each 3+1 variable.
inline Waves extract(const Extractor& extractor, double radius, const AdmArrays& arrays) {
  return extract(extractor, radius, adm_points(extractor, arrays));
}

}  // namespace hexaspire::relativity
