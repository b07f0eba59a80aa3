#pragma once

#include "hexaspire/evolve/reductions.hpp"
#include "hexaspire/mesh/section.hpp"

namespace hexaspire {

template <class System, int Dim = 3>
struct SurfacePoint {
  Vec<double, Dim> x;
  double area;  ///< the weight in the SBP norm of the surface
  FieldsOf<System> u;
  FieldsOf<System, Vec<double, Dim>> d;
};

namespace detail {

/// The weights of the consecutive layers from `first` on.
struct Interpolation {
  int first;
  std::vector<double> weights;

  int size() const { return static_cast<int>(weights.size()); }
};

/// Lagrange weights for a position between layers, at no lower order than the operator's.
template <int Dim>
Interpolation interpolation(const Block<Dim>& block, double layer, int order) {
  if (!(layer > -1e-9 && layer < block.layers() - 1 + 1e-9)) {
    throw InputError("block \"", block.name, "\" has no layer ", layer, ". Choose one from 0 to ",
                     block.layers() - 1, ".");
  }
  if (std::abs(layer - std::round(layer)) < 1e-9) return {int(std::lround(layer)), {1.0}};
  const int count = std::min(order + 2, block.layers());
  Interpolation band{std::clamp(int(layer) + 1 - count / 2, 0, block.layers() - count), {}};
  for (int j = band.first; j < band.first + count; ++j) {
    double weight = 1;
    for (int k = band.first; k < band.first + count; ++k)
      weight *= k == j ? 1 : (layer - k) / (j - k);
    band.weights.push_back(weight);
  }
  return band;
}

}  // namespace detail

/// The fields and their gradients on the given sections, one after another.
/// Collective. The root rank gets the points, and the others none.
template <class System, int Dim>
std::vector<SurfacePoint<System, Dim>> surface(const Problem<System, Dim>& problem, const State& u,
                                               const std::vector<Section>& sections) {
  using namespace detail;
  const Grid<Dim>& grid = Access::scheme(problem).grid;
  const Layout& layout = grid.layout;
  using Values = SurfacePoint<System, Dim>;
  const auto flat = [](std::vector<Values>& part) {
    return std::span(components(part[0]).data(), part.size() * components(part[0]).size());
  };

  // Each slab sums its own layers, and the root adds the slabs in order.
  std::vector<Interpolation> bands;
  std::vector<bool> wanted(layout.size());
  std::vector<std::map<int, std::vector<Values>>> parts(sections.size());  // by slab
  for (std::size_t n = 0; n < sections.size(); ++n) {
    const int b = sections[n].block;
    if (b < 0 || b >= grid.mesh.size()) {
      throw InputError("the mesh has no block ", b, ". Choose one below ", grid.mesh.size(), ".");
    }
    const auto& band =
        bands.emplace_back(interpolation(grid.mesh[b], sections[n].layer, grid.op.interior_order));
    for (int layer = band.first; layer < band.first + band.size(); ++layer) {
      const int s = layout.slab_of(b, layer);
      wanted[s] = true;
      if (layout.owns(s) || layout.rank() == 0) parts[n][s].resize(layout[s].pieces);
    }
  }
  const auto weight = [&](std::size_t n, int block, int layer) {
    const int m = layer - bands[n].first;
    const bool used = sections[n].block == block && 0 <= m && m < bands[n].size();
    return used ? bands[n].weights[m] : 0.0;
  };
  const auto wants_layer = [&](int block, int layer) {
    for (std::size_t n = 0; n < sections.size(); ++n) {
      if (weight(n, block, layer) != 0) return true;
    }
    return false;
  };
  const auto accumulate = [](auto& sum, double factor, const auto& values) {
    const auto to = components(sum);
    for (std::size_t f = 0; f < to.size(); ++f) to[f] += factor * components(values)[f];
  };
  visit_points(problem, u, wanted, wants_layer, [&](int s, int p, const auto& point) {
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
      if (layout.rank() != 0) sends.push_back({0, flat(part)});
      if (!layout.owns(s)) receives.push_back({layout.owner(s), flat(part)});
    }
  }
  layout.communicator().transport().start(sends, receives)->wait();

  std::vector<Values> points;
  for (std::size_t n = 0; n < sections.size() && layout.rank() == 0; ++n) {
    const Block<Dim>& block = grid.mesh[sections[n].block];
    for (int p = 0; p < block.layer_size(); ++p) {
      Values& point = points.emplace_back();
      for (const auto& [s, part] : parts[n]) accumulate(point, 1.0, part[p]);
      const Index<Dim> i = block.index(p, 0);
      Vec<double, Dim> xi = block.unit_coordinates(i);
      xi[Dim - 1] = sections[n].layer / (block.layers() - 1);
      const LocalGeometry<Dim> local = geometry_at(block, xi);
      point.x = local.x;
      point.area = local.volume * norm(local.gradient[Dim - 1]);
      for (int a = 0; a < Dim - 1; ++a)
        point.area *= grid.stencils[sections[n].block].norm[a][i[a]];
    }
  }
  return points;
}

/// The same on a sphere about the origin. A point's solid angle is area / radius².
template <class System>
std::vector<SurfacePoint<System, 3>> on_sphere(const Problem<System, 3>& problem, const State& u,
                                               double radius) {
  return surface(problem, u, sphere_sections(problem.mesh(), radius));
}

}  // namespace hexaspire
