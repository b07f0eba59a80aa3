#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hexaspire/relativity/ringdown_fit.hpp"

namespace hexaspire::driver {

struct FitOptions {
  std::string file;
  std::string dataset;
  std::vector<std::string> columns;
  relativity::RingdownOptions ringdown;
  std::optional<int> l;        ///< for the expected frequencies
  std::optional<double> mass;  ///< likewise
  bool json = false;
};

/// Fits the ringdown in a file, and prints the frequencies beside those of Schwarzschild.
void fit_file(const FitOptions& options);

}  // namespace hexaspire::driver
