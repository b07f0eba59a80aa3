#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "hexaspire/core/error.hpp"
#include "hexaspire/relativity/waves/detail/polynomials.hpp"
#include "hexaspire/relativity/waves/sphere_background.hpp"
#include "hexaspire/sphere/modes.hpp"

namespace hexaspire::relativity {

/// The history of one coordinate sphere, in any slicing: one entry in each member for each time.
struct Recording {
  std::vector<double> times;  ///< rising, evenly or not
  std::vector<SphereBackground> background;
  std::vector<sphere::Modes> odd;
  std::vector<sphere::Modes> even;
};

/// Throws InputError unless the members agree in size and hold finite values at rising times.
inline void validate(const Recording& recording) {
  const std::size_t n = recording.times.size();
  if (n < 2) throw InputError("the waveform has ", n, " times; record at least two");
  if (recording.background.size() != n || recording.odd.size() != n || recording.even.size() != n) {
    throw InputError("the waveform has ", n, " times but ", recording.background.size(),
                     " backgrounds, ", recording.odd.size(), " odd and ", recording.even.size(),
                     " even entries; give one of each for each time");
  }
  for (std::size_t i = 0; i < n; ++i) {
    const double t = recording.times[i];
    if (!std::isfinite(t) || (i > 0 && !(t > recording.times[i - 1]))) {
      throw InputError("time ", t, " in row ", i + 1,
                       " of the waveform does not rise; sort the rows");
    }
    const SphereBackground& b = recording.background[i];
    double sum = b.mass + b.areal_radius + b.d_areal_radius[0] + b.g(0, 0);
    for (const sphere::Modes* modes : {&recording.odd[i], &recording.even[i]}) {
      if (modes->l_max() != recording.odd[0].l_max()) {
        throw InputError("the waveform has l_max = ", recording.odd[0].l_max(), " at first but ",
                         modes->l_max(), " at t = ", t, "; keep one l_max");
      }
      for (std::size_t k = 0; k < modes->size(); ++k) sum += std::norm(modes->data()[k]);
    }
    if (!std::isfinite(sum)) {
      throw InputError("the waveform is not finite at t = ", t, "; cut it off before that time");
    }
  }
}

/// The retarded time u = T − f − 2M ln(f/2M − 1) of each entry, where T is Schwarzschild time.
///
/// Its rate follows from the sphere's proper time. One sphere cannot fix its origin, so the first
/// slice is taken to be Kerr–Schild, T = t − 2M ln(f/2M − 1), or static, T = t, whichever is
/// nearer to the slope it has at the sphere.
inline std::vector<double> retarded_times(std::span<const double> times,
                                          std::span<const SphereBackground> background,
                                          double mass) {
  if (times.empty() || times.size() != background.size()) {
    throw InputError("the sphere has ", times.size(), " times and ", background.size(),
                     " backgrounds; give one for each time");
  }
  std::vector<double> excess;  // du/dt − 1
  for (std::size_t i = 0; i < times.size(); ++i) {
    const SphereBackground& b = background[i];
    if (!(b.areal_radius > std::max(2 * mass, 0.0) && b.g(0, 0) < 0)) {
      throw InputError("at t = ", times[i], " the sphere has areal radius ", b.areal_radius,
                       " and g_tt = ", b.g(0, 0), " around a mass of ", mass,
                       ", so it is inside the horizon or faster than light; use a larger radius");
    }
    const double f = 1 - 2 * mass / b.areal_radius, drift = b.d_areal_radius[0];
    excess.push_back((std::sqrt(drift * drift - f * b.g(0, 0)) - drift) / f - 1);
  }
  const SphereBackground& first = background[0];
  const double r = first.areal_radius;
  // −(1 − 2M/f) dT/df along the slice: 2M/f if it is Kerr–Schild, and 0 if it is static.
  const double tilt =
      (first.g(0, 1) - first.g(1, 1) * first.d_areal_radius[0] / first.d_areal_radius[1]) /
      first.volume();
  const double logarithm = mass > 0 ? 2 * mass * std::log(r / (2 * mass) - 1) : 0;
  const double delay = r + (tilt > mass / r ? 2 : 1) * logarithm;

  std::vector<double> u = detail::running_integral(times, excess);
  for (std::size_t i = 0; i < u.size(); ++i) u[i] += times[i] - delay;
  return u;
}

/// The retarded times of a recording, which is validated first.
inline std::vector<double> retarded_times(const Recording& recording, double mass) {
  validate(recording);
  return retarded_times(recording.times, recording.background, mass);
}

/// The greatest magnitude of any mode in the first `count` entries.
inline double peak(std::span<const sphere::Modes> history, std::size_t count = SIZE_MAX) {
  double greatest = 0;
  for (const sphere::Modes& modes : history.first(std::min(count, history.size()))) {
    for (std::size_t k = 0; k < modes.size(); ++k) {
      greatest = std::max(greatest, std::abs(modes.data()[k]));
    }
  }
  return greatest;
}

/// The largest magnitude in the first `count` samples of both parities.
inline double peak(const Recording& recording, std::size_t count = SIZE_MAX) {
  return std::max(peak(recording.odd, count), peak(recording.even, count));
}

/// The size of the waveform at the start as a fraction of its peak, or that of its rate if this is
/// more. Unless it is small, a wave was already crossing the sphere.
inline double initial_share(const Recording& recording) {
  validate(recording);
  Recording rate = recording;
  for (std::size_t i = 0; i < rate.times.size(); ++i) {
    const std::size_t next = std::min(i + 1, rate.times.size() - 1);
    const double interval = rate.times[next] - rate.times[next - 1];
    for (const auto history : {&Recording::odd, &Recording::even}) {
      for (std::size_t k = 0; k < rate.odd[i].size(); ++k) {
        (rate.*history)[i].data()[k] =
            ((recording.*history)[next].data()[k] - (recording.*history)[next - 1].data()[k]) /
            interval;
      }
    }
  }
  const auto share = [](const Recording& r) { return peak(r) == 0 ? 0 : peak(r, 1) / peak(r); };
  return std::max(share(recording), share(rate));
}

}  // namespace hexaspire::relativity
