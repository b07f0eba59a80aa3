#pragma once

#include <map>

#include "hexaspire/evolve/detail/exchange/exchange.hpp"
#include "hexaspire/evolve/detail/exchange/face_projection.hpp"
#include "hexaspire/evolve/detail/stage/scheme.hpp"

namespace hexaspire::detail {

/// The coupling across faces that do not match. As on harmonic shells, each side reads the whole
/// face of the other, and projects it. With P from the coarse face (c) to a fine one (f), its
/// adjoint P*, and the coupling's term g(own, across) per unit strength, the two sides get
///
///   fine:    g(u_f, P u_c)                                   + ½ [P F(u_c) − F(P u_c)]
///   coarse:  Σ P* g(P u_c, u_f) + ½ [F(u_c) − Σ P* F(P u_c)]
///
/// where F is the flux out of the coarse face. The brackets keep the energy estimate although P* P
/// is not the identity, and a law's totals although F is not linear. A first-order system has ½ A_n
/// (u_c − Σ P* P u_c) for the second, and nothing for the first.
template <class System, int Dim>
class MortarTerms {
 public:
  explicit MortarTerms(const Scheme<System, Dim>& scheme)
      : exchange_(scheme.grid, 0, fields, LayerSelection(scheme.grid.partition.size())),
        entries_(scheme.grid.partition.size()) {
    const Grid<Dim>& grid = scheme.grid;
    std::map<std::pair<int, int>, std::vector<Mortar<Dim>>> by_coarse_face;
    for (const Mortar<Dim>& mortar : grid.mortars)
      by_coarse_face[{mortar.across.block, mortar.across.face}].push_back(mortar);
    for (const auto& [coarse, mortars] : by_coarse_face) {
      std::vector<std::pair<int, int>> faces{coarse};
      for (const Mortar<Dim>& mortar : mortars) faces.emplace_back(mortar.block, mortar.face);
      std::map<int, int> readers;  // a slab for each rank that holds a point of these faces
      for (const auto& [b, face] : faces) {
        for (int k = 0; k < grid.mesh[b].face_size(face); ++k) {
          const int s = grid.partition.seat(b, grid.mesh[b].face_point(face, k)[Dim - 1]).slab;
          readers[grid.partition.owner(s)] = s;
        }
      }
      for (const auto& [rank, slab] : readers) {
        if (rank == grid.partition.rank()) joints_.emplace_back();
        for (const auto& [b, face] : faces) {
          auto sources = exchange_.neighbours.fetch_face(grid, b, face, slab);
          if (rank == grid.partition.rank()) add_side(scheme, b, face, std::move(sources));
        }
      }
      for (std::size_t m = 0; readers.contains(grid.partition.rank()) && m < mortars.size(); ++m)
        joints_.back().projections.emplace_back(grid, mortars[m], fields);
    }
    for (std::vector<Entry>& entries : entries_)
      std::stable_sort(entries.begin(), entries.end(),
                       [](const Entry& a, const Entry& b) { return a.position < b.position; });
  }

  bool reads(int s) const { return exchange_.neighbours.is_read(s); }

  /// Collective, and calls none of the user's code.
  void receive(const Partition& partition, const State& y, Traffic& traffic) {
    const auto transfer = exchange_.start(partition, y, y, traffic);
    exchange_.receive(*transfer);
    transfer->wait();
  }

  void evaluate(const Scheme<System, Dim>& scheme, double t, const State& y) {
    parallel_for(joints_.size(), [&](std::size_t j) { evaluate(scheme, t, y, joints_[j]); });
  }

  /// The rates of `count` pieces of a slab from the position p on, with the terms of active lanes.
  const Batch* added_to(const Batch* rates, int s, int p, int count, LaneSet active) const {
    const auto from = [&](int position) {
      return std::partition_point(entries_[s].begin(), entries_[s].end(),
                                  [&](const Entry& e) { return e.position < position; });
    };
    auto entry = from(p);
    const auto end = from(p + count);
    if (entry == end) return rates;
    thread_local std::vector<Batch> sums;
    sums.assign(rates, rates + count * fields);
    for (; entry != end; ++entry) {
      const Side& side = joints_[entry->joint].sides[entry->side];
      for (int f = 0; has_lane(active, entry->lane) && f < fields; ++f) {
        lane(sums[(entry->position - p) * fields + f], entry->lane) +=
            side.nodes[entry->node].strength * side.terms[entry->node * fields + f];
      }
    }
    return sums.data();
  }

 private:
  static constexpr int fields = field_count<System>;
  static constexpr bool is_law = ConservationLaw<System, Dim>;
  using Values = std::vector<double>;

  struct Node {
    Vec<double, Dim> x, normal;
    double strength;
    CoefficientsOf<System> coefficients;
  };
  struct Side {
    std::vector<typename NeighbourValues<Dim>::Source> sources;
    std::vector<Node> nodes{};
    Values terms{};
  };
  /// A coarse face, and then the fine ones that cover it.
  struct Joint {
    std::vector<Side> sides;
    std::vector<FaceProjection<Dim>> projections;
  };
  /// Where a node's term goes in its slab.
  struct Entry {
    int position, lane;
    std::size_t joint, side, node;
  };

  void add_side(const Scheme<System, Dim>& scheme, int b, int face, auto sources) {
    const Grid<Dim>& grid = scheme.grid;
    std::vector<Side>& sides = joints_.back().sides;
    sides.push_back({std::move(sources)});
    for (int k = 0; k < grid.mesh[b].face_size(face); ++k) {
      const Index<Dim> i = grid.mesh[b].face_point(face, k);
      const LocalGeometry<Dim> local = geometry_at(grid.mesh[b], i);
      const Vec<double, Dim> outward = (face % 2 == 0 ? -1.0 : 1.0) * local.gradient[face / 2];
      Node node{local.x, outward / norm(outward), norm(outward) / grid.end_weight(b, face), {}};
      if constexpr (HasCoefficients<System>)
        node.coefficients = scheme.system.coefficients(local.x);
      sides.back().nodes.push_back(node);
      const Seat seat = grid.partition.seat(b, i[Dim - 1]);
      entries_[seat.slab].push_back({grid.mesh[b].position_in_layer(i), seat.lane,
                                     joints_.size() - 1, sides.size() - 1, std::size_t(k)});
    }
  }

  Values values_on(const Side& side, const State& y) const {
    Values u(side.sources.size() * fields);
    for (std::size_t n = 0; n < u.size(); ++n)
      u[n] = exchange_.neighbours.value(y, side.sources[n / fields], int(n % fields));
    return u;
  }

  static void add(Values& sum, double factor, const Values& term) {
    for (std::size_t n = 0; n < sum.size(); ++n) sum[n] += factor * term[n];
  }

  void evaluate(const Scheme<System, Dim>& scheme, double t, const State& y, Joint& joint) const {
    Side& coarse = joint.sides[0];
    const Values u = values_on(coarse, y);
    const Values flux = is_law ? flux_on(scheme.system, t, coarse, u, u) : Values{};
    Values returned(u.size());
    coarse.terms.assign(u.size(), 0.0);
    for (std::size_t m = 0; m < joint.projections.size(); ++m) {
      const FaceProjection<Dim>& projection = joint.projections[m];
      Side& fine = joint.sides[m + 1];
      const Values own = values_on(fine, y), across = projection.to_fine(u);
      fine.terms = couple(scheme, t, fine, 1, own, across);
      Values back = couple(scheme, t, fine, -1, across, own);
      if constexpr (is_law) {
        const Values inward = flux_on(scheme.system, t, fine, across, across);
        add(fine.terms, 0.5, projection.to_fine(flux));
        add(fine.terms, 0.5, inward);
        add(back, 0.5, inward);
      } else {
        projection.add_to_coarse(across, returned);
      }
      projection.add_to_coarse(back, coarse.terms);
    }
    add(returned, -1, u);
    add(coarse.terms, is_law ? 0.5 : -0.5,
        is_law ? flux : flux_on(scheme.system, t, coarse, u, returned));
  }

  /// n·F(v) out of a side, or for a first-order system A_n(u) v.
  static Values flux_on(const System& system, double t, const Side& side, const Values& u,
                        const Values& v) {
    using Fields = FieldsOf<System>;
    Values flux(u.size());
    for (std::size_t k = 0; k < side.nodes.size(); ++k) {
      const Node& at = side.nodes[k];
      const Point<double, Dim> point{at.x, t};
      const Fields& given = reinterpret_cast<const Fields*>(v.data())[k];
      Fields& result = reinterpret_cast<Fields*>(flux.data())[k];
      if constexpr (is_law) {
        result = flux_along<System>(at.normal, call_flux(system, at.coefficients, given, point));
      } else if constexpr (IsFirstOrder<System, Dim>) {
        result =
            principal_part(system, at.coefficients, reinterpret_cast<const Fields*>(u.data())[k],
                           given, at.normal, point);
      }
    }
    return flux;
  }

  /// g(own, across) on a side's nodes, with `sign` times their normals.
  static Values couple(const Scheme<System, Dim>& scheme, double t, const Side& side, double sign,
                       const Values& own, const Values& across) {
    Values terms(own.size());
    for (std::size_t first = 0; first < side.nodes.size(); first += lanes) {
      FieldsOf<System, Batch> u, neighbour;
      CoefficientsOf<System, Batch> coefficients;
      Vec<Batch, Dim> x, normal;
      const auto point = [&](int l) { return std::min(first + l, side.nodes.size() - 1); };
      for (int l = 0; l < lanes; ++l) {
        const auto fill = [l](auto& to, const double* from) {
          for (Batch& batch : components<Batch>(to)) lane(batch, l) = *from++;
        };
        const Node& at = side.nodes[point(l)];
        fill(u, &own[point(l) * fields]);
        fill(neighbour, &across[point(l) * fields]);
        fill(coefficients, components(at.coefficients).data());
        fill(x, at.x.data);
        fill(normal, at.normal.data);
      }
      Batch term[fields];
      std::fill_n(term, fields, Batch(0.0));
      scheme.coupling.add(
          {scheme.system, {x, t}, sign * normal, Batch(1.0), u, neighbour, coefficients}, all_lanes,
          term);
      for (int n = 0; n < lanes * fields; ++n)
        terms[point(n / fields) * fields + n % fields] = lane(term[n % fields], n / fields);
    }
    return terms;
  }

  Exchange<Dim> exchange_;
  std::vector<Joint> joints_;
  std::vector<std::vector<Entry>> entries_;  ///< by slab, in the order of their positions
};

}  // namespace hexaspire::detail
