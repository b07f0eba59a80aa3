#pragma once

// The strain from Ψ₄ = ∂_u² h by fixed-frequency integration. It needs Eigen.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <numbers>
#include <span>
#include <vector>

#include "hexaspire/relativity/detail/eigen.hpp"
// This must follow Eigen's core.
#include <unsupported/Eigen/FFT>

#include "hexaspire/core/error.hpp"
#include "hexaspire/relativity/waves/detail/polynomials.hpp"
#include "hexaspire/sphere/modes.hpp"

namespace hexaspire::relativity {

/// Divides each Fourier component by −max(|ω|, ω₀)², so that slow noise does not become a drift.
/// `cutoff` is ω₀ for |m| = 2, and must lie below the wave's frequencies; other modes have
/// max(|m|, 1)/2 times that. The result is poor near an end at which Ψ₄ does not vanish.
inline std::vector<sphere::Modes> integrate_psi4(std::span<const double> u,
                                                 std::span<const sphere::Modes> psi4,
                                                 double cutoff) {
  const std::size_t n = u.size();
  if (n < 2 || psi4.size() != n || !(cutoff > 0 && std::isfinite(cutoff))) {
    throw InputError("cannot integrate ", psi4.size(), " values at ", n, " times with the cutoff ",
                     cutoff, "; give two or more of each, and a positive frequency");
  }
  if (cutoff * (u.back() - u.front()) < 1e-3) {
    throw InputError(
        "the cutoff ", cutoff, " would turn the mean of Psi4 into the strain; give more than ",
        2 * std::numbers::pi / (u.back() - u.front()), ", the lowest frequency that the data hold");
  }
  const double step = (u.back() - u.front()) / static_cast<double>(n - 1);
  std::vector<double> even_times(n);
  for (std::size_t i = 0; i < n; ++i) even_times[i] = u[0] + step * static_cast<double>(i);
  std::vector<detail::LocalPolynomial> to_even, from_even;
  for (std::size_t i = 0; i < n; ++i) {
    to_even.emplace_back(u, even_times[i]);
    from_even.emplace_back(even_times, u[i]);
  }
  // Zeros after the signal keep its end from wrapping round to its start.
  const std::size_t size = std::bit_ceil(2 * n);
  const double lowest = 2 * std::numbers::pi / (step * static_cast<double>(size));
  Eigen::FFT<double> fft;
  std::vector<sphere::Modes> strain(n, sphere::Modes(psi4[0].l_max()));
  for (int l = 2; l <= psi4[0].l_max(); ++l) {
    for (int m = -l; m <= l; ++m) {
      std::vector<sphere::Complex> signal(size), spectrum;
      for (std::size_t i = 0; i < n; ++i) {
        signal[i] = to_even[i].value([&](std::size_t j) { return psi4[j](l, m); });
      }
      fft.fwd(spectrum, signal);
      for (std::size_t k = 0; k < size; ++k) {
        const double omega = lowest * static_cast<double>(std::min(k, size - k));
        spectrum[k] /= -std::pow(std::max(omega, cutoff * std::max(std::abs(m), 1) / 2), 2);
      }
      fft.inv(signal, spectrum);
      for (std::size_t i = 0; i < n; ++i) {
        strain[i](l, m) = from_even[i].value([&](std::size_t j) { return signal[j]; });
      }
    }
  }
  return strain;
}

}  // namespace hexaspire::relativity
