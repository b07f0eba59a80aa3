#pragma once

// The waveforms in a table, as the codes of numerical relativity lay them out.

#include <algorithm>
#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "hexaspire/formats/detail/table_source.hpp"
#include "hexaspire/formats/waveform_channel.hpp"

namespace hexaspire::io::detail {

/// Row `detector` of each time, from 0, where each time has `detectors` rows.
inline WaveformReading read_parts(const TableSource& source, std::size_t time, const Parts& parts,
                                  std::size_t detector, std::size_t detectors) {
  const Table& table = source.table;
  const std::vector<double>& all_times = table.columns[time];
  std::vector<std::complex<double>> all_values = complex_column(table, parts), values;
  WaveformReading reading{{}, table.origin, "the time from column " + column_text(table, time)};
  reading.columns += message(parts.polar ? ", the amplitude A" : ", the real part", " from column ",
                             column_text(table, parts.first));
  if (parts.second) {
    reading.columns +=
        message(parts.polar ? " and the phase of A exp(i phase)" : " and the imaginary part",
                " from column ", column_text(table, *parts.second));
  } else if (source.imaginary) {
    const Table& other = *source.imaginary;
    // A run that is under way may have written one file and not yet the other.
    all_values.resize(std::min(all_values.size(), other.columns[time].size()));
    for (std::size_t row = 0; row < all_values.size(); ++row) {
      if (other.columns[time][row] != all_times[row]) {
        throw InputError(table.origin, " has the time ", all_times[row], " in row ", row + 1,
                         ", but ", other.origin, " has ", other.columns[time][row],
                         "; the real and imaginary parts must come from one run");
      }
      all_values[row].imag(other.columns[parts.first][row]);
    }
    reading.columns += " and the imaginary part from the same column of " + other.origin;
  }
  std::vector<double> times;
  for (std::size_t row = 0, place = 0; row < all_values.size(); ++row, ++place) {
    if (row > 0 && all_times[row] != all_times[row - 1]) place = 0;
    if (place % detectors != detector) continue;
    times.push_back(all_times[row]);
    values.push_back(all_values[row]);
  }
  if (detectors > 1) {
    reading.columns += message(", in row ", detector + 1, " of the ", detectors, " at each time");
  }
  require_forward_times(times, table.origin);
  reading.wave = after_restarts(times, values);
  for (const std::size_t other : named_times(table)) {
    const double rate = linear_rate(all_times, table.columns[other]);
    if (rate == 0 || std::abs(rate - 1) < 1e-6) continue;
    reading.notes.push_back(message("column ", column_text(table, other),
                                    " is a time too, in other ", "units; --time-column ", other + 1,
                                    " would take it"));
  }
  if (restore_even_times(reading.wave.times)) {
    reading.notes.push_back("the times in " + table.origin +
                            " are even but for their rounding, which was undone");
  }
  return reading;
}

/// The columns that the user chose. Two that belong to different waveforms are refused.
inline Parts chosen_parts(const TableSource& source, const std::vector<std::size_t>& columns) {
  const Table& table = source.table;
  const Parts parts = as_parts(table, columns);
  if (!parts.second) return parts;
  const std::vector<double> radii = radii_in_header(table);
  const ModeLabel first = column_label(source, radii, parts.first);
  const ModeLabel second = column_label(source, radii, *parts.second);
  if (first != second || source.imaginary) {
    throw InputError(table.origin, ": columns ", column_text(table, parts.first), " and ",
                     column_text(table, *parts.second), " belong to different waveforms, ",
                     to_string(first), " and ", to_string(second),
                     "; leave out --columns, and choose one, as in --dataset ", to_string(first));
  }
  return parts;
}

/// Rows that only repeat the one before are no further detector.
inline std::size_t count_detectors(const Table& table, std::size_t time) {
  const std::vector<double>& times = table.columns[time];
  for (const std::vector<double>& column : table.columns) {
    for (std::size_t row = 1; row < times.size(); ++row) {
      if (times[row] == times[row - 1] && column[row] != column[row - 1]) {
        return rows_per_time(times);
      }
    }
  }
  return 1;
}

/// Every waveform in the table, or the one in the chosen columns, for each detector.
inline std::vector<Channel> table_channels(TableSource whole, const WaveformChoice& choice) {
  const auto source = std::make_shared<const TableSource>(std::move(whole));
  const Table& table = source->table;
  std::vector<std::size_t> columns;
  for (const std::string& name : choice.columns) {
    const std::size_t complex = table.find("Re(" + name + ")");
    if (choice.columns.size() == 1 && complex + 1 < table.columns.size() &&
        table.find("Im(" + name + ")") == complex + 1) {
      columns = {complex, complex + 1};
    } else {
      columns.push_back(chosen_column(table, name));
    }
  }
  const std::size_t time = time_column(table, choice.time_column, columns);
  for (const std::size_t c : source->text_columns) {
    if (c != time && std::find(columns.begin(), columns.end(), c) == columns.end()) continue;
    throw InputError(table.origin, ": column ", column_text(table, c), " holds words; choose ",
                     "columns of numbers with --columns and --time-column");
  }
  std::vector<Parts> all;
  if (!columns.empty()) {
    all = {chosen_parts(*source, columns)};
  } else if (source->imaginary || has_column_for_each_mode(table)) {
    for (std::size_t c = 0; c < table.columns.size(); ++c) {
      if (c != time) all.push_back({c});
    }
  } else {
    all = evident_parts(table, time);
  }

  const std::vector<double> radii = radii_in_header(table);
  std::map<std::string, int> uses;
  for (const Parts& parts : all) ++uses[to_string(column_label(*source, radii, parts.first))];
  const std::size_t detectors = count_detectors(table, time);
  if (all.size() * detectors > 100'000) {
    throw InputError(table.origin, " has ", detectors, " rows at each time, too many to be ",
                     "detectors; name the column of the time with --time-column");
  }
  std::vector<Channel> channels;
  for (Parts parts : all) {
    if (choice.amplitude_phase && !parts.second) {
      throw InputError(table.origin, " gives one column, and --amplitude-phase needs two");
    }
    parts.polar = parts.polar || choice.amplitude_phase;
    ModeLabel label = column_label(*source, radii, parts.first);
    const bool ambiguous = uses[to_string(label)] > 1;
    for (std::size_t k = 0; k < detectors; ++k) {
      if (detectors > 1) label.detector = static_cast<int>(k) + 1;
      std::string name = to_string(label);
      if (ambiguous) name += message(name.empty() ? "" : "_", "column", parts.first + 1);
      channels.push_back(
          {name, label, [=] { return read_parts(*source, time, parts, k, detectors); }});
    }
  }
  return channels;
}

}  // namespace hexaspire::io::detail
