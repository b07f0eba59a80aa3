#pragma once

// What the name of a file and its header say about the modes and spheres in its columns.

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>
#include "hexaspire/formats/detail/text_columns.hpp"

#include "hexaspire/formats/mode_label.hpp"
#include "hexaspire/formats/mode_reader.hpp"

namespace hexaspire::io::detail {

/// A table, and what is known about it from outside.
struct TableSource {
  Table table;
  ModeLabel label = {};
  /// Where the real and imaginary parts are separate files, this is the second and `table` the
  /// first.
  std::optional<Table> imaginary = {};
  std::vector<std::size_t> text_columns = {};  ///< those that hold words, and zeros in `table`
};

/// The numbers in a header line such as "r = 50 50 100 100" or "Rpsi4: r = 800.0".
inline std::vector<double> radii_in_header(const Table& table) {
  std::vector<double> radii;
  for (const std::string& line : table.header) {
    if (!has(line, '=') || split_number(line)) continue;
    const auto found = last_mention(line, [](Scanner scan) -> std::optional<std::vector<double>> {
      if (!scan.take("r") || !trim(scan.rest).starts_with('=')) return {};
      std::vector<double> numbers;
      for (scan.skip(" \t="); const auto number = scan.number<double>(); scan.skip(" \t")) {
        numbers.push_back(*number);
      }
      return numbers;
    });
    if (found && !found->empty()) radii = *found;
  }
  return radii;
}

/// What the header says about one column, over what is known about the whole table.
inline ModeLabel column_label(const TableSource& source, const std::vector<double>& radii,
                              std::size_t c) {
  const Table& table = source.table;
  ModeLabel label = source.label;
  if (radii.size() == 1) label.radius = radii[0];
  if (radii.size() + 1 == table.columns.size() && c > 0) label.radius = radii[c - 1];
  if (table.names.empty()) return label;
  const std::string name = plain_name(table.names[c]);
  if (const auto mode = multipole_in(name)) label.mode = mode;
  if (const auto mode = packed_multipole({name}); mode && name.size() <= 3) label.mode = mode;
  if (const auto radius = radius_in(name)) {
    // Dendro-GR numbers its spheres r0, r1 and so on.
    if (table.find("Re(r0)") < table.columns.size() && *radius < 1e6) {
      label.detector = static_cast<int>(*radius);
    } else {
      label.radius = radius;
    }
  }
  return label;
}

/// Tables that have one real column for each mode, such as "2-1", "20" and "21".
inline bool has_column_for_each_mode(const Table& table) {
  return table.names.size() > 2 &&
         std::all_of(table.names.begin() + 1, table.names.end(), [](const std::string& name) {
           const std::string plain = plain_name(name);
           return plain.size() <= 3 && packed_multipole({plain});
         });
}

/// Reads a table. With `may_have_text`, it may have columns of words, such as the name of a run.
inline TableSource read_table_source(const std::filesystem::path& path, bool may_have_text) {
  std::string text = read_text(path, max_table_bytes);
  std::vector<std::size_t> words;
  try {
    return {parse_table(text, path.string())};
  } catch (const InputError&) {
    if (may_have_text) words = blank_text_columns(text);
    if (words.empty()) throw;
  }
  return {parse_table(text, path.string()), {}, {}, words};
}

/// Where a file's name calls it the real or the imaginary part.
struct PartName {
  bool is_real;
  std::string twin;  ///< the name of the file with the other part
  std::size_t end;   ///< of the word in the name
};

inline std::optional<PartName> part_in(const std::string& name) {
  constexpr Spelling spellings[] = {{"real", "imag"}, {"_Re_", "_Im_"}, {"_re_", "_im_"}};
  for (const Spelling& words : spellings) {
    const bool is_real = name.find(words.first) != std::string::npos;
    const std::size_t at = name.rfind(is_real ? words.first : words.second);
    if (at == std::string::npos) continue;
    const std::size_t length = words.first.size();
    return PartName{is_real,
                    std::string(name).replace(at, length, is_real ? words.second : words.first),
                    at + length};
  }
  return {};
}

/// Reads a text file, and with one such as "rpsi4_real_0100.txt" its twin "rpsi4_imag_0100.txt".
inline TableSource read_text_source(const std::filesystem::path& path, bool may_have_text = false) {
  const std::string name = path.filename().string();
  TableSource source = read_table_source(path, may_have_text);
  source.label = {multipole_in(name), radius_in(name)};
  if (parse_file_name(name)) source.table = with_multipole_header(std::move(source.table));
  // BAM's "Rpsi4mode22_r12.l0" is the twelfth sphere, whose radius is in the header.
  if (name.find("mode") != std::string::npos && path.extension().string().starts_with(".l")) {
    source.label.radius.reset();
  }
  const std::optional<PartName> part = part_in(name);
  if (!part || !named_pairs(source.table).empty()) return source;
  const bool is_real = part->is_real;
  const std::filesystem::path twin = path.parent_path() / part->twin;
  if (!std::filesystem::exists(twin)) {
    if (!has_column_for_each_mode(source.table)) return source;
    throw InputError(path.string(), " holds only the ", is_real ? "real" : "imaginary",
                     " parts, and ", twin.string(), " is missing; put it beside this file, or ",
                     "rename this one to fit a part by itself");
  }
  source.imaginary = read_table(twin);
  if (source.imaginary->columns.size() != source.table.columns.size()) {
    throw InputError(path.string(), " has ", source.table.columns.size(), " columns, but ",
                     twin.string(), " has ", source.imaginary->columns.size(),
                     "; the real and imaginary parts must come from one run");
  }
  if (!is_real) std::swap(source.table, *source.imaginary);
  Scanner after{std::string_view(name).substr(part->end)};
  if (after.take("_") && !source.label.radius) source.label.radius = after.number<double>();
  return source;
}

}  // namespace hexaspire::io::detail
