#pragma once

// Names of modes in the layout of the Einstein Toolkit's Multipole thorn.

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "hexaspire/core/error.hpp"
#include "hexaspire/io/number.hpp"

namespace hexaspire::io {

/// One (l, m) mode of a variable on a sphere.
struct ModeName {
  std::string variable;
  int l = 0;
  int m = 0;
  double radius = 0;
};

/// The two formats of the Einstein Toolkit's Multipole files.
enum class ModeFormat { hdf5, text };

/// Codes differ in the letter case of a variable, as in "Psi4" and "psi4".
inline bool same_variable(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](unsigned char x, unsigned char y) {
    return std::tolower(x) == std::tolower(y);
  });
}

/// The radius as names give it, with two decimals.
inline std::string radius_label(double radius) {
  if (!(radius >= 0 && radius < 1e15)) {
    throw InputError("the radius ", radius, " cannot name a mode; it must lie between 0 and 1e15");
  }
  std::array<char, 32> text{};
  char* const begin = text.data();
  return {begin,
          std::to_chars(begin, begin + text.size(), radius, std::chars_format::fixed, 2).ptr};
}

/// Such as "l2_m-1_r20.00".
inline std::string dataset_name(const ModeName& mode) {
  return message("l", mode.l, "_m", mode.m, "_r", radius_label(mode.radius));
}

/// "mp_Psi4.h5" or "mp_Psi4_l2_m-1_r20.00.asc".
inline std::string file_name(const ModeName& mode, ModeFormat format) {
  return "mp_" + mode.variable +
         (format == ModeFormat::hdf5 ? ".h5" : "_" + dataset_name(mode) + ".asc");
}

/// The inverse of `dataset_name`; the variable stays empty.
inline std::optional<ModeName> parse_dataset_name(std::string_view name) {
  const auto take = [&](std::string_view tag, auto& value) {
    if (!name.starts_with(tag)) return false;
    const auto result = io::read_number(name.data() + tag.size(), name.data() + name.size(), value);
    name.remove_prefix(static_cast<std::size_t>(result.ptr - name.data()));
    return result.ec == std::errc{};
  };
  ModeName mode;
  const bool parsed = take("l", mode.l) && take("_m", mode.m) && take("_r", mode.radius);
  if (!parsed || !name.empty() || mode.l < 0 || mode.m < -mode.l || mode.m > mode.l) return {};
  if (!(mode.radius >= 0 && mode.radius < 1e15)) return {};
  return mode;
}

/// The mode in a text file named like "mp_Psi4_l2_m2_r44.78.asc", or with the ending .tsv.
inline std::optional<ModeName> parse_file_name(std::string_view name) {
  if (!name.starts_with("mp_") || !(name.ends_with(".asc") || name.ends_with(".tsv"))) return {};
  name = name.substr(3, name.size() - 7);
  const std::size_t split = name.rfind("_l");
  if (split == std::string_view::npos) return {};
  std::optional<ModeName> mode = parse_dataset_name(name.substr(split + 1));
  if (mode) mode->variable = name.substr(0, split);
  return mode;
}

}  // namespace hexaspire::io
