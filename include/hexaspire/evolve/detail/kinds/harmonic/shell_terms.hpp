#pragma once

#include "hexaspire/evolve/detail/kernels/tile.hpp"
#include "hexaspire/evolve/detail/kinds/harmonic/shell_faces.hpp"
#include "hexaspire/evolve/detail/kinds/harmonic/symmetry_checks.hpp"
#include "hexaspire/evolve/detail/stage/terms.hpp"

// On harmonic shells the right-hand side is found at the nodes and then projected on the harmonics.
// That is Galerkin's method: the state never leaves them, whatever the integrator.

namespace hexaspire::detail {

/// The derivatives of the stored fields on one slab of harmonic shells.
template <int fields>
class ShellDerivatives {
 public:
  /// Finds the angular ones on the whole slab. `sources` are the slabs that the radial ones read.
  ShellDerivatives(const Grid<3>& grid, const Stencils<3>& stencils, const SphereGradient& angular,
                   int s, std::vector<const Batch*> sources)
      : angular_(angular),
        rows_(stencils.slabs[grid.partition[s].number]),
        sources_(rows_.locate(std::move(sources))),
        own_(sources_.slabs[grid.partition[s].number - rows_.band.first / lanes]),
        d_theta_(shell_memory(std::size_t(2) * grid.partition[s].pieces * fields)),
        d_phi_(d_theta_ + grid.partition[s].pieces * fields) {
    angular.differentiate(own_, d_theta_, d_phi_);
  }

  const Batch* u(int p) const { return own_ + p * fields; }
  /// The derivatives along θ, φ and the radius at the position p. Ask once for each position.
  HEXASPIRE_INLINE std::array<Batch*, 3> slopes(int p) {
    rows_.apply(sources_, p * fields, fields, d_radial_, loss_, ahead_);
    angular_.finish(p, u(p), u(p), d_theta_ + p * fields, d_phi_ + p * fields);
    return {d_theta_ + p * fields, d_phi_ + p * fields, d_radial_};
  }
  /// The next call of `slopes` fetches what a later one reads at the position p, and some `more`.
  void queue(int p, std::span<const Batch> more) {
    ahead_.clear();
    ahead_.add(more.data(), std::ssize(more));
    for (const Batch* slab : sources_.slabs) {
      if (slab != own_) ahead_.add(slab + p * fields, fields);
    }
  }
  /// The radial dissipation at the last position asked for, but for its factor.
  const Batch* loss() const { return loss_; }
  /// An array for the whole slab. Each of its pieces is free once its slopes have been used.
  Batch* spare() const { return d_theta_; }

 private:
  const SphereGradient& angular_;
  const LastAxisRows& rows_;
  LastAxisRows::Sources sources_;
  const Batch* own_;
  Batch *d_theta_, *d_phi_;
  Batch d_radial_[fields], loss_[fields];
  PrefetchQueue ahead_;
};

/// What all kinds of system share on harmonic shells.
template <class System>
class ShellTerms : public Terms<System, 3> {
 public:
  static constexpr int fields = field_count<System>;
  using Pass = SlabPass<System, 3>;

  /// Terms that are made anew share the operators of the old.
  explicit ShellTerms(const Scheme<System, 3>& scheme,
                      std::shared_ptr<const ShellOperators> operators = nullptr)
      : view_(scheme, operators ? std::move(operators)
                                : std::make_shared<const ShellOperators>(
                                      scheme.grid.mesh, turning_of<FieldsOf<System>>())) {}

  void differentiate(const Scheme<System, 3>& scheme, const Halo& halo, const State& u, int s,
                     UseGradient use) const final {
    const Grid<3>& grid = scheme.grid;
    const auto& sphere = operators().of(grid.mesh[grid.partition[s].any_block()]);
    ShellDerivatives<fields> derivatives(grid, scheme.stencils_of(s), sphere.gradient, s,
                                         halo.sources(grid, u, s));
    Batch values[fields], d[3 * fields];
    for (int p = 0; p < grid.partition[s].pieces; ++p) {
      cartesian_gradient(sphere, p, derivatives.slopes(p),
                         grid.jacobian(grid.partition.first_piece(s) + p), d);
      use(p, view_.cartesian(sphere, p, derivatives.u(p), values), d);
    }
  }

  void to_cartesian(const Block<3>& block, int p, Batch* piece) const final {
    view_.cartesian(operators().of(block), p, piece, piece);
  }

  void from_cartesian(const Block<3>& block, Batch* slab) const final {
    const auto& sphere = operators().of(block);
    for (int p = 0; p < block.layer_size(); ++p) {
      operators().fields.turn(sphere.to_polar[p], slab + p * fields);
    }
    sphere.projection.apply(slab, slab);
  }

  void transform(const Mat<double, 3>& q, FieldsOf<System>& u,
                 FieldsOf<System, Vec3<double>>& d) const final {
    operators().fields.turn(q, components(u).data());
    operators().gradients.turn(q, components(d).data());
  }

  void verify_data(const Scheme<System, 3>& scheme, const State& u,
                   typename Terms<System, 3>::Data data) const final {
    check_symmetric_data<System>(scheme, operators().fields, u, data);
  }

  void verify(const Scheme<System, 3>& scheme, const State& u, double t) const final {
    EquationProbe<System>(scheme, operators(), u, t).check();
  }

 protected:
  const ShellView<System>& view() const { return view_; }
  const ShellOperators& operators() const { return *view_.operators(); }

  /// From slopes in the stored axes and a Cartesian Jacobian.
  [[gnu::noinline]] void cartesian_gradient(const ShellOperators::Sphere& sphere, int p,
                                            const std::array<Batch*, 3>& slopes,
                                            const Jacobian<Batch, 3>& jacobian, Batch* d) const {
    Batch turned[3][fields];
    AxisSums<3> sums{{}, {}, {}, &jacobian};
    for (int a = 0; a < 3; ++a) sums.slope[a] = view_.cartesian(sphere, p, slopes[a], turned[a]);
    sums.template gradient<fields>(d);
  }

  /// What follows the terms at the nodes.
  void finish(const Pass& pass, LaneSet active, Batch* rates, UseRates use) const {
    ShellInterfaces<System>(pass, view_).add(rates);
    operators().of(pass.block).projection.apply(rates, rates);
    pass.settle(active, rates);
    use(0, rates, pass.slab.pieces);
  }

 private:
  ShellView<System> view_;
};

/// A first-order system on harmonic shells.
template <class System>
class FirstOrderShellTerms final : public ShellTerms<System> {
 public:
  using ShellTerms<System>::ShellTerms;
  using ShellTerms<System>::fields;

  std::unique_ptr<Terms<System, 3>> make_for(const Scheme<System, 3>& scheme) const override {
    return std::make_unique<FirstOrderShellTerms>(scheme, this->view().operators());
  }
  Reads reads() const override { return {fields, fields}; }

  void last_pass(const SlabPass<System, 3>& pass, const Task& /*task*/, LaneSet active,
                 std::span<const State* const> /*streams*/, UseRates use) const override {
    const auto& sphere = this->operators().of(pass.block);
    ShellDerivatives<fields> derivatives(pass.grid, pass.scheme.stencils_of(pass.s),
                                         sphere.gradient, pass.s,
                                         pass.exchange.halo.sources(pass.grid, pass.y, pass.s));
    const BoundaryTerms<System, 3> boundaries(pass.scheme, pass.t, pass.s, active);
    Batch* const rates = derivatives.spare();
    Batch d[3 * fields];
    for (int p = 0; p < pass.slab.pieces; ++p) {
      if (p + 1 < pass.slab.pieces)
        derivatives.queue(p + 1, components<Batch>(this->view()[pass.first_piece + p + 1]));
      const std::array<Batch*, 3> slopes = derivatives.slopes(p);
      if (boundaries.has_any()) this->cartesian_gradient(sphere, p, slopes, pass.jacobian(p), d);
      volume_terms(pass, sphere, p, slopes, derivatives.loss(), rates + p * fields);
      if (boundaries.has_any()) {
        add_shell_boundary(pass, this->view(), boundaries, p, d, rates + p * fields);
      }
    }
    this->finish(pass, active, rates, use);
  }

 private:
  using Fields = FieldsOf<System, Batch>;

  /// The system's own terms, and the dissipation. `rate` may be where a slope lies.
  [[gnu::noinline]] void volume_terms(const SlabPass<System, 3>& pass,
                                      const ShellOperators::Sphere& sphere, int p,
                                      const std::array<Batch*, 3>& slopes, const Batch* loss,
                                      Batch* rate) const {
    const ShellView<System>& view = this->view();
    const auto& site = view[pass.first_piece + p];
    Batch turned[fields];
    const Batch* u = view.show(sphere, p, components<Batch>(pass.u(p)).data(), turned);
    AxisSums<3> sums{{}, {}, {}, &site.jacobian};
    for (int a = 0; a < 3; ++a) sums.slope[a] = view.show(sphere, p, slopes[a], slopes[a]);
    Fields terms =
        first_order_rhs(pass.scheme.system, site.coefficients, *reinterpret_cast<const Fields*>(u),
                        sums, {site.place.x, pass.t});
    const auto flat = components<Batch>(terms);
    view.keep(sphere, p, flat.data());
    const Batch damping = site.jacobian.damping[2];
    HEXASPIRE_UNROLL_BY(10)
    for (int f = 0; f < fields; ++f) rate[f] = fused(damping, loss[f], flat[f]);
  }
};

}  // namespace hexaspire::detail
