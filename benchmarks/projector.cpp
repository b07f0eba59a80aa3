// All the spin-weighted modes of one field on a sphere. A point is a node.

#include "hexaspire/sphere/projector.hpp"

#include <vector>

#include "hexaspire/evolve/detail/kernels/sphere_projection.hpp"
#include "work.hpp"

namespace hexaspire::bench {
namespace {

void project(benchmark::State& state, int l_max) {
  const sphere::Projector projector(sphere::gauss_legendre(27), -2, l_max);
  const std::vector<std::complex<double>> values(projector.size(), {0.3, 0.4});
  // The sum over phi, a complex multiply-add for each m, is nearly all the work.
  measure(state, {.points = values.size(), .flops = 8.0 * (2 * l_max + 1)},
          [&] { benchmark::DoNotOptimize(projector.project(values)); });
}

/// What a stage on harmonic shells does to its rates: from the nodes to the harmonics and back. It
/// takes 8 batches of scalars at once, and a point is one scalar at one node.
void transform(benchmark::State& state, int degree) {
  constexpr int fields = 8;
  const sphere::HarmonicGrid grid({degree}, {});
  const detail::SphereProjection projection(grid, grid, detail::Turning::scalars(fields));
  std::vector<Batch> values(std::size_t(grid.size()) * fields, Batch(0.3));
  measure(state, {.points = values.size() * Batch::size, .flops = 6.0 * (degree + 1)},
          [&] { projection.apply(values.data(), values.data()); });
}

}  // namespace

void add_projector() {
  for (const int degree : {4, 8, 16, 32, 48}) {
    add(message("transform/degree:", degree), [=](auto& state) { transform(state, degree); });
  }
  for (const int l_max : {4, 8, 16}) {
    add(message("projector/l_max:", l_max), [=](auto& state) { project(state, l_max); });
  }
}

}  // namespace hexaspire::bench
