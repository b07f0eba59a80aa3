#pragma once

// The one table of keys, which serves reading, printing, summary.json and restarts.

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "settings.hpp"

namespace hexaspire::driver {

/// One of a list of names, stored as a string or an enumerator.
struct Choice {
  std::vector<std::string> names;
  std::function<std::string()> get;
  std::function<void(std::size_t)> set;
};

/// The closed range of a number, or of each number in a list.
struct Range {
  double least = 0;
  double most = 0;
};

enum KeyFlag : unsigned {
  required = 1,
  length = 2,      ///< the default is in units of M
  rate = 4,        ///< the default is in units of 1/M
  changeable = 8,  ///< may differ after a restart
  idle = 16        ///< has no effect with these settings, and is not written
};

/// A key, bound to the member of a Settings that holds its value.
struct Key {
  std::string section;  ///< such as "grid" or "perturbation[0]"
  std::string name;
  std::variant<bool*, int*, double*, std::optional<double>*, std::vector<double>*, Choice> target;
  Range range = {};
  unsigned flags = 0;
  /// For a key that the first release lacks: the text of the value that its runs had in effect.
  std::string released_value = {};

  std::string path() const { return section + "." + name; }
  bool is(KeyFlag flag) const { return (flags & flag) != 0; }

  /// The value in TOML's syntax, without loss.
  std::string text() const;
};

inline constexpr const char* pulse_table = "perturbation";
inline constexpr const char* shell_table = "grid.shell";
inline constexpr const char* automatic = "auto";
inline constexpr std::size_t max_repeats = 1000;  ///< of either table
inline constexpr std::size_t max_radii = 1000;

/// Whether a file may have many tables of this name.
inline bool is_repeated(const std::string& table) {
  return table == pulse_table || table == shell_table;
}

/// Such as "perturbation[3]".
std::string section_of(const std::string& table, std::size_t index);
inline std::string pulse_section(std::size_t index) { return section_of(pulse_table, index); }
inline std::string shell_section(std::size_t index) { return section_of(shell_table, index); }

/// "perturbation" for "perturbation[3]", and any other section as it is.
std::string table_of(const std::string& section);

/// Every key of these settings, section by section. With shells, those of a single one are left
/// out.
std::vector<Key> keys_of(Settings& settings);

}  // namespace hexaspire::driver
