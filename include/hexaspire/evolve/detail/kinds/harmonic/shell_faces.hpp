#pragma once

#include "hexaspire/evolve/detail/kinds/harmonic/shell_view.hpp"
#include "hexaspire/evolve/detail/stage/boundary_terms.hpp"
#include "hexaspire/evolve/detail/stage/slab_pass.hpp"

namespace hexaspire::detail {

/// The coupling's terms on one slab of harmonic shells. A face is one lane of every piece, so its
/// points are gathered into full batches. A neighbour of another degree is first projected on our
/// harmonics, and the projection of our rate does the adjoint, which keeps the energy estimate.
template <class System>
class ShellInterfaces {
 public:
  ShellInterfaces(const SlabPass<System, 3>& pass, const ShellView<System>& view)
      : pass_(pass),
        view_(view),
        sphere_(view.operators()->of(pass.block)),
        caps_(pass.exchange.neighbours.caps(pass.s)) {}

  /// `rates` are those of the whole slab, in the stored axes.
  void add(Batch* rates) const {
    if (caps_.empty()) return;
    const int pieces = pass_.slab.pieces;
    thread_local std::vector<Strided> facing;
    thread_local std::vector<Batch> projected;
    facing.clear();
    projected.resize(std::max(projected.size(), caps_.size() * pieces * fields));
    for (std::size_t c = 0; c < caps_.size(); ++c) {
      locate(caps_[c], &projected[c * pieces * fields], facing);
    }
    for (int n = 0; n < std::ssize(facing); n += lanes) couple(n, facing, rates);
  }

 private:
  static constexpr int fields = field_count<System>;
  using Cap = NeighbourValues<3>::Cap;
  using Site = typename ShellView<System>::Site;
  using Fields = FieldsOf<System, Batch>;

  /// Adds where the neighbour's fields at our nodes lie.
  void locate(const Cap& cap, Batch* projected, std::vector<Strided>& facing) const {
    const NeighbourValues<3>& neighbours = pass_.exchange.neighbours;
    const Mesh<3>& mesh = pass_.grid.mesh;
    const int across = mesh.interface(pass_.slab.layers[cap.lane].block, cap.face)->block;
    const int degree = mesh[across].harmonics->degree();
    if (degree == pass_.block.harmonics->degree()) {
      for (const auto source : cap.sources) facing.push_back(neighbours.locate(pass_.y, source));
      return;
    }
    thread_local std::vector<Batch> theirs;
    theirs.clear();
    for (const auto source : cap.sources) {
      const Strided point = neighbours.locate(pass_.y, source);
      for (int f = 0; f < fields; ++f) theirs.emplace_back(point.first[f * point.step]);
    }
    sphere_.from_degree.at(degree).apply(theirs.data(), projected);
    for (int p = 0; p < pass_.slab.pieces; ++p) {
      facing.push_back({reinterpret_cast<const double*>(projected + p * fields), lanes});
    }
  }

  /// The points from the n-th on. They are numbered by cap, and then by position.
  void couple(int n, const std::vector<Strided>& facing, Batch* rates) const {
    const int count = std::min<int>(lanes, facing.size() - n), pieces = pass_.slab.pieces;
    std::array<Strided, lanes> own, other, gradient, rest;
    std::array<int, lanes> position, seat;
    Batch sign, end_weight;
    for (int l = 0; l < lanes; ++l) {
      const int point = n + std::min(l, count - 1), p = position[l] = point % pieces;
      const Cap& cap = caps_[point / pieces];
      const auto in_lane = [&](const auto& from) {
        return Strided{reinterpret_cast<const double*>(&from) + cap.lane, lanes};
      };
      own[l] = in_lane(pass_.u(p));
      other[l] = facing[point];
      gradient[l] = in_lane(view_[pass_.first_piece + p].jacobian.gradient[2]);
      rest[l] = in_lane(view_[pass_.first_piece + p].place);
      seat[l] = cap.lane;
      lane(sign, l) = cap.face % 2 == 0 ? -1 : 1;
      lane(end_weight, l) = pass_.grid.end_weight(pass_.slab.layers[cap.lane].block, cap.face);
    }
    Batch u[fields], across[fields], term[fields];
    Site site;
    gather(own, fields, u);
    gather(other, fields, across);
    gather(gradient, 3, site.jacobian.gradient[2].data);
    gather(rest, 4 + ShellView<System>::coefficient_count, site.place.x.data);
    turn_lanes(sphere_.to_cartesian, position, u);
    turn_lanes(sphere_.to_cartesian, position, across);
    const Batch inverse_spacing = norm(site.jacobian.gradient[2]);
    std::fill_n(term, fields, Batch(0.0));
    pass_.scheme.coupling.add({pass_.scheme.system,
                               {site.place.x, pass_.t},
                               sign / inverse_spacing * site.jacobian.gradient[2],
                               inverse_spacing / end_weight,
                               *reinterpret_cast<const Fields*>(u),
                               *reinterpret_cast<const Fields*>(across),
                               site.coefficients},
                              all_lanes, term);
    turn_lanes(sphere_.to_polar, position, term);
    for (int l = 0; l < count; ++l) {
      const LaneMask mask = mask_of(1U << seat[l]);
      Batch* rate = rates + position[l] * fields;
      for (int f = 0; f < fields; ++f) {
        rate[f] += xsimd::select(mask, Batch(lane(term[f], l)), Batch(0.0));
      }
    }
  }

  /// Between the stored axes and the system's, where each lane has its own position.
  void turn_lanes([[maybe_unused]] const std::vector<Mat<double, 3>>& matrices,
                  [[maybe_unused]] const std::array<int, lanes>& position,
                  [[maybe_unused]] Batch* values) const {
    if constexpr (!IsIsotropic<System>) {
      for (int l = 0; l < lanes; ++l) {
        auto point = from_lane<std::array<double, fields>>(values, l);
        view_.operators()->fields.turn(matrices[position[l]], point.data());
        for (int f = 0; f < fields; ++f) lane(values[f], l) = point[f];
      }
    }
  }

  const SlabPass<System, 3>& pass_;
  const ShellView<System>& view_;
  const ShellOperators::Sphere& sphere_;
  const std::vector<Cap>& caps_;
};

/// Adds the boundary conditions, which are written in Cartesian components, to the stored `rate` at
/// the position p. `d` is the Cartesian gradient, if the system has one.
template <class System>
[[gnu::noinline]] void add_shell_boundary(const SlabPass<System, 3>& pass,
                                          const ShellView<System>& view,
                                          const BoundaryTerms<System, 3>& boundaries, int p,
                                          const Batch* d, Batch* rate) {
  constexpr int fields = field_count<System>;
  const ShellOperators::Sphere& sphere = view.operators()->of(pass.block);
  Batch u[fields], before[fields], after[fields];
  view.cartesian(sphere, p, components<Batch>(pass.u(p)).data(), u);
  std::copy_n(view.cartesian(sphere, p, rate, before), fields, after);
  boundaries.add(p, pass.block.index(p, 0), u, d, after);
  for (int f = 0; f < fields; ++f) after[f] -= before[f];
  view.operators()->fields.turn(sphere.to_polar[p], after);
  for (int f = 0; f < fields; ++f) rate[f] += after[f];
}

}  // namespace hexaspire::detail
