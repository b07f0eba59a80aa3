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
  const Layout& layout = grid.layout;
  std::vector<std::optional<Fault>> faults(layout.owned().size());
  parallel_for(faults.size(), [&](std::size_t n) {
    const int s = layout.owned()[n];
    for (int p = 0; p < layout[s].pieces && Access::active(problem)[s] && !faults[n]; ++p) {
      faults[n] = find_fault<fields>(batches(u) + (layout.first_piece(s) + p) * fields, t, s, p);
    }
  });
  const auto first = std::find_if(faults.begin(), faults.end(), [](const auto& f) { return f; });

  // The sweep saw where it began; that may also have been in a step that was then rejected.
  std::optional<Fault> fault = std::exchange(Access::sweep(problem).fault, std::nullopt);
  const Communicator& ranks = problem.communicator();
  if (!ranks.any(first != faults.end())) return;
  Access::throw_failure(problem);
  if (!fault && first != faults.end()) fault = *first;
  const double earliest = ranks.min(fault ? fault->t : std::numeric_limits<double>::infinity());
  ranks.together([&] {
    if (!fault || fault->t != earliest) return;
    const Slab& slab = layout[fault->slab];
    const auto x = grid.place(layout.first_piece(fault->slab) + fault->position, fault->lane).x;
    throw RunError(field_name(problem.system(), fault->field),
                   " is not finite (NaN or infinite) "
                   "at t = ",
                   fault->t, ", x = ", to_string(x), ", r = ", norm(x), ", in block \"",
                   grid.mesh[slab.block].name,
                   "\". Try a shorter time step, more dissipation, a finer grid or weaker data.");
  });
};

namespace detail {

/// Tries two jumps that share no special direction. What enters counts unless it is round-off
/// beside what moves in other directions, as it is in a flow along the boundary.
template <class System, int Dim>
bool has_incoming(const System& system, const CoefficientsOf<System>& coefficients,
                  const FieldsOf<System>& u, const Vec<double, Dim>& normal,
                  const Point<double, Dim>& point) {
  const auto size = [&](const Vec<double, Dim>& n) {
    double largest = 0;
    for (const double phase : {1.0, 2.6}) {
      FieldsOf<System> jump;
      for (int f = 0; f < field_count<System>; ++f) components(jump)[f] = std::cos(phase * (f + 1));
      const FieldsOf<System> part = call_incoming(system, coefficients, u, jump, n, point);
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

}  // namespace detail

/// An observer that throws a RunError if a field enters through a `boundary::Outflow`.
inline constexpr auto check_outflow = []<class System, int Dim>(const Problem<System, Dim>& problem,
                                                                const State& u, double t) {
  using namespace detail;
  problem.check(u);
  const Scheme<System, Dim>& scheme = Access::scheme(problem);
  const Layout& layout = scheme.grid.layout;
  const auto check_face = [&](const Block<Dim>& block, int b, int face) {
    for (int k = 0; k < block.face_size(face); ++k) {
      const Index<Dim> i = block.face_point(face, k);
      const int s = layout.slab_of(b, i[Dim - 1]), l = i[Dim - 1] % lanes;
      if (!layout.owns(s)) continue;
      const std::size_t piece = layout.first_piece(s) + block.position_in_layer(i);
      const auto gradient =
          from_lane<Vec<double, Dim>>(scheme.grid.jacobian(piece).gradient[face / 2].data, l);
      const Vec<double, Dim> normal = (face % 2 == 0 ? -1.0 : 1.0) / norm(gradient) * gradient;
      const Point<double, Dim> point{scheme.grid.place(piece, l).x, t};
      const auto fields = from_lane<FieldsOf<System>>(batches(u) + piece * field_count<System>, l);
      if (!has_incoming(scheme.system, scheme.coefficients(piece, l), fields, normal, point))
        continue;
      throw RunError("a field comes in through the outflow boundary \"", block.boundaries[face],
                     "\" at t = ", t, ", x = ", to_string(point.x), ", r = ", norm(point.x),
                     ". Move the boundary to where all speeds point out of the mesh (for a black "
                     "hole, further inside the horizon), or give it a condition.");
    }
  };
  problem.communicator().together([&] {
    for (int b = 0; b < problem.mesh().size(); ++b) {
      for (int face = 0; face < 2 * Dim; ++face) {
        const int boundary = scheme.faces[b][face].boundary;
        if (boundary < 0 || scheme.boundaries[boundary].condition) continue;
        check_face(problem.mesh()[b], b, face);
      }
    }
  });
};

}  // namespace hexaspire
