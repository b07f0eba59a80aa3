#include "accuracy/angular_error.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

#include "accuracy/excited_modes.hpp"
#include "hexaspire/core/tensor.hpp"
#include "hexaspire/sphere/harmonics.hpp"
#include "model/grid.hpp"

namespace hexaspire::driver {
namespace {

/// Each degree that the spin adds to the fields has this fraction of the last one's squared norm.
double spin_ratio(const relativity::BlackHole& hole) {
  return std::pow(hole.spin * hole.mass / hole.outer_horizon(), 2);
}

/// The tail of fields that start at one degree, and spread to the higher ones by a ratio.
double spread_tail(const Tail& tail, int l, double ratio) {
  double sum = 0, weight = 1;
  for (int k = 0; k < 40 && weight > 1e-3 * sum; ++k, weight *= ratio) {
    sum += weight * tail.of_degree(l + k);
  }
  return sum;
}

}  // namespace

Tail::Tail(const sbp::Line& line)
    : line_(line), damping_(line.dissipation(sbp::Dissipation::kreiss_oliger(1))) {}

template <class Product>
double Tail::quadratic_form(const Product& product) const {
  double sum = 0;
  for (std::size_t i = 0; i < damping_.size(); ++i) {
    std::size_t j = damping_.first(i);
    for (const double entry : damping_.row(i)) sum -= line_.weights()[i] * entry * product(i, j++);
  }
  return std::max(0.0, sum) / (line_.points() - 1);
}

double Tail::of(std::span<const double> values) const {
  return quadratic_form([&](std::size_t i, std::size_t j) { return values[i] * values[j]; });
}

// By the addition theorem, the sum over m of Y(n) conj(Y(n′)) is proportional to P_ℓ(n · n′).
double Tail::of_degree(int l) const {
  constexpr std::array<double, 3> latitudes{0.13, 0.39, 0.66};
  double sum = 0;
  for (const double latitude : latitudes) {
    std::vector<Vec3<double>> directions;
    for (const double xi : line_.nodes()) {
      const Vec3<double> x{std::tan(std::numbers::pi / 2 * (xi - 0.5)), std::tan(latitude), 1};
      directions.push_back(x / norm(x));
    }
    sum += quadratic_form([&](std::size_t i, std::size_t j) {
      return std::sqrt(4 * std::numbers::pi / (2 * l + 1)) *
             sphere::scalar_harmonic(l, 0,
                                     {std::acos(std::min(1.0, dot(directions[i], directions[j])))})
                 .real();
    });
  }
  return line_.points() > 2 ? sum / latitudes.size() : 1;
}

// The factors are measured; see docs/accuracy.md.
double Tail::wave_error(double fraction) const {
  return std::min(1.0, line_.is_spectral() ? 8 * fraction : 2.5 * std::pow(fraction, 0.65));
}

// The Cartesian components of a wave of degree ℓ reach the degree ℓ + 2. The error of one mode
// leaks into others, as does that of the black hole, and products of modes have higher degrees.
double angular_error(const Settings& settings) {
  const Tail tail(angular_line(settings.grid));
  const double ratio = spin_ratio(settings.black_hole);
  std::map<int, double> tails;  // by twice the mean degree of two modes
  const auto between = [&](int l, int other) {
    const auto [entry, is_new] = tails.try_emplace(l + other);
    if (is_new) {
      entry->second = std::sqrt(spread_tail(tail, (l + other) / 2 + 2, ratio) *
                                spread_tail(tail, (l + other + 1) / 2 + 2, ratio));
    }
    return entry->second;
  };
  const double strength = metric_amplitude(settings);
  const std::vector<ExcitedMode> sources = excited_modes(settings);
  const ExcitedMode hole{relativity::Parity::even, 0, 0, {}};
  double largest = 0;
  for (const ExcitedMode& mode : recorded_modes(settings)) {
    const int l = mode.l;
    for (const ExcitedMode& source : sources) {
      const double leak = mode.mixes_with(source) ? source.size() / mode.size() : 0;
      largest =
          std::max(largest, leak * between(l, source.l) + strength * between(l, 2 * source.l) +
                                strength * strength * between(2 * l, 2 * source.l));
    }
    if (!settings.evolution.subtract_background && mode.mixes_with(hole) && l >= 4) {
      largest = std::max(largest, settings.black_hole.mass / mode.size() * between(l, 0));
    }
  }
  return tail.wave_error(largest);
}

// Unlike the error of a wave, a constraint is of first order in the highest modes.
double angular_constraint(const Settings& settings) {
  const Tail tail(angular_line(settings.grid));
  return 0.04 * std::sqrt(spread_tail(tail, 3, spin_ratio(settings.black_hole)));
}

}  // namespace hexaspire::driver
