#pragma once

// Steps that need two states besides u. A stage never writes the state that it reads, since its
// stencils reach across pieces. Where k = 0, u stays exactly as it was.

#include <array>
#include <cstddef>
#include <utility>

#include "hexaspire/time/detail/stages.hpp"
#include "hexaspire/time/methods.hpp"

namespace hexaspire::rk::detail {

/// Evaluates k on y and sets to = u + weight k.
template <class State>
void euler_stage(const Stages<State>& f, double t, const State& y, const State& u, double weight,
                 State& to) {
  const std::array<const State*, 2> streams{&to, &u};
  f.sweep(t, y, std::span(streams).first(&u == &y || &u == &to ? 1 : 2), {&to, &to == &u},
          [from = u.data(), out = to.data(), w = Scalar<State>(weight)](auto at, auto k) {
            at.store(out, at(from) + w * k);
          });
}

template <class State>
void two_register_step(Classic4, const Stages<State>& f, double t, double h, State& u, State& a,
                       State& b) {
  using T = Scalar<State>;
  euler_stage(f, t, u, u, h / 2, a);
  euler_stage(f, t + h / 2, a, u, h / 2, b);
  // a - u = h k1 / 2 and b - u = h k2 / 2, so the first two slopes need no storage.
  f.sweep(t + h / 2, b, std::array<const State*, 2>{&u, &a}, {&a},
          [pu = u.data(), pa = a.data(), pb = b.data(), step = T(h)](auto at, auto k) {
            const auto start = at(pu);
            const auto sum = (at(pa) - start) + T(2) * (at(pb) - start) + step * k;
            at.store(pa, start + step * k);
            at.store(pu, start + T(1. / 3) * sum);
          });
  euler_stage(f, t + h, a, u, h / 6, u);
}

template <class State>
void two_register_step(Ssp3, const Stages<State>& f, double t, double h, State& u, State& a,
                       State& b) {
  using T = Scalar<State>;
  // to = (1 - share) u + share (y + h k)
  const auto convex_stage = [&](double time, const State& y, T share, State& to) {
    const std::array<const State*, 2> streams{&to, &u};
    f.sweep(time, y, std::span(streams).first(&to == &u ? 1 : 2), {&to, &to == &u},
            [pu = u.data(), py = y.data(), out = to.data(), share, step = T(h)](auto at, auto k) {
              const auto start = at(pu);
              at.store(out, start + share * ((at(py) - start) + step * k));
            });
  };
  euler_stage(f, t, u, u, h, a);
  convex_stage(t + h, a, T(0.25), b);
  convex_stage(t + h / 2, b, T(2. / 3), u);
}

/// The solution alternates between u and a while b holds q. With an odd number of stages it goes
/// through b once, so that it ends in u.
template <LowStorageMethod M, class State>
void two_register_step(M, const Stages<State>& f, double t, double h, State& u, State& a,
                       State& b) {
  using T = Scalar<State>;
  constexpr auto scheme = M::recurrence;
  static_assert(scheme.stages >= 2 && scheme.a[0] == 0);
  State* y = &u;
  State* next = &a;
  State* q = &b;
  for (std::size_t i = 0; i < scheme.stages; ++i) {
    const bool first = i == 0;
    const bool last = i + 1 == scheme.stages;
    const State* old_q = q;
    if (scheme.stages % 2 == 1 && i + 2 == scheme.stages) std::swap(next, q);
    if (last) next = &u;
    const std::array<const State*, 2> streams{next, q};
    f.sweep(t + scheme.c[i] * h, *y, std::span(streams).first(next == q ? 1 : 2), {next, last},
            [py = y->data(), out = next->data(), q_in = old_q->data(), q_out = q->data(), first,
             last, keep = T(scheme.a[i]), weight = T(scheme.b[i]), step = T(h)](auto at, auto k) {
              const auto increment = first ? step * k : keep * at(q_in) + step * k;
              if (!last) at.store(q_out, increment);
              at.store(out, at(py) + weight * increment);
            });
    std::swap(y, next);
  }
}

template <TwoRegisterMethod M, class State>
class TwoRegisterScheme {
 public:
  explicit TwoRegisterScheme(const State& u) : a_(u), b_(u) {}

  /// Makes the frozen pieces of every stage equal to those of u.
  void freeze(const State& u) {
    copy_values(u, a_);
    copy_values(u, b_);
  }

  void step(const Stages<State>& f, double t, double h, State& u) {
    two_register_step(M{}, f, t, h, u, a_, b_);
  }

 private:
  State a_;
  State b_;
};

}  // namespace hexaspire::rk::detail
