#pragma once

// Which of many fits to believe.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <tuple>
#include <vector>

#include "hexaspire/relativity/ringdown/detail/scan.hpp"

namespace hexaspire::relativity::detail {

/// The same frequencies, each in the place of the nearest one in `model`. Modes that decay equally
/// fast change places from one window to the next, so their rank cannot identify them.
inline Frequencies matched_to(const Frequencies& model, Frequencies omega) {
  for (std::size_t j = 0; j < model.size(); ++j) {
    const auto nearest = std::min_element(omega.begin() + j, omega.end(), [&](auto a, auto b) {
      return std::norm(a - model[j]) < std::norm(b - model[j]);
    });
    std::iter_swap(omega.begin() + j, nearest);
  }
  return omega;
}

/// A fit, and the fits of the same model to windows that start a little earlier or later.
struct Candidate {
  WindowFit fit;
  std::vector<WindowFit> neighbours;

  /// The scatter of mode j over the windows and its standard error, added in quadrature.
  std::complex<double> error(std::size_t j) const {
    double re = std::pow(fit.sigma[j].real(), 2), im = std::pow(fit.sigma[j].imag(), 2);
    for (const WindowFit& other : neighbours) {
      const std::complex<double> shift = matched_to(fit.omega, other.omega)[j] - fit.omega[j];
      re += std::pow(shift.real(), 2) / neighbours.size();
      im += std::pow(shift.imag(), 2) / neighbours.size();
    }
    return {std::sqrt(re), std::sqrt(im)};
  }

  /// The error of the slowest mode, as a fraction of the smaller part of its frequency.
  double doubt() const {
    return std::abs(error(0)) / std::min(-fit.omega[0].imag(), fit.omega[0].real() / 2);
  }

  /// How far the slowest mode of another fit is from the nearest mode of this one.
  double distance_from(const Candidate& other) const {
    double least = HUGE_VAL;
    for (const std::complex<double> omega : fit.omega) {
      least = std::min(least, std::abs(omega - other.fit.omega[0]));
    }
    return least;
  }

  /// False if the mode only soaks up noise or tail: it then wanders, or does not oscillate.
  bool is_determined(std::size_t j) const {
    const std::complex<double> omega = fit.omega[j];
    return j == 0 ||
           (std::abs(error(j)) < 0.3 * std::abs(omega) && omega.real() > -0.1 * omega.imag());
  }

  bool is_determined() const {
    for (std::size_t j = 1; j < fit.omega.size(); ++j) {
      if (!is_determined(j)) return false;
    }
    return true;
  }

  /// The slowest mode must swing within the window, and be more than a bump at its start.
  bool rings() const {
    const std::complex<double> omega = fit.omega[0];
    return neighbours.size() >= 2 && std::isfinite(doubt()) && -omega.imag() < 2 * omega.real() &&
           omega.real() * (fit.end - fit.start) > 1.5 * std::numbers::pi;
  }
};

/// The neighbours reach half a period each way, over which the bias of a missing term changes sign.
inline Candidate make_candidate(const Family& family, std::size_t start) {
  Candidate candidate{family.fits[start], {}};
  for (std::size_t i = start < 2 ? 0 : start - 2; i <= start + 2 && i < family.fits.size(); ++i) {
    if (i != start && !family.fits[i].omega.empty()) candidate.neighbours.push_back(family.fits[i]);
  }
  return candidate;
}

/// Drops the fits with an idle mode. If the user has fixed too many modes, all of them are busy
/// only before the ringdown, and the fundamental is not given up for that.
inline void prefer_determined(std::vector<Candidate>& candidates, bool modes_are_fixed) {
  double least = HUGE_VAL, least_determined = HUGE_VAL;
  for (const Candidate& candidate : candidates) {
    least = std::min(least, candidate.doubt());
    if (candidate.is_determined()) least_determined = std::min(least_determined, candidate.doubt());
  }
  if (least_determined == HUGE_VAL) return;
  if (modes_are_fixed && least_determined > std::max(30 * least, 1e-6)) return;
  std::erase_if(candidates, [](const Candidate& candidate) { return !candidate.is_determined(); });
}

/// The least doubtful of a thousand fits is partly a lucky one. So all good fits vote, by a
/// weighted median, and the simplest model that agrees with the outcome wins.
inline Candidate choose(const std::vector<Candidate>& candidates) {
  constexpr double round_off = 1e-12;
  double least = candidates.front().doubt();
  for (const Candidate& candidate : candidates) least = std::min(least, candidate.doubt());
  std::vector<const Candidate*> good;
  for (const Candidate& candidate : candidates) {
    if (candidate.doubt() <= 2.5 * least + round_off) good.push_back(&candidate);
  }
  const auto dissent = [&](const Candidate* candidate) {
    double sum = 0;
    for (const Candidate* voter : good) {
      sum += voter->distance_from(*candidate) * std::pow(least / voter->doubt(), 2);
    }
    return sum;
  };
  const Candidate* const median = *std::min_element(
      good.begin(), good.end(), [&](auto a, auto b) { return dissent(a) < dissent(b); });
  const auto rank = [&](const Candidate* candidate) {
    const double distance = median->distance_from(*candidate);
    const bool agrees =
        distance <= 0.15 * std::abs(median->error(0)) || candidate->doubt() < round_off;
    return std::tuple(!agrees, candidate->fit.omega.size(), candidate->fit.tail_terms,
                      candidate->doubt());
  };
  return **std::min_element(good.begin(), good.end(),
                            [&](auto a, auto b) { return rank(a) < rank(b); });
}

}  // namespace hexaspire::relativity::detail
