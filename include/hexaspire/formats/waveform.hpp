#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <string>
#include <vector>

#include "hexaspire/formats/detail/table_parts.hpp"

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
  if (times.empty()) return kept;
  // Where the clock is far from zero, as GPS time is, a true step can be that small.
  const auto [first, last] = std::minmax_element(times.begin(), times.end());
  const double step = (*last - *first) / static_cast<double>(times.size());
  for (std::size_t row = 0; row < times.size(); ++row) {
    const double size = std::abs(times[row]);
    const double restart = times[row] - std::clamp(1e-3 * step, 4e-16 * size, 1e-13 * size);
    while (!kept.empty() && times[kept.back()] >= restart) kept.pop_back();
    kept.push_back(row);
  }
  return kept;
}

/// The samples that survive restarts, by the rule of `rows_after_restarts`.
inline Waveform after_restarts(const std::vector<double>& times,
                               const std::vector<std::complex<double>>& values) {
  Waveform wave;
  for (const std::size_t row : rows_after_restarts(times)) {
    wave.times.push_back(times[row]);
    wave.values.push_back(values[row]);
  }
  wave.superseded_rows = times.size() - wave.times.size();
  return wave;
}

/// The time is the first column, unless the header calls another one "t" or "time". `columns`
/// gives the real and perhaps the imaginary part, or the amplitude and the phase, by name or
/// counting from 1; a table of one waveform needs no choice. For files of several waveforms, see
/// `read_waveform`.
inline Waveform to_waveform(const Table& table, const std::vector<std::string>& columns = {}) {
  std::vector<std::size_t> chosen(columns.size());
  for (std::size_t k = 0; k < chosen.size(); ++k) {
    chosen[k] = detail::chosen_column(table, columns[k]);
  }
  const std::size_t time = detail::time_column(table, "", chosen);
  const std::vector<detail::Parts> parts = chosen.empty()
                                               ? detail::evident_parts(table, time)
                                               : std::vector{detail::as_parts(table, chosen)};
  if (parts.size() > 1) {
    throw InputError(table.origin, " holds ", parts.size(), " waveforms; choose with --columns, ",
                     "as in --columns ", parts[0].first + 1, ",", parts[0].second.value_or(0) + 1);
  }
  detail::require_forward_times(table.columns[time], table.origin);
  return after_restarts(table.columns[time], detail::complex_column(table, parts[0]));
}

}  // namespace hexaspire::io
