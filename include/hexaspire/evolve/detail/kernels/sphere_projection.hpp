#pragma once

#include "hexaspire/core/turning.hpp"
#include "hexaspire/evolve/detail/kernels/fourier.hpp"
#include "hexaspire/evolve/detail/kernels/meridians.hpp"
#include "hexaspire/sphere/harmonics.hpp"

namespace hexaspire::detail {

/// The orthogonal projection of tensors on the spin-weighted harmonics that two grids share, from
/// the nodes of one to those of the other. The projections in the two directions are adjoint.
class SphereProjection {
 public:
  SphereProjection(const sphere::HarmonicGrid& from, const sphere::HarmonicGrid& to,
                   Turning turning)
      : from_(from),
        to_(to),
        turning_(std::move(turning)),
        fields_(turning_.size()),
        orders_(std::min(from.orders(), to.orders())),
        analysis_(from, from.rings() * fields_),
        synthesis_(to, to.rings() * fields_),
        polar_(from, to, fields_) {
    for (int n = 0; n <= orders_; ++n) {
      for (const int c : turning_.singles) {
        add(0, n, {n, false, c}, {n, false, c});
        if (n > 0) add(0, n, {n, true, c}, {n, true, c});
      }
      for (const auto& [re, im, weight] : turning_.pairs) {
        if (n == 0) {
          for (const int c : {re, im}) add(weight, 0, {0, false, c}, {0, false, c});
        } else {
          // With a = a_c cos mφ + a_s sin mφ, a + i b has (a_c ± b_s) + i (b_c ∓ a_s) at the order
          // ±m.
          add_both_signs(weight, n, {n, false, re}, {n, true, im});
          add_both_signs(weight, -n, {n, false, im}, {n, true, re});
        }
      }
    }
  }

  /// Spoils `values`. On one grid, `result` may be the same array.
  void apply(Batch* values, Batch* result) const {
    for (int p = 0; p < from_.size(); ++p) split(values + p * fields_);
    if (from_.orders() > 0) analysis_.analyse(values, values);
    mix_orders(from_, 0.5, values);
    if (to_.orders() > orders_) std::fill_n(result, to_.size() * fields_, Batch(0.0));
    polar_.apply(values, result);
    mix_orders(to_, 1, result);
    if (to_.orders() > 0) synthesis_.synthesise(result);
    for (int p = 0; p < to_.size(); ++p) join(result + p * fields_);
  }

 private:
  /// ₛY_ℓm(θ, 0) by ring and ℓ.
  static std::vector<std::vector<double>> table(const sphere::HarmonicGrid& grid, int weight, int m,
                                                int degree) {
    std::vector<std::vector<double>> rings(grid.degree() + 1);
    for (int i = 0; i <= grid.degree(); ++i) {
      sphere::detail::for_each_degree(weight, m, degree, grid.theta(i),
                                      [&](int /*l*/, double value) { rings[i].push_back(value); });
    }
    return rings;
  }

  void add(int weight, int n, const Meridian& meridian, const Meridian& mirror) {
    const int m = n * from_.symmetry().order, degree = std::min(from_.degree(), to_.degree());
    std::vector<std::vector<double>> here, there;
    const auto entry = [&](int i, int j) {
      if (here.empty()) {
        here = table(from_, weight, m, degree);
        there = table(to_, weight, m, degree);
      }
      return 2 * std::numbers::pi * from_.weights()[j] *
             std::inner_product(here[j].begin(), here[j].end(), there[i].begin(), 0.0);
    };
    polar_.add({weight, m}, entry, meridian, mirror, turning_.mirror_sign(meridian.component));
  }

  /// The sum of two meridians has the order n k, and their difference −n k. Reflection in the
  /// equator takes one to the other.
  void add_both_signs(int weight, int n, const Meridian& sum, const Meridian& difference) {
    mixed_.push_back({sum, difference});
    add(weight, n, sum, difference);
    if (!from_.symmetry().equatorial) add(weight, -n, difference, sum);
  }

  HEXASPIRE_INLINE static void butterfly(Batch& a, Batch& b, double factor) {
    const Batch sum = a + b, difference = a - b;
    a = factor * sum;
    b = factor * difference;
  }
  HEXASPIRE_INLINE void split(Batch* piece) const {
    for (const auto& [a, b] : turning_.butterflies) butterfly(piece[a], piece[b], 0.5);
  }
  HEXASPIRE_INLINE void join(Batch* piece) const {
    for (auto at = turning_.butterflies.rbegin(); at != turning_.butterflies.rend(); ++at) {
      butterfly(piece[(*at)[0]], piece[(*at)[1]], 1);
    }
  }
  HEXASPIRE_INLINE void mix_orders(const sphere::HarmonicGrid& grid, double factor,
                                   Batch* array) const {
    const int end = grid.rings() * fields_, step = fields_;
    for (const auto& [sum, difference] : mixed_) {
      Batch *a = array + polar_.start(grid, sum), *b = array + polar_.start(grid, difference);
      for (int i = 0; i < end; i += step) butterfly(a[i], b[i], factor);
    }
  }

  sphere::HarmonicGrid from_, to_;
  Turning turning_;
  int fields_, orders_;
  Fourier analysis_, synthesis_;
  MeridianMap polar_;
  std::vector<std::array<Meridian, 2>> mixed_;
};

}  // namespace hexaspire::detail
