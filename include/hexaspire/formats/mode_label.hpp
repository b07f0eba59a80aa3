#pragma once

// The mode and the sphere that the name of a file, a dataset or a column mentions.

#include <charconv>
#include <cstddef>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "hexaspire/core/error.hpp"
#include "hexaspire/formats/table_fields.hpp"
#include "hexaspire/io/number.hpp"

namespace hexaspire::io {

/// The indices of a spherical harmonic.
struct Multipole {
  int l = 0;
  int m = 0;
  bool operator==(const Multipole&) const = default;
};

/// What is known about where a waveform belongs.
struct ModeLabel {
  std::optional<Multipole> mode = {};
  std::optional<double> radius = {};
  std::optional<int> detector = {};  ///< for codes that number their spheres and give no radius
  bool operator==(const ModeLabel&) const = default;
};

/// Such as "l2_m-1_r50" or "detector2". It is empty if nothing is known.
inline std::string to_string(const ModeLabel& label) {
  std::string text;
  if (label.mode) text += message("_l", label.mode->l, "_m", label.mode->m);
  if (label.radius) text += message("_r", *label.radius);
  if (label.detector) text += message("_detector", *label.detector);
  return text.empty() ? text : text.substr(1);
}

namespace detail {

inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// Reads a text from the left. What is not there is not consumed.
struct Scanner {
  std::string_view rest;

  bool take(std::string_view word) {
    if (!rest.starts_with(word)) return false;
    rest.remove_prefix(word.size());
    return true;
  }

  void skip(std::string_view characters) {
    while (!rest.empty() && has(characters, rest[0])) rest.remove_prefix(1);
  }

  /// A number without a sign, from at most `length` characters.
  template <class Number>
  std::optional<Number> number(std::size_t length = 30) {
    const std::string_view text = rest.substr(0, length);
    if (text.empty() || !is_digit(text[0])) return {};
    Number value{};
    const auto result = io::read_number(text.data(), text.data() + text.size(), value);
    if (result.ec != std::errc{}) return {};
    rest.remove_prefix(static_cast<std::size_t>(result.ptr - text.data()));
    return value;
  }

  /// An order m, whose minus sign some codes spell "m" or "n".
  std::optional<int> order(std::size_t length = 30) {
    const bool negative = take("-") || take("m") || take("n");
    if (!negative) take("+");
    const std::optional<int> size = number<int>(length);
    return size && negative ? -*size : size;
  }
};

inline std::optional<Multipole> valid_multipole(std::optional<int> l, std::optional<int> m) {
  if (!l || !m || std::abs(*m) > *l) return {};
  return Multipole{*l, *m};
}

/// "22", "2-1" or "2m1", with no further digit.
inline std::optional<Multipole> packed_multipole(Scanner scan) {
  const std::optional<int> l = scan.number<int>(1), m = scan.order(1);
  if (l.value_or(0) < 2 || scan.number<int>()) return {};
  return valid_multipole(l, m);
}

/// "2_m-1", "=2-m=-1" or "02m-01": what follows the letter l.
inline std::optional<Multipole> spelt_multipole(Scanner scan) {
  scan.skip(" =_");
  const std::optional<int> l = scan.number<int>();
  scan.skip(" _-,./");
  if (!scan.take("m")) return {};
  scan.skip(" =_");
  return valid_multipole(l, scan.order());
}

/// Tries `read` at the start of each word, and gives its last success.
template <class Read>
auto last_mention(std::string_view name, const Read& read) {
  const std::string text = lower_case(name);
  decltype(read(Scanner{})) found;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (i > 0 && is_letter(text[i - 1])) continue;
    if (const auto next = read(Scanner{std::string_view(text).substr(i)})) found = next;
  }
  return found;
}

}  // namespace detail

/// The mode in names such as "Y_l2_m-1.dat", "l=2-m=-1-Re", "Weyl4_mode_22", "Rpsi4mode2m1",
/// "rpsi4_22", "Real Y_2,-1" and "R02m-01".
inline std::optional<Multipole> multipole_in(std::string_view name) {
  using detail::Scanner;
  const auto spelt = detail::last_mention(name, [](Scanner scan) -> std::optional<Multipole> {
    const bool padded = scan.rest.size() == 7 && (scan.take("r") || scan.take("i"));
    if (scan.take("y_") && !scan.rest.starts_with('l')) {
      const std::optional<int> l = scan.number<int>();
      return scan.take(",") ? detail::valid_multipole(l, scan.order()) : std::nullopt;
    }
    scan.take("y");
    return padded || scan.take("l") ? detail::spelt_multipole(scan) : std::nullopt;
  });
  if (spelt) return spelt;
  return detail::last_mention(name, [](Scanner scan) -> std::optional<Multipole> {
    scan.take("r");
    if (!scan.take("mode") && !scan.take("psi4_") && !scan.take("h")) return {};
    scan.skip("_");
    return detail::packed_multipole(scan);
  });
}

/// The radius in names such as "wave_r100.00.txt", "R0100.dir/Y_l2_m2.dat" and "r = 800.0".
inline std::optional<double> radius_in(std::string_view name) {
  return detail::last_mention(name, [](detail::Scanner scan) -> std::optional<double> {
    if (!scan.take("radius_") && !scan.take("radius") && !scan.take("r")) return {};
    if (detail::trim(scan.rest).starts_with('=')) scan.skip(" \t=");
    const std::optional<double> radius = scan.number<double>();
    const bool word_goes_on = scan.rest.starts_with('m');
    return word_goes_on ? std::nullopt : radius;
  });
}

/// A mode as users type it: "2,-1", "l2_m-1" or "2-1".
inline Multipole parse_multipole(std::string_view text) {
  detail::Scanner scan{text};
  const std::optional<int> l = scan.number<int>();
  scan.skip(", _");
  std::optional<Multipole> mode = detail::valid_multipole(l, scan.order());
  if (!mode || !scan.rest.empty()) mode = multipole_in(text);
  if (!mode && text.size() == 2) mode = detail::packed_multipole({text});
  if (mode) return *mode;
  throw InputError("\"", text, "\" is not a mode; give l and m with |m| <= l, as in 2,2 or 3,-1");
}

}  // namespace hexaspire::io
