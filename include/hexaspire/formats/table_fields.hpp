#pragma once

// From one line of a table to its fields, and from a field to a number.

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hexaspire/core/standard.hpp"
#include "hexaspire/io/number.hpp"

namespace hexaspire::io::detail {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline bool has(std::string_view text, char c) { return text.find(c) != std::string_view::npos; }

inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

inline std::string_view trim(std::string_view text, std::string_view unwanted = " \t") {
  const std::size_t first = text.find_first_not_of(unwanted);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(unwanted) - first + 1);
}

/// Replaces the spaces and minus signs of word processors by those of ASCII.
inline std::string plain_punctuation(std::string_view text) {
  constexpr std::pair<std::string_view, std::string_view> replacements[] = {
      {"\u00A0", " "}, {"\u2009", " "}, {"\u202F", " "}, {"\u3000", " "}, {"\u200B", ""},
      {"\f", " "},     {"\v", " "},     {"\u2212", "-"}, {"\u2013", "-"}};
  std::string plain;
  plain.reserve(text.size());
  while (!text.empty()) {
    std::pair<std::string_view, std::string_view> step{text.substr(0, 1), text.substr(0, 1)};
    if (text[0] < ' ' || text[0] > '~') {
      for (const auto& replacement : replacements) {
        if (text.starts_with(replacement.first)) step = replacement;
      }
    }
    plain += step.second;
    text.remove_prefix(step.first.size());
  }
  return plain;
}

/// What a spreadsheet writes for a formula that failed, which must not pass for a comment.
inline bool starts_with_error_value(std::string_view text) {
  constexpr std::string_view errors[] = {"#N/A",  "#VALUE!", "#DIV/0!", "#REF!",
                                         "#NUM!", "#NAME?",  "#NULL!"};
  return std::any_of(std::begin(errors), std::end(errors),
                     [&](std::string_view error) { return text.starts_with(error); });
}

/// Where the comment starts, or the length of the line. "%" and "!" open one only as a new word.
inline std::size_t comment_start(std::string_view line) {
  for (std::size_t i = 0; i < line.size(); ++i) {
    const bool new_word = i == 0 || line[i - 1] == ' ' || line[i - 1] == '\t';
    const bool marker = line[i] == '%' || line[i] == '!' || line.substr(i, 2) == "//";
    if (line[i] == '#' ? !starts_with_error_value(line.substr(i)) : new_word && marker) return i;
  }
  return line.size();
}

/// The separator ' ' stands for any run of spaces and tabs. Quotes protect a separator and are
/// removed. Empty fields at the end are dropped. No more than `limit` + 1 fields are returned.
inline std::vector<std::string_view> split_fields(std::string_view line, char separator,
                                                  std::size_t limit) {
  std::vector<std::string_view> fields;
  bool quoted = false;
  for (std::size_t start = 0, i = 0; i <= line.size() && fields.size() <= limit; ++i) {
    if (i < line.size()) {
      if (line[i] == '"') quoted = !quoted;
      if (quoted || !(line[i] == separator || (separator == ' ' && line[i] == '\t'))) continue;
    }
    if (separator != ' ' || i > start) {
      fields.push_back(trim(line.substr(start, i - start), " \t\"'"));
    }
    start = i + 1;
  }
  while (!fields.empty() && fields.size() <= limit && fields.back().empty()) fields.pop_back();
  return fields;
}

/// Replaces the brackets and the comma of each "(re,im)" by spaces. Where commas or semicolons part
/// the fields, that separator takes the comma's place.
inline std::string open_pairs(std::string_view line) {
  std::string opened(line);
  const std::string_view before = trim(line.substr(0, line.find('(')), " \t\"");
  const char separator = !before.empty() && has(",;|", before.back()) ? before.back() : ' ';
  for (std::size_t left = line.find('('); left != std::string_view::npos;) {
    const std::size_t comma = line.find(',', left), right = line.find(')', left);
    if (right == std::string_view::npos || comma > right) break;
    opened[left] = opened[right] = ' ';
    opened[comma] = separator;
    left = line.find('(', right);
  }
  return opened;
}

/// Reads C's and Fortran's spellings (1.5D-3, and 1.5-100 for a long exponent), with a decimal
/// point or comma. A number too large for a double gives infinity.
inline std::optional<double> parse_number(std::string_view field) {
  if (field.starts_with('+') && !field.starts_with("+-")) field.remove_prefix(1);
  if (field.empty() || field.size() > 400) return {};
  std::string text = lower_case(field);
  std::replace(text.begin(), text.end(), ',', '.');
  std::replace(text.begin(), text.end(), 'd', 'e');
  if (const std::size_t sign = text.find_last_of("+-");
      sign != std::string::npos && sign > 0 && sign + 4 == text.size() &&
      is_digit(text[sign - 1]) && has(text, '.')) {
    text.insert(sign, "e");
  }
  double value = 0;
  const auto result = io::read_number(text.data(), text.data() + text.size(), value);
  if (result.ptr != text.data() + text.size()) return {};
  if (result.ec == std::errc{}) return value;
  return text.find("e-") != std::string::npos ? 0.0 : std::numeric_limits<double>::infinity();
}

/// Whether the commas in a field could group thousands, as in 1,250.
inline bool could_group_thousands(std::string_view field) {
  field = trim(field, "+-");
  const std::size_t comma = field.find(',');
  return comma >= 1 && comma <= 3 && field[0] != '0' && field.size() == comma + 4 &&
         std::all_of(field.begin() + comma + 1, field.end(), is_digit);
}

}  // namespace hexaspire::io::detail
