#pragma once

// Tables of numbers, as programs, people and spreadsheets write them.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hexaspire/formats/detail/table_header.hpp"
#include "hexaspire/formats/table_fields.hpp"
#include "hexaspire/io/text.hpp"

namespace hexaspire::io {

/// A table that exceeds any of these limits is refused.
inline constexpr std::size_t max_table_bytes = std::size_t{256} << 20;
inline constexpr std::size_t max_table_rows = 5'000'000;
inline constexpr std::size_t max_table_columns = 10'000;

/// At least one row of finite numbers.
struct Table {
  std::string origin;              ///< the file, for messages
  std::vector<std::string> names;  ///< one for each column, or none
  std::vector<std::vector<double>> columns;
  std::vector<std::string> header = {};  ///< the comments and titles above the numbers

  /// The index of a column by its name in any letter case, or the number of columns.
  std::size_t find(std::string_view name) const {
    for (std::size_t c = 0; c < names.size(); ++c) {
      if (detail::lower_case(names[c]) == detail::lower_case(name)) return c;
    }
    return columns.size();
  }

  const std::vector<double>& column(std::string_view name) const {
    if (find(name) == columns.size()) throw InputError(origin, " has no column named ", name);
    return columns[find(name)];
  }
};

namespace detail {

/// Takes a table line by line. The first row of numbers fixes the separator and the width.
class TableParser {
 public:
  explicit TableParser(const std::string& origin) { table_.origin = origin; }

  void take(std::string_view whole_line) {
    ++line_number_;
    const std::size_t comment = comment_start(whole_line);
    const std::string_view line = trim(whole_line.substr(0, comment), " ");
    const std::string opened = has(line, '(') ? open_pairs(line) : "";
    const std::string_view row = opened.empty() ? line : opened;
    if (trim(line, " \t,;\"|").empty()) {
      if (!started()) add_comment(trim(whole_line.substr(comment), " \t#%!/"));
    } else if (started()) {
      if (std::find(titles_.begin(), titles_.end(), line) == titles_.end()) add_row(row);
    } else if (choose_separator(row)) {
      start(row, line);
    } else if (!trim(line, " \t-=+|_").empty()) {
      add_title(line);
    }
  }

  Table finish() {
    if (!started()) {
      throw InputError(
          table_.origin, " has no row of numbers",
          titles_.empty() ? "" : message(" (it ends with \"", shorten(titles_.back()), "\")"),
          "; every column must hold numbers, separated by spaces, tabs, commas or semicolons");
    }
    if (comma_.line != 0 && point_.line != 0) {
      fail(comma_.line, message("\"", comma_.field, "\" has a comma, but \"", point_.field,
                                "\" on line ", point_.line,
                                " has a decimal point; use one decimal "
                                "mark, and no thousands separator"));
    }
    if (comma_.line != 0 && !comma_is_decimal_) {
      fail(comma_.line,
           message("the comma in \"", comma_.field,
                   "\" may be a decimal mark or may "
                   "group thousands; write decimal points, and no thousands separator"));
    }
    return std::move(table_);
  }

 private:
  struct Sighting {
    std::size_t line = 0;
    std::string field;
  };
  static constexpr std::size_t max_titles = 200;

  bool started() const { return !table_.columns.empty(); }

  static std::string shorten(std::string_view text) {
    return text.size() <= 60 ? std::string(text) : std::string(text.substr(0, 60)) + "...";
  }

  [[noreturn]] void fail(std::size_t line, const std::string& problem) const {
    throw InputError(table_.origin, ":", line, ": ", problem);
  }

  static std::vector<std::string_view> fields_of(std::string_view line, char separator) {
    return split_fields(separator == '|' ? trim(line, " |") : line, separator, max_table_columns);
  }

  static std::size_t count_numbers(const std::vector<std::string_view>& fields) {
    return std::count_if(fields.begin(), fields.end(),
                         [](std::string_view field) { return parse_number(field).has_value(); });
  }

  /// Whether the line is a row of numbers. Commas come last, since they may be decimal marks.
  bool choose_separator(std::string_view line) {
    for (const char separator : {';', '|', ' ', ','}) {
      const std::vector<std::string_view> fields = fields_of(line, separator);
      const auto dangling = [](std::string_view f) {
        return f.ends_with(',') || f.starts_with(',');
      };
      if (fields.empty() || (fields.size() < 2 && separator != ',')) continue;
      if (count_numbers(fields) < fields.size()) continue;
      if (std::any_of(fields.begin(), fields.end(), dangling)) continue;
      separator_ = separator;
      return true;
    }
    return false;
  }

  void add_title(std::string_view line) {
    if (titles_.size() == max_titles) {
      fail(title_lines_.back(), message("\"", shorten(titles_.back()),
                                        "\" is not a row of numbers, "
                                        "and neither are the lines before it"));
    }
    titles_.emplace_back(line);
    title_lines_.push_back(line_number_);
  }

  void add_comment(std::string_view text) {
    if (comments_.size() == 2 * max_table_columns) comments_.clear();
    if (!text.empty()) comments_.emplace_back(text);
  }

  /// `written` is the line before its pairs "(re,im)" were opened.
  void start(std::string_view line, std::string_view written) {
    const std::size_t width = fields_of(line, separator_).size();
    if (width > max_table_columns) {
      fail(line_number_, message("more columns than the limit of ", max_table_columns));
    }
    table_.columns.resize(width);
    for (std::size_t k = 0; k < titles_.size(); ++k) {
      // A first row with a typing error must not pass for a title.
      const std::string row = open_pairs(titles_[k]);
      const std::vector<std::string_view> fields = fields_of(row, separator_);
      if (fields.size() == width && 2 * count_numbers(fields) >= width) {
        line_number_ = title_lines_[k];
        add_row(row);
      }
    }
    table_.names = column_names(comments_, titles_, separator_, width);
    if (table_.names.empty() && line != written)
      name_pairs(fields_of(line, separator_), line, written);
    table_.header = comments_;
    table_.header.insert(table_.header.end(), titles_.begin(), titles_.end());
    add_row(line);
  }

  /// A pair under the name x gives the columns Re(x) and Im(x). Opening it moved no character.
  void name_pairs(const std::vector<std::string_view>& fields, std::string_view line,
                  std::string_view written) {
    const std::size_t pairs = std::count(written.begin(), written.end(), '(');
    if (2 * pairs > fields.size()) return;
    const std::vector<std::string> given =
        column_names(comments_, titles_, separator_, fields.size() - pairs);
    for (std::size_t c = 0, k = 0; c < fields.size(); ++c, ++k) {
      const std::string name = k < given.size() ? given[k] : message("field ", k + 1);
      const std::string_view before = trim(written.substr(0, fields[c].data() - line.data()));
      if (before.ends_with('(') && ++c < fields.size()) {
        table_.names.insert(table_.names.end(), {"Re(" + name + ")", "Im(" + name + ")"});
      } else {
        table_.names.push_back(name);
      }
    }
  }

  void add_row(std::string_view line) {
    const std::vector<std::string_view> fields = fields_of(line, separator_);
    if (fields.size() != table_.columns.size()) {
      fail(line_number_, message("\"", shorten(line), "\" has ", fields.size(),
                                 " columns, but the first row has ", table_.columns.size(),
                                 "; complete the line, or put # before it"));
    }
    if (table_.columns[0].size() == max_table_rows) {
      fail(line_number_, message("more rows than the limit of ", max_table_rows, "; thin them"));
    }
    for (std::size_t c = 0; c < fields.size(); ++c) {
      const std::optional<double> value = parse_number(fields[c]);
      if (!value || !std::isfinite(*value)) {
        fail(line_number_,
             message("\"", shorten(fields[c]), "\" in column ", c + 1, " is not a ",
                     value ? "finite " : "", "number; correct it, or put # before the line"));
      }
      note_decimal_mark(fields[c]);
      table_.columns[c].push_back(*value);
    }
  }

  void note_decimal_mark(std::string_view field) {
    if (point_.line == 0 && has(field, '.')) point_ = {line_number_, std::string(field)};
    if (!has(field, ',')) return;
    if (comma_.line == 0) comma_ = {line_number_, std::string(field)};
    comma_is_decimal_ = comma_is_decimal_ || !could_group_thousands(field);
  }

  Table table_;
  std::size_t line_number_ = 0;
  char separator_ = ' ';
  std::vector<std::string> comments_;  ///< those before the numbers, which may name the columns
  std::vector<std::string> titles_;
  std::vector<std::size_t> title_lines_;
  Sighting point_, comma_;
  bool comma_is_decimal_ = false;
};

}  // namespace detail

/// Accepts comments, titles, a header, blank lines, any common separator, Fortran exponents and
/// decimal commas. A field "(re,im)" gives two columns. Whatever is ambiguous throws InputError
/// with the line and the cause.
inline Table parse_table(std::string_view text, const std::string& origin) {
  detail::TableParser parser(origin);
  while (!text.empty()) {
    const std::size_t length = std::min(text.find('\n'), text.size());
    parser.take(detail::plain_punctuation(text.substr(0, length)));
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return parser.finish();
}

/// Reads a text table from a file, by the rules of `parse_table`.
inline Table read_table(const std::filesystem::path& path) {
  return parse_table(read_text(path, max_table_bytes), path.string());
}

}  // namespace hexaspire::io
