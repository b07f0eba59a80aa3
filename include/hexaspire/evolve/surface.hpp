#pragma once

#include "hexaspire/evolve/reductions.hpp"
#include "hexaspire/mesh/section.hpp"

namespace hexaspire {

/// The position, the area element and the fields at one node of a surface.
template <class System, int Dim = 3>
struct SurfacePoint {
  Vec<double, Dim> x;
  double area;  ///< the weight in the SBP norm of the surface
  FieldsOf<System> u;
  FieldsOf<System, Vec<double, Dim>> d;
};

/// The fields and their gradients on the given sections, one after another. On a harmonic shell
/// they cover the whole sphere, whatever the symmetry.
/// Collective. The root rank gets the points, and the others none.
template <class System, int Dim>
std::vector<SurfacePoint<System, Dim>> surface(const Problem<System, Dim>& problem, const State& u,
                                               const std::vector<Section>& sections) {
  using namespace detail;
  const Grid<Dim>& grid = Access::scheme(problem).grid;
  const Partition& partition = grid.partition;
  using Values = SurfacePoint<System, Dim>;
  const auto flat = [](std::vector<Values>& part) {
    return std::span(components(part[0]).data(), part.size() * components(part[0]).size());
  };

  // Each slab sums its own layers, and the root adds the slabs in order.
  std::vector<sbp::Interpolation> bands;
  LayerSelection wanted(partition.size());
  std::vector<std::map<int, std::vector<Values>>> parts(sections.size());  // by slab
  for (std::size_t n = 0; n < sections.size(); ++n) {
    const int b = sections[n].block;
    if (b < 0 || b >= grid.mesh.size()) {
      throw InputError("the mesh has no block ", b, ". Choose one below ", grid.mesh.size(), ".");
    }
    const auto& band = bands.emplace_back(
        grid.line(b, Dim - 1).interpolation(coordinate_of_layer(grid.mesh[b], sections[n].layer)));
    for (int layer = band.first; layer < band.first + band.size(); ++layer) {
      const auto [s, l] = partition.seat(b, layer);
      wanted[s] |= 1U << l;
      if (partition.owns(s) || partition.rank() == 0) parts[n][s].resize(partition[s].pieces);
    }
  }
  const auto weight = [&](std::size_t n, int block, int layer) {
    const int m = layer - bands[n].first;
    const bool used = sections[n].block == block && 0 <= m && m < bands[n].size();
    return used ? bands[n].weights[m] : 0.0;
  };
  const auto accumulate = [](auto& sum, double factor, const auto& values) {
    const auto to = components(sum);
    for (std::size_t f = 0; f < to.size(); ++f) to[f] += factor * components(values)[f];
  };
  visit_points(problem, u, wanted, [&](int s, int p, const auto& point) {
    for (std::size_t n = 0; n < sections.size(); ++n) {
      const double factor = weight(n, point.block, point.index[Dim - 1]);
      if (factor == 0) continue;
      accumulate(parts[n].at(s)[p].u, factor, point.u);
      accumulate(parts[n].at(s)[p].d, factor, point.d);
    }
  });

  std::vector<Outgoing> sends;
  std::vector<Incoming> receives;
  for (auto& by_slab : parts) {
    for (auto& [s, part] : by_slab) {
      if (partition.rank() != 0) sends.push_back({0, flat(part)});
      if (!partition.owns(s)) receives.push_back({partition.owner(s), flat(part)});
    }
  }
  partition.communicator().transport().start(sends, receives)->wait();

  std::vector<Values> points;
  for (std::size_t n = 0; n < sections.size() && partition.rank() == 0; ++n) {
    const Block<Dim>& block = grid.mesh[sections[n].block];
    std::vector<Values> stored(block.layer_size());
    for (int p = 0; p < block.layer_size(); ++p) {
      Values& point = stored[p];
      for (const auto& [s, part] : parts[n]) accumulate(point, 1.0, part[p]);
      const Index<Dim> i = block.index(p, 0);
      Vec<double, Dim> xi = block.unit_coordinates(i);
      xi[Dim - 1] = coordinate_of_layer(block, sections[n].layer);
      const LocalGeometry<Dim> local = geometry_at(block, xi);
      point.x = local.x;
      point.area =
          grid.weight_in_layer(sections[n].block, i, local.volume * norm(local.gradient[Dim - 1]));
    }
    if (!block.harmonics) {
      points.insert(points.end(), stored.begin(), stored.end());
    } else if constexpr (Dim == 3) {
      for (const auto& [position, q] : block.harmonics->images()) {
        Values& image = points.emplace_back(stored[position]);
        image.x = matrix_times(q, image.x);
        Access::stage(problem).terms().transform(q, image.u, image.d);
      }
    }
  }
  return points;
}

/// Interpolates the fields to a sphere about the origin. A point's solid angle is area / radius².
template <class System>
std::vector<SurfacePoint<System, 3>> on_sphere(const Problem<System, 3>& problem, const State& u,
                                               double radius) {
  return surface(problem, u, sphere_sections(problem.mesh(), radius));
}

}  // namespace hexaspire
