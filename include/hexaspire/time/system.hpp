#pragma once

// What a stepper needs of the state and of the equations.

#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "hexaspire/core/function_ref.hpp"

namespace hexaspire::rk {

/// The number type of a state.
template <class S>
using Scalar = std::remove_cvref_t<decltype(*std::declval<S&>().data())>;

/// A container that owns contiguous floats or doubles: xt::xtensor, std::vector, std::array.
template <class S>
concept ContiguousState = std::copyable<S> && std::floating_point<Scalar<S>> && requires(S& u) {
  { u.size() } -> std::convertible_to<std::size_t>;
};

/// Receives `count` values of the slope k, which belong at `offset` in the state.
template <class State>
using Update = FunctionRef<void(std::size_t offset, const Scalar<State>* k, std::size_t count)>;

/// f(t, u, dudt) writes the time derivative into dudt. If it takes u as a `State&`, it may fill the
/// ghost zones of u in place. It must not change the values that are evolved.
template <class F, class State>
concept PlainSystem =
    std::invocable<F&, double, const State&, State&> || std::invocable<F&, double, State&, State&>;

/// A system that hands out k = f(t, y) piece by piece, while each piece is in cache.
///
/// `stage` may call `update` from several threads at once. `streams` lists the states that `update`
/// touches, which never include y. Pieces that are left out are frozen; which they are may change
/// only between calls of `advance`. A system that leaves none out saves the stepper some copying
/// if it has a `has_frozen_pieces()` that returns false. It saves more if it gives `update` the
/// slope zero on the frozen pieces that its stencils read, and says so with a member
/// `visits_frozen_inputs`. `global_max` reduces over all processes.
template <class F, class State>
concept FusedSystem = requires(F& system, double t, const State& y,
                               std::span<const State* const> streams, Update<State> update) {
  system.stage(t, y, streams, update);
  { system.global_max(t) } -> std::convertible_to<double>;
};

/// A system whose states are mapped back to where they belong after each stage, for an algebraic
/// constraint or a floor. `correct` changes `count` values in place, which belong at `offset` in
/// the state. Both are multiples of `corrected_together`, and threads call it at the same time.
template <class F, class State>
concept CorrectingSystem = requires(F& system, std::size_t n, Scalar<State>* values) {
  system.correct(n, values, n);
  requires F::corrected_together >
  0;
};

/// The right-hand side of du/dt = f(t, u), in either of the forms that a stepper takes.
template <class F, class State>
concept System = PlainSystem<F, State> || FusedSystem<F, State>;

}  // namespace hexaspire::rk
