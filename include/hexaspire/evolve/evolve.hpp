#pragma once

// The time loop.

#include <cstdint>
#include <optional>

#include "hexaspire/evolve/checks.hpp"
#include "hexaspire/evolve/observer.hpp"
#include "hexaspire/evolve/step_check.hpp"
#include "hexaspire/evolve/step_size.hpp"
#include "hexaspire/evolve/system_check.hpp"
#include "hexaspire/time/any_stepper.hpp"

namespace hexaspire {

/// What `evolve` reports. The evaluations include those of a run that it resumed.
struct Statistics {
  double time_step;  ///< the longest that was allowed
  std::uint64_t rhs_evaluations;
};

/// How far the method is stable in the complex plane.
template <MethodChoice Method>
StabilityRegion stability_region(const Method& method) {
  if constexpr (std::same_as<Method, rk::AnyMethod>) {
    return std::visit([](const auto& chosen) { return stability_region(chosen); }, method);
  } else {
    StabilityRegion region{Method::imaginary_limit, Method::real_limit, rk::EmbeddedPair<Method>};
    if constexpr (requires { Method::element_limit; }) region.element_limit = Method::element_limit;
    return region;
  }
}

namespace detail {

template <class O, class P>
void show_pause(O& observer, P& problem, const State& u, const Pause& pause) {
  if constexpr (SeesPause<O>) {
    observer.observe(pause);
  } else if constexpr (SeesState<O, P>) {
    observer.observe(problem, u, pause);
  }
}

template <class O, class P>
bool prepare_steps(O& observer, P& problem, State& u, double from, double to) {
  if constexpr (PreparesSteps<O, P>) return observer.before_steps(problem, u, from, to);
  return false;
}

/// The pauses depend only on the time, so a run that is resumed takes the very same steps.
template <class... Observers>
double next_pause(double t, const Schedule& schedule, double step, Observers&... observers) {
  double next = schedule.final_time;
  (keep_earliest(next, observers, t), ...);
  constexpr bool all_timed = ((HasTimes<Observers> && !std::same_as<Observers, ObserverList>)&&...);
  if (all_timed && !schedule.steps_between_pauses) return next;
  const double most = schedule.steps_between_pauses.value_or(8);
  const auto steps = static_cast<double>(rk::steps_to_cover(next - t, step));
  return steps <= most ? next : t + most * ((next - t) / steps);
}

/// The longest step of this method that the problem has found stable. It is infinite for an
/// embedded pair, whose error control shortens an unstable step.
template <class P, class Method>
double& longest_checked_step(P& problem, const Method& method) {
  const StabilityRegion region = stability_region(method);
  std::array<double, 2>& checked = Access::checked(problem);
  if (checked[1] != region.real_limit) checked = {0, region.real_limit};
  if (region.adaptive) checked = {HUGE_VAL, -1};
  return checked[0];
}

/// Throws if steps of this length would amplify noise a thousandfold in the time that is left.
template <class P, class Method>
void require_stable(P& problem, const State& u, double t, const Method& method, double step,
                    double duration) {
  double& longest = longest_checked_step(problem, method);
  // So few steps would take less time than the check.
  if (step <= 1.02 * longest || duration < 4.5 * step) return;
  const double growth = noise_growth(problem, u, t, method, step);
  if (growth == 1) longest = step;
  if (std::log(growth) * duration / step < std::log(1e3)) return;
  throw RunError("steps of ", step, " are unstable at t = ", t, ": each multiplies the noise by ",
                 growth, ". Take steps of at most ", checked_step(problem, u, t, method, step),
                 ", or leave the step to be chosen.");
}

template <class P, class Method, class... Observers>
Tally time_loop(P& problem, State& u, const Method& method, const Schedule& schedule, double step,
                Observers&... observers) {
  constexpr std::uint64_t steps_between_checks = 32;
  std::uint64_t steps = 0;
  const auto after_step = [&](double now) {
    if (++steps % steps_between_checks != 0) return;
    check_finite(problem, u, now);
    // Terms that break a symmetry may set in late. The pauses between these checks keep growing.
    if (!std::has_single_bit(steps) && steps % 1024 != 0) return;
    problem.communicator().run_collectively(
        [&] { Access::stage(problem).terms().verify(Access::scheme(problem), u, now); });
  };
  Pause pause{.t = schedule.initial_time,
              .previous = schedule.initial_time,
              .final_time = schedule.final_time,
              .tally = schedule.resumed.value_or(Tally{}),
              .ranks = problem.communicator()};
  if (!schedule.resumed) (show_pause(observers, problem, u, pause), ...);

  std::optional<decltype(rk::make_stepper(method, u))> stepper;
  while (!pause.finished() && !pause.stopped()) {
    const double from = pause.t, to = next_pause(from, schedule, step, observers...);
    bool moved = false;
    ((moved = prepare_steps(observers, problem, u, from, to) || moved), ...);
    if (moved || !stepper) {
      stepper.reset();
      const double taken = (to - from) / static_cast<double>(rk::steps_to_cover(to - from, step));
      require_stable(problem, u, from, method, taken, schedule.final_time - from);
      pause.ranks.run_collectively(
          [&] { stepper.emplace(rk::make_stepper(method, u, schedule.tolerances)); });
    }
    const std::uint64_t before = stepper->rhs_evaluations();
    stepper->set_proposed_step(pause.tally.proposed_step);
    stepper->advance(problem, u, from, to, step, after_step);

    const std::uint64_t evaluations = stepper->rhs_evaluations() - before;
    pause.tally.proposed_step = stepper->proposed_step();
    pause.tally.rhs_evaluations += evaluations;
    pause.tally.point_evaluations += static_cast<double>(evaluations * problem.active_points());
    pause.previous = from;
    pause.t = to;
    check_finite(problem, u, to);
    if (!pause.finished()) (ask_to_stop(pause.stop_reason, observers, pause), ...);
    (show_pause(observers, problem, u, pause), ...);
  }
  return pause.tally;
}

}  // namespace detail

/// Takes u from the initial to the final time, unless an observer stops it sooner. At each pause
/// the observers are called in their order. They are copied; pass `std::ref(observer)` to keep one.
/// Throws a RunError if the step is clearly unstable, and soon after u stops being finite; no
/// observer sees such a state. What the observers have trimmed is evolved again afterwards.
template <class System, int Dim, MethodChoice Method, ObserverOf<Problem<System, Dim>>... Observers>
Statistics evolve(Problem<System, Dim>& problem, State& u, Method method, const Schedule& schedule,
                  Observers... observers) {
  detail::check_schedule(schedule);
  const double t = schedule.initial_time;
  check_finite(problem, u, t);
  detail::check_characteristics(problem, u, t);
  check_outflow(problem, u, t);
  double step = schedule.time_step
                    ? *schedule.time_step
                    : schedule.courant * stable_step(problem, u, t, stability_region(method));
  if (double& longest = detail::longest_checked_step(problem, method);
      !schedule.time_step && schedule.courant <= 1 && step > longest && schedule.final_time > t &&
      is_finite(step)) {
    longest = step = checked_step(problem, u, t, method, step);
  }
  const detail::LayerSelection active = detail::Access::active(problem);
  try {
    const Tally tally = detail::time_loop(problem, u, method, schedule, step,
                                          static_cast<detail::Unwrapped<Observers>&>(observers)...);
    detail::Access::select(problem, u, active, true);
    return {step, tally.rhs_evaluations};
  } catch (...) {
    detail::Access::select(problem, u, active, false);
    throw;
  }
}

}  // namespace hexaspire
