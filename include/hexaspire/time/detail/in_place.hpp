#pragma once

// Steps of a recurrence with one state besides u. A stage may not write the u that it reads, so u
// follows in a second pass over memory.

#include <array>
#include <cstddef>

#include "hexaspire/time/detail/stages.hpp"
#include "hexaspire/time/methods.hpp"

namespace hexaspire::rk::detail {

template <InPlaceMethod M, class State>
class InPlaceScheme {
 public:
  explicit InPlaceScheme(const State& u) : q_(u) {}

  /// Frozen pieces of u then get nothing added.
  void freeze(const State& /*u*/) { set_to_zero(q_); }

  void step(const Stages<State>& f, double t, double h, State& u) {
    using T = Scalar<State>;
    constexpr auto scheme = M::recurrence;
    for (std::size_t i = 0; i < scheme.stages; ++i) {
      f.sweep(t + scheme.c[i] * h, u, std::array<const State*, 1>{&q_}, {},
              [q = q_.data(), first = i == 0, keep = T(scheme.a[i]), step = T(h)](auto at, auto k) {
                at.store(q, first ? step * k : keep * at(q) + step * k);
              });
      const auto add = [out = u.data(), weight = T(scheme.b[i])](auto at, auto q) {
        at.store(out, at(out) + weight * q);
      };
      for_pieces(u.size(), [&](std::size_t offset, std::size_t count) {
        for_lanes(offset, q_.data() + offset, count, add);
      });
    }
  }

 private:
  State q_;
};

}  // namespace hexaspire::rk::detail
