#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "hexaspire/core/dual.hpp"
#include "hexaspire/relativity/data/perturbation.hpp"
#include "hexaspire/relativity/waves/detail/polynomials.hpp"

namespace hexaspire::relativity::detail {

/// Evolves the real part of one pulse by the master equation, from inside the horizon to null
/// infinity.
///
/// With H = 2M/r and F = 1 − H, the derivatives of Φ along the two null directions,
/// A = ((1+H) ∂_t + F ∂_r) Φ and B = (∂_t − ∂_r) Φ, obey
///
///     (∂_t − ∂_r) A = −VΦ,    ((1+H) ∂_t + F ∂_r) B = −VΦ − F′B,    ∂_t Φ = ½ (A + FB).
///
/// Space is divided into spectral elements, joined by upwind fluxes. Beyond a radius R, the slices
/// bend up to null infinity, and x = 1 − R/r covers them; outgoing light crosses that layer at
/// constant speed in x. Nothing enters at either end. Steps are Taylor polynomials in time.
class PulseSolver {
  static constexpr int nodes = 24;
  static constexpr int layer_elements = 6;
  static constexpr int time_order = 8;
  using Basis = GaussElement<nodes>;
  using Values = Basis::Values;

 public:
  /// Kerr–Schild time and radius hold between the two radii, which must enclose the pulse.
  PulseSolver(double mass, const Perturbation& pulse, double inner, double outer)
      : equation_{pulse.parity, pulse.l, mass}, outer_(outer) {
    const double widest = widest_element(mass, pulse);
    cover(inner, 2 * mass, widest);
    cover(2 * mass, outer, widest);
    crossing_time_ = std::min(outer, layer_elements * widest);
    for (int e = 0; e < layer_elements; ++e) {
      add_element(1.0 * e / layer_elements, (e + 1.0) / layer_elements, true);
    }
    u_.resize(elements_.size());
    for (std::size_t e = 0; e + layer_elements < elements_.size(); ++e) {
      for (int i = 0; i < nodes; ++i) {
        const double r = elements_[e].position(basis_->nodes[i]);
        const Dual<double, 1> shape = pulse.profile(Dual<double, 1>{r, {1.0}});
        u_[e].phi[i] = pulse.is_ingoing ? pulse.width * shape.value : 0;
        u_[e].b[i] = pulse.is_ingoing ? 0 : shape.value;
        u_[e].a[i] =
            pulse.is_ingoing ? 2 * pulse.width * shape.d[0] : (1 + 2 * mass / r) * shape.value;
      }
    }
    term_ = next_term_ = u_;
  }

  struct Size {
    double points, bytes, step;
  };

  /// Roughly what the constructor would make.
  static Size size(double mass, const Perturbation& pulse, double inner, double outer) {
    const double widest = widest_element(mass, pulse);
    const double narrowest = std::min(widest, inner);
    const double elements =
        std::ceil((outer - inner) / widest + std::log2(widest / narrowest)) + layer_elements;
    return {elements * nodes, elements * (sizeof(Element) + 3 * sizeof(Fields)),
            stable_step(2 / narrowest, 0)};
  }

  void advance(double duration) {
    const auto steps = static_cast<long>(std::ceil(duration / max_step_));
    for (long step = 0; step < steps; ++step) {
      term_ = u_;
      for (int k = 1; k <= time_order; ++k) {
        for (std::size_t e = 0; e < u_.size(); ++e) add_term(e, duration / steps / k);
        term_.swap(next_term_);
      }
    }
  }

  double phi(double r) const {
    const std::size_t e = element_at(r);
    return Basis::apply(basis_->at(elements_[e].local(r)), u_[e].phi);
  }

  /// Ψ₄ over N, and for odd parity over iN, in the tetrad of `psi4`:
  /// (1+H) (r (∂_t − ∂_r) B − 2ρB)/4r², with ρ = λ/(λ + 6M/r) for even parity and 1 for odd.
  double weyl(double r) const {
    const std::size_t e = element_at(r);
    const Values row = basis_->at(elements_[e].local(r));
    const double b = Basis::apply(row, u_[e].b);
    const double db =
        Basis::apply(row, Basis::apply(basis_->derivative, u_[e].b)) / elements_[e].half;
    const double h = 2 * equation_.mass / r, lambda = equation_.lambda();
    const double rho = equation_.parity == Parity::even ? lambda / (lambda + 3 * h) : 1;
    const double inward = -2 * db - equation_.potential(r) * phi(r) - h / r * b;
    return (r * inward - 2 * (1 + h) * rho * b) / (4 * r * r);
  }

  double phi_at_infinity() const { return Basis::apply(basis_->right, u_.back().phi); }

  /// t − u on a slice at null infinity.
  double delay() const {
    return outer_ + 4 * equation_.mass * std::log(outer_ / (2 * equation_.mass) - 1) +
           crossing_time_;
  }

 private:
  struct Fields {
    Values phi{}, a{}, b{};
  };

  /// ∂_t A = inward ∂A + a_phi Φ and ∂_t B = −outward ∂B + b_phi Φ + b_b B, where ∂ is by the
  /// local coordinate.
  struct Coefficients {
    double inward, outward, a_phi, b_phi, b_b, f;
  };

  struct Element {
    double center, half;
    Values inward, outward, a_phi, b_phi, b_b, f;
    Values a_from_right, b_from_left, b_from_right;  // the upwind penalties on jumps

    double position(double xi) const { return center + half * xi; }
    double local(double r) const { return (r - center) / half; }
  };

  /// An element is as wide as four of the shortest waves, and narrower where 1/r varies.
  static double widest_element(double mass, const Perturbation& pulse) {
    const double nearest = std::max(3 * mass, pulse.center - pulse.reach());
    return 26 / std::hypot(10 / pulse.width + std::abs(pulse.frequency), 2 * pulse.l / nearest);
  }

  /// For a speed in the local coordinate, and the frequency that the potential gives.
  static double stable_step(double speed, double oscillation) {
    return 3.5 / (0.3 * nodes * nodes * speed + oscillation);
  }

  Coefficients in_kerr_schild(double r, double half) const {
    const double h = 2 * equation_.mass / r, v = equation_.potential(r);
    return {1 / half, (1 - h) / (1 + h) / half, -v, -v / (1 + h), -h / r / (1 + h), 1 - h};
  }

  /// The slices have dt/dr = (1+H)/F − LR/r², where L is the crossing time.
  Coefficients in_layer(double x, double half) const {
    const double z = (1 - x) / outer_, f = 1 - 2 * equation_.mass * z;
    const double v = equation_.scaled_potential(z);
    const double slow = z * z / (2 / f - crossing_time_ * outer_ * z * z);
    const double fast = 1 / (f * crossing_time_ * outer_);
    return {slow * outer_ / half,
            1 / (crossing_time_ * half),
            -slow * v,
            -fast * v,
            -fast * 2 * equation_.mass,
            f};
  }

  void cover(double from, double to, double widest) {
    while (from < to) {
      const double pieces = std::ceil((to - from) / std::min(widest, from));
      const double end = pieces <= 1 ? to : from + (to - from) / pieces;
      add_element(from, end, false);
      from = end;
    }
  }

  void add_element(double from, double to, bool layer) {
    Element e{};
    e.center = (from + to) / 2;
    e.half = (to - from) / 2;
    const auto at = [&](double x) {
      return layer ? in_layer(x, e.half) : in_kerr_schild(x, e.half);
    };
    const Coefficients left = at(from), right = at(to);
    for (int i = 0; i < nodes; ++i) {
      const Coefficients c = at(e.position(basis_->nodes[i]));
      e.inward[i] = c.inward;
      e.outward[i] = c.outward;
      e.a_phi[i] = c.a_phi;
      e.b_phi[i] = c.b_phi;
      e.b_b[i] = c.b_b;
      e.f[i] = c.f;
      e.a_from_right[i] = right.inward * basis_->right[i] / basis_->weights[i];
      e.b_from_left[i] = std::max(left.outward, 0.0) * basis_->left[i] / basis_->weights[i];
      e.b_from_right[i] = std::max(-right.outward, 0.0) * basis_->right[i] / basis_->weights[i];
      const double speed = std::max(c.inward, std::abs(c.outward));
      const double oscillation = std::sqrt(std::abs(c.a_phi + c.f * c.b_phi));
      max_step_ = std::min(max_step_, stable_step(speed, oscillation));
    }
    elements_.push_back(e);
  }

  std::size_t element_at(double r) const {
    return std::partition_point(elements_.begin(), elements_.end() - layer_elements - 1,
                                [r](const Element& e) { return e.position(1) < r; }) -
           elements_.begin();
  }

  /// Sets the next Taylor term of element e to `factor` times the rate of this one, and adds it.
  void add_term(std::size_t e, double factor) {
    const Element& c = elements_[e];
    const Fields& u = term_[e];
    const auto jump = [&](std::size_t left, Values Fields::*field) {
      if (left + 1 >= term_.size()) return 0.0;
      return Basis::apply(basis_->left, term_[left + 1].*field) -
             Basis::apply(basis_->right, term_[left].*field);
    };
    const double a_right = jump(e, &Fields::a);
    const double b_right = c.b_from_right.back() == 0 ? 0 : jump(e, &Fields::b);
    const double b_left = e == 0 ? 0 : -jump(e - 1, &Fields::b);
    const Values da = Basis::apply(basis_->derivative, u.a);
    const Values db = Basis::apply(basis_->derivative, u.b);
    Fields next;
    for (int i = 0; i < nodes; ++i) {
      next.phi[i] = factor * 0.5 * (u.a[i] + c.f[i] * u.b[i]);
      next.a[i] =
          factor * (c.inward[i] * da[i] + c.a_phi[i] * u.phi[i] + c.a_from_right[i] * a_right);
      next.b[i] = factor * (c.b_phi[i] * u.phi[i] + c.b_b[i] * u.b[i] - c.outward[i] * db[i] +
                            c.b_from_left[i] * b_left + c.b_from_right[i] * b_right);
    }
    next_term_[e] = next;
    Fields& sum = u_[e];
    for (int i = 0; i < nodes; ++i) {
      sum.phi[i] += next.phi[i];
      sum.a[i] += next.a[i];
      sum.b[i] += next.b[i];
    }
  }

  const Basis* basis_ = &Basis::get();
  MasterEquation equation_;
  double outer_;
  double crossing_time_ = 0;
  double max_step_ = HUGE_VAL;
  std::vector<Element> elements_;
  std::vector<Fields> u_, term_, next_term_;
};

}  // namespace hexaspire::relativity::detail
