#pragma once

#include <optional>
#include <string>

namespace hexaspire::driver {

struct PlotOptions {
  std::string directory;
  std::string reference;  ///< empty: the subdirectory "reference", if there is one
  std::string mode;       ///< such as "PhiOdd_l2_m0"; empty: the strongest
  std::string picture;    ///< empty: waveform.png in the directory
  bool slice = false;  ///< draws a plane of the fields in place of the waves; the rest is for that
  std::string plane = "xz";
  std::string field = "psi4";  ///< the part of it that changes more
  std::optional<double> time;
  double reach = 0;  ///< with 0, all of the grid
};

/// Prints the errors and ringdown frequencies of a directory's waveforms, and draws them.
void plot_directory(const PlotOptions& options);

}  // namespace hexaspire::driver
