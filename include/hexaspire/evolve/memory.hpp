#pragma once

#include "hexaspire/evolve/detail/kinds/terms_of.hpp"

namespace hexaspire {

/// The bytes, on all ranks together, of a problem in the strong form and this many of its states.
/// For a conservation law or a second-order system, it assumes finite differences of order 8.
template <class System, int Dim>
std::size_t memory_needed(const Mesh<Dim>& mesh, std::size_t states) {
  const std::size_t piece = sizeof(detail::Jacobian<Batch, Dim>) +
                            sizeof(detail::Place<Batch, Dim>) +
                            sizeof(Batch) * (detail::TermsOf<System, Dim>::stored_width(4) +
                                             detail::CoefficientsType<System, double>::count +
                                             states * field_count<System>);
  return piece * detail::Stacks(mesh).pieces();
}

}  // namespace hexaspire
