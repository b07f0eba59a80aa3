#pragma once

// The names of columns, from the lines above a table.

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hexaspire/formats/mode_label.hpp"
#include "hexaspire/formats/table_fields.hpp"

namespace hexaspire::io::detail {

/// The number and the rest of "2:time", "[2] = time" or "column 2: time".
inline std::optional<std::pair<int, std::string_view>> split_number(std::string_view name) {
  Scanner scan{name};
  const bool worded = scan.take("column") || scan.take("Column") || scan.take("col");
  scan.skip(" [(");
  const std::optional<int> number = scan.number<int>();
  const bool bracketed = scan.take("]") || scan.take(")");
  scan.skip(" ");
  const bool marked = scan.take(":") || scan.take("=") || scan.take(". ");
  if (!number || !(marked || bracketed || worded) || trim(scan.rest).empty()) return {};
  return std::pair(*number, trim(scan.rest));
}

/// A column's name in lower case, without the number of "2:time" or "t:6".
inline std::string plain_name(std::string_view name) {
  if (const auto numbered = split_number(name)) return lower_case(numbered->second);
  const std::size_t last = name.find_last_not_of("0123456789");
  const bool numbered = last != std::string_view::npos && last > 0 && name[last] == ':';
  return lower_case(numbered ? name.substr(0, last) : name);
}

/// Whether the name starts with one of these words, as "Re(h)" and "time [M]" do.
inline bool is_called(std::string_view name, std::initializer_list<std::string_view> words) {
  const std::string plain = plain_name(name);
  const std::string word = plain.substr(0, plain.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
  return std::find(words.begin(), words.end(), word) != words.end();
}

inline bool is_counter_name(std::string_view name) {
  return is_called(name, {"it", "iter", "iteration", "cycle", "ncycle", "index"}) ||
         plain_name(name).find("step") != std::string::npos;
}

/// The words of a line, where `continues` tells those that belong to the word before them.
template <class Continues>
std::vector<std::string> joined_words(std::string_view line, std::size_t limit,
                                      const Continues& continues) {
  std::vector<std::string> names;
  for (const std::string_view word : split_fields(line, ' ', 4 * limit)) {
    if (!names.empty() && continues(word)) {
      names.back().append(" ").append(word);
    } else {
      names.emplace_back(word);
    }
  }
  return names;
}

/// One name for each of `width` fields, or none if the line does not have so many.
inline std::vector<std::string> names_in_line(std::string_view line, char separator,
                                              std::size_t width) {
  // BAM puts the whole line in quotes.
  if (line.starts_with('"') && line.find('"', 1) >= line.size() - 1) line = trim(line, " \"");
  for (const char between : {separator, ',', '\t', ' '}) {
    const std::vector<std::string_view> fields =
        split_fields(between == '|' ? trim(line, " |") : line, between, width);
    if (fields.size() == width) return {fields.begin(), fields.end()};
  }
  const auto unnumbered = [](std::string_view word) {
    return !split_number(std::string(word) + "x");
  };
  const auto part_or_unit = [](std::string_view word) {
    const std::string lower = lower_case(word);
    return lower == "re" || lower == "im" || word.starts_with('[') || word.starts_with('(');
  };
  const auto after_gap = [&](std::string_view word) {
    const std::size_t at = word.data() - line.data();
    return at >= 2 && line[at - 1] == ' ' && line[at - 2] != ' ' && line[at - 2] != '\t';
  };
  for (const auto& names :
       {joined_words(line, width, unnumbered), joined_words(line, width, after_gap),
        joined_words(line, width, part_or_unit)}) {
    if (names.size() == width) return names;
  }
  return {};
}

/// From a header that has one numbered line for each column.
inline std::vector<std::string> names_by_line(const std::vector<std::string>& lines,
                                              std::size_t width) {
  std::map<int, std::string_view> by_number;
  for (const std::string& line : lines) {
    if (const auto numbered = split_number(line)) by_number[numbered->first] = numbered->second;
  }
  std::vector<std::string> names;
  if (by_number.size() != width) return names;
  for (const auto& entry : by_number) names.emplace_back(entry.second);
  return names;
}

/// From Carpet's "column format: 1:it ... 13:data" and "data columns: 13:psi4re 14:psi4im".
inline std::vector<std::string> names_by_format(const std::vector<std::string>& lines,
                                                std::size_t width) {
  std::vector<std::string> names;
  for (const std::string& line : lines) {
    Scanner scan{line};
    if (!scan.take("column format:") && !scan.take("data columns:")) continue;
    while (names.size() < width) names.push_back(message("field ", names.size() + 1));
    for (const std::string_view word : split_fields(trim(scan.rest), ' ', width)) {
      const auto numbered = split_number(word);
      const std::size_t number = numbered ? static_cast<std::size_t>(numbered->first) : 0;
      if (number >= 1 && number <= width) names[number - 1] = word;
    }
  }
  return names;
}

/// The last title names the columns, or else the last comment. An earlier line does so only if it
/// starts like a header, since prose may have the right number of words by chance.
inline std::vector<std::string> column_names(const std::vector<std::string>& comments,
                                             const std::vector<std::string>& titles, char separator,
                                             std::size_t width) {
  if (auto names = names_by_format(comments, width); !names.empty()) return names;
  if (auto names = names_by_line(comments, width); width > 1 && !names.empty()) return names;
  for (const bool last_only : {true, false}) {
    for (const std::vector<std::string>* lines : {&titles, &comments}) {
      for (auto line = lines->rbegin(); line != lines->rend(); ++line) {
        auto names = names_in_line(*line, separator, width);
        const bool assignment =
            std::any_of(names.begin(), names.end(),
                        [](const std::string& name) { return name.ends_with('='); });
        if (!names.empty() && !assignment &&
            (last_only || is_called(names[0], {"t", "time"}) || is_counter_name(names[0]))) {
          return names;
        }
        if (last_only) break;
      }
    }
  }
  return {};
}

}  // namespace hexaspire::io::detail
