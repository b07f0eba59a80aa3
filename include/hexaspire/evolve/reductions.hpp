#pragma once

#include <limits>

#include "hexaspire/evolve/problem.hpp"

// Integrals and maxima over the points that are being evolved. They are collective, every rank gets
// the result, and it is the same to the last bit for any number of threads and ranks.

namespace hexaspire {

/// A grid point as a diagnostic sees it.
template <class System, int Dim = 3>
struct GridPoint {
  int block;
  Index<Dim> index;
  Vec<double, Dim> x;
  FieldsOf<System> u;
  FieldsOf<System, Vec<double, Dim>> d;  ///< the gradient that the scheme uses
  CoefficientsOf<System> coefficients;
  double weight;  ///< in the SBP norm: the weights add up to the mesh's volume
};

/// How a reduction covers a mesh that has a symmetry.
enum class Cover {
  whole,  ///< every point, and each of its images
  /// Only the stored points, each with the weight of all its images. It is quicker, and right for
  /// a function that the symmetry leaves unchanged, such as an energy density.
  fundamental_domain
};

namespace detail {

/// Takes a slab, a position in it, and the point there.
template <class System, int Dim>
using VisitPoint = FunctionRef<void(int s, int p, const GridPoint<System, Dim>& point)>;

/// Visits the points in some lanes of a slab.
template <class System, int Dim>
void visit_slab(const Problem<System, Dim>& problem, const Halo& halo, const State& u, int s,
                LaneSet wanted, VisitPoint<System, Dim> visit) {
  const Scheme<System, Dim>& scheme = Access::scheme(problem);
  const Grid<Dim>& grid = scheme.grid;
  const auto visit_piece = [&](int p, const Batch* fields, const Batch* d) {
    const std::size_t piece = grid.partition.first_piece(s) + p;
    for (int l = 0; l < lanes; ++l) {
      if (!has_lane(wanted, l)) continue;
      const Layer& layer = grid.partition[s].layers[l];
      const Index<Dim> i = grid.mesh[layer.block].index(p, layer.index);
      const Place<double, Dim> place = grid.place(piece, l);
      visit(s, p,
            {layer.block, i, place.x, from_lane<FieldsOf<System>>(fields, l),
             from_lane<FieldsOf<System, Vec<double, Dim>>>(d, l), scheme.coefficients(piece, l),
             grid.weight(layer.block, i, place.volume)});
    }
  };
  Access::stage(problem).terms().differentiate(scheme, halo, u, s, visit_piece);
}

/// The same on this rank's share of the wanted layers, with one thread to a slab.
template <class System, int Dim>
void visit_points(const Problem<System, Dim>& problem, const State& u, const LayerSelection& wanted,
                  std::type_identity_t<VisitPoint<System, Dim>> visit) {
  problem.check(u);
  const Scheme<System, Dim>& scheme = Access::scheme(problem);
  const Partition& partition = scheme.grid.partition;
  Halo halo(scheme.grid, field_count<System>, wanted);
  halo.exchange(partition, u);
  std::vector<int> slabs;
  std::copy_if(partition.owned().begin(), partition.owned().end(), std::back_inserter(slabs),
               [&](int s) { return wanted[s] != 0; });
  problem.communicator().run_collectively([&] {
    parallel_for(slabs.size(), [&](std::size_t n) {
      visit_slab(problem, halo, u, slabs[n], wanted[slabs[n]], visit);
    });
  });
}

/// Visits what a stored point stands for.
template <class System, int Dim>
void visit_images(const Problem<System, Dim>& problem, int s, int p,
                  const GridPoint<System, Dim>& point, Cover cover, VisitPoint<System, Dim> visit) {
  const auto& harmonics = problem.mesh()[point.block].harmonics;
  if (!harmonics || harmonics->copies(p).empty()) return visit(s, p, point);
  if constexpr (Dim == 3) {
    GridPoint<System, Dim> image = point;
    if (cover == Cover::fundamental_domain)
      image.weight *= 1.0 + double(harmonics->copies(p).size());
    visit(s, p, image);
    if (cover == Cover::fundamental_domain) return;
    for (const Mat<double, 3>& q : harmonics->copies(p)) {
      image = point;
      image.x = matrix_times(q, point.x);
      Access::stage(problem).terms().transform(q, image.u, image.d);
      if constexpr (HasCoefficients<System>)
        image.coefficients = problem.system().coefficients(image.x);
      visit(s, p, image);
    }
  }
}

/// Folds each active slab's points into one value, and returns the values of all slabs.
template <class Value, class System, int Dim, class Fold>
std::vector<Value> fold_slabs(const Problem<System, Dim>& problem, const State& u, Cover cover,
                              const Value& start, const Fold& fold) {
  const LayerSelection& active = Access::active(problem);
  std::vector<Value> values(active.size());
  for (const int s : Access::scheme(problem).grid.partition.owned()) values[s] = start;
  const auto add = [&](int s, int, const GridPoint<System, Dim>& point) { fold(values[s], point); };
  visit_points(problem, u, active, [&](int s, int p, const GridPoint<System, Dim>& point) {
    visit_images<System, Dim>(problem, s, p, point, cover, add);
  });
  // Only one rank has each entry, so this sum is exact.
  problem.communicator().sum(
      {reinterpret_cast<double*>(values.data()), values.size() * sizeof(Value) / sizeof(double)});
  return values;
}

/// What a weighted sum of such values is held in: whole numbers, bools and floats become doubles.
template <class Value>
struct Promoted {
  using type = std::conditional_t<std::is_arithmetic_v<Value>, double, Value>;
  static type from(const Value& value) { return static_cast<type>(value); }
};
template <class T, int N>
struct Promoted<Vec<T, N>> {
  using type = Vec<typename Promoted<T>::type, N>;
  static type from(const Vec<T, N>& value) {
    type result;
    for (int i = 0; i < N; ++i) result[i] = Promoted<T>::from(value[i]);
    return result;
  }
};

}  // namespace detail

/// The integral, in the SBP norm, of a function of a `GridPoint` that gives a number or a `Vec`.
template <class System, int Dim, std::invocable<const GridPoint<System, Dim>&> Density>
auto integrate(const Problem<System, Dim>& problem, const State& u, const Density& density,
               Cover cover = Cover::whole) {
  using Sum =
      detail::Promoted<std::decay_t<std::invoke_result_t<Density, const GridPoint<System, Dim>&>>>;
  typename Sum::type total{};
  const auto add = [&](auto& sum, const auto& point) {
    sum += point.weight * Sum::from(density(point));
  };
  for (const auto& part : detail::fold_slabs(problem, u, cover, total, add)) total += part;
  return total;
}

/// The largest value of a function of a `GridPoint`; NaN if any value is.
template <class System, int Dim, std::invocable<const GridPoint<System, Dim>&> Function>
double maximum(const Problem<System, Dim>& problem, const State& u, const Function& function,
               Cover cover = Cover::whole) {
  const auto raise = [](double& largest, double value) {
    if (!is_nan(largest) && (is_nan(value) || value > largest)) largest = value;
  };
  double result = -std::numeric_limits<double>::infinity();
  const auto fold = [&](double& largest, const auto& point) { raise(largest, function(point)); };
  for (const double part : detail::fold_slabs(problem, u, cover, result, fold)) raise(result, part);
  return result;
}

/// The root mean square over the mesh of the distance of u from exact(x), all fields together.
template <class System, int Dim, FieldFunction<System, Dim> Exact>
double rms_error(const Problem<System, Dim>& problem, const State& u, const Exact& exact) {
  const Vec<double, 2> sums = integrate(problem, u, [&](const GridPoint<System, Dim>& point) {
    const FieldsOf<System> expected = exact(point.x);
    double square = 0;
    for (int f = 0; f < field_count<System>; ++f) {
      const double error = components(point.u)[f] - components(expected)[f];
      square += error * error;
    }
    return Vec<double, 2>{square, 1.0};
  });
  return std::sqrt(sums[0] / sums[1]);
}

}  // namespace hexaspire
