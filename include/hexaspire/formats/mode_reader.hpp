#pragma once

// Reads modes in the layout of the Einstein Toolkit's Multipole thorn, ours or another code's.

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <optional>
#include <string>
#include <tuple>
#include <vector>
#include "hexaspire/formats/detail/segments.hpp"

#include "hexaspire/formats/waveform.hpp"
#include "hexaspire/io/hdf5.hpp"
#include "hexaspire/io/mode_name.hpp"

namespace hexaspire::io {

/// A two-dimensional dataset, under the limits and checks of a text table.
inline Table read_table(const h5::Dataset& dataset) {
  const h5::Shape shape = dataset.shape();
  Table table{dataset.location(), {}, {}};
  if (shape.size() != 2 || shape[0] == 0 || shape[1] == 0) {
    throw InputError(table.origin,
                     " is empty or not two-dimensional; it needs a row for each time");
  }
  if (shape[0] > max_table_rows || shape[1] > max_table_columns) {
    throw InputError(table.origin, " has ", shape[0], " rows and ", shape[1],
                     " columns; the limits are ", max_table_rows, " and ", max_table_columns);
  }
  const std::vector<double> values = dataset.read();
  table.columns.resize(shape[1]);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) {
      throw InputError(table.origin, " holds ", values[i], " in row ", i / shape[1] + 1,
                       "; remove the rows from there on");
    }
    table.columns[i % shape[1]].push_back(values[i]);
  }
  return table;
}

namespace detail {

/// Multipole writes t and the real and imaginary part with no header, so nothing need be guessed.
inline Table with_multipole_header(Table table) {
  if (table.names.empty() && table.columns.size() == 3) table.names = {"t", "re", "im"};
  return table;
}

/// From the HDF5 file if that has the mode, and otherwise from the .asc or .tsv file.
inline std::optional<WaveformReading> read_segment(const std::filesystem::path& directory,
                                                   const ModeName& mode) {
  const auto reading = [](const Table& table) {
    return WaveformReading{to_waveform(with_multipole_header(table)), table.origin,
                           "the columns of Multipole"};
  };
  const std::filesystem::path binary = directory / file_name(mode, ModeFormat::hdf5);
  if (std::filesystem::exists(binary)) {
    const h5::File file = h5::File::open(binary);
    if (file.contains(dataset_name(mode)))
      return reading(read_table(file.dataset(dataset_name(mode))));
  }
  std::filesystem::path text = directory / file_name(mode, ModeFormat::text);
  for (const char* ending : {".asc", ".tsv"}) {
    if (std::filesystem::exists(text.replace_extension(ending))) return reading(read_table(text));
  }
  return {};
}

inline std::optional<WaveformReading> read_segments(const std::filesystem::path& directory,
                                                    const ModeName& mode) {
  std::vector<WaveformReading> segments;
  for (const std::filesystem::path& segment : segment_directories(directory)) {
    if (auto reading = read_segment(segment, mode)) segments.push_back(std::move(*reading));
  }
  if (segments.empty()) return {};
  return join_segments(std::move(segments));
}

inline void sort_modes(std::vector<ModeName>& modes) {
  const auto key = [](const ModeName& a) { return std::tie(a.variable, a.radius, a.l, a.m); };
  std::sort(modes.begin(), modes.end(),
            [&](const auto& a, const auto& b) { return key(a) < key(b); });
  const auto same = [&](const ModeName& a, const ModeName& b) { return key(a) == key(b); };
  modes.erase(std::unique(modes.begin(), modes.end(), same), modes.end());
}

}  // namespace detail

/// Every mode in a directory or in its restart segments output-0000, output-0001 and so on, as
/// HDF5 or text, ordered by variable, radius, l and m.
inline std::vector<ModeName> list_modes(const std::filesystem::path& directory) {
  std::vector<std::filesystem::path> paths;
  for (const std::filesystem::path& segment : detail::segment_directories(directory)) {
    for (std::filesystem::path& path : detail::sorted_entries(segment))
      paths.push_back(std::move(path));
  }
  std::vector<ModeName> modes;
  for (const std::filesystem::path& path : paths) {
    const std::string file = path.filename().string();
    if (const auto mode = parse_file_name(file)) modes.push_back(*mode);
    if (!file.starts_with("mp_") || !file.ends_with(".h5")) continue;
    for (const std::string& dataset : h5::File::open(path).names()) {
      if (const auto mode = parse_dataset_name(dataset)) {
        modes.push_back({file.substr(3, file.size() - 6), mode->l, mode->m, mode->radius});
      }
    }
  }
  detail::sort_modes(modes);
  return modes;
}

/// As `list_modes`, but the variables "Psi4r" and "Psi4i" are the parts of "Psi4".
inline std::vector<ModeName> list_waves(const std::filesystem::path& directory) {
  std::vector<ModeName> modes = list_modes(directory);
  std::erase_if(modes, [](const ModeName& mode) { return same_variable(mode.variable, "Psi4i"); });
  for (ModeName& mode : modes) {
    if (same_variable(mode.variable, "Psi4r")) mode.variable.pop_back();
  }
  detail::sort_modes(modes);
  return modes;
}

/// One of `list_waves`, with its segments joined. Multipole names a complex variable after its real
/// part unless it is told a name; where both parts have files, each was decomposed by itself.
inline WaveformReading read_wave(const std::filesystem::path& directory, const ModeName& mode) {
  const auto part = [&](const char* suffix) {
    return detail::read_segments(directory, {mode.variable + suffix, mode.l, mode.m, mode.radius});
  };
  if (auto whole = part("")) return *whole;
  std::optional<WaveformReading> real = part("r");
  if (!real)
    throw InputError(directory.string(), " has no mode ", dataset_name(mode), " of ",
                     mode.variable);
  if (const auto imaginary = part("i")) {
    if (imaginary->wave.times != real->wave.times) {
      throw InputError(real->origin, " and ", imaginary->origin, " have different times; the real ",
                       "and imaginary parts must come from one run");
    }
    for (std::size_t i = 0; i < real->wave.values.size(); ++i) {
      real->wave.values[i] += std::complex(0.0, 1.0) * imaginary->wave.values[i];
    }
    real->columns += ", plus i times those of " + imaginary->origin;
  }
  return *real;
}

/// The samples of `read_wave`.
inline Waveform read_mode(const std::filesystem::path& directory, const ModeName& mode) {
  return read_wave(directory, mode).wave;
}

}  // namespace hexaspire::io
