#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hexaspire/relativity/ringdown/types.hpp"

namespace hexaspire::driver {

struct FitOptions {
  std::vector<std::string> files;
  std::string dataset;
  std::string mode;  ///< such as "2,2"
  std::optional<double> radius;
  std::optional<int> detector;
  std::vector<std::string> columns;
  std::string time_column;
  bool amplitude_phase = false;
  relativity::RingdownOptions ringdown;
  std::optional<int> l;                  ///< for the expected frequencies
  std::optional<double> mass;            ///< likewise
  std::optional<double> spin;            ///< likewise
  bool kerr = false;                     ///< infer the mass and the spin
  std::vector<std::string> fixed;        ///< names of modes, or frequencies, to hold fixed
  std::optional<double> reference_time;  ///< of their amplitudes
  std::optional<double> weight_rate;     ///< their misfit counts as exp(rate t)
  std::string quadratic;                 ///< a quadratic mode, to be compared with its parents
  std::string variable;                  ///< "psi4" or "strain", where the file's name does not say
  std::optional<double> delay;           ///< of its first window after the peak, in M
  bool json = false;
};

/// Fits the ringdown in a file, and prints the frequencies beside those of Kerr.
void fit_file(const FitOptions& options);

}  // namespace hexaspire::driver
