#pragma once

// Reads modes in the layout of the Einstein Toolkit's Multipole thorn, ours or another code's.

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <string>
#include <tuple>
#include <vector>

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

}  // namespace detail

/// Every mode in a directory, as HDF5 or text, ordered by variable, radius, l and m.
inline std::vector<ModeName> list_modes(const std::filesystem::path& directory) {
  std::error_code code;
  const std::filesystem::directory_iterator entries(directory, code);
  if (code)
    throw InputError("cannot read the directory ", directory.string(), ": ", code.message());
  std::vector<ModeName> modes;
  for (const auto& entry : entries) {
    const std::string file = entry.path().filename().string();
    if (const auto mode = parse_file_name(file)) modes.push_back(*mode);
    if (!file.starts_with("mp_") || !file.ends_with(".h5")) continue;
    for (const std::string& dataset : h5::File::open(entry.path()).names()) {
      if (const auto mode = parse_dataset_name(dataset)) {
        modes.push_back({file.substr(3, file.size() - 6), mode->l, mode->m, mode->radius});
      }
    }
  }
  const auto key = [](const ModeName& a) { return std::tie(a.variable, a.radius, a.l, a.m); };
  std::sort(modes.begin(), modes.end(),
            [&](const auto& a, const auto& b) { return key(a) < key(b); });
  const auto same = [&](const ModeName& a, const ModeName& b) { return key(a) == key(b); };
  modes.erase(std::unique(modes.begin(), modes.end(), same), modes.end());
  return modes;
}

/// From the HDF5 file if that has the mode, and otherwise from the .asc or .tsv file.
inline Waveform read_mode(const std::filesystem::path& directory, const ModeName& mode) {
  const std::filesystem::path binary = directory / file_name(mode, ModeFormat::hdf5);
  if (std::filesystem::exists(binary)) {
    const h5::File file = h5::File::open(binary);
    if (file.contains(dataset_name(mode))) {
      return to_waveform(
          detail::with_multipole_header(read_table(file.dataset(dataset_name(mode)))));
    }
  }
  std::filesystem::path text = directory / file_name(mode, ModeFormat::text);
  for (const char* ending : {".asc", ".tsv"}) {
    if (std::filesystem::exists(text.replace_extension(ending)))
      return to_waveform(detail::with_multipole_header(read_table(text)));
  }
  throw InputError(directory.string(), " has no mode ", dataset_name(mode), " of ", mode.variable);
}

}  // namespace hexaspire::io
