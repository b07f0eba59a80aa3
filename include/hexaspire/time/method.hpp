#pragma once

// What a Runge-Kutta policy provides. docs/integrators.md has an example of each kind.

#include <array>
#include <concepts>
#include <cstddef>

#include "hexaspire/core/standard.hpp"

namespace hexaspire::rk {

/// k_i = f(t + c_i h, u + h sum_{j < i} a_ij k_j),  u <- u + h sum_i b_i k_i.
template <std::size_t Stages>
struct Tableau {
  static constexpr std::size_t stages = Stages;
  using Row = std::array<double, Stages>;

  std::array<Row, Stages> a;
  Row b;
  Row c;

  /// Whether the last stage is f at the new solution, and so the first stage of the next step.
  constexpr bool first_same_as_last() const { return a.back() == b; }
};

/// Williamson's form: q <- a_i q + h f(t + c_i h, u),  u <- u + b_i q, with a_0 = 0.
template <std::size_t Stages>
struct Recurrence {
  static constexpr std::size_t stages = Stages;

  std::array<double, Stages> a;
  std::array<double, Stages> b;
  std::array<double, Stages> c;
};

/// The limits are the largest |h lambda| on the imaginary and the negative real axis up to which
/// one step amplifies u' = lambda u by no more than 1.001.
template <class M>
concept Described = std::default_initializable<M> && requires {
  { M::order } -> std::convertible_to<int>;
  { M::imaginary_limit } -> std::convertible_to<double>;
  { M::real_limit } -> std::convertible_to<double>;
};

/// A method that is given by its Butcher tableau.
template <class M>
concept ButcherMethod = Described<M> &&
    std::convertible_to<decltype(M::tableau), Tableau<decltype(M::tableau)::stages>>;

/// `embedded_weights` take the place of b for a solution of the lower order `embedded_order`.
template <class M>
concept EmbeddedPair = ButcherMethod<M> && requires {
  { M::embedded_order } -> std::convertible_to<int>;
  { M::embedded_weights } -> std::convertible_to<decltype(M::tableau.b)>;
};

/// u(t + theta h) = u(t) + h sum_i dense_weights(theta)_i k_i.
template <class M>
concept DensePair = EmbeddedPair<M> && requires(double theta) {
  { M::dense_weights(theta) } -> std::convertible_to<decltype(M::tableau.b)>;
};

/// A method that is given by a recurrence on two registers.
template <class M>
concept LowStorageMethod = Described<M> &&
    std::convertible_to<decltype(M::recurrence), Recurrence<decltype(M::recurrence)::stages>>;

/// Any explicit Runge-Kutta method that a stepper can run.
template <class M>
concept Method = ButcherMethod<M> || LowStorageMethod<M>;

}  // namespace hexaspire::rk
