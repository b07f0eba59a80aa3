#pragma once

// Gravitational quasinormal modes of a Kerr black hole, for time dependence exp(−iωt + imφ).

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdlib>
#include <optional>
#include <utility>
#include <vector>

#include "hexaspire/core/error.hpp"
#include "hexaspire/relativity/kerr/detail/radial.hpp"
#include "hexaspire/relativity/kerr/detail/spheroidal.hpp"
#include "hexaspire/relativity/kerr/schwarzschild_quasinormal.hpp"

namespace hexaspire::relativity {

/// The greatest |a/M| for which frequencies are computed.
inline constexpr double max_quasinormal_spin = 0.9999;

/// A mode with Re ω > 0 or, if `mirror` is set, its partner in the same multipole (l, m), whose
/// frequency is −conj ω(l, −m, n). Overtones keep the number n that they have without spin.
struct KerrMode {
  int l = 2;
  int m = 2;
  int n = 0;
  bool mirror = false;
  bool operator==(const KerrMode&) const = default;
};

/// The frequency, and Teukolsky's angular separation constant A, which is (l − 1)(l + 2) without
/// spin.
struct KerrEigenvalues {
  std::complex<double> omega;
  std::complex<double> separation_constant;
};

/// One mode as a function of the spin. It is followed from Schwarzschild's in steps that are short
/// enough to keep it apart from its neighbours, and the steps are kept for the next call.
class QuasinormalSequence {
 public:
  explicit QuasinormalSequence(const KerrMode& mode) : mode_(mode) {
    if (mode.l < 2 || mode.m > mode.l || mode.m < -mode.l) {
      throw InputError("there is no mode with l = ", mode.l, " and m = ", mode.m,
                       "; l must be at least 2, and m from -l to l");
    }
    start_ = quasinormal_frequency(mode.l, mode.n);
  }

  /// For a spin a/M along +z. A negative one turns the hole the other way.
  KerrEigenvalues at(double spin, double mass = 1) {
    if (!(mass > 0 && std::isfinite(mass))) {
      throw InputError("the mass is ", mass, "; give a positive number");
    }
    if (!(std::abs(spin) <= max_quasinormal_spin)) {
      throw InputError("the spin is ", spin, "; give a/M from ", -max_quasinormal_spin, " to ",
                       max_quasinormal_spin);
    }
    KerrEigenvalues found{start_, (mode_.l - 1.0) * (mode_.l + 2.0)};
    // ω(l, m, n) at the spin −a is ω(l, −m, n) at a.
    // Without spin a high multipole still gains digits from the extended precision.
    if (spin != 0 || mode_.l > 8) found = follow((spin < 0) != mode_.mirror, std::abs(spin));
    found.omega /= mass;
    if (mode_.mirror) return {-conj(found.omega), conj(found.separation_constant)};
    return found;
  }

 private:
  using Complex = std::complex<double>;

  struct Point {
    double spin;
    KerrEigenvalues values;
    detail::Spheroidal angular;
  };
  using Path = std::vector<Point>;

  KerrEigenvalues follow(bool reversed, double spin) {
    const int m = reversed ? -mode_.m : mode_.m;
    if (start_.real() == 0) {
      throw InputError("without spin the mode l = ", mode_.l, ", n = ", mode_.n, " is the ",
                       "algebraically special one, which no single mode of a spinning hole ",
                       "continues; ask for another n");
    }
    Path& path = paths_[reversed ? 1 : 0];
    if (path.empty()) {
      path.push_back({0, {start_, 0}, {mode_.l, m, std::abs(start_) + mode_.l / 2.0}});
    }
    double step = path.size() < 2 ? 1e-3 / mode_.l : path.back().spin - path[path.size() - 2].spin;
    while (path.back().spin < spin) {
      // Near a = 1 the overtones crowd together, as √(1 − a²).
      const double last = path.back().spin, room = 0.05 * std::sqrt(1 - last * last);
      const double next = last + std::min({step, 0.05, (1 - last) / 4});
      const Complex guess = predict(path, path.size(), next);
      const double tolerance = 0.03 * std::min(room, path.back().values.omega.real());
      std::optional<Point> point = solve(path.back(), m, next, guess);
      const double miss = point ? std::abs(point->values.omega - guess) / tolerance : 2;
      step = (next - last) * (miss > 1 ? 0.4 : miss < 0.1 ? 1.8 : 1);
      if (point && miss <= 1) path.push_back(std::move(*point));
      if (step < 1e-7 * (1 - last)) throw lost(m, last);
    }
    const std::size_t above =
        std::partition_point(path.begin(), path.end(),
                             [&](const Point& point) { return point.spin < spin; }) -
        path.begin();
    const std::optional<Point> point = solve(path[above], m, spin, predict(path, above + 1, spin));
    if (!point) throw lost(m, spin);
    return point->values;
  }

  RunError lost(int m, double spin) const {
    return RunError(
        "the mode l = ", mode_.l, ", m = ", m, ", n = ", mode_.n,
        " cannot be followed beyond the spin ", spin,
        ". Leaver's fraction loses its digits where l, n and the spin are all high, and ",
        "near the imaginary axis; ask for a lower one of them");
  }

  /// The parabola through the three points before `end`.
  static Complex predict(const Path& path, std::size_t end, double spin) {
    const std::size_t first = end - std::min<std::size_t>(end, 3);
    Complex sum = 0;
    for (std::size_t j = first; j < end; ++j) {
      double weight = 1;
      for (std::size_t k = first; k < end; ++k) {
        if (k != j) weight *= (spin - path[k].spin) / (path[j].spin - path[k].spin);
      }
      sum += weight * path[j].values.omega;
    }
    return sum;
  }

  /// The secant method on the radial condition, with the angular problem solved at each trial.
  std::optional<Point> solve(const Point& near, int m, double spin, Complex guess) const {
    Point point = near;
    point.spin = spin;
    const auto recurrence = [&](Complex omega) {
      point.values = {omega, point.angular.separation_constant(spin * omega)};
      return detail::RadialRecurrence(spin, m, omega, point.values.separation_constant);
    };
    if (!(guess.real() > 1e-3 * std::abs(guess))) return {};
    const detail::RadialRecurrence first = recurrence(guess);
    const int depth = first.depth() + 20 * mode_.n + 4 * mode_.l,
              meeting = first.best_meeting(depth);
    Complex previous = guess + 1e-6, omega = guess;
    Complex previous_value = recurrence(previous).condition(meeting, depth);
    for (int iteration = 0; iteration < 12; ++iteration) {
      const Complex value = recurrence(omega).condition(meeting, depth);
      const Complex step = value * (previous - omega) / (value - previous_value);
      previous = std::exchange(omega, omega + step);
      previous_value = value;
      if (!(std::abs(omega - guess) < 0.05 && omega.real() > 0)) return {};
      if (std::abs(step) < 1e-11 * std::abs(omega)) {
        recurrence(omega);
        return point;
      }
    }
    return {};
  }

  KerrMode mode_;
  Complex start_;
  std::array<Path, 2> paths_;  ///< for m and for −m
};

/// The frequency of one mode of a hole with this spin a/M and mass (Leaver 1985).
inline std::complex<double> kerr_frequency(const KerrMode& mode, double spin, double mass = 1) {
  return QuasinormalSequence(mode).at(spin, mass).omega;
}

}  // namespace hexaspire::relativity
