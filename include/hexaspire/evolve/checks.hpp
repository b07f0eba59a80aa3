#pragma once

#include <limits>

#include "hexaspire/evolve/problem.hpp"

// Collective checks. When one fails, every rank throws the same error.

namespace hexaspire {

/// An observer that throws a RunError, with the time, place and field, once u is not finite.
inline constexpr auto check_finite = []<class System, int Dim>(Problem<System, Dim>& problem,
                                                               const State& u, double t) {
  using namespace detail;
  problem.check(u);
  constexpr int fields = field_count<System>;
  const Grid<Dim>& grid = Access::scheme(problem).grid;
  const Partition& partition = grid.partition;
  std::vector<std::optional<Fault>> faults(partition.owned().size());
  parallel_for(faults.size(), [&](std::size_t n) {
    const int s = partition.owned()[n];
    for (int p = 0; p < partition[s].pieces && Access::active(problem)[s] != 0 && !faults[n]; ++p) {
      faults[n] =
          find_fault<fields>(batches(u) + (partition.first_piece(s) + p) * fields, 1, t, s, p);
    }
  });
  const auto first = std::find_if(faults.begin(), faults.end(), [](const auto& f) { return f; });

  // The stage saw where it began; that may also have been in a step that was then rejected.
  std::optional<Fault> fault = std::exchange(Access::stage(problem).fault, std::nullopt);
  const Communicator& ranks = problem.communicator();
  if (!ranks.any(first != faults.end())) return;
  Access::throw_failure(problem);
  if (!fault && first != faults.end()) fault = *first;
  const double earliest = ranks.min(fault ? fault->t : std::numeric_limits<double>::infinity());
  ranks.run_collectively([&] {
    if (!fault || fault->t != earliest) return;
    const Slab& slab = partition[fault->slab];
    const auto x = grid.place(partition.first_piece(fault->slab) + fault->position, fault->lane).x;
    throw RunError(field_name(problem.system(), fault->field),
                   " is not finite (NaN or infinite) "
                   "at t = ",
                   fault->t, ", x = ", to_string(x), ", r = ", norm(x), ", in block \"",
                   grid.mesh[slab.layers[fault->lane].block].name,
                   "\". Try a shorter time step, more dissipation, a finer grid or weaker data.");
  });
};

namespace detail {

/// Tries two jumps that share no special direction. What enters counts unless it is round-off
/// beside what moves in other directions, as it is in a flow along the boundary.
template <class System, int Dim>
bool has_incoming(const System& system, const CoefficientsOf<System>& coefficients,
                  const FieldsOf<System>& u, const Vec<double, Dim>& normal,
                  const Point<double, Dim>& point) requires(!SecondOrderSystem<System, Dim>) {
  const auto size = [&](const Vec<double, Dim>& n) {
    double largest = 0;
    for (const double phase : {1.0, 2.6}) {
      FieldsOf<System> jump;
      for (int f = 0; f < field_count<System>; ++f) components(jump)[f] = std::cos(phase * (f + 1));
      const FieldsOf<System> part = incoming_part(system, coefficients, u, jump, n, point);
      for (const double value : components(part)) largest = std::max(largest, std::abs(value));
    }
    return largest;
  };
  const double entering = size(normal);
  if (!(entering > 0)) return false;
  double fastest = 0;
  for (int k = 0; k < Dim; ++k) {
    Vec<double, Dim> axis{};
    axis[k] = 1;
    fastest = std::max<double>(fastest, call_max_speed(system, coefficients, u, axis, point));
  }
  return entering > 1e-12 * fastest;
}

/// A wave comes in unless the shift outruns light. Of other second-order systems it is not known.
template <class System, int Dim>
bool has_incoming(const System&, const CoefficientsOf<System>& coefficients,
                  const FieldsOf<System>&, const Vec<double, Dim>& normal,
                  const Point<double, Dim>&) requires SecondOrderSystem<System, Dim> {
  if constexpr (IsWave<System, Dim>) {
    const AdmMetric<double, Dim>& metric = coefficients;
    return dot(metric.shift, normal) + (1 - 1e-12) * metric.lapse * metric_norm(metric, normal) > 0;
  } else {
    return false;
  }
}

}  // namespace detail

/// An observer that throws a RunError if a field enters through a `boundary::Outflow`. Of the
/// second-order systems, it can check only a `SecondOrderWave`.
inline constexpr auto check_outflow = []<class System, int Dim>(const Problem<System, Dim>& problem,
                                                                const State& u, double t) {
  using namespace detail;
  problem.check(u);
  const Scheme<System, Dim>& scheme = Access::scheme(problem);
  const Partition& partition = scheme.grid.partition;
  const auto check_face = [&](const Block<Dim>& block, int b, int face) {
    for (int k = 0; k < block.face_size(face); ++k) {
      const Index<Dim> i = block.face_point(face, k);
      const auto [s, l] = partition.seat(b, i[Dim - 1]);
      if (!partition.owns(s)) continue;
      const std::size_t piece = partition.first_piece(s) + block.position_in_layer(i);
      const Vec<double, Dim> outward = scheme.grid.outward(piece, l, face);
      const Vec<double, Dim> normal = outward / norm(outward);
      const Point<double, Dim> point{scheme.grid.place(piece, l).x, t};
      const auto fields = Access::fields(problem, u, s, block.position_in_layer(i), l);
      if (!has_incoming(scheme.system, scheme.coefficients(piece, l), fields, normal, point))
        continue;
      throw RunError("a field comes in through the outflow boundary \"", block.boundaries[face],
                     "\" at t = ", t, ", x = ", to_string(point.x), ", r = ", norm(point.x),
                     ". Move the boundary to where all speeds point out of the mesh (for a black "
                     "hole, further inside the horizon), or give it a condition.");
    }
  };
  problem.communicator().run_collectively([&] {
    for (int b = 0; b < problem.mesh().size(); ++b) {
      for (int face = 0; face < 2 * Dim; ++face) {
        const auto* boundary = scheme.boundaries.on(b, face);
        if (boundary == nullptr || boundary->condition) continue;
        check_face(problem.mesh()[b], b, face);
      }
    }
  });
};

}  // namespace hexaspire
