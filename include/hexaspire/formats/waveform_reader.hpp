#pragma once

// Reads a waveform from the text or HDF5 files of any common code. It needs HDF5.

#include <algorithm>
#include <complex>
#include <cstddef>
#include <filesystem>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "hexaspire/formats/detail/hdf5_channels.hpp"

namespace hexaspire::io {
namespace detail {

/// The variable in the names of Multipole files: "psi4" in "mp_Psi4.h5".
inline std::string multipole_variable(const std::filesystem::path& path) {
  const std::string name = lower_case(path.filename().string());
  if (const auto mode = parse_file_name(name)) return mode->variable;
  return name.starts_with("mp_") && name.ends_with(".h5") ? name.substr(3, name.size() - 6) : "";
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

}  // namespace detail

/// Reads one waveform from a file, or from the restart segments of a run. If the files hold several
/// and `choice` does not settle which, or if the time could be another column, it throws an
/// InputError that lists the choices.
inline WaveformReading read_waveform(const std::vector<std::filesystem::path>& paths,
                                     const WaveformChoice& choice = {}) {
  if (paths.empty()) throw InputError("there is no file to read a waveform from; give one");
  std::vector<detail::Channel> channels;
  std::set<std::string> texts;  // the twin of a file of real parts is read along with it
  for (const std::filesystem::path& path : paths) {
    const std::string first = detail::multipole_variable(paths[0]);
    const std::string variable = detail::multipole_variable(path);
    if (!first.empty() && !variable.empty() && variable != first) {
      throw InputError(paths[0].string(), " and ", path.string(), " hold different variables; ",
                       "several files must be the restart segments of one");
    }
    std::vector<detail::Channel> found;
    if (h5::File::recognises(path)) {
      found = detail::hdf5_channels(path, choice);
    } else if (detail::TableSource source = detail::read_text_source(path);
               texts.insert(source.table.origin).second) {
      found = detail::table_channels(std::move(source), choice);
    }
    channels.insert(channels.end(), found.begin(), found.end());
  }
  const std::string origin = paths[0].string() + (paths.size() > 1 ? " with the other files" : "");
  // A segment whose name says nothing belongs to the only waveform that the others hold.
  const auto named = [](const detail::Channel& channel) { return !channel.name.empty(); };
  if (const auto one = std::find_if(channels.begin(), channels.end(), named);
      one != channels.end() && detail::distinct_names(channels).size() == 2) {
    for (detail::Channel& channel : channels) {
      if (!named(channel)) channel = {one->name, one->label, channel.read};
    }
  }
  std::vector<WaveformReading> segments;
  for (const detail::Channel& channel : detail::choose_channel(channels, choice, origin)) {
    segments.push_back(channel.read());
    segments.back().label = channel.label;
  }
  WaveformReading whole = detail::join_segments(std::move(segments));
  if (!whole.label.mode) whole.label.mode = choice.label.mode;
  return whole;
}

}  // namespace hexaspire::io
