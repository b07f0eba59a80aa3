#pragma once

#include "hexaspire/evolve/detail/kinds/harmonic/shell_terms.hpp"

namespace hexaspire::detail {

/// A conservation law on harmonic shells: ∂_t u = S − (1/J) Σ_A ∇_A (J ∇i_A·F), with the volume J
/// per solid angle. The first pass stores the fluxes, since the radial divergence reads other
/// slabs.
template <class System>
class LawShellTerms final : public ShellTerms<System> {
 public:
  using ShellTerms<System>::fields;
  using Pass = SlabPass<System, 3>;

  explicit LawShellTerms(const Scheme<System, 3>& scheme,
                         std::shared_ptr<const ShellOperators> operators = nullptr)
      : ShellTerms<System>(scheme, std::move(operators)),
        radial_(scheme.grid.partition.allocate(2 * fields)),
        angular_{scheme.grid.partition.allocate(fields), scheme.grid.partition.allocate(fields)} {
    if (const sbp::Line* pair = scheme.grid.upwind_pair()) {
      throw InputError("the upwind pair ", pair->name(),
                       " does not work on harmonic shells. Use a ",
                       "central operator or a Lobatto element in radius.");
    }
  }
  std::unique_ptr<Terms<System, 3>> make_for(const Scheme<System, 3>& scheme) const override {
    return std::make_unique<LawShellTerms>(scheme, this->view().operators());
  }

  Reads reads() const override { return {2 * fields, fields, true}; }
  const State& along(const State& /*y*/) const override { return radial_; }

  void first_pass(const Pass& pass) override {
    const auto& sphere = this->operators().of(pass.block);
    for (int p = 0; p < pass.slab.pieces; ++p) {
      const std::size_t piece = pass.first_piece + p;
      const auto& site = this->view()[piece];
      Batch turned[fields];
      const auto flux =
          call_flux(pass.scheme.system, site.coefficients, shown(pass, sphere, p, turned),
                    Point<Batch>{site.place.x, pass.t});
      for (int a = 0; a < 3; ++a) {
        Batch* to =
            a < 2 ? batches(angular_[a]) + piece * fields : batches(radial_) + piece * 2 * fields;
        *reinterpret_cast<Fields*>(to) =
            flux_along<System>(site.place.volume * site.jacobian.gradient[a], flux);
        this->view().keep(sphere, p, to);
      }
      *reinterpret_cast<Fields*>(batches(radial_) + (piece * 2 + 1) * fields) = pass.u(p);
    }
  }

  void last_pass(const Pass& pass, const Task& /*task*/, LaneSet active,
                 std::span<const State* const> /*streams*/, UseRates use) const override {
    const auto& sphere = this->operators().of(pass.block);
    const LastAxisRows& rows = pass.scheme.stencils_of(pass.s).slabs[pass.slab.number];
    const auto sources = rows.locate(pass.exchange.halo.sources(pass.grid, radial_, pass.s));
    const Batch* theta_flux = batches(angular_[0]) + pass.first_piece * fields;
    const Batch* phi_flux = batches(angular_[1]) + pass.first_piece * fields;
    Batch* const rates = shell_memory(std::size_t(2) * pass.slab.pieces * fields);
    Batch* const d_phi = rates + pass.slab.pieces * fields;
    sphere.gradient.diverge(theta_flux, phi_flux, rates, d_phi);

    const BoundaryTerms<System, 3> boundaries(pass.scheme, pass.t, pass.s, active);
    for (int p = 0, at = 0; p < pass.slab.pieces; ++p, at += fields) {
      const auto& site = this->view()[pass.first_piece + p];
      Batch slope[2 * fields], loss[2 * fields];
      rows.apply(sources, 2 * at, 2 * fields, slope, loss, pass.ahead);
      sphere.gradient.finish(p, theta_flux + at, phi_flux + at, rates + at, d_phi + at);
      const Batch inverse_volume = 1.0 / site.place.volume;
      for (int f = 0; f < fields; ++f) {
        rates[at + f] = site.jacobian.damping[2] * loss[fields + f] -
                        inverse_volume * (rates[at + f] + d_phi[at + f] + slope[f]);
      }
      if constexpr (HasLawSource<System, 3>) {
        Batch turned[fields];
        Fields source =
            call_source(pass.scheme.system, site.coefficients, shown(pass, sphere, p, turned),
                        Point<Batch>{site.place.x, pass.t});
        this->view().keep(sphere, p, components<Batch>(source).data());
        for (int f = 0; f < fields; ++f) rates[at + f] += components<Batch>(source)[f];
      }
      if (boundaries.has_any())
        add_shell_boundary(pass, this->view(), boundaries, p, nullptr, rates + at);
    }
    this->finish(pass, active, rates, use);
  }

 private:
  using Fields = FieldsOf<System, Batch>;

  const Fields& shown(const Pass& pass, const ShellOperators::Sphere& sphere, int p,
                      Batch* turned) const {
    return *reinterpret_cast<const Fields*>(
        this->view().show(sphere, p, components<Batch>(pass.u(p)).data(), turned));
  }

  State radial_;  ///< the radial flux, and then the fields themselves for the dissipation
  std::array<State, 2> angular_;
};

}  // namespace hexaspire::detail
