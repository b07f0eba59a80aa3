#pragma once

#include "hexaspire/evolve/detail/kernels/derivatives.hpp"
#include "hexaspire/evolve/detail/stage/terms.hpp"

namespace hexaspire::detail {

/// What all kinds of system share on blocks with a line operator along each axis.
template <class System, int Dim>
class BlockTerms : public Terms<System, Dim> {
 public:
  void differentiate(const Scheme<System, Dim>& scheme, const Halo& halo, const State& u, int s,
                     UseGradient use) const final {
    constexpr int fields = field_count<System>;
    const Stencils<Dim>& stencils = scheme.stencils_of(s);
    SlabDerivatives<Dim, fields> derivatives(scheme.grid, stencils, s,
                                             halo.sources(scheme.grid, u, s));
    Batch d[fields * Dim];
    PrefetchQueue nothing;
    for (const TileShape& tile : stencils.tiles) {
      derivatives.for_each_strip(tile, nothing, [&](int p, const Index<Dim>& /*i*/, int count) {
        for (int n = 0; n < count; ++n) {
          derivatives.sums(n).template gradient<fields>(d);
          use(p + n, derivatives.piece(p + n), d);
        }
      });
    }
  }
};

}  // namespace hexaspire::detail
