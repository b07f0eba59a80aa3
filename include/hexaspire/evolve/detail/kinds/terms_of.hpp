#pragma once

#include "hexaspire/evolve/detail/kinds/first_order/slab_rhs.hpp"
#include "hexaspire/evolve/detail/kinds/law/law_terms.hpp"
#include "hexaspire/evolve/detail/kinds/second_order/hessian_terms.hpp"
#include "hexaspire/evolve/detail/kinds/second_order/torus_terms.hpp"
#include "hexaspire/evolve/detail/kinds/second_order/wave_terms.hpp"

namespace hexaspire::detail {

template <class System, int Dim>
auto choose_terms() {
  if constexpr (IsWaveWithoutRhs<System, Dim>) {
    return std::type_identity<TwoPassTerms<System, Dim, WaveTerms<System, Dim>>>{};
  } else if constexpr (SecondOrderSystem<System, Dim>) {
    return std::type_identity<TwoPassTerms<System, Dim, HessianTerms<System, Dim>>>{};
  } else if constexpr (ConservationLaw<System, Dim>) {
    return std::type_identity<TwoPassTerms<System, Dim, LawTerms<System, Dim>>>{};
  } else {
    return std::type_identity<FirstOrderTerms<System, Dim>>{};
  }
}

/// The terms of a system on blocks with a line operator along each axis.
template <class System, int Dim>
using TermsOf = typename decltype(choose_terms<System, Dim>())::type;

template <class System, int Dim>
std::unique_ptr<Terms<System, Dim>> make_block_terms(const Scheme<System, Dim>& scheme) {
  if constexpr (UsesHessian<System, Dim> && !IsWave<System, Dim>) {
    if (scheme.coupling.is_stock() && TorusTerms<System, Dim>::fits(scheme.grid))
      return std::make_unique<TorusTerms<System, Dim>>(scheme);
  }
  return std::make_unique<TermsOf<System, Dim>>(scheme);
}

}  // namespace hexaspire::detail
