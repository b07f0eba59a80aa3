#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "hexaspire/formats/waveform.hpp"
#include "hexaspire/io/mode_name.hpp"
#include "hexaspire/relativity/ringdown/types.hpp"

namespace hexaspire::driver {

/// How far one method of extraction is from the exact waveform.
struct MethodError {
  std::string method;
  std::vector<double> times;
  std::vector<double> fractions;  ///< of the exact waveform's peak
  double largest = 0;
};

/// One mode on one sphere, with all that is shown of it.
struct Comparison {
  io::ModeName mode;
  io::Waveform wave;
  io::Waveform exact;               ///< empty without a reference
  std::vector<MethodError> errors;  ///< likewise
  std::optional<relativity::RingdownFit> fit;
};

/// The three strongest modes of a directory, or the one named like "PhiOdd_l2_m0". Each has an
/// entry for every radius. Modes that are much weaker than the strongest are left out.
std::vector<std::vector<Comparison>> compare(const std::filesystem::path& directory,
                                             const std::optional<std::filesystem::path>& reference,
                                             const std::string& wanted);

}  // namespace hexaspire::driver
