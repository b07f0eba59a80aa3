#pragma once

#include "hexaspire/evolve/detail/kinds/second_order/coupled_derivatives.hpp"
#include "hexaspire/evolve/detail/kinds/second_order/wave_interfaces.hpp"
#include "hexaspire/evolve/detail/stage/interface_terms.hpp"

namespace hexaspire::detail {

/// The two passes of a `SecondOrderWave` without `rhs`. They are Hamilton's equations for the
/// energy
///
///   E = Σ H [V (½ α Π² − Π β^A G_A ψ) + ½ c^AB G_A ψ G_B ψ + ½ Σ_A Σ_r c^AA (L_r ψ)²],
///
/// with the coupled derivatives G_A along a block's axes, V = J √γ and c^AB = V α γ^AB.
template <class System, int Dim>
class WaveTerms {
 public:
  using Pass = SlabPass<System, Dim>;
  using Fields = FieldsOf<System, Batch>;
  static constexpr int face_width = WaveInterfaces<System, Dim>::width;

  explicit WaveTerms(const Scheme<System, Dim>& scheme)
      : operators_(scheme),
        pi_(places_of<System>([](const auto& u) { return u.pi; })),
        metric_(scheme),
        rates_(scheme.grid.partition.allocate(fields)),
        along_(scheme.grid.partition.allocate(along_width())),
        gradients_(scheme.grid.partition.allocate(count * Dim)),
        interfaces_(scheme) {}

  /// The batches that it stores for each piece, with finite differences of this reach.
  static constexpr int stored_width(int reach) {
    return sizeof(GridMetric<double, Dim>) / sizeof(double) + 1 + fields +
           count * (1 + reach + Dim) + face_width;
  }

  /// For each ψ, a piece holds the flux along the last axis and then each c L_r ψ.
  int along_width() const { return count * (1 + operators_.rank()); }
  const CoupledDerivatives<System, Dim>& operators() const { return operators_; }
  const State& along() const { return along_; }
  const State& faces() const { return interfaces_.outgoing(); }
  const Batch* face_gradient(std::size_t piece) const {
    return batches(gradients_) + piece * count * Dim;
  }

  void first_pass(const Pass& pass) {
    const int pieces = pass.slab.pieces, rank = operators_.rank();
    const ScratchPlanes planes(pieces, first_narrow + count * rank);
    const Column u = pass.column(pass.y, fields);
    pass.exchange.neighbours.prefetch_sides(pass.y, pass.s);
    pass.queue(rates_, fields);
    pass.queue(along_, along_width());
    pass.queue(pass.y, fields, 2);
    metric_.queue(pass);
    operators_.differentiate(pass, u, operators_.picked, planes);
    operators_.dissipate(pass, u, planes, first_loss);
    operators_.begin_narrowing(pass, u, planes, first_narrow);

    const BoundaryTerms<System, Dim> boundaries(pass.scheme, pass.t, pass.s,
                                                pass.slab.used_lanes());
    if (boundaries.has_any()) {
      pass.for_each_face_piece([&](int p, const Index<Dim>& i) {
        if (boundaries.acts_on(i))
          pass.template piece<Gradients>(gradients_, p) = cartesian(pass, planes, p);
      });
    }
    for (int k = 0; k < count; ++k) std::fill_n(planes[first_sum + k].first, pieces, Batch(0.0));
    interfaces_.add_own(pass, metric_.on(pass.first_piece), planes, first_sum);
    add_pointwise(pass, planes);

    const Plane<> rates = pass.plane(rates_, fields, 0);
    const Batch* inverse_volumes = metric_.inverse_volumes(pass.first_piece);
    for (int k = 0; k < count; ++k) {
      const Plane<> sum = planes[first_sum + k], pi = pass.plane(rates_, fields, pi_[k]);
      for (int a = 0; a < last; ++a) {
        operators_.derivative.apply(pass, a, planes[k * Dim + a], sum, Store::add);
        operators_.add_narrowing(pass, a, u, k, metric_.stiffness(pass.first_piece, a), sum);
      }
      for (int p = 0; p < pieces; ++p) pi[p] -= inverse_volumes[p] * sum[p];
    }
    if (pass.scheme.coupling.is_built_in()) return;
    InterfaceTerms<System, Dim> coupling(pass.scheme, pass.exchange.neighbours, pass.t, pass.y,
                                         pass.s);
    coupling.prepare_caps(0, pieces);
    pass.for_each_face_piece([&](int p, const Index<Dim>& i) { coupling.add(p, i, &rates[p]); });
  }

  void second_pass(const Pass& pass, Fields* rates) const {
    const int pieces = pass.slab.pieces, rank = operators_.rank();
    const ScratchPlanes sums(pieces, count);
    const Column along = pass.column(along_, along_width());
    pass.exchange.neighbours.prefetch_sides(faces(), pass.s);
    pass.queue(rates_, fields);
    pass.queue(along_, along_width(), -2);
    for (int k = 0; k < count; ++k) {
      operators_.derivative.apply(pass, last, along, k * (1 + rank), sums[k], Store::set);
      operators_.finish_narrowing(pass, along, k * (1 + rank) + 1, sums[k]);
    }
    interfaces_.add_neighbours(pass, sums);
    const Batch* inverse_volumes = metric_.inverse_volumes(pass.first_piece);
    const Batch* so_far = batches(rates_) + pass.first_piece * fields;
    for (int p = 0; p < pieces; ++p) {
      for (int f = 0; f < fields; ++f) components<Batch>(rates[p])[f] = *so_far++;
      for (int k = 0; k < count; ++k) {
        components<Batch>(rates[p].pi)[k] -= inverse_volumes[p] * sums[k][p];
      }
    }
  }

 private:
  using Gradients = FaceGradientOf<System, Batch, Dim>;
  static constexpr int fields = field_count<System>, count = second_order_count<System>;
  static constexpr int last = Dim - 1;
  /// The planes of the first pass are G ψ, the dissipation, the divergence, and L_r ψ.
  static constexpr int first_loss = count * Dim, first_sum = first_loss + fields * Dim;
  static constexpr int first_narrow = first_sum + count;

  /// All terms but the divergence. The fluxes within the layer take the place of what they are made
  /// from.
  [[gnu::noinline]] void add_pointwise(const Pass& pass, ScratchPlanes planes) {
    const int pieces = pass.slab.pieces, rank = operators_.rank();
    const GridMetric<Batch, Dim>* metrics = metric_.on(pass.first_piece);
    const Fields* u = &pass.u(0);
    Fields* rates = &pass.template piece<Fields>(rates_, 0);
    Batch* along = pass.plane(along_, along_width(), 0).first;
    const std::array<int, count> psi = operators_.picked;
    for (int p = 0; p < pieces; ++p) {
      const GridMetric<Batch, Dim>& metric = metrics[p];
      const auto rate = components<Batch>(rates[p]);
      for (int f = 0; f < fields; ++f) {
        rate[f] = operators_.loss(metric.damping, planes, first_loss, f, p);
      }
      if constexpr (HasWaveSource<System, Dim>) {
        const Fields source = call_source(pass.scheme.system, pass.coefficients(p), u[p],
                                          cartesian(pass, planes, p), pass.point(p));
        for (int f = 0; f < fields; ++f) rate[f] += components<Batch>(source)[f];
      }
      for (int k = 0; k < count; ++k) {
        const Batch pi = components<Batch>(u[p].pi)[k];
        const Vec<Batch, Dim> slope = planes.vector<Dim>(k * Dim, p);
        rate[psi[k]] += dot(metric.shift, slope) - metric.lapse * pi;
        unroll<Dim>([&](auto a) HEXASPIRE_LAMBDA {
          (a == last ? *along++ : planes[k * Dim + a][p]) = metric.flux(a, pi, slope);
        });
        for (int r = 0; r < rank; ++r) {
          *along++ = metric.stiffness(last, last) * planes[first_narrow + k * rank + r][p];
        }
      }
    }
  }

  HEXASPIRE_INLINE static Gradients cartesian(const Pass& pass, ScratchPlanes planes, int p) {
    Gradients d;
    for (int k = 0; k < count; ++k) {
      components<Vec<Batch, Dim>>(d)[k] =
          dot(planes.vector<Dim>(k * Dim, p), pass.jacobian(p).gradient);
    }
    return d;
  }

  CoupledDerivatives<System, Dim> operators_;
  std::array<int, count> pi_;
  WaveMetric<Dim> metric_;
  State rates_, along_;
  State gradients_;  ///< on boundaries only
  WaveInterfaces<System, Dim> interfaces_;
};

}  // namespace hexaspire::detail
