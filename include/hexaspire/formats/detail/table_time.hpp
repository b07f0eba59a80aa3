#pragma once

// Which column of a table is the time.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "hexaspire/formats/table.hpp"

namespace hexaspire::io::detail {

/// Such as `2 ("time")`, counting from 1.
inline std::string column_text(const Table& table, std::size_t c) {
  return table.names.empty() ? message(c + 1) : message(c + 1, " (\"", table.names[c], "\")");
}

/// By its name in the header, by its number, or by its name without the header's numbering.
inline std::size_t chosen_column(const Table& table, const std::string& choice) {
  const std::size_t width = table.columns.size();
  if (table.find(choice) < width) return table.find(choice);
  for (std::size_t c = 0; c < width; ++c) {
    if (choice == std::to_string(c + 1)) return c;
  }
  for (std::size_t c = 0; c < table.names.size(); ++c) {
    if (plain_name(table.names[c]) == lower_case(choice)) return c;
  }
  throw InputError(table.origin, " has no column \"", choice, "\"; give a number from 1 to ", width,
                   table.names.empty() ? "" : " or a name from its header");
}

/// Whether `other` rises wherever `first` does.
inline bool rises_with(const std::vector<double>& first, const std::vector<double>& other) {
  for (std::size_t row = 1; row < first.size(); ++row) {
    if (first[row] > first[row - 1] && !(other[row] > other[row - 1])) return false;
  }
  return first.size() > 2 && first.back() > first.front();
}

/// The slope of `other` against `first` if they lie on a rising line, and otherwise 0.
inline double linear_rate(const std::vector<double>& first, const std::vector<double>& other) {
  const double span = other.back() - other.front(), rate = span / (first.back() - first.front());
  if (!(first.size() > 2 && rate > 0 && std::isfinite(rate))) return 0;
  for (std::size_t row = 0; row < first.size(); ++row) {
    if (std::abs(other[row] - other[0] - rate * (first[row] - first[0])) > 1e-4 * span) return 0;
  }
  return rate;
}

/// The columns that are called a time, with those called "t" or "time" first.
inline std::vector<std::size_t> named_times(const Table& table) {
  std::vector<std::size_t> plain, others;
  for (std::size_t c = 0; c < table.names.size(); ++c) {
    const std::string& name = table.names[c];
    if (is_counter_name(name)) continue;
    const bool retarded = c == 0 && is_called(name, {"u", "tret", "tau"});
    if (is_called(name, {"t", "time"})) {
      plain.push_back(c);
    } else if (retarded || plain_name(name).find("time") != std::string::npos) {
      others.push_back(c);
    }
  }
  plain.insert(plain.end(), others.begin(), others.end());
  return plain;
}

/// The column of the time: the chosen one, the one that the header names, or the first. Throws if
/// another column could be the time and would give other frequencies. `data` are not candidates.
inline std::size_t time_column(const Table& table, const std::string& choice,
                               const std::vector<std::size_t>& data) {
  if (!choice.empty()) return chosen_column(table, choice);
  const std::size_t width = table.columns.size();
  std::vector<std::size_t> rivals = named_times(table);
  const bool named = !rivals.empty();
  const std::size_t time = named ? rivals[0] : 0;
  // Scripts that choose their columns rely on the one that is called "t".
  if (width < 3 || (named && !data.empty())) return time;
  const std::vector<double>& times = table.columns[time];
  const auto whole = [](double value) { return value == std::floor(value); };
  const bool counts = !named && std::all_of(times.begin(), times.end(), whole);
  for (std::size_t c = 0; !named && c < width; ++c) {
    const bool phase = !table.names.empty() && is_called(table.names[c], {"phi", "phase", "arg"});
    if (!phase) rivals.push_back(c);
  }
  for (const std::size_t c : rivals) {
    if (c == time || std::find(data.begin(), data.end(), c) != data.end()) continue;
    // In three bare columns, a last one that rises steadily is a phase.
    if (!named && width == 3 && c == 2) continue;
    const double rate = linear_rate(times, table.columns[c]);
    const bool could_be_time =
        rate > 0 || ((named || (counts && c == 1)) && rises_with(times, table.columns[c]));
    if (!could_be_time || std::abs(rate - 1) < 1e-6) continue;
    throw InputError(table.origin, ": the time could be column ",
                     column_text(table, std::min(c, time)), " or column ",
                     column_text(table, std::max(c, time)),
                     ", which would give other frequencies; choose with --time-column ",
                     std::min(c, time) + 1, " or --time-column ", std::max(c, time) + 1);
  }
  return time;
}

/// A few jumps back are restarts. Many mean that the rows are out of order, or that this is no
/// time.
inline void require_forward_times(const std::vector<double>& times, const std::string& origin) {
  std::size_t jumps = 0;
  for (std::size_t row = 1; row < times.size(); ++row) jumps += times[row] < times[row - 1] ? 1 : 0;
  if (jumps > 2 && jumps > times.size() / 10) {
    throw InputError(origin, ": the time goes back ", jumps, " times in ", times.size(),
                     " rows, too often for restarts; sort the rows by time, or name its column ",
                     "with --time-column");
  }
}

/// How many rows each time has. Some codes write one for each detector.
inline std::size_t rows_per_time(const std::vector<double>& times) {
  std::vector<std::size_t> runs{1};
  for (std::size_t row = 1; row < times.size(); ++row) {
    if (times[row] != times[row - 1]) runs.push_back(0);
    ++runs.back();
  }
  std::sort(runs.begin(), runs.end());
  const std::size_t usual = runs[runs.size() / 2];
  const std::size_t regular = std::count(runs.begin(), runs.end(), usual);
  return runs.size() > 2 && 4 * regular >= 3 * runs.size() ? usual : 1;
}

/// Even times that were printed with six or seven digits are uneven by their rounding, which a fit
/// would take for noise. Returns whether the times were such, and are now even again.
inline bool restore_even_times(std::vector<double>& times) {
  const std::size_t n = times.size();
  if (n < 20) return false;
  const double middle = (n - 1) / 2.0;
  double mean = 0, step = 0;
  for (std::size_t i = 0; i < n; ++i) {
    mean += times[i] / n;
    step += (i - middle) * (times[i] - times[0]) * 12 / (n * (1.0 * n * n - 1));
  }
  const double largest = std::max(std::abs(times.front()), std::abs(times.back()));
  for (const int digits : {6, 7}) {
    const auto last_place = [&](double t) {
      return std::pow(10.0, std::floor(std::log10(std::abs(t) + 1e-200)) + 1 - digits);
    };
    double worst = 0;
    bool rounded = true;
    for (std::size_t i = 0; i < n && rounded; ++i) {
      rounded = std::abs(std::remainder(times[i] / last_place(times[i]), 1.0)) < 1e-6;
      worst = std::max(worst, std::abs(times[i] - mean - step * (i - middle)));
    }
    const double unit = last_place(largest);
    if (!rounded || worst < 0.01 * unit || worst > 0.75 * unit || unit > step / 2) continue;
    for (std::size_t i = 0; i < n; ++i) times[i] = mean + step * (i - middle);
    return true;
  }
  return false;
}

}  // namespace hexaspire::io::detail
