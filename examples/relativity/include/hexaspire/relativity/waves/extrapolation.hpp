#pragma once

// Takes waves to null infinity by a polynomial in 1/r at each retarded time. Unlike
// `to_null_infinity`, this assumes no wave equation, so it holds with spin and at second order.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hexaspire/relativity/waves/recording.hpp"

namespace hexaspire::relativity {

/// The modes on one sphere of a quantity that has a limit far away, such as r Ψ₄.
struct OutgoingWave {
  std::vector<double> retarded_times;
  std::vector<double> areal_radii;
  std::vector<sphere::Modes> values;
};

/// Gives each sample its retarded time and areal radius, around a hole of this mass.
inline OutgoingWave outgoing_wave(std::span<const double> times,
                                  std::span<const SphereBackground> background,
                                  std::vector<sphere::Modes> values, double mass) {
  OutgoingWave wave{retarded_times(times, background, mass), {}, std::move(values)};
  for (const SphereBackground& b : background) wave.areal_radii.push_back(b.areal_radius);
  return wave;
}

/// The outgoing wave of Ψ₄ in the slice's tetrad, whose ingoing null vector is k = (n − s)/√2. The
/// factor f (1 − 2M/f)²/(√2 k·∇f)² undoes the fall-off, the tetrad's boost and the redshift.
inline OutgoingWave outgoing_psi4(std::span<const double> times,
                                  std::span<const SphereBackground> background,
                                  std::vector<sphere::Modes> psi4, double mass) {
  OutgoingWave wave = outgoing_wave(times, background, std::move(psi4), mass);
  for (std::size_t i = 0; i < std::min(times.size(), wave.values.size()); ++i) {
    const SphereBackground& b = background[i];
    const double gamma = std::sqrt(b.g(1, 1)), shift = b.g(0, 1) / b.g(1, 1);
    const double inward = (b.d_areal_radius[0] - shift * b.d_areal_radius[1]) * gamma / b.volume() -
                          b.d_areal_radius[1] / gamma;
    const double factor = b.areal_radius * std::pow((1 - 2 * mass / b.areal_radius) / inward, 2);
    for (std::size_t k = 0; k < wave.values[i].size(); ++k) wave.values[i].data()[k] *= factor;
  }
  return wave;
}

/// The retarded times of the last sphere that all spheres cover.
inline std::vector<double> shared_retarded_times(std::span<const OutgoingWave> spheres) {
  if (spheres.empty()) throw InputError("there is no sphere to extrapolate from; give two or more");
  double first = -HUGE_VAL, last = HUGE_VAL;
  for (const OutgoingWave& sphere : spheres) {
    const std::size_t n = sphere.retarded_times.size();
    if (n < 2 || sphere.values.size() != n || sphere.areal_radii.size() != n) {
      throw InputError("a sphere has ", n, " times, ", sphere.areal_radii.size(), " radii and ",
                       sphere.values.size(), " values; record at least two of each");
    }
    first = std::max(first, sphere.retarded_times.front());
    last = std::min(last, sphere.retarded_times.back());
  }
  std::vector<double> shared = spheres.back().retarded_times;
  std::erase_if(shared, [&](double u) { return u < first || u > last; });
  if (shared.size() < 2) {
    throw InputError("the spheres share no retarded times: one starts at u = ", first,
                     ", and another ends at ", last,
                     "; run for longer, or leave out the outermost ", "with --radii");
  }
  return shared;
}

/// The limit of a quantity at null infinity. An error estimate is the greatest change over time
/// from the order below; below order 1 is the outermost sphere.
struct Extrapolation {
  std::vector<sphere::Modes> values;
  int order = 0;
  sphere::Modes errors;                 ///< the estimate for each mode, in its real part
  std::vector<double> errors_by_order;  ///< for the worst mode, from order 1 to the highest tried
};

/// The highest order that is chosen unasked. Higher ones mostly amplify noise.
inline constexpr int max_automatic_order = 6;

/// The samples that interpolation in time uses. They are many, since extrapolation amplifies
/// errors.
inline constexpr std::size_t extrapolation_stencil = 32;

namespace detail {

/// For each degree, the weights that give the value at x = 0 of the least-squares polynomial. They
/// are sums over the polynomials that are orthonormal on the points, which Gram–Schmidt builds.
inline std::vector<std::vector<double>> extrapolation_weights(const std::vector<double>& x,
                                                              int degree) {
  const std::size_t n = x.size();
  const auto dot = [n](const auto& a, const auto& b) {
    return std::inner_product(a.begin(), a.begin() + n, b.begin(), 0.0);
  };
  std::vector<std::vector<double>> basis, weights;  // a polynomial's last entry is its value at 0
  std::vector<double> p(n + 1, 1), sum(n);
  for (int k = 0; k <= degree; ++k) {
    for (int pass = 0; pass < 2; ++pass) {
      for (const std::vector<double>& q : basis) {
        const double overlap = dot(p, q);
        for (std::size_t i = 0; i <= n; ++i) p[i] -= overlap * q[i];
      }
    }
    const double length = std::sqrt(dot(p, p));
    for (double& value : p) value /= length;
    for (std::size_t i = 0; i < n; ++i) sum[i] += p[n] * p[i];
    basis.push_back(p);
    weights.push_back(sum);
    for (std::size_t i = 0; i <= n; ++i) p[i] *= i < n ? x[i] : 0;
  }
  return weights;
}

/// A wide stencil is stable only where it is centred, so it narrows towards the ends.
inline LocalPolynomial wide_interpolation(std::span<const double> times, double t) {
  const std::size_t before = std::upper_bound(times.begin(), times.end(), t) - times.begin();
  const std::size_t centred = 2 * std::min(before, times.size() - before);
  return {times, t, std::clamp<std::size_t>(centred, 10, extrapolation_stencil)};
}

/// The outermost sphere's modes at one retarded time, and then their limits at orders 1 and up.
inline std::vector<sphere::Modes> limits_at(std::span<const OutgoingWave> spheres, double u,
                                            int highest) {
  int l_max = spheres[0].values[0].l_max();
  std::vector<LocalPolynomial> near;
  std::vector<double> inverse_radii;
  for (const OutgoingWave& sphere : spheres) {
    l_max = std::min(l_max, sphere.values[0].l_max());
    near.push_back(wide_interpolation(sphere.retarded_times, u));
    inverse_radii.push_back(
        1 / near.back().value([&](std::size_t i) { return sphere.areal_radii[i]; }));
    if (near.size() > 1 && !(inverse_radii.back() < inverse_radii[near.size() - 2])) {
      throw InputError("the areal radius ", 1 / inverse_radii.back(), " follows ",
                       1 / inverse_radii[near.size() - 2],
                       "; give distinct spheres from the inside out");
    }
  }
  std::vector<std::vector<double>> weights = extrapolation_weights(inverse_radii, highest);
  weights[0].assign(spheres.size(), 0);
  weights[0].back() = 1;
  std::vector<sphere::Modes> limits(weights.size(), sphere::Modes(l_max));
  for (std::size_t s = 0; s < spheres.size(); ++s) {
    for (std::size_t k = 0; k < limits[0].size(); ++k) {
      const auto value =
          near[s].value([&](std::size_t i) { return spheres[s].values[i].data()[k]; });
      for (std::size_t n = 0; n < limits.size(); ++n) limits[n].data()[k] += weights[n][s] * value;
    }
  }
  return limits;
}

}  // namespace detail

/// Throws InputError unless this many radii determine a polynomial of this order.
inline void require_enough_radii(std::size_t radii, int order) {
  if (order < 1) throw InputError("the order is ", order, "; give 1 or more");
  if (radii > static_cast<std::size_t>(order)) return;
  throw InputError("order ", order, " needs ", order + 1L, " radii, and there ",
                   radii == 1 ? "is " : "are ", radii, "; ",
                   radii > 1 ? message("give --order ", radii - 1, " or less, or ") : "",
                   "record more radii");
}

/// Extrapolates at the retarded times u, from spheres that are listed from the inside out. Unless
/// an order is given, it takes the one with the least error estimate.
inline Extrapolation extrapolate(std::span<const OutgoingWave> spheres, std::span<const double> u,
                                 std::optional<int> order = {}) {
  require_enough_radii(spheres.size(), order.value_or(1));
  const int highest = order.value_or(std::min<int>(max_automatic_order, spheres.size() - 1));
  std::vector<sphere::Modes> changes;
  for (const double time : u) {
    const std::vector<sphere::Modes> limits = detail::limits_at(spheres, time, highest);
    changes.resize(highest, sphere::Modes(limits[0].l_max()));
    for (int n = 0; n < highest; ++n) {
      for (std::size_t k = 0; k < limits[0].size(); ++k) {
        const double change = std::abs(limits[n + 1].data()[k] - limits[n].data()[k]);
        changes[n].data()[k] = std::max(changes[n].data()[k].real(), change);
      }
    }
  }
  if (changes.empty()) throw InputError("there is no retarded time to extrapolate at; give one");
  std::vector<double> worst(changes.size());
  for (std::size_t n = 0; n < worst.size(); ++n) worst[n] = peak(std::span(changes).subspan(n, 1));
  const int chosen =
      order.value_or(1 + (std::min_element(worst.begin(), worst.end()) - worst.begin()));
  Extrapolation result{{}, chosen, changes[chosen - 1], worst};
  for (const double time : u)
    result.values.push_back(detail::limits_at(spheres, time, chosen).back());
  return result;
}

}  // namespace hexaspire::relativity
