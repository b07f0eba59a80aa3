#pragma once

// Columns of words among columns of numbers.

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "hexaspire/formats/table.hpp"

namespace hexaspire::io::detail {

/// The fields of a line that are no numbers.
inline std::vector<std::size_t> words_among(const std::vector<std::string_view>& fields) {
  std::vector<std::size_t> words;
  for (std::size_t c = 0; c < fields.size(); ++c) {
    if (!parse_number(fields[c])) words.push_back(c);
  }
  return words;
}

/// Puts zeros into the columns in which the last row has words, and returns those columns. A row
/// with words in other columns is left as it is, for the parser to judge.
inline std::vector<std::size_t> blank_text_columns(std::string& text) {
  std::vector<std::string_view> lines;
  std::string_view last;
  for (std::string_view rest = text; !rest.empty();) {
    lines.push_back(rest.substr(0, rest.find('\n')));
    rest.remove_prefix(std::min(lines.back().size() + 1, rest.size()));
    const std::string_view row = trim(lines.back().substr(0, comment_start(lines.back())));
    if (!row.empty()) last = row;
  }
  for (const char separator : {';', ',', '\t', ' '}) {
    const std::vector<std::string_view> model = split_fields(last, separator, max_table_columns);
    std::vector<std::size_t> words = words_among(model);
    if (words.empty() || model.size() < words.size() + 2) continue;
    std::string blanked;
    for (const std::string_view line : lines) {
      std::vector<std::string_view> fields = split_fields(trim(line), separator, max_table_columns);
      if (fields.size() == model.size() && words_among(fields) == words) {
        for (const std::size_t c : words) fields[c] = "0";
        for (const std::string_view field : fields) blanked.append(field).push_back(separator);
        blanked.back() = '\n';
      } else {
        blanked.append(line).push_back('\n');
      }
    }
    text = std::move(blanked);
    return words;
  }
  return {};
}

}  // namespace hexaspire::io::detail
