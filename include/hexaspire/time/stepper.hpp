#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <type_traits>

#include "hexaspire/core/error.hpp"
#include "hexaspire/core/finite.hpp"
#include "hexaspire/core/one_simd_width.hpp"
#include "hexaspire/time/detail/butcher.hpp"
#include "hexaspire/time/detail/in_place.hpp"
#include "hexaspire/time/detail/two_registers.hpp"
#include "hexaspire/time/methods.hpp"
#include "hexaspire/time/step_count.hpp"
#include "hexaspire/time/system.hpp"
#include "hexaspire/time/tolerances.hpp"
#include "hexaspire/time/verify.hpp"

namespace hexaspire::rk {

namespace detail {

inline constexpr auto ignore_step = [](double) {};

template <class M, class State>
struct SchemeFor {
  using Type = ButcherScheme<M, State>;
};
template <TwoRegisterMethod M, class State>
struct SchemeFor<M, State> {
  using Type = TwoRegisterScheme<M, State>;
};
template <InPlaceMethod M, class State>
struct SchemeFor<M, State> {
  using Type = InPlaceScheme<M, State>;
};

}  // namespace detail

/// Holds the work space of one method for states of one size.
template <Method M, ContiguousState State>
class Stepper {
 public:
  explicit Stepper(const State& u, const Tolerances& tolerances = {})
      : scheme_(u), size_(u.size()), tolerances_(tolerances) {
    hexaspire::detail::require_one_simd_width();
    rk::verify(M{});
    if (is_nan(tolerances.absolute_tolerance + tolerances.relative_tolerance) ||
        tolerances.absolute_tolerance <= 0 || tolerances.relative_tolerance < 0) {
      throw InputError("the tolerances are ", tolerances.absolute_tolerance, " (absolute) and ",
                       tolerances.relative_tolerance,
                       " (relative); make the first positive and the second at least zero");
    }
  }

  /// Takes u from t_from to exactly t_to, in steps of at most max_step.
  ///
  /// after_step(t) follows each accepted step and must not change u. The result depends on earlier
  /// calls through proposed_step() alone. An embedded pair swaps u with its own states, which
  /// invalidates pointers into u.
  template <class F>
  requires System<std::remove_reference_t<F>, State>
  void advance(F&& system, State& u, double t_from, double t_to, double max_step,
               FunctionRef<void(double)> after_step = detail::ignore_step) {
    check(u, t_from, t_to, max_step);
    if (t_from == t_to) return;
    constexpr bool fused = FusedSystem<std::remove_reference_t<F>, State>;
    if constexpr (requires { system.has_frozen_pieces(); }) {
      constexpr bool rim_suffices = detail::TwoRegisterMethod<M> && requires {
        system.visits_frozen_inputs;
      };
      if (!rim_suffices && system.has_frozen_pieces()) scheme_.freeze(u);
    } else if constexpr (fused) {
      scheme_.freeze(u);
    }
    const auto evaluate = [&](double t, const State& y, std::span<const State* const> streams,
                              Update<State> update) {
      if constexpr (fused) {
        system.stage(t, y, streams, update);
      } else {
        if (!derivative_) derivative_.emplace(y);
        if constexpr (std::invocable<F&, double, const State&, State&>) {
          system(t, y, *derivative_);
        } else {
          system(t, const_cast<State&>(y), *derivative_);  // y is u, or one of the scheme's states
        }
        check_size(*derivative_, "time derivative");
        detail::for_pieces(size_, [&](std::size_t offset, std::size_t count) {
          update(offset, derivative_->data() + offset, count);
        });
      }
    };
    const auto reduce = [&](double value) -> double {
      if constexpr (fused) value = system.global_max(value);
      return value;
    };
    if constexpr (CorrectingSystem<std::remove_reference_t<F>, State>) {
      const auto correct = [&](std::size_t offset, Scalar<State>* values, std::size_t count) {
        system.correct(offset, values, count);
      };
      corrected_.assign(2, u);
      detail::Correction<State> correction(correct, system.corrected_together, corrected_, u);
      integrate({evaluate, reduce, rhs_evaluations_, &correction}, u, t_from, t_to, max_step,
                after_step);
    } else {
      integrate({evaluate, reduce, rhs_evaluations_, nullptr}, u, t_from, t_to, max_step,
                after_step);
    }
  }

  /// Dense output: the solution at a time t within the last step, which ended in u.
  void interpolate(double t, const State& u, State& out) const requires DensePair<M> {
    if (is_nan(t + step_start_) || t < step_start_ || t > step_end_) {
      throw InputError("dense output at t = ", t, " lies outside the last step, from ", step_start_,
                       " to ", step_end_, "; ask for it in after_step");
    }
    check_size(u, "state");
    check_size(out, "output");
    const double h = step_end_ - step_start_;
    scheme_.interpolate((t - step_start_) / h, h, u, out);
  }

  /// The step that an embedded pair will try next. Zero stands for the longest one allowed.
  double proposed_step() const { return proposed_step_; }
  void set_proposed_step(double step) { proposed_step_ = step; }

  std::uint64_t rhs_evaluations() const { return rhs_evaluations_; }
  std::uint64_t rejected_steps() const { return rejected_steps_; }

 private:
  void check_size(const State& state, const char* role) const {
    if (state.size() == size_) return;
    throw InputError("the ", role, " has ", state.size(), " values, but the stepper was made for ",
                     size_, "; make one stepper for each size");
  }

  void check(const State& u, double t_from, double t_to, double max_step) const {
    check_size(u, "state");
    if (!(is_finite(t_to - t_from) && t_from <= t_to)) {
      throw InputError("cannot advance from t = ", t_from, " to ", t_to,
                       "; give finite times in increasing order");
    }
    if (is_nan(max_step) || max_step <= 0)
      throw InputError("the longest step is ", max_step, "; make it positive");
  }

  void integrate(const detail::Stages<State>& f, State& u, double t_from, double t_to,
                 double max_step, FunctionRef<void(double)> after_step) {
    if constexpr (EmbeddedPair<M>) {
      scheme_.forget_slope();
      for (double t = t_from; t < t_to; t = step_end_) {
        adaptive_step(f, u, t, t_to, max_step);
        f.finish_step(u);
        after_step(step_end_);
      }
    } else {
      const std::uint64_t steps = steps_to_cover(t_to - t_from, max_step);
      const double h = (t_to - t_from) / static_cast<double>(steps);
      for (std::uint64_t i = 0; i < steps; ++i) {
        scheme_.step(f, t_from + static_cast<double>(i) * h, h, u);
        f.finish_step(u);
        after_step(i + 1 == steps ? t_to : t_from + static_cast<double>(i + 1) * h);
      }
    }
  }

  /// Takes one accepted step, sized so that equal ones would land on t_to.
  void adaptive_step(const detail::Stages<State>& f, State& u, double t, double t_to,
                     double max_step) {
    constexpr double safety = 0.9;
    constexpr double least_factor = 0.2;
    const double shortest =
        16 * std::numeric_limits<double>::epsilon() * std::max(std::abs(t), t_to - t);
    step_start_ = step_end_ = std::numeric_limits<double>::quiet_NaN();
    for (double greatest_factor = 5;; greatest_factor = 1) {
      const double allowed = proposed_step_ > 0 ? std::min(proposed_step_, max_step) : max_step;
      const std::uint64_t steps = steps_to_cover(t_to - t, std::max(allowed, shortest));
      const double end = steps == 1 ? t_to : t + (t_to - t) / static_cast<double>(steps);
      const double h = end - t;
      const double error = scheme_.attempt(f, t, h, u, tolerances_.absolute_tolerance,
                                           tolerances_.relative_tolerance);
      const double ideal =
          safety * std::pow(std::max(error, 1e-300), -1.0 / (M::embedded_order + 1));
      const double factor = is_finite(error) ? std::max(least_factor, ideal) : least_factor;
      // A step that was cut short to land on t_to does not hold back the next.
      const double longest = std::max(greatest_factor * h, proposed_step_);
      proposed_step_ = std::min(factor * h, longest);
      if (is_finite(error) && error <= 1) {
        scheme_.accept(u);
        step_start_ = t;
        step_end_ = end;
        return;
      }
      ++rejected_steps_;
      if (proposed_step_ <= shortest) {
        throw RunError("the step has shrunk to ", h, " at t = ", t, " and its error is still ",
                       error, " times the tolerance; the solution is singular or not finite there",
                       ", or the tolerance is below round-off");
      }
    }
  }

  typename detail::SchemeFor<M, State>::Type scheme_;
  std::optional<State> derivative_;
  std::vector<State> corrected_;
  std::size_t size_;
  Tolerances tolerances_;
  double proposed_step_ = 0;
  double step_start_ = std::numeric_limits<double>::quiet_NaN();
  double step_end_ = std::numeric_limits<double>::quiet_NaN();
  std::uint64_t rhs_evaluations_ = 0;
  std::uint64_t rejected_steps_ = 0;
};

/// Makes a stepper for states of the size of u. Only an embedded pair uses the tolerances.
template <Method M, ContiguousState State>
Stepper<M, State> make_stepper(M, const State& u, const Tolerances& tolerances = {}) {
  return Stepper<M, State>(u, tolerances);
}

}  // namespace hexaspire::rk
