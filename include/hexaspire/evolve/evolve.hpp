#pragma once

#include <cstdint>
#include <optional>

#include "hexaspire/evolve/checks.hpp"
#include "hexaspire/evolve/step_size.hpp"
#include "hexaspire/time/stepper.hpp"

namespace hexaspire {

struct Schedule {
  double initial_time = 0;
  double final_time;
  /// Steps are shortened to land on the observers' times. Without a value, the longest is
  /// `courant` times the stability limit at the initial time.
  std::optional<double> time_step{};
  double courant = 0.9;
  rk::Options tolerances{};  ///< for an embedded pair
};

template <class Action>
struct Observer {
  double interval;
  Action action;
};

/// Calls action(problem, u, t), or action(t), at each multiple of the interval, on every rank.
template <class Action>
Observer<Action> every(double interval, Action action) {
  if (!(interval > 0) || !std::isfinite(interval)) {
    throw InputError("an observer has the interval ", interval, ". Make it positive and finite.");
  }
  return {interval, std::move(action)};
}

template <class Action, class P>
concept ObserverAction =
    std::invocable<Action&, P&, const State&, double> || std::invocable<Action&, double>;

struct Statistics {
  double time_step;  ///< the longest that was allowed
  std::uint64_t rhs_evaluations;
};

/// Takes u from the initial to the final time. Throws a RunError if it is then not finite.
template <class System, int Dim, rk::Method Method, ObserverAction<Problem<System, Dim>>... Actions>
Statistics evolve(Problem<System, Dim>& problem, State& u, Method method, const Schedule& schedule,
                  Observer<Actions>... observers) {
  double t = schedule.initial_time;
  if (!(std::isfinite(schedule.final_time - t) && t <= schedule.final_time)) {
    throw InputError("cannot evolve from t = ", t, " to ", schedule.final_time,
                     ". Give finite times in increasing order.");
  }
  check_finite(problem, u, t);
  check_outflow(problem, u, t);
  const StabilityRegion region{Method::imaginary_limit, Method::real_limit,
                               rk::EmbeddedPair<Method>};
  const double step = schedule.time_step ? *schedule.time_step
                                         : schedule.courant * stable_step(problem, u, t, region);
  auto stepper = rk::make_stepper(method, u, schedule.tolerances);

  // Multiples of different intervals may differ by round-off and still be the same time.
  constexpr double slack = 1e-9;
  for (bool done = false; !done;) {
    double next = schedule.final_time;
    [[maybe_unused]] const auto observe = [&](auto& observer) {
      const double count = std::floor(t / observer.interval + slack);
      if (t / observer.interval - count < slack) {
        if constexpr (std::invocable<decltype(observer.action), double>) {
          observer.action(t);
        } else {
          observer.action(problem, std::as_const(u), t);
        }
      }
      if (count + 1 < next / observer.interval - slack) next = (count + 1) * observer.interval;
    };
    (observe(observers), ...);
    done = t == schedule.final_time;
    stepper.advance(problem, u, t, next, step);
    t = next;
  }
  check_finite(problem, u, t);
  return {step, stepper.rhs_evaluations()};
}

}  // namespace hexaspire
