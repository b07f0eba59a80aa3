#pragma once

// Which columns of a table belong together as the parts of one complex number.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <map>
#include <numbers>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hexaspire/formats/detail/table_time.hpp"

namespace hexaspire::io::detail {

/// A real column, or two that are the real and imaginary part, or A and φ of A exp(iφ).
struct Parts {
  std::size_t first = 0;
  std::optional<std::size_t> second = {};
  bool polar = false;
};

inline bool is_phase_name(std::string_view name) {
  return is_called(name, {"phase", "phi", "ph", "arg", "angle"});
}

inline bool is_amplitude_name(std::string_view name) {
  return plain_name(name).starts_with('|') ||
         is_called(name, {"a", "amp", "ampl", "amplitude", "abs", "mag", "magnitude", "modulus"});
}

using Spelling = std::pair<std::string_view, std::string_view>;

/// The columns whose names differ only as one of `spellings` says, like "RePsi4" and "ImPsi4".
/// Where names repeat, each column takes the first partner that is still free.
inline std::vector<Parts> paired_by_name(const Table& table, std::span<const Spelling> spellings,
                                         bool polar) {
  std::multimap<std::string, std::size_t> unpaired;
  for (std::size_t c = 0; c < table.names.size(); ++c) {
    unpaired.emplace(plain_name(table.names[c]), c);
  }
  std::vector<Parts> pairs;
  for (std::size_t c = 0; c < table.names.size(); ++c) {
    const std::string name = plain_name(table.names[c]).substr(0, 200);
    for (const Spelling& spelling : spellings) {
      const std::size_t length = spelling.first.size();
      for (std::size_t at = name.find(spelling.first); at != std::string::npos;
           at = name.find(spelling.first, at + 1)) {
        const std::string wanted = std::string(name).replace(at, length, spelling.second);
        const auto partner = unpaired.lower_bound(wanted);
        const bool taken = !pairs.empty() && pairs.back().first == c;
        if (taken || partner == unpaired.end() || partner->first != wanted) continue;
        pairs.push_back({c, partner->second, polar});
        unpaired.erase(partner);
      }
    }
  }
  return pairs;
}

/// The one column whose name `is_first` accepts, with the one that `is_second` accepts.
template <class First, class Second>
std::vector<Parts> only_pair(const Table& table, First is_first, Second is_second, bool polar) {
  std::vector<std::size_t> firsts, seconds;
  for (std::size_t c = 0; c < table.names.size(); ++c) {
    if (is_first(table.names[c])) firsts.push_back(c);
    if (is_second(table.names[c])) seconds.push_back(c);
  }
  if (firsts.size() != 1 || seconds.size() != 1) return {};
  return {{firsts[0], seconds[0], polar}};
}

/// The complex columns that the header shows. Real and imaginary parts outrank amplitude and phase.
inline std::vector<Parts> named_pairs(const Table& table) {
  constexpr Spelling cartesian[] = {
      {"re", "im"}, {"real", "imag"}, {"real", "imaginary"}, {"real", "im"}, {"r", "i"}};
  constexpr Spelling polar[] = {{"amp", "phase"}, {"amplitude", "phase"}, {"amp", "phi"},
                                {"abs", "arg"},   {"a", "phi"},           {"a", "phase"}};
  const auto real = [](std::string_view name) { return is_called(name, {"re", "real"}); };
  const auto imaginary = [](std::string_view name) {
    return is_called(name, {"im", "imag", "imaginary"});
  };
  for (const auto& pairs :
       {paired_by_name(table, cartesian, false), only_pair(table, real, imaginary, false),
        paired_by_name(table, polar, true),
        only_pair(table, is_amplitude_name, is_phase_name, true)}) {
    if (!pairs.empty()) return pairs;
  }
  return {};
}

/// Whether two columns behave as an amplitude and a phase do, and as no real and imaginary part
/// could: the first is never negative, and the second winds on for two turns or more.
inline bool looks_polar(const std::vector<double>& first, const std::vector<double>& second) {
  constexpr double turn = 2 * std::numbers::pi;
  if (*std::min_element(first.begin(), first.end()) < 0) return false;
  double net = 0, total = 0;
  for (std::size_t row = 1; row < second.size(); ++row) {
    // Where the amplitude is small, the phase is noise.
    const double change = std::remainder(second[row] - second[row - 1], turn);
    net += change * first[row];
    total += std::abs(change) * first[row];
  }
  const auto range = std::minmax_element(second.begin(), second.end());
  return *range.second - *range.first > 0.9 * turn && std::abs(net) > 0.9 * total &&
         *std::max_element(first.begin(), first.end()) > 4 * first.back();
}

/// Whether a later column is the modulus of these two, which shows that they are Re and Im.
inline bool has_modulus(const Table& table, std::size_t real, std::size_t imaginary) {
  for (std::size_t c = imaginary + 1; c < table.columns.size(); ++c) {
    double misfit = 0, size = 0;
    for (std::size_t row = 0; row < table.columns[c].size(); ++row) {
      const double modulus = std::hypot(table.columns[real][row], table.columns[imaginary][row]);
      misfit += std::abs(table.columns[c][row] - modulus);
      size += modulus;
    }
    if (misfit < 1e-5 * size) return true;
  }
  return false;
}

/// One or two columns as a waveform. Their names, or else their values, tell if they are polar.
inline Parts as_parts(const Table& table, const std::vector<std::size_t>& columns) {
  if (columns.empty() || columns.size() > 2) {
    throw InputError(table.origin, " gives ", columns.size(), " columns beside the time; a ",
                     "waveform needs one (the value) or two (real and imaginary part)");
  }
  if (columns.size() == 1) return {columns[0]};
  const std::size_t a = columns[0], b = columns[1];
  if (!table.names.empty()) {
    if (is_amplitude_name(table.names[a]) && is_phase_name(table.names[b])) return {a, b, true};
    if (is_amplitude_name(table.names[b]) && is_phase_name(table.names[a])) return {b, a, true};
  }
  return {a, b, looks_polar(table.columns[a], table.columns[b])};
}

/// The waveforms in a table, where only the table can tell.
inline std::vector<Parts> evident_parts(const Table& table, std::size_t time) {
  if (std::vector<Parts> pairs = named_pairs(table); !pairs.empty()) return pairs;
  const std::size_t width = table.columns.size();
  if (width > 3 && time != 1 && time != 2 && has_modulus(table, 1, 2)) return {{1, 2}};
  std::vector<std::size_t> others;
  for (std::size_t c = 0; c < width; ++c) {
    if (c == time || (c == 0 && time == 1 && rises_with(table.columns[1], table.columns[0]))) {
      continue;
    }
    if (table.names.empty() || !table.names[c].empty()) others.push_back(c);
  }
  if (others.size() > 2) {
    throw InputError(table.origin, " has ", width, " columns, and a waveform has two (t, value) ",
                     "or three (t, real, imaginary); choose with --columns, as in --columns ",
                     others[0] + 1, ",", others[1] + 1);
  }
  const Parts parts = as_parts(table, others);
  for (const std::size_t c : others) {
    if (table.names.empty() || !parts.second || parts.polar) break;
    if (is_called(table.names[c], {"phase", "arg", "angle", "error", "err", "sigma", "index"})) {
      throw InputError(table.origin, " has a column \"", table.names[c], "\", but three columns ",
                       "are read as t, real and imaginary part; convert it, or choose with ",
                       "--columns");
    }
  }
  return {parts};
}

/// The complex number in each row. A phase is in radians, unless its name mentions degrees.
inline std::vector<std::complex<double>> complex_column(const Table& table, const Parts& parts) {
  const std::vector<double>& first = table.columns[parts.first];
  if (!parts.second) return {first.begin(), first.end()};
  const std::vector<double>& second = table.columns[*parts.second];
  const std::string name = table.names.empty() ? "" : table.names[*parts.second];
  const bool degrees = lower_case(name).find("deg") != std::string::npos;
  std::vector<std::complex<double>> values(first.size());
  for (std::size_t row = 0; row < first.size(); ++row) {
    if (parts.polar && first[row] < 0) {
      throw InputError(table.origin, " has a column \"", name, "\", but the amplitude beside it ",
                       "is ", first[row], " in row ", row + 1,
                       "; if they are a real and an imaginary part, call them re and im");
    }
    values[row] = parts.polar
                      ? std::polar(first[row], second[row] * (degrees ? std::numbers::pi / 180 : 1))
                      : std::complex(first[row], second[row]);
  }
  return values;
}

}  // namespace hexaspire::io::detail
