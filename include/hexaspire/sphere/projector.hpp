#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <numbers>
#include <numeric>
#include <span>
#include <vector>

#include "hexaspire/sphere/detail/cholesky.hpp"
#include "hexaspire/sphere/harmonics.hpp"
#include "hexaspire/sphere/quadrature.hpp"

namespace hexaspire::sphere {

/// Takes a field of one spin weight between its values at the nodes and its modes up to l_max.
///
/// The integrals are corrected by the Gram matrix of the harmonics under the quadrature. That
/// makes the projection a weighted least-squares fit: exact for fields with no mode above l_max,
/// however inexact the quadrature, so a large spherical part cannot leak into small modes.
class Projector {
 public:
  /// Throws InputError if the nodes cannot tell the harmonics apart.
  Projector(const Quadrature& quadrature, int spin, int l_max)
      : spin_(spin), l_max_(l_max), weights_(quadrature.weights) {
    validate(quadrature);
    if (l_max < std::abs(spin)) {
      throw InputError("l_max = ", l_max, " leaves no harmonic of spin weight ", spin,
                       "; give at least ", std::abs(spin));
    }
    if (l_max >= std::sqrt(static_cast<double>(size()))) throw unresolved();
    tabulate(quadrature);
    if (quadrature.exact_degree < 2 * l_max) factor_gram_matrix();
  }

  int spin() const { return spin_; }
  int l_max() const { return l_max_; }
  std::size_t size() const { return weights_.size(); }

  /// c_ℓm = ∮ conj(ₛY_ℓm) f dΩ
  Modes project(std::span<const Complex> values) const { return fit(values); }
  Modes project(std::span<const double> values) const { return fit(values); }

  /// Σ c_ℓm ₛY_ℓm at the nodes.
  std::vector<Complex> synthesize(const Modes& modes) const {
    if (modes.l_max() > l_max_) {
      throw InputError("modes up to l = ", modes.l_max(),
                       " were given to a projector with l_max = ", l_max_,
                       "; build it with the larger l_max");
    }
    std::vector<Complex> values(size());
    for (const Ring& ring : rings_) {
      std::vector<Complex> fourier(orders());
      for (int l = 0; l <= modes.l_max(); ++l) {
        for (int m = -l; m <= l; ++m) {
          fourier[l_max_ + m] += ring.polar[Modes::index(l, m)] * modes(l, m);
        }
      }
      for (const std::size_t p : ring.nodes) {
        Complex sum = 0;
        for (int k = 0; k < orders(); ++k) sum += detail::times(phases(p)[k], fourier[k]);
        values[p] = sum;
      }
    }
    return values;
  }

 private:
  /// Nodes of one polar angle share ₛY_ℓm(θ, 0), which separates the sums over θ and φ.
  struct Ring {
    double theta;
    std::vector<double> polar;
    std::vector<std::size_t> nodes;
  };

  int orders() const { return 2 * l_max_ + 1; }
  const Complex* phases(std::size_t node) const { return &phases_[node * orders()]; }
  std::size_t first_mode() const { return Modes::index(std::abs(spin_), -std::abs(spin_)); }

  InputError unresolved() const {
    return InputError("l_max = ", l_max_, " is more than the ", size(),
                      " nodes on the sphere resolve; lower l_max or use more angular points");
  }

  void tabulate(const Quadrature& quadrature) {
    std::vector<Angles> at;
    for (const Vec3<double>& direction : quadrature.directions) {
      at.push_back(angles(direction));
      for (int m = -l_max_; m <= l_max_; ++m) phases_.push_back(std::polar(1.0, m * at.back().phi));
    }
    std::vector<std::size_t> order(size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](std::size_t a, std::size_t b) { return at[a].theta < at[b].theta; });
    constexpr double round_off = 2e-15;
    for (const std::size_t p : order) {
      if (rings_.empty() || at[p].theta > rings_.back().theta + round_off) add_ring(at[p].theta);
      rings_.back().nodes.push_back(p);
    }
  }

  void add_ring(double theta) {
    std::vector<double> polar(Modes::index(l_max_, l_max_) + 1);
    for (int m = -l_max_; m <= l_max_; ++m) {
      detail::for_each_degree(spin_, m, l_max_, theta,
                              [&](int l, double value) { polar[Modes::index(l, m)] = value; });
    }
    rings_.push_back({theta, polar, {}});
  }

  void factor_gram_matrix() {
    // A pivot is the share of a harmonic that the earlier ones cannot mimic on these nodes.
    constexpr double least_share = 0.05;
    const double scale =
        std::accumulate(weights_.begin(), weights_.end(), 0.0) / (4 * std::numbers::pi);
    Modes unit(l_max_);
    for (std::size_t k = first_mode(); k < unit.size(); ++k) {
      unit.data()[k] = 1;
      const Modes column = integrate<Complex>(synthesize(unit));
      unit.data()[k] = 0;
      if (!(gram_.append(column.data() + first_mode()) > least_share * scale)) throw unresolved();
    }
  }

  template <class Number>
  Modes integrate(std::span<const Number> values) const {
    Modes modes(l_max_);
    std::vector<Complex> fourier(orders());
    for (const Ring& ring : rings_) {
      std::fill(fourier.begin(), fourier.end(), 0.0);
      for (const std::size_t p : ring.nodes) {
        const Complex weighted = weights_[p] * values[p];
        for (int k = 0; k < orders(); ++k)
          fourier[k] += detail::times(conj(phases(p)[k]), weighted);
      }
      for (int l = std::abs(spin_); l <= l_max_; ++l) {
        for (int m = -l; m <= l; ++m) {
          modes(l, m) += ring.polar[Modes::index(l, m)] * fourier[l_max_ + m];
        }
      }
    }
    return modes;
  }

  template <class Number>
  Modes fit(std::span<const Number> values) const {
    if (values.size() != size()) {
      throw InputError("there are ", values.size(), " values for ", size(),
                       " nodes on the sphere; give one for each node");
    }
    Modes modes = integrate(values);
    gram_.solve(modes.data() + first_mode());
    return modes;
  }

  int spin_;
  int l_max_;
  std::vector<double> weights_;
  std::vector<Complex> phases_;  // e^{imφ}, by node and then m
  std::vector<Ring> rings_;
  detail::Cholesky gram_;  // empty if the quadrature is exact
};

}  // namespace hexaspire::sphere
