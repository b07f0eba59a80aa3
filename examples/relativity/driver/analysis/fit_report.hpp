#pragma once

#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "hexaspire/relativity/ringdown/inference.hpp"

namespace hexaspire::driver {

/// What theory has to say about one fitted mode.
struct ExpectedMode {
  std::optional<relativity::SpectralLine> line;  ///< what the mode is compared with, if anything
  std::complex<double> omega;
  bool agrees = false;  ///< whether the mode is that one
};

/// A fit with free frequencies, beside the spectrum of a black hole.
struct FitReport {
  relativity::RingdownFit fit;
  relativity::FittedMultipole multipole;
  double mass, spin;
  std::vector<ExpectedMode> expected;
  std::vector<relativity::KerrEstimate> inferred;  ///< the holes that fit, if they were asked for
};

/// Names the modes of a fit.
FitReport compare_with_spectrum(const relativity::RingdownFit& fit,
                                const relativity::FittedMultipole& multipole,
                                relativity::KerrSpectrum& spectrum);

void print_fit(const FitReport& report, bool json);

/// A fit with fixed frequencies.
struct AmplitudeReport {
  relativity::AmplitudeFit fit;
  std::vector<std::string> names;
  double mass, spin;
  int tail_terms;
  bool real;
};

void print_fit(const AmplitudeReport& report, bool json);

/// A quadratic mode beside its parents.
struct QuadraticReport {
  relativity::QuadraticRatio fit;
  std::string name;
  int l, m;  ///< the child's multipole
  double mass, spin;
};

void print_fit(const QuadraticReport& report, bool json);

}  // namespace hexaspire::driver
