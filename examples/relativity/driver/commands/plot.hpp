#pragma once

#include <string>

namespace hexaspire::driver {

struct PlotOptions {
  std::string directory;
  std::string reference;  ///< empty: the subdirectory "reference", if there is one
  std::string mode;       ///< such as "PhiOdd_l2_m0"; empty: the strongest
  std::string picture;    ///< empty: waveform.png in the directory
};

/// Prints the errors and ringdown frequencies of a directory's waveforms, and draws them.
void plot_directory(const PlotOptions& options);

}  // namespace hexaspire::driver
