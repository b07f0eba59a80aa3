#pragma once

// Asks the discrete equations themselves whether a step is stable.

#include <numeric>

#include "hexaspire/evolve/problem.hpp"
#include "hexaspire/time/any_stepper.hpp"

namespace hexaspire {

/// A Runge-Kutta policy, or one that `rk::by_name` chose at run time.
template <class M>
concept MethodChoice = std::same_as<M, rk::AnyMethod> || rk::Method<M>;

namespace detail {

/// du/dt = N u, where N moves each entry of u one place on. One step from (1, 0, 0, ...) leaves the
/// coefficients of the method's stability polynomial. It has the form of a problem, so that it
/// needs no further stepper to be compiled.
struct Shift {
  void stage(double /*t*/, const State& y, std::span<const State* const> /*streams*/,
             rk::Update<State> update) const {
    std::vector<double> slope(y.size());
    std::copy_n(y.data(), y.size() - 1, slope.begin() + 1);
    update(0, slope.data(), slope.size());
  }
  static double global_max(double value) { return value; }
};

/// R(z), from the constant term up. One step of du/dt = λ u multiplies u by R(hλ).
template <MethodChoice Method>
std::vector<double> stability_polynomial(const Method& method) {
  State u(64);
  std::fill_n(u.data(), u.size(), 0.0);
  u.data()[0] = 1;
  Shift shift;
  rk::make_stepper(method, u).advance(shift, u, 0, 1, 1);
  std::vector<double> coefficients(u.data(), u.data() + u.size());
  while (coefficients.back() == 0) coefficients.pop_back();
  return coefficients;
}

/// Power iteration with the Jacobian J of a right-hand side, which it gets by differences. Its
/// results are the same on any threads and ranks. Every call is collective.
class Linearisation {
 public:
  /// Gives f(y) to `update`, piece by piece.
  using Rhs = FunctionRef<void(const State& y, rk::Update<State> update)>;

  Linearisation(const Partition& partition, int fields, Rhs rhs, const State& u)
      : partition_(partition), fields_(fields), rhs_(rhs), u_(u) {
    partition.communicator().run_collectively([&] {
      for (State* state : {&steady_, &mode_, &sum_, &moved_}) {
        *state = State(u.size());
        std::fill_n(state->data(), u.size(), 0.0);
      }
    });
    rhs_(u, [&](std::size_t at, const double* k, std::size_t n) {
      std::copy_n(k, n, steady_.data() + at);
    });
    double largest = 0;
    for (std::size_t i = 0; i < u.size(); ++i) largest = std::max(largest, std::abs(u.data()[i]));
    largest = partition.communicator().max(largest);
    nudge_ = 1e-7 * (largest > 0 ? largest : 1);
    is_usable_ = find_fast_modes();
  }

  /// The factor by which a step amplifies the fastest modes, beyond what they grow by anyway. It is
  /// 1 if they decay, and if f is too rough to have a Jacobian.
  double growth(const std::vector<double>& polynomial, double step) {
    constexpr int steps = 8, settled = 4;
    double product = 1;
    for (int n = 0; n < steps && is_usable_; ++n) {
      const double factor = take_step(polynomial, step);
      if (n >= settled) product *= factor;
      if (n >= settled && factor < 1) return 1;
    }
    const double factor = std::pow(product, 1.0 / (steps - settled));
    if (!is_usable_ || factor < clear_growth) return 1;
    // What the equations themselves amplify grows just as much in two steps of half the length.
    const State kept = mode_;
    const double halves = take_step(polynomial, step / 2) * take_step(polynomial, step / 2);
    mode_ = kept;
    const double whole = take_step(polynomial, step);
    return is_usable_ && std::abs(whole / halves - 1) > 0.05 ? factor : 1;
  }

 private:
  /// Stable steps amplify single modes by up to a few per cent for a while, since J is not normal.
  static constexpr double clear_growth = 1.1;

  /// Starts from noise that depends on the point alone, and applies J to it.
  bool find_fast_modes() {
    for (const int s : partition_.owned()) {
      const Slab& slab = partition_[s];
      Batch* values = batches(mode_) + partition_.first_piece(s) * fields_;
      for (std::size_t n = 0; n < std::size_t(slab.pieces) * fields_; ++n) {
        for (int l = 0; l < slab.used; ++l) {
          std::uint64_t bits = n + (std::uint64_t(slab.layers[l].index) << 28) +
                               (std::uint64_t(slab.layers[l].block) << 48);
          for (int round = 0; round < 2; ++round) bits = (bits ^ bits >> 29) * 0x9E3779B97F4A7C15U;
          lane(values[n], l) = double(bits >> 11) / 0x1p52 - 1;
        }
      }
    }
    apply(mode_, 1, 0);
    const double once = size(sum_);
    nudge_ *= 4;
    apply(mode_, 1, 0);
    if (!(std::abs(size(sum_) / once - 1) < 0.01)) return false;
    for (int n = 0; n < 8 && is_positive_and_finite(accept_sum()); ++n) apply(mode_, 1, 0);
    return is_positive_and_finite(accept_sum());
  }

  /// Sets the sum to h J v + c mode. Frozen pieces are left out.
  void apply(const State& v, double h, double c) {
    const double nudge = nudge_ / std::max(size(v), 1e-100), factor = h / nudge;
    for (std::size_t i = 0; i < v.size(); ++i)
      moved_.data()[i] = u_.data()[i] + nudge * v.data()[i];
    std::fill_n(sum_.data(), sum_.size(), 0.0);
    rhs_(moved_, [&](std::size_t at, const double* k, std::size_t count) {
      for (std::size_t i = at; i < at + count; ++i) {
        sum_.data()[i] = factor * (k[i - at] - steady_.data()[i]) + c * mode_.data()[i];
      }
    });
  }

  /// Replaces the mode by R(hJ) times it, and returns the factor.
  double take_step(const std::vector<double>& polynomial, double h) {
    const std::size_t degree = polynomial.size() - 1;
    apply(mode_, h * polynomial[degree], polynomial[degree - 1]);
    for (std::size_t n = degree - 1; n > 0; --n) apply(sum_, h, polynomial[n - 1]);
    const double factor = accept_sum();
    is_usable_ = is_usable_ && is_positive_and_finite(factor);
    return factor;
  }

  /// Makes the sum the mode, with the size 1, and returns the size that it had.
  double accept_sum() {
    const double length = size(sum_);
    for (std::size_t i = 0; i < sum_.size(); ++i) mode_.data()[i] = sum_.data()[i] / length;
    return length;
  }

  /// The Euclidean norm, summed slab by slab.
  double size(const State& v) const {
    std::vector<double> squares(partition_.size());
    for (const int s : partition_.owned()) {
      const Batch* values = batches(v) + partition_.first_piece(s) * fields_;
      Batch sum(0.0);
      for (std::size_t n = 0; n < std::size_t(partition_[s].pieces) * fields_; ++n)
        sum += values[n] * values[n];
      for (int l = 0; l < partition_[s].used; ++l) squares[s] += lane(sum, l);
    }
    partition_.communicator().sum(squares);
    return std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0));
  }

  const Partition& partition_;
  int fields_;
  Rhs rhs_;
  const State& u_;
  State steady_, mode_, sum_, moved_;
  double nudge_ = 0;
  bool is_usable_ = false;
};

/// Calls use(linearisation) near the state u.
template <class System, int Dim>
double with_linearisation(Problem<System, Dim>& problem, const State& u, double t,
                          FunctionRef<double(Linearisation&)> use) {
  problem.check(u);
  const auto rhs = [&](const State& y, rk::Update<State> update) {
    problem.stage(t, y, {}, update);
  };
  Linearisation equations(Access::scheme(problem).grid.partition, field_count<System>, rhs, u);
  const double result = use(equations);
  Access::stage(problem).fault.reset();
  Access::throw_failure(problem);
  return result;
}

}  // namespace detail

/// The factor by which each step of a fixed-step method amplifies the noise near the state u, or 1
/// if the step is stable. It finds steps that are a few per cent too long, whatever the cause, and
/// takes about as long as ten steps. Collective.
template <class System, int Dim, MethodChoice Method>
double noise_growth(Problem<System, Dim>& problem, const State& u, double t, const Method& method,
                    double step) {
  return detail::with_linearisation(problem, u, t, [&](detail::Linearisation& equations) {
    return equations.growth(detail::stability_polynomial(method), step);
  });
}

/// The step itself if `noise_growth` finds it stable, and otherwise a shorter one that is.
template <class System, int Dim, MethodChoice Method>
double checked_step(Problem<System, Dim>& problem, const State& u, double t, const Method& method,
                    double step) {
  return detail::with_linearisation(problem, u, t, [&](detail::Linearisation& equations) {
    const std::vector<double> polynomial = detail::stability_polynomial(method);
    double shorter = step;
    for (int tried = 0; tried < 60; ++tried) {
      const double growth = equations.growth(polynomial, shorter);
      if (growth == 1) break;
      // Far from the limit, R grows as the power of its degree.
      shorter *= std::min(0.9, std::pow(growth, -1.0 / double(polynomial.size() - 1)));
    }
    return shorter == step ? step : 0.9 * shorter;
  });
}

}  // namespace hexaspire
