#pragma once

// The restart segments of a run: where they are, and how they are joined.

#include <algorithm>
#include <cmath>
#include <complex>
#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

#include "hexaspire/formats/waveform_channel.hpp"

namespace hexaspire::io::detail {

inline std::vector<std::filesystem::path> sorted_entries(const std::filesystem::path& directory) {
  std::error_code code;
  const std::filesystem::directory_iterator entries(directory, code);
  if (code)
    throw InputError("cannot read the directory ", directory.string(), ": ", code.message());
  std::vector<std::filesystem::path> paths(begin(entries), end(entries));
  std::sort(paths.begin(), paths.end());
  return paths;
}

inline bool holds_multipole_files(const std::filesystem::path& directory) {
  std::error_code code;
  const std::filesystem::directory_iterator entries(directory, code);
  return std::any_of(begin(entries), end(entries), [](const auto& entry) {
    return entry.path().filename().string().starts_with("mp_");
  });
}

/// The directory itself, or else SimFactory's output-0000/NAME, output-0001/NAME and so on.
inline std::vector<std::filesystem::path> segment_directories(
    const std::filesystem::path& directory) {
  if (holds_multipole_files(directory)) return {directory};
  std::vector<std::filesystem::path> segments;
  for (const std::filesystem::path& output : sorted_entries(directory)) {
    const std::string name = output.filename().string();
    const bool numbered = name.starts_with("output-") && is_digit(name.back());
    if (!numbered || !is_directory(output)) continue;
    std::vector<std::filesystem::path> found = sorted_entries(output);
    found.push_back(output);
    std::erase_if(found, [](const auto& path) { return !holds_multipole_files(path); });
    if (found.size() > 1) {
      throw InputError("both ", found[0].string(), " and ", found[1].string(),
                       " hold modes; keep one of them in each segment");
    }
    segments.insert(segments.end(), found.begin(), found.end());
  }
  return segments;
}

/// The largest difference at a time that both have, as a fraction of the larger peak.
inline double disagreement(const Waveform& earlier, const Waveform& later) {
  double peak = 0, worst = 0;
  for (const Waveform* wave : {&earlier, &later}) {
    for (const std::complex<double> value : wave->values) peak = std::max(peak, std::abs(value));
  }
  for (std::size_t i = 0; i < later.times.size(); ++i) {
    const auto same = std::lower_bound(earlier.times.begin(), earlier.times.end(), later.times[i]);
    if (same == earlier.times.end() || *same != later.times[i]) continue;
    const std::complex<double> before = earlier.values[same - earlier.times.begin()];
    worst = std::max(worst, std::abs(before - later.values[i]));
  }
  return peak > 0 ? worst / peak : 0;
}

/// Segments count in the order of their first times, and at equal ones in the order given.
inline WaveformReading join_segments(std::vector<WaveformReading> segments) {
  std::stable_sort(segments.begin(), segments.end(),
                   [](const auto& a, const auto& b) { return a.wave.times[0] < b.wave.times[0]; });
  WaveformReading whole = std::move(segments[0]);
  for (std::size_t k = 1; k < segments.size(); ++k) {
    const WaveformReading& next = segments[k];
    Waveform& wave = whole.wave;
    const std::size_t rows = wave.times.size();
    if (const double difference = disagreement(wave, next.wave); difference > 0.01) {
      whole.notes.push_back(message(next.origin, " differs from the segments before it by ",
                                    std::round(100 * difference), "% of the peak where they ",
                                    "overlap, and replaces them there; are they of one run?"));
    }
    if (rows > 1 && next.wave.times[0] - wave.times[rows - 1] >
                        5 * (wave.times[rows - 1] - wave.times[rows - 2])) {
      whole.notes.push_back(message("no segment has the times from ", wave.times[rows - 1], " to ",
                                    next.wave.times[0]));
    }
    const std::size_t superseded = wave.superseded_rows + next.wave.superseded_rows;
    wave.times.insert(wave.times.end(), next.wave.times.begin(), next.wave.times.end());
    wave.values.insert(wave.values.end(), next.wave.values.begin(), next.wave.values.end());
    wave = after_restarts(wave.times, wave.values);
    wave.superseded_rows += superseded;
    whole.notes.insert(whole.notes.end(), next.notes.begin(), next.notes.end());
  }
  if (segments.size() > 1) whole.origin += message(" and ", segments.size() - 1, " more");
  return whole;
}

}  // namespace hexaspire::io::detail
