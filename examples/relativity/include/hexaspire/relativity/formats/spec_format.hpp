#pragma once

// What SpEC's worldtubes and waveform files share.

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <string>
#include <vector>

#include "hexaspire/io/hdf5.hpp"

namespace hexaspire::relativity::spec {

/// "R0100", or "R0012.5" with as many decimals as the radius needs.
inline std::string radius_label(double radius) {
  if (!(radius >= 1e-3 && radius < 1e15)) {
    throw InputError("the radius ", radius,
                     " cannot name a sphere; it must lie between 1e-3 and 1e15");
  }
  std::array<char, 48> text{};
  const std::string digits(
      text.data(),
      std::to_chars(text.data(), text.data() + text.size(), radius, std::chars_format::fixed).ptr);
  const std::size_t whole = std::min(digits.find('.'), digits.size());
  return std::string("R").append(whole < 4 ? 4 - whole : 0, '0').append(digits);
}

/// Marks a file as having the one correction that its format has seen. The words are constants.
inline void write_version_history(const h5::File& file, const std::string& commit,
                                  const std::string& words) {
  file.write("VersionHist.ver", {1, 2}, std::vector<std::string>{commit, words})
      .set_attribute("Version", std::vector<std::uint64_t>{1});
}

}  // namespace hexaspire::relativity::spec
