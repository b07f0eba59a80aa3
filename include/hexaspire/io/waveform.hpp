#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "hexaspire/io/table.hpp"

namespace hexaspire::io {

/// A complex function at strictly increasing times.
struct Waveform {
  std::vector<double> times;
  std::vector<std::complex<double>> values;
  std::size_t superseded_rows = 0;  ///< dropped because a restart wrote their times again
};

/// The indices of the rows that survive restarts: when time jumps back, every earlier row at or
/// after the new time is dropped, so that 1 2 3 4 2 3 becomes 1 2 3. Times that differ by
/// round-off count as equal.
inline std::vector<std::size_t> rows_after_restarts(const std::vector<double>& times) {
  std::vector<std::size_t> kept;
  for (std::size_t row = 0; row < times.size(); ++row) {
    const double restart = times[row] - 1e-13 * std::abs(times[row]);
    while (!kept.empty() && times[kept.back()] >= restart) kept.pop_back();
    kept.push_back(row);
  }
  return kept;
}

namespace detail {

/// The first column whose name starts with one of these words, as "Re(h)" and "time [M]" do.
inline std::size_t column_called(const Table& table,
                                 std::initializer_list<std::string_view> words) {
  for (std::size_t c = 0; c < table.names.size(); ++c) {
    const std::string name = lower_case(table.names[c]);
    const std::string word = name.substr(0, name.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
    if (std::find(words.begin(), words.end(), word) != words.end()) return c;
  }
  return table.columns.size();
}

inline std::size_t chosen_column(const Table& table, const std::string& choice) {
  const std::size_t width = table.columns.size();
  if (table.find(choice) < width) return table.find(choice);
  for (std::size_t c = 0; c < width; ++c) {
    if (choice == std::to_string(c + 1)) return c;
  }
  throw InputError(table.origin, " has no column \"", choice, "\"; give a number from 1 to ", width,
                   table.names.empty() ? "" : " or a name from its header");
}

/// The columns of the real and imaginary parts, where only the table can tell.
inline std::vector<std::size_t> evident_columns(const Table& table, std::size_t time) {
  const std::size_t width = table.columns.size();
  const std::size_t real = column_called(table, {"re", "real"});
  const std::size_t imaginary = column_called(table, {"im", "imag", "imaginary"});
  if (width > 3) {
    throw InputError(table.origin, " has ", width,
                     " columns, and a waveform has two (t, value) or "
                     "three (t, real, imaginary); choose with --columns, as in --columns 2,3");
  }
  if (width == 3 && real < width && imaginary < width) return {real, imaginary};
  if (const std::size_t c =
          column_called(table, {"phase", "arg", "angle", "error", "err", "sigma", "index"});
      c < width && width == 3) {
    throw InputError(table.origin, " has a column \"", table.names[c],
                     "\", but three columns are "
                     "read as t, real and imaginary part; convert it, or choose with --columns");
  }
  std::vector<std::size_t> others;
  for (std::size_t c = 0; c < width; ++c) {
    if (c != time && (table.names.empty() || !table.names[c].empty())) others.push_back(c);
  }
  return others;
}

/// A few jumps back are restarts. Many mean that the rows are out of order, or that this is no
/// time.
inline void require_forward_times(const std::vector<double>& times, const std::string& origin) {
  std::size_t jumps = 0;
  for (std::size_t row = 1; row < times.size(); ++row) jumps += times[row] < times[row - 1] ? 1 : 0;
  if (jumps > 2 && jumps > times.size() / 10) {
    throw InputError(origin, ": the time goes back ", jumps, " times in ", times.size(),
                     " rows, too often for restarts; put the time first and sort the rows by it");
  }
}

}  // namespace detail

/// The time is the first column, unless the header calls another one "t" or "time". `columns`
/// gives the real and perhaps the imaginary part, by name or counting from 1; a table of two or
/// three columns needs no choice.
inline Waveform to_waveform(const Table& table, const std::vector<std::string>& columns = {}) {
  const std::size_t named_time = detail::column_called(table, {"t", "time"});
  const std::size_t time = named_time < table.columns.size() ? named_time : 0;
  std::vector<std::size_t> parts(columns.size());
  for (std::size_t k = 0; k < parts.size(); ++k)
    parts[k] = detail::chosen_column(table, columns[k]);
  if (parts.empty()) parts = detail::evident_columns(table, time);
  if (parts.empty() || parts.size() > 2) {
    throw InputError(table.origin, " gives ", parts.size(),
                     " columns beside the time; a waveform "
                     "needs one (the value) or two (real and imaginary part)");
  }
  detail::require_forward_times(table.columns[time], table.origin);
  Waveform wave;
  for (const std::size_t row : rows_after_restarts(table.columns[time])) {
    wave.times.push_back(table.columns[time][row]);
    wave.values.emplace_back(table.columns[parts[0]][row],
                             parts.size() == 2 ? table.columns[parts[1]][row] : 0.0);
  }
  wave.superseded_rows = table.columns[time].size() - wave.times.size();
  return wave;
}

}  // namespace hexaspire::io
