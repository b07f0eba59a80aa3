#pragma once

#include "hexaspire/core/checked_system.hpp"
#include "hexaspire/core/one_simd_width.hpp"
#include "hexaspire/evolve/detail/kinds/harmonic/law_shell_terms.hpp"
#include "hexaspire/evolve/detail/kinds/terms_of.hpp"
#include "hexaspire/evolve/semidiscrete.hpp"
#include "hexaspire/mesh/spherical_shells.hpp"

namespace hexaspire {

namespace detail {

template <int Dim>
void require_line_operators(const Mesh<Dim>& mesh) {
  if (!mesh.has_harmonics()) return;
  throw InputError(
      "the harmonic shell \"", mesh[0].name, "\" came to discretize in a plain Mesh<3>, ",
      "or with finite differences. Pass HarmonicMesh(mesh), and no operator after it.");
}

}  // namespace detail

// The return types are deduced, since clang would else report a wrong system as a wrong Problem.

/// Composes a system, a mesh, finite differences, a coupling and boundary conditions to a
/// `Problem`. The finite differences serve every axis that has no operator of its own.
template <int Dim, CheckedSystem<Dim> System, penalty::CouplingFor<System, Dim> Coupling>
auto discretize(System system, Mesh<Dim> mesh, sbp::Operator derivative, const Coupling& coupling,
                std::type_identity_t<Boundaries<System, Dim>> boundaries = {},
                Options options = {}) {
  detail::require_one_simd_width();
  detail::require_line_operators(mesh);
  return Problem<System, Dim>(
      {std::move(system), std::move(mesh), std::move(derivative),
       detail::FaceKernel<System, Dim>(coupling), std::move(boundaries), std::move(options)},
      detail::make_block_terms<System, Dim>);
}

/// Makes the semidiscrete problem on a mesh in which every axis has its own operator.
template <int Dim, CheckedSystem<Dim> System, penalty::CouplingFor<System, Dim> Coupling>
auto discretize(System system, Mesh<Dim> mesh, const Coupling& coupling,
                std::type_identity_t<Boundaries<System, Dim>> boundaries = {},
                Options options = {}) {
  detail::require_one_simd_width();
  detail::require_line_operators(mesh);
  return Problem<System, Dim>(
      {std::move(system), std::move(mesh), std::nullopt, detail::FaceKernel<System, Dim>(coupling),
       std::move(boundaries), std::move(options)},
      detail::make_block_terms<System, Dim>);
}

/// Makes the semidiscrete problem on harmonic shells.
template <std::same_as<HarmonicMesh> Shells, CheckedSystem<3> System,
          penalty::CouplingFor<System, 3> Coupling>
auto discretize(System system, Shells mesh, const Coupling& coupling,
                std::type_identity_t<Boundaries<System, 3>> boundaries = {}, Options options = {}) {
  static_assert(!SecondOrderSystem<System, 3>,
                "A second-order system does not work on harmonic shells. Write it in first-order "
                "form, or use cubed_sphere_shells.");
  static_assert(!(ConservationLaw<System, 3> && detail::HasTwoPointFlux<System, 3>),
                "A two_point_flux does not work on harmonic shells. Remove it, or use "
                "cubed_sphere_shells.");
  static_assert(!detail::HasCorrection<System>,
                "corrected_fields does not work on harmonic shells, whose fields must stay sums of "
                "harmonics. Damp the constraint in rhs, or use cubed_sphere_shells.");
  using Terms = std::conditional_t<ConservationLaw<System, 3>, detail::LawShellTerms<System>,
                                   detail::FirstOrderShellTerms<System>>;
  detail::require_one_simd_width();
  return Problem<System, 3>(
      {std::move(system), std::move(mesh), std::nullopt, detail::FaceKernel<System, 3>(coupling),
       std::move(boundaries), std::move(options)},
      [](const auto& scheme) { return std::make_unique<Terms>(scheme); });
}

}  // namespace hexaspire
