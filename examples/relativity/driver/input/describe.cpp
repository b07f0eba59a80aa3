// Settings as text.

#include <algorithm>

#include "input/keys.hpp"
#include "input/parameters.hpp"
#include "input/spelling.hpp"

namespace hexaspire::driver {

void Parameters::refuse(const std::string& key, const std::string& problem) const {
  Settings copy = settings;
  std::string value;
  for (const Key& candidate : keys_of(copy)) {
    if (candidate.path() == key) value = " = " + candidate.text();
  }
  const auto origin = origins.find(key);
  const bool given = origin != origins.end();
  throw InputError(given ? origin->second : file, ": ", key, value,
                   given || value.empty() ? "" : " (the default)", ": ", problem);
}

std::string to_toml(Settings settings) {
  std::string text;
  std::string section;
  for (const Key& key : keys_of(settings)) {
    if (key.is(idle)) continue;
    if (settings.grid.is_open() && key.section == "grid" && key.is(required)) continue;
    if (key.section != section) {
      section = key.section;
      if (!text.empty()) text += '\n';
      const std::string table = table_of(section);
      text += is_repeated(table) ? message("[[", table, "]]\n") : message("[", table, "]\n");
    }
    text += message(key.name, " = ", key.text(), "\n");
  }
  return text;
}

// Every value that a key can have is spelt alike in TOML and JSON.
std::string to_json(Settings settings) {
  std::vector<std::string> sections;
  std::map<std::string, std::vector<std::string>> members;
  for (const Key& key : keys_of(settings)) {
    if (key.is(idle)) continue;
    if (!members.contains(key.section)) sections.push_back(key.section);
    members[key.section].push_back(message('"', key.name, "\":", key.text()));
  }
  const auto object = [&](const std::string& name) { return "{" + joined(members[name]) + "}"; };
  const auto list = [&](const std::string& table) {
    std::vector<std::string> items;
    while (members.contains(section_of(table, items.size()))) {
      items.push_back(object(section_of(table, items.size())));
    }
    return "[" + joined(items) + "]";
  };
  if (!settings.grid.shells.empty()) members["grid"].push_back("\"shell\":" + list(shell_table));
  std::string tables;
  for (const std::string& section : sections) {
    if (!is_repeated(table_of(section)))
      tables += message('"', section, "\":", object(section), ",");
  }
  return message("{", tables, '"', pulse_table, "\":", list(pulse_table), "}");
}

std::vector<std::string> fixed_settings(Settings settings) {
  std::vector<std::string> lines;
  for (const Key& key : keys_of(settings)) {
    if (key.is(changeable) || key.is(idle) || key.text() == key.released_value) continue;
    lines.push_back(key.path() + " = " + key.text());
  }
  return lines;
}

void check_unchanged(const Parameters& parameters, const std::vector<std::string>& earlier) {
  const auto by_key = [](const std::vector<std::string>& lines) {
    std::map<std::string, std::string> values;
    for (const std::string& line : lines) {
      const std::size_t split = std::min(line.find(" = "), line.size());
      values[line.substr(0, split)] = line.substr(std::min(split + 3, line.size()));
    }
    return values;
  };
  auto before = by_key(earlier);
  auto now = by_key(fixed_settings(parameters.settings));
  for (const auto& entry : before) now.emplace(entry.first, "not set");
  for (const auto& entry : now) before.emplace(entry.first, "not set");

  std::string first;
  std::string changes;
  for (const auto& [key, value] : now) {
    if (before[key] == value) continue;
    if (first.empty()) first = key;
    changes += message("\n  ", key, " was ", before[key], " and is now ", value);
  }
  if (first.empty()) return;
  parameters.refuse(first,
                    "a restart cannot change this; restore the earlier value, or start a new run "
                    "in another directory" +
                        changes);
}

}  // namespace hexaspire::driver
