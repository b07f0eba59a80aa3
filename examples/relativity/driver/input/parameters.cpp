// Gives each entry to its key.

#include "input/parameters.hpp"

#include <algorithm>
#include <cmath>

#include "hexaspire/io/text.hpp"
#include "hexaspire/relativity/data/spacetime.hpp"
#include "input/entries.hpp"
#include "input/far_radii.hpp"
#include "input/keys.hpp"
#include "input/spelling.hpp"
#include "model/degrees.hpp"
#include "model/excision.hpp"

namespace hexaspire::driver {
namespace {

constexpr std::size_t max_file_bytes = 1 << 20;
constexpr double default_accuracy = 1e-4;

[[noreturn]] void refuse(const Entry& entry, const std::string& problem) {
  const std::string path = entry.section.empty() ? entry.name : entry.section + "." + entry.name;
  throw InputError(entry.origin, ": ", excerpt(path), " = ", entry.text, ": ", problem);
}

/// Stores the value of an entry in the target of a key, if its type and range are right.
struct Assign {
  const Entry& entry;
  Range range;

  template <class T>
  const T& expect(const std::string& kind) const {
    if (const T* value = std::get_if<T>(&entry.value)) return *value;
    const bool quoted = entry.origin != "--set" && std::holds_alternative<std::string>(entry.value);
    refuse(entry, "wrong type; give " + kind + (quoted ? ", without quotes" : ""));
  }

  double in_range(double value) const {
    const std::string fix = message("; give a number from ", range.least, " to ", range.most);
    if (!std::isfinite(value)) refuse(entry, "not a finite number" + fix);
    if (value <= 0 && range.least > 0 && range.least < 1) refuse(entry, "not positive" + fix);
    if (value < range.least || value > range.most) refuse(entry, "out of range" + fix);
    return value == 0 ? 0 : value;
  }

  bool is_word(const std::string& name) const {
    const auto* word = std::get_if<std::string>(&entry.value);
    return word != nullptr && folded(*word) == folded(name);
  }

  void operator()(bool* target) const {
    *target = is_word("true") || (!is_word("false") && expect<bool>("true or false"));
  }

  void operator()(double* target) const { *target = in_range(expect<double>("a number")); }

  void operator()(int* target) const {
    const double value = in_range(expect<double>("a whole number"));
    if (value != std::floor(value)) refuse(entry, "not a whole number; round it");
    *target = static_cast<int>(value);
  }

  void operator()(std::optional<double>* target) const {
    target->reset();
    if (!is_word(automatic)) *target = in_range(expect<double>("a number"));
  }

  void operator()(std::vector<double>* target) const {
    const double* single = std::get_if<double>(&entry.value);
    *target = single != nullptr ? std::vector{*single}
                                : expect<std::vector<double>>("a list of numbers, like [20, 40]");
    if (target->size() > max_radii) {
      refuse(entry, message("the limit is ", max_radii, " numbers; give fewer"));
    }
    for (const double value : *target) in_range(value);
  }

  void operator()(const Choice& target) const {
    for (std::size_t i = 0; i < target.names.size(); ++i) {
      if (is_word(target.names[i])) return target.set(i);
    }
    refuse(entry, "unknown choice; give one of " + joined(target.names));
  }
};

/// The names of the keys in each section, for suggestions.
std::map<std::string, std::vector<std::string>> vocabulary() {
  Settings sample;
  sample.perturbations.resize(1);
  std::map<std::string, std::vector<std::string>> sections;
  for (const Key& key : keys_of(sample)) sections[table_of(key.section)].push_back(key.name);
  sample.grid.shells.resize(1);
  for (const Key& key : keys_of(sample)) {
    if (table_of(key.section) == shell_table) sections[shell_table].push_back(key.name);
  }
  return sections;
}

[[noreturn]] void refuse_unknown(const Entry& entry) {
  const auto sections = vocabulary();
  std::vector<std::string> tables;
  std::vector<std::string> all_names;
  for (const auto& [table, names] : sections) {
    tables.push_back(table);
    all_names.insert(all_names.end(), names.begin(), names.end());
  }
  const auto own = sections.find(table_of(entry.section));
  if (own == sections.end() && (!entry.section.empty() || entry.name.empty())) {
    throw InputError(entry.origin, ": unknown section [", excerpt(entry.section),
                     "]; did you mean ", nearest(entry.section, tables), "? The sections are ",
                     joined(tables));
  }
  if (entry.section.empty() && sections.contains(entry.name)) {
    refuse(entry, "this is the name of a section; give its keys one by one");
  }
  if (own != sections.end() && std::count(own->second.begin(), own->second.end(), entry.name) > 0) {
    refuse(entry,
           "this describes a grid of one shell, but there are [[grid.shell]] tables; remove "
           "it, and give outer_radius, points and stretch in those");
  }
  std::string guess = nearest(entry.name, all_names);
  if (own != sections.end() && (guess != entry.name || own->first == shell_table)) {
    refuse(entry, message("unknown key; did you mean ", nearest(entry.name, own->second),
                          "? This section has ", joined(own->second)));
  }
  for (const auto& [table, names] : sections) {
    if (std::count(names.begin(), names.end(), guess) > 0) guess.insert(0, table + ".");
  }
  refuse(entry, "unknown key here; did you mean " + guess + "?");
}

/// Harmonics serve if a key of theirs is given, and for an accuracy unless the file describes
/// wedges.
bool implies_harmonics(const Parameters& parameters) {
  bool has_degree = parameters.gives("grid.degree") || parameters.gives("grid.symmetry");
  bool has_operator = parameters.gives("grid.operator");
  for (std::size_t i = 0; i < parameters.settings.grid.shells.size(); ++i) {
    has_degree = has_degree || parameters.gives(shell_section(i) + ".degree");
    has_operator = has_operator || parameters.gives(shell_section(i) + ".operator");
  }
  return !parameters.gives("grid.angular_points") &&
         (has_degree || (parameters.settings.grid.accuracy && !has_operator));
}

void complete_grid(Parameters& parameters) {
  GridSettings& grid = parameters.settings.grid;
  const bool file_has_grid =
      std::any_of(parameters.origins.begin(), parameters.origins.end(), [](const auto& origin) {
        return origin.first.starts_with("grid.") && origin.second != "--set";
      });
  if (!file_has_grid && !parameters.gives("grid.accuracy") && grid.shells.empty() &&
      grid.radial_points == 0) {
    grid.accuracy = default_accuracy;
  }
  if (!parameters.gives("grid.angular_operator")) {
    grid.angular_operator = implies_harmonics(parameters) ? harmonics : grid.operator_name;
  }
  const Settings& settings = parameters.settings;
  if (grid.uses_symmetry) grid.symmetry = relativity::symmetry_of(settings.perturbations);
  if (!grid.velocity.empty() && grid.velocity.size() != 3) {
    parameters.refuse("grid.velocity", "give its three components, or [] for a grid at rest");
  }
  if (const Vec3<double> v = grid.moving_at(); norm(v) > 0) {
    if (v[0] != 0 || v[1] != 0) grid.symmetry.order = 1;
    if (v[2] != 0) grid.symmetry.equatorial = false;
  }
  if (grid.is_harmonic() && grid.degree == 0 && !grid.accuracy) {
    grid.degree = std::max(pulse_degree(settings), settings.extraction.l_max);
  }
  if (grid.accuracy && !parameters.gives("initial_data.accuracy")) {
    parameters.settings.initial_data.accuracy = *grid.accuracy;
  }
  for (std::size_t i = 0; i < grid.shells.size(); ++i) {
    if (parameters.gives(shell_section(i) + ".operator")) continue;
    grid.shells[i].operator_name = grid.operator_name;
  }
}

/// The defaults that depend on the spin. A grid by hand keeps its excision sphere if that fits.
void complete_for_spin(Parameters& parameters) {
  Settings& settings = parameters.settings;
  const relativity::BlackHole& hole = settings.black_hole;
  GridSettings& grid = settings.grid;
  if (hole.spin == 0 || !(std::abs(hole.spin) < 1)) return;
  if (!parameters.gives("grid.excision")) {
    const RadialRange fits = outflow_spheres(hole);
    grid.follows_horizon =
        grid.accuracy || !(fits.inner < grid.inner_radius && grid.inner_radius < fits.outer);
  }
  if (grid.follows_horizon && !parameters.gives("grid.inner_radius")) {
    grid.inner_radius = hole.excision_radius();
  }
  if (!parameters.gives("initial_data.solve_constraints")) {
    settings.initial_data.solve_constraints = grid.accuracy.has_value();
  }
}

/// Fills in what the user left out.
void fill_in_defaults(Parameters& parameters, const std::vector<Key>& keys) {
  const auto given = [&](const std::string& path) { return parameters.gives(path); };
  Settings& settings = parameters.settings;
  complete_grid(parameters);
  for (const Key& key : keys) {
    if (given(key.path())) continue;
    if (key.is(required) && !(key.section == "grid" && settings.grid.is_open())) {
      const std::string table = table_of(key.section);
      throw InputError(parameters.file, ": ", key.path(), " is missing and has no default; add ",
                       key.name, " = ... under ", is_repeated(table) ? "its [[" : "[", table,
                       is_repeated(table) ? "]]" : "]");
    }
    if (key.is(length)) *std::get<double*>(key.target) *= settings.black_hole.mass;
    if (key.is(rate)) *std::get<double*>(key.target) /= settings.black_hole.mass;
  }
  complete_for_spin(parameters);
  complete_for_infinity(parameters);
  if (!given("horizon.interval") && (given("horizon") || given("horizon.l_max"))) {
    settings.horizon.interval = settings.black_hole.mass;
  }
  OutputSettings& output = settings.output;
  if (!given("output.worldtube_l_max")) output.worldtube_l_max = settings.extraction.l_max + 4;
  if (!given("output.constraint_interval")) {
    const double interval = settings.extraction.interval;
    output.constraint_interval =
        interval * std::max(1.0, std::round(output.constraint_interval / interval));
  }
}

Parameters interpret(const std::string& text, const std::string& file,
                     const std::vector<std::string>& overrides) {
  Entries entries = parse_entries(text, file);
  for (const std::string& assignment : overrides) add_override(entries, assignment);

  Parameters parameters{{}, file, {}};
  parameters.settings.perturbations.resize(entries.repeats[pulse_table]);
  parameters.settings.grid.shells.resize(entries.repeats[shell_table]);
  const std::vector<Key> keys = keys_of(parameters.settings);
  std::map<std::string, std::map<std::string, const Key*>> index;
  for (const Key& key : keys) index[key.section][key.name] = &key;

  std::map<const Key*, const Entry*> in_force;
  for (const Entry& entry : entries.list) {
    const auto section = index.find(entry.section);
    if (section != index.end() && entry.name.empty()) {
      parameters.origins[entry.section] = entry.origin;
      continue;
    }
    if (section == index.end() || !section->second.contains(entry.name)) refuse_unknown(entry);
    in_force[section->second.at(entry.name)] = &entry;
  }
  for (const auto& [key, entry] : in_force) {
    std::visit(Assign{*entry, key->range}, key->target);
    parameters.origins[key->path()] = entry->origin;
  }
  fill_in_defaults(parameters, keys);
  check_consistency(parameters);
  return parameters;
}

}  // namespace

Parameters read_parameters(const std::filesystem::path& file,
                           const std::vector<std::string>& overrides) {
  return interpret(io::read_text(file, max_file_bytes), file.string(), overrides);
}

Parameters parse_parameters(const std::string& bytes, const std::string& file,
                            const std::vector<std::string>& overrides) {
  return interpret(io::decode_text(bytes, file), file, overrides);
}

}  // namespace hexaspire::driver
