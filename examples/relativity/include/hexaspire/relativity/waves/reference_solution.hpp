#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "hexaspire/relativity/waves/detail/pulse_solver.hpp"
#include "hexaspire/relativity/waves/strain.hpp"
#include "hexaspire/relativity/waves/waves.hpp"

namespace hexaspire::relativity {

/// The waves that pulses on a Schwarzschild hole make in linear theory, in Kerr–Schild coordinates,
/// to about 1e-10 of the amplitude. It solves the master equations in 1+1 dimensions with spectral
/// elements, and has no outer boundary.
class ReferenceSolution {
 public:
  /// It can be observed anywhere between the least and the greatest of `radii`.
  ReferenceSolution(double mass, std::vector<Perturbation> pulses, std::span<const double> radii)
      : mass_(mass), inner_(2 * mass), outer_(10 * mass) {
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
    for (const Perturbation& pulse : pulses) {
      validate(pulse);
      const double outer = outer_for(pulse);
      parts_.push_back({pulse, 1.0, {mass, pulse, inner_, outer}});
      if (!pulse.is_complex()) continue;
      parts_.push_back({pulse, {0.0, 1.0}, {mass, pulse.imaginary_part(), inner_, outer}});
    }
  }

  /// The points, bytes of memory and time step that one pulse takes.
  using Cost = detail::PulseSolver::Size;

  /// Estimates that without allocating anything.
  static Cost cost(double mass, const Perturbation& pulse, std::span<const double> radii) {
    validate(pulse);
    const ReferenceSolution empty(mass, {}, radii);
    const Cost part = detail::PulseSolver::size(mass, pulse, empty.inner_, empty.outer_for(pulse));
    const double parts = pulse.is_complex() ? 2 : 1;
    return {parts * part.points, parts * part.bytes, part.step};
  }

  double time() const { return time_; }

  void advance_to(double t) {
    if (!(t >= time_) || !std::isfinite(t)) {
      throw InputError("the 1+1 solution is at t = ", time_, " and cannot go to t = ", t,
                       "; ask for times in rising order");
    }
    for (Part& part : parts_) part.solver.advance(t - time_);
    time_ = t;
  }

  /// PhiOdd, PhiEven and Psi4, in this order, at the present time.
  Observation observe(double radius, int l_max) const {
    if (!(radius >= inner_ && radius <= outer_)) {
      throw InputError("radius ", radius, " is outside the 1+1 solution, which covers ", inner_,
                       " to ", outer_, "; name it among the radii at the start");
    }
    sphere::Modes odd(l_max), even(l_max), weyl(l_max);
    for (const Part& part : parts_) {
      const Perturbation& pulse = part.pulse;
      if (pulse.l > l_max) continue;
      const bool is_odd = pulse.parity == Parity::odd;
      add(is_odd ? odd : even, part, part.solver.phi(radius));
      add(weyl, part,
          strain_factor(pulse.l) * part.solver.weyl(radius) * (is_odd ? sphere::Complex(0, 1) : 1));
    }
    return {kerr_schild_background(mass_, radius),
            {{"PhiOdd", odd}, {"PhiEven", even}, {"Psi4", weyl}}};
  }

 private:
  /// The real or the imaginary part of a pulse.
  struct Part {
    Perturbation pulse;
    sphere::Complex unit;  ///< 1 or i
    detail::PulseSolver solver;
  };

  double outer_for(const Perturbation& pulse) const {
    return std::max(outer_, pulse.center + pulse.reach());
  }

  static void add(sphere::Modes& modes, const Part& part, const sphere::Complex& value) {
    const int l = part.pulse.l, m = part.pulse.m;
    modes(l, m) += part.unit * value;
    if (m != 0) modes(l, -m) += sphere::mirrored(part.unit, m) * value;
  }

  double mass_;
  double inner_, outer_;
  double time_ = 0;
  std::vector<Part> parts_;
};

}  // namespace hexaspire::relativity
