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

/// The waveforms in the Multipole files of a run, under names such as "Psi4/l2_m2_r50.00".
inline std::vector<Channel> directory_channels(const std::filesystem::path& directory) {
  std::vector<Channel> channels;
  for (const ModeName& mode : list_waves(directory)) {
    channels.push_back({mode.variable + "/" + dataset_name(mode),
                        {Multipole{mode.l, mode.m}, mode.radius},
                        [=] { return read_wave(directory, mode); }});
  }
  if (channels.empty()) {
    throw InputError(directory.string(),
                     " is a directory without files such as mp_Psi4.h5; name the file to read");
  }
  return channels;
}

}  // namespace detail

/// Reads one waveform from a file, from the restart segments of a run, or from its directory. If
/// the files hold several and `choice` does not settle which, or if the time could be another
/// column, it throws an InputError that lists the choices.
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
    if (is_directory(path)) {
      found = detail::directory_channels(path);
    } else if (h5::File::recognises(path)) {
      found = detail::hdf5_channels(path, choice);
    } else if (detail::TableSource source = detail::read_text_source(path, !choice.columns.empty());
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
