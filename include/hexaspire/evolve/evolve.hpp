#pragma once

#include <cstdint>
#include <initializer_list>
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

namespace detail {

/// Times that are this close to t, as 3 × 0.1 is to 0.3, differ by round-off and count as t.
inline double time_slack(double t) { return 1e-12 * std::abs(t); }

inline void check_schedule(const Schedule& schedule, std::initializer_list<double> intervals) {
  const double from = schedule.initial_time, to = schedule.final_time;
  if (!(std::isfinite(to - from) && from <= to)) {
    throw InputError("cannot evolve from t = ", from, " to ", to,
                     ". Give finite times in increasing order.");
  }
  if (const double value = schedule.time_step.value_or(schedule.courant); !(value > 0)) {
    throw InputError("the schedule has ", schedule.time_step ? "time_step" : "courant", " = ",
                     value, ". Make it positive.");
  }
  const double latest = std::max(std::abs(from), std::abs(to));
  for (const double interval : intervals) {
    if (interval > 10 * time_slack(latest)) continue;
    throw InputError("an observer has the interval ", interval, ", which is lost in round-off at ",
                     "|t| = ", latest, ". Make it longer.");
  }
}

/// Calls the action if t is one of its times, and returns the next of them.
template <class Action, class P>
double observe(Observer<Action>& observer, P& problem, const State& u, double t) {
  const double count = std::floor((t + time_slack(t)) / observer.interval);
  if (count * observer.interval >= t - time_slack(t)) {
    if constexpr (std::invocable<Action&, double>) {
      observer.action(t);
    } else {
      observer.action(problem, u, t);
    }
  }
  return (count + 1) * observer.interval;
}

}  // namespace detail

/// Takes u from the initial to the final time. Throws a RunError soon after u stops being finite.
template <class System, int Dim, rk::Method Method, ObserverAction<Problem<System, Dim>>... Actions>
Statistics evolve(Problem<System, Dim>& problem, State& u, Method method, const Schedule& schedule,
                  Observer<Actions>... observers) {
  detail::check_schedule(schedule, {observers.interval...});
  double t = schedule.initial_time;
  check_finite(problem, u, t);
  check_outflow(problem, u, t);
  const StabilityRegion region{Method::imaginary_limit, Method::real_limit,
                               rk::EmbeddedPair<Method>};
  const double step = schedule.time_step ? *schedule.time_step
                                         : schedule.courant * stable_step(problem, u, t, region);
  auto stepper = rk::make_stepper(method, u, schedule.tolerances);

  constexpr std::uint64_t steps_between_checks = 32;
  std::uint64_t steps = 0;
  const auto after_step = [&](double now) {
    if (++steps % steps_between_checks == 0) check_finite(problem, u, now);
  };
  for (bool done = false; !done;) {
    double next = schedule.final_time;
    [[maybe_unused]] const auto stop_at = [&](double due) {
      if (due < next - detail::time_slack(next)) next = due;
    };
    (stop_at(detail::observe(observers, problem, u, t)), ...);
    done = t == schedule.final_time;
    stepper.advance(problem, u, t, next, step, after_step);
    t = next;
  }
  check_finite(problem, u, t);
  return {step, stepper.rhs_evaluations()};
}

}  // namespace hexaspire
