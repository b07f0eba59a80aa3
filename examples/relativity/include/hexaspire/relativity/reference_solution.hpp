#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "hexaspire/relativity/detail/pulse_solver.hpp"
#include "hexaspire/relativity/strain.hpp"
#include "hexaspire/relativity/waves.hpp"

namespace hexaspire::relativity {

/// The waves that pulses on a Schwarzschild hole make in linear theory, in Kerr–Schild coordinates,
/// to about 1e-10 of the amplitude. It solves the master equations in 1+1 dimensions with spectral
/// elements, and has no outer boundary.
class ReferenceSolution {
 public:
  /// It can be observed anywhere between the least and the greatest of `radii`.
  ReferenceSolution(double mass, std::vector<Perturbation> pulses, std::span<const double> radii)
      : mass_(mass), pulses_(std::move(pulses)), inner_(2 * mass), outer_(10 * mass) {
    if (!(mass > 0) || !std::isfinite(mass)) {
      throw InputError("the mass is ", mass, ", but the 1+1 solution ends inside a horizon; ",
                       "give a positive mass");
    }
    for (const double r : radii) {
      if (!(r > 0) || !std::isfinite(r)) {
        throw InputError("an observer is at radius ", r, "; give a positive number");
      }
      if (r < inner_) inner_ = std::min(r, mass);  // a thin element would shorten the steps
      outer_ = std::max(outer_, r);
    }
    for (const Perturbation& pulse : pulses_) {
      validate(pulse);
      solvers_.emplace_back(mass, pulse, inner_, std::max(outer_, pulse.center + pulse.reach()));
    }
  }

  double time() const { return time_; }

  void advance_to(double t) {
    if (!(t >= time_) || !std::isfinite(t)) {
      throw InputError("the 1+1 solution is at t = ", time_, " and cannot go to t = ", t,
                       "; ask for times in rising order");
    }
    for (detail::PulseSolver& solver : solvers_) solver.advance(t - time_);
    time_ = t;
  }

  /// PhiOdd, PhiEven and Psi4, in this order, at the present time.
  Observation observe(double radius, int l_max) const {
    if (!(radius >= inner_ && radius <= outer_)) {
      throw InputError("radius ", radius, " is outside the 1+1 solution, which covers ", inner_,
                       " to ", outer_, "; name it among the radii at the start");
    }
    sphere::Modes odd(l_max), even(l_max), weyl(l_max);
    for (std::size_t k = 0; k < pulses_.size(); ++k) {
      const Perturbation& pulse = pulses_[k];
      if (pulse.l > l_max) continue;
      const bool is_odd = pulse.parity == Parity::odd;
      add(is_odd ? odd : even, pulse, solvers_[k].phi(radius));
      add(weyl, pulse,
          strain_factor(pulse.l) * solvers_[k].weyl(radius) * (is_odd ? sphere::Complex(0, 1) : 1));
    }
    return {kerr_schild_background(mass_, radius),
            {{"PhiOdd", odd}, {"PhiEven", even}, {"Psi4", weyl}}};
  }

 private:
  static void add(sphere::Modes& modes, const Perturbation& pulse, const sphere::Complex& value) {
    modes(pulse.l, pulse.m) += value;
    if (pulse.m != 0) modes(pulse.l, -pulse.m) += pulse.m % 2 == 0 ? value : -value;
  }

  double mass_;
  std::vector<Perturbation> pulses_;
  double inner_, outer_;
  double time_ = 0;
  std::vector<detail::PulseSolver> solvers_;
};

}  // namespace hexaspire::relativity
