#pragma once

#include "hexaspire/evolve/detail/exchange/neighbour_values.hpp"
#include "hexaspire/evolve/detail/kernels/prefetch_queue.hpp"
#include "hexaspire/evolve/detail/stage/scheme.hpp"

namespace hexaspire::detail {

/// What is done at an interface. It reads `width` batches on each side, the fields first and then
/// any gradient, and adds to `terms` batches.
template <class System, int Dim>
struct CouplingAlone {
  static constexpr int width = field_count<System>, terms = width;

  HEXASPIRE_INLINE static void add(const Scheme<System, Dim>& scheme,
                                   const FacePoint<System, Dim>& face, LaneSet coupled,
                                   Batch* rate) {
    scheme.coupling.add(face, coupled, rate);
  }
};

/// The coupling's terms on one slab.
///
/// On a side, a piece is a batch of face points already. A cap is a single lane of every piece, so
/// its points are first gathered into full batches, and their terms kept until the piece is
/// reached.
template <class System, int Dim, class Coupler = CouplingAlone<System, Dim>>
class InterfaceTerms {
 public:
  InterfaceTerms(const Scheme<System, Dim>& scheme, const NeighbourValues<Dim>& neighbours,
                 double t, const State& y, int s, Coupler coupler = {})
      : coupler_(coupler),
        scheme_(scheme),
        grid_(scheme.grid),
        neighbours_(neighbours),
        caps_(neighbours.caps(s)),
        y_(y),
        t_(t),
        s_(s),
        block_(grid_.mesh[grid_.partition[s].any_block()]),
        first_piece_(grid_.partition.first_piece(s)) {}

  /// Comes before the pieces at the positions from `first` up to `end`.
  void prepare_caps(int first, int end) {
    if (caps_.empty()) return;
    first_prepared_ = first;
    prepared_ = end - first;
    const int points = prepared_ * static_cast<int>(caps_.size());
    cap_terms_.assign(std::size_t((points + lanes - 1) / lanes) * terms, Batch(0.0));
    for (int n = 0; n < points; n += lanes) couple_caps(n, points);
  }

  /// Adds the terms of `count` pieces along the first axis, from the position p and the indices i.
  HEXASPIRE_INLINE void add(int p, const Index<Dim>& i, Batch* __restrict rates,
                            int count = 1) const {
    for_each_side(i, count,
                  [&](int n, int face, int k) { couple_side(p + n, face, k, rates + n * terms); });
    for (int n = 0; !caps_.empty() && n < count; ++n) add_caps(p + n, rates + n * terms);
  }

  /// Queues the neighbours that such pieces read.
  void queue(const Index<Dim>& i, int count, PrefetchQueue& ahead) const {
    for_each_side(i, count, [&](int /*n*/, int face, int k) {
      const auto& side = neighbours_.side(s_, face);
      const auto source = side.sources[k * lanes + std::countr_zero(side.coupled)];
      if (source >= 0) ahead.add(batches(y_) + source / lanes, width);
    });
  }

 private:
  static constexpr int width = Coupler::width, terms = Coupler::terms, last = Dim - 1;
  using Fields = FieldsOf<System, Batch>;
  using Coefficients = CoefficientsOf<System, Batch>;

  /// Calls visit(n, face, position along the face) for the interfaces that the n-th piece lies on.
  template <class Visit>
  HEXASPIRE_INLINE void for_each_side(const Index<Dim>& i, int count, const Visit& visit) const {
    for (int face = 0; face < 2 * last; ++face) {
      const int distance = block_.face_index(face) - i[face / 2];
      if (distance < 0 || distance >= (face < 2 ? count : 1)) continue;
      if (neighbours_.side(s_, face).coupled == 0) continue;
      if (face < 2) {
        visit(distance, face, Dim == 3 ? i[Dim - 2] : 0);
      } else {
        for (int n = 0; n < count; ++n) visit(n, face, i[0] + n);
      }
    }
  }

  const Batch* own(std::size_t piece) const { return batches(y_) + piece * width; }

  /// `outward` is ±∇i_A, whose length is 1/h.
  HEXASPIRE_INLINE void couple(const Vec<Batch, Dim>& x, const Vec<Batch, Dim>& outward,
                               const Batch& end_weight, const Batch* u, const Batch* across,
                               const Coefficients& coefficients, LaneSet coupled,
                               Batch* rate) const {
    const Batch inverse_spacing = norm(outward);
    FacePoint<System, Dim> face{scheme_.system,
                                {x, t_},
                                outward / inverse_spacing,
                                inverse_spacing / end_weight,
                                *reinterpret_cast<const Fields*>(u),
                                *reinterpret_cast<const Fields*>(across),
                                coefficients};
    if constexpr (UsesHessian<System, Dim>) {
      face.d = *reinterpret_cast<const decltype(face.d)*>(u + field_count<System>);
      face.neighbour_d = *reinterpret_cast<const decltype(face.d)*>(across + field_count<System>);
    }
    coupler_.add(scheme_, face, coupled, rate);
  }

  [[gnu::noinline]] void couple_side(int p, int face, int k, Batch* rate) const {
    const auto& side = neighbours_.side(s_, face);
    const std::size_t piece = first_piece_ + p;
    Batch gathered[width];
    const Batch* across = neighbours_.facing(y_, side, k, own(piece), gathered);
    const Vec<Batch, Dim>& gradient = grid_.jacobian(piece).gradient[face / 2];
    couple(grid_.place(piece).x, face % 2 == 0 ? -gradient : gradient,
           Batch(grid_.end_weight(grid_.partition[s_].any_block(), face)), own(piece), across,
           scheme_.coefficients(piece), side.coupled, rate);
  }

  /// The prepared points from the n-th on. They are numbered by cap, and then by position.
  [[gnu::noinline]] void couple_caps(int n, int points) {
    std::array<Strided, lanes> fields, facing, stored, place, gradient;
    Batch end_weight, sign;
    for (int l = 0; l < lanes; ++l) {
      const int point = std::min(n + l, points - 1), p = first_prepared_ + point % prepared_;
      const auto& cap = caps_[point / prepared_];
      const std::size_t piece = first_piece_ + p;
      const auto in_lane = [&](const Batch* from) {
        return Strided{reinterpret_cast<const double*>(from) + cap.lane, lanes};
      };
      fields[l] = in_lane(own(piece));
      facing[l] = neighbours_.locate(y_, cap.sources[p]);
      stored[l] = in_lane(scheme_.coefficient_piece(piece));
      place[l] = in_lane(grid_.place(piece).x.data);
      gradient[l] = in_lane(grid_.jacobian(piece).gradient[last].data);
      lane(sign, l) = cap.face % 2 == 0 ? -1 : 1;
      lane(end_weight, l) = grid_.end_weight(grid_.partition[s_].layers[cap.lane].block, cap.face);
    }
    Batch u[width], across[width];
    Coefficients coefficients;
    Vec<Batch, Dim> x, outward;
    gather(fields, width, u);
    gather(facing, width, across);
    gather(stored, scheme_.coefficient_count, reinterpret_cast<Batch*>(&coefficients));
    gather(place, Dim, x.data);
    gather(gradient, Dim, outward.data);
    couple(x, sign * outward, end_weight, u, across, coefficients, all_lanes,
           &cap_terms_[std::size_t(n / lanes) * terms]);
  }

  [[gnu::noinline]] void add_caps(int p, Batch* __restrict rate) const {
    int point = p - first_prepared_;
    for (const auto& cap : caps_) {
      const LaneMask mask = mask_of(1U << cap.lane);
      const Batch* batch = &cap_terms_[std::size_t(point / lanes) * terms];
      const double* term = reinterpret_cast<const double*>(batch) + point % lanes;
      for (int f = 0; f < terms; ++f) {
        rate[f] += xsimd::select(mask, Batch(term[f * lanes]), Batch(0.0));
      }
      point += prepared_;
    }
  }

  Coupler coupler_;
  const Scheme<System, Dim>& scheme_;
  const Grid<Dim>& grid_;
  const NeighbourValues<Dim>& neighbours_;
  const std::vector<typename NeighbourValues<Dim>::Cap>& caps_;
  const State& y_;
  double t_;
  int s_;
  const Block<Dim>& block_;
  std::size_t first_piece_;
  int first_prepared_ = 0, prepared_ = 0;
  std::vector<Batch> cap_terms_;
};

}  // namespace hexaspire::detail
