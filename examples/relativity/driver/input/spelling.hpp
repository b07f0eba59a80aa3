#pragma once

// Names as people type them.

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hexaspire::driver {

inline std::string trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  if (first == std::string_view::npos) return "";
  return std::string(text.substr(first, text.find_last_not_of(" \t") + 1 - first));
}

/// In lower case, with underscores for hyphens and spaces.
inline std::string folded(std::string_view name) {
  std::string result = trimmed(name);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    if (c == '-' || c == ' ') c = '_';
  }
  return result;
}

/// Short enough to quote in a message, and on one line.
inline std::string excerpt(std::string text) {
  constexpr std::size_t longest = 80;
  if (text.size() > longest) text = text.substr(0, longest) + "...";
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return text;
}

inline std::string joined(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + name;
  return text;
}

/// Levenshtein's distance.
inline std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t replace = diagonal + (c == b[j] ? 0 : 1);
      diagonal = std::exchange(row[j + 1], std::min({replace, row[j] + 1, row[j + 1] + 1}));
    }
  }
  return row.back();
}

/// The candidate that `name` most resembles. One that contains it, or is part of it, counts as
/// near.
inline std::string nearest(const std::string& name, const std::vector<std::string>& candidates) {
  const auto distance = [&](const std::string& candidate) {
    const auto within = [](const std::string& part, const std::string& whole) {
      return part.size() >= 3 && whole.find(part) != std::string::npos;
    };
    const std::size_t edits = edit_distance(excerpt(name), candidate);
    const bool related = within(name, candidate) || within(candidate, name);
    return std::pair(related ? std::min<std::size_t>(edits, 2) : edits, edits);
  };
  return *std::min_element(candidates.begin(), candidates.end(),
                           [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
}

}  // namespace hexaspire::driver
