#include "input/entries.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <set>
#include <sstream>

#include "hexaspire/io/number.hpp"
#include "hexaspire/io/text.hpp"
#include "input/keys.hpp"
#include "input/spelling.hpp"

namespace hexaspire::driver {
namespace {

/// Each dot may open a table, and the parser recurses through those without a limit.
constexpr long max_dots = 10000;

/// Undoes a word processor's quotes, minus signs and spaces. Other characters beyond ASCII can
/// matter only in comments, and become question marks.
std::string to_ascii(std::string_view text) {
  constexpr std::pair<std::string_view, char> lookalikes[] = {{"\u00A0", ' '},  {"\u2018", '\''},
                                                              {"\u2019", '\''}, {"\u201C", '"'},
                                                              {"\u201D", '"'},  {"\u2212", '-'}};
  std::string ascii;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    if (byte >= 0x80 && byte < 0xC0) continue;
    char plain = byte < 0x80 ? text[i] : '?';
    for (const auto& lookalike : lookalikes) {
      if (text.substr(i).starts_with(lookalike.first)) plain = lookalike.second;
    }
    ascii += plain;
  }
  return ascii;
}

std::string line_of(const std::string& text, std::size_t number) {
  std::istringstream lines(text);
  std::string line;
  for (std::size_t i = 0; i < number && !lines.eof(); ++i) std::getline(lines, line);
  return line;
}

toml::table parse_toml(const std::string& text, const std::string& origin) {
  if (std::count(text.begin(), text.end(), '.') > max_dots) {
    throw InputError(origin, " has more than ", max_dots,
                     " dots, the limit that bounds the nesting of keys in a parameter file; check "
                     "that this is the right file, or shorten it");
  }
  return toml::parse(text);
}

std::optional<double> number(const toml::node& node) {
  if (const auto* whole = node.as_integer()) return static_cast<double>(whole->get());
  if (const auto* real = node.as_floating_point()) return real->get();
  return {};
}

std::string text_of(const toml::node& node) {
  if (const auto value = number(node)) return io::to_text(*value);
  if (const auto* flag = node.as_boolean()) return flag->get() ? "true" : "false";
  if (const auto* word = node.as_string()) return '"' + word->get() + '"';
  if (const auto* list = node.as_array()) {
    std::vector<std::string> parts;
    for (const toml::node& item : *list) parts.push_back(text_of(item));
    return "[" + joined(parts) + "]";
  }
  return node.is_table() ? "{...}" : "a date or time";
}

void set_value(Entry& entry, const toml::node& node) {
  entry.text = excerpt(text_of(node));
  if (const auto value = number(node)) entry.value = *value;
  if (const auto* flag = node.as_boolean()) entry.value = flag->get();
  if (const auto* word = node.as_string()) entry.value = word->get();
  if (const auto* list = node.as_array()) {
    std::vector<double> values;
    for (const toml::node& item : *list) {
      if (const auto value = number(item)) values.push_back(*value);
    }
    if (values.size() == list->size()) entry.value = values;
  }
}

const char* plural_of(const std::string& table) {
  return table == pulse_table ? "perturbations" : "shells";
}

/// Returns the section of one more repeated table.
std::string add_repeat(Entries& entries, const std::string& table, const std::string& origin) {
  const std::size_t index = entries.repeats[table]++;
  if (index < max_repeats) return section_of(table, index);
  throw InputError(origin, ": there are more than ", max_repeats, " ", plural_of(table),
                   ", which is the limit; use fewer");
}

/// Lists the entries of a document. Without a file, it comes from --set.
class Collector {
 public:
  Collector(Entries& entries, std::string file) : entries_(entries), file_(std::move(file)) {}

  /// A table or a list of them, or else a key above all sections.
  void add_tables(const std::string& name, const toml::node& node) {
    const toml::array* list = node.as_array();
    if (list != nullptr && (list->empty() ? is_repeated(name) : list->is_array_of_tables())) {
      for (const toml::node& item : *list) add_section(name, *item.as_table());
    } else if (node.is_table()) {
      add_section(name, *node.as_table());
    } else {
      add("", name, node);
    }
  }

 private:
  std::string origin(const toml::node& node) const {
    return file_.empty() ? "--set" : message(file_, ":", node.source().begin.line);
  }

  void add_section(std::string section, const toml::table& table) {
    if (is_repeated(section)) section = add_repeat(entries_, section, origin(table));
    entries_.list.push_back({origin(table), section, "", "", {}});
    for (const auto& [key, node] : table) {
      const std::string name = folded(key.str());
      if (const std::string path = message(section, ".", name); is_repeated(path)) {
        add_tables(path, node);
      } else {
        add(section, name, node);
      }
    }
  }

  void add(const std::string& section, const std::string& name, const toml::node& node) {
    Entry entry{origin(node), section, name.empty() ? "\"\"" : name, "", {}};
    set_value(entry, node);
    if (!seen_.emplace(section, name).second) {
      throw InputError(entry.origin, ": ", excerpt(section + "." + name), " = ", entry.text,
                       ": the key is given twice; keep one");
    }
    entries_.list.push_back(std::move(entry));
  }

  Entries& entries_;
  std::string file_;
  std::set<std::pair<std::string, std::string>> seen_;
};

/// The value as TOML, else as a list without brackets, else as a number or a word.
toml::table parse_override(const std::string& value) {
  double real = 0;
  const char* const end = value.data() + value.size();
  if (const auto read = io::read_number(value.data(), end, real);
      read.ec == std::errc{} && read.ptr == end) {
    return toml::table{{"value", real}};
  }
  for (const std::string& attempt : {value, "[" + value + "]"}) {
    try {
      toml::table table = parse_toml("value = " + attempt, "--set");
      if (table.size() == 1) return table;
    } catch (const toml::parse_error&) {
      continue;
    }
  }
  return toml::table{{"value", value}};
}

/// The section that "perturbation", "perturbation[1]" or "perturbation.1" means.
std::string overridden_repeat(Entries& entries, const std::string& table,
                              const std::string& section) {
  const std::size_t count = entries.repeats[table];
  std::size_t index = 0;
  while (index <= count && section != section_of(table, index) &&
         section != message(table, ".", index)) {
    ++index;
  }
  if (section == table && count <= 1) index = 0;
  if (index > count) {
    throw InputError("--set: \"", excerpt(section), "\" does not pick one of the ", count, " ",
                     plural_of(table), "; count from zero, as in ", section_of(table, 0),
                     table == pulse_table ? ".amplitude" : ".points", ", or add one as ",
                     section_of(table, count));
  }
  return index == count ? add_repeat(entries, table, "--set") : section_of(table, index);
}

}  // namespace

Entries parse_entries(const std::string& text, const std::string& file) {
  const std::string ascii = to_ascii(text);
  Entries entries;
  try {
    Collector collector(entries, file);
    const toml::table document = parse_toml(ascii, file);
    for (const auto& [key, node] : document) collector.add_tables(folded(key.str()), node);
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    throw InputError(file, ":", line, ": cannot read \"", excerpt(trimmed(line_of(text, line))),
                     "\" as TOML. ", error.description(),
                     ".\nGive each key once, as key = value, with values like 0.5, 1e-3, true, "
                     "\"odd\" or [20, 40].");
  }
  return entries;
}

void add_override(Entries& entries, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const std::string path = folded(to_ascii(assignment.substr(0, equals)));
  if (equals == std::string::npos || path.empty() || path.back() == '.') {
    throw InputError("--set ", excerpt(assignment),
                     ": write SECTION.KEY=VALUE, as in --set evolution.final_time=100");
  }
  const toml::table holder = parse_override(trimmed(to_ascii(assignment.substr(equals + 1))));
  const toml::node& value = *holder.get("value");
  const std::size_t dot = path.rfind('.');
  if (is_repeated(path)) {
    std::erase_if(entries.list, [&](const Entry& e) { return table_of(e.section) == path; });
    entries.repeats[path] = 0;
  }
  if (is_repeated(path) || dot == std::string::npos) {
    return Collector(entries, "").add_tables(path, value);
  }
  Entry entry{"--set", path.substr(0, dot), path.substr(dot + 1), "", {}};
  for (const std::string table : {pulse_table, shell_table}) {
    if (table_of(entry.section) == table || entry.section.starts_with(table + ".")) {
      entry.section = overridden_repeat(entries, table, entry.section);
    }
  }
  set_value(entry, value);
  entries.list.push_back(std::move(entry));
}

}  // namespace hexaspire::driver
