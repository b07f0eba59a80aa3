#pragma once

#include "hexaspire/evolve/problem.hpp"

namespace hexaspire {

/// The energy ∫ √γ (½ α Π² − Π β·∇ψ + ½ α γ^ij ∂_i ψ ∂_j ψ) of a `SecondOrderWave` on the whole
/// mesh, in the form that the scheme conserves. It is summed over the components of ψ, and leaves
/// out any potential that a source adds. The time t matters only to Dirichlet data. Collective.
template <class System, int Dim>
requires std::derived_from<System, SecondOrderWave<Dim>>
double wave_energy(const Problem<System, Dim>& problem, const State& u, double t = 0) {
  using namespace detail;
  problem.check(u);
  constexpr int fields = field_count<System>, count = second_order_count<System>;
  const Scheme<System, Dim>& scheme = Access::scheme(problem);
  const Grid<Dim>& grid = scheme.grid;
  const auto& terms = static_cast<const TermsOf<System, Dim>&>(Access::stage(problem).terms());
  const auto& operators = terms.passes().operators();
  const int rank = operators.rank();

  std::vector<double> energies(grid.partition.size());
  const auto add_slab = [&](const SlabPass<System, Dim>& pass) {
    const ScratchPlanes planes(pass.slab.pieces, count * Dim * (1 + rank));
    const Column column = pass.column(u, fields);
    operators.differentiate(pass, column, operators.picked, planes);
    for (int n = 0; n < count * rank * Dim; ++n) {
      operators.narrowing[n / Dim % rank].apply(pass, n % Dim, column,
                                                operators.picked[n / Dim / rank],
                                                planes[count * Dim + n], Store::set);
    }
    for (int p = 0; p < pass.slab.pieces; ++p) {
      const auto metric =
          on_grid<Dim>(pass.coefficients(p), pass.jacobian(p), pass.place(p).volume);
      Batch density(0.0);
      Vec<Batch, Dim> narrow{};
      for (int k = 0; k < count; ++k) {
        const Batch pi = components<Batch>(pass.u(p).pi)[k];
        const Vec<Batch, Dim> slope = planes.vector<Dim>(k * Dim, p);
        density += metric.volume * pi * (0.5 * metric.lapse * pi - dot(metric.shift, slope)) +
                   0.5 * dot(slope, dot(metric.stiffness, slope));
      }
      for (int n = count * Dim; n < count * Dim * (1 + rank); ++n) {
        narrow[n % Dim] += 0.5 * metric.stiffness(n % Dim, n % Dim) * planes[n][p] * planes[n][p];
      }
      for (int l = 0; l < pass.slab.used; ++l) {
        const auto [b, layer] = pass.slab.layers[l];
        const Index<Dim> i = pass.block.index(p, layer);
        double sum = lane(density, l);
        // Along its own axis, a row of L_r has the weight 1, which the two ends of a ring share.
        for (int a = 0; a < Dim; ++a) {
          const sbp::Line& line = grid.line(b, a);
          sum += lane(narrow[a], l) / (line.is_ring() ? 1 : line.weights()[i[a]]);
        }
        energies[pass.s] += grid.weight(b, i, sum);
      }
    }
  };
  const LayerSelection all = all_layers(grid.partition);
  Traffic unused;
  const auto failure = FirstPass<Dim>(grid, fields, all).run(scheme, t, u, unused, add_slab);
  problem.communicator().run_collectively([&] {
    if (failure) std::rethrow_exception(failure);
  });
  // Only one rank has each entry, so this sum is exact.
  problem.communicator().sum(energies);
  return std::accumulate(energies.begin(), energies.end(), 0.0);
}

}  // namespace hexaspire
