#include "input/keys.hpp"

#include <utility>

#include "hexaspire/io/text.hpp"
#include "hexaspire/sbp/catalogue.hpp"
#include "hexaspire/time/catalogue.hpp"

namespace hexaspire::driver {
namespace {

template <class Enum>
Choice choice(Enum& target, const std::vector<std::pair<const char*, Enum>>& options) {
  Choice result;
  for (const auto& option : options) result.names.emplace_back(option.first);
  result.get = [&target, options] {
    for (const auto& option : options) {
      if (option.second == target) return option.first;
    }
    return "";
  };
  result.set = [&target, options](std::size_t i) { target = options[i].second; };
  return result;
}

Choice one_of(std::string& target, const std::vector<std::string>& names) {
  return {names, [&target] { return target; },
          [&target, names](std::size_t i) { target = names[i]; }};
}

std::vector<std::string> operator_names() {
  std::vector<std::string> names;
  for (const sbp::Operator& op : sbp::catalogue()) names.push_back(op.name);
  names.emplace_back(lobatto);
  return names;
}

std::vector<std::string> integrator_names() {
  std::vector<std::string> names(rk::catalogue.size());
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = rk::properties(rk::catalogue[i]).name;
  return names;
}

/// Keeps a whole number a real one for TOML and JSON.
std::string real_text(double value) {
  const std::string text = io::to_text(value);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

struct Printer {
  std::string operator()(const bool* value) const { return *value ? "true" : "false"; }
  std::string operator()(const int* value) const { return std::to_string(*value); }
  std::string operator()(const double* value) const { return real_text(*value); }
  std::string operator()(const Choice& value) const { return '"' + value.get() + '"'; }
  std::string operator()(const std::optional<double>* value) const {
    return *value ? real_text(**value) : message('"', automatic, '"');
  }
  std::string operator()(const std::vector<double>* values) const {
    std::string list;
    for (const double value : *values) list += (list.empty() ? "" : ", ") + real_text(value);
    return "[" + list + "]";
  }
};

}  // namespace

std::string Key::text() const { return std::visit(Printer{}, target); }

std::string section_of(const std::string& table, std::size_t index) {
  return message(table, "[", index, "]");
}

std::string table_of(const std::string& section) { return section.substr(0, section.find('[')); }

std::vector<Key> keys_of(Settings& settings) {
  using relativity::Parity;
  using sbp::DissipationKind;
  constexpr double huge = 1e12;
  constexpr Range any{-huge, huge};
  constexpr Range positive{1 / huge, huge};
  constexpr Range not_negative{0, huge};
  constexpr Range degree{2, 64};

  std::vector<Key> keys;
  std::string section;
  const auto add = [&](const char* name, decltype(Key::target) target, Range range = {},
                       unsigned flags = 0) {
    keys.push_back({section, name, std::move(target), range, flags});
  };
  // For the last key, if the first release lacks it: whether its value leaves a run as it was then.
  const auto as_released_if = [&](bool same) {
    if (same) keys.back().released_value = keys.back().text();
  };

  section = "black_hole";
  add("mass", &settings.black_hole.mass, positive);
  add("spin", &settings.black_hole.spin, any);

  for (std::size_t i = 0; i < settings.perturbations.size(); ++i) {
    relativity::Perturbation& pulse = settings.perturbations[i];
    section = pulse_section(i);
    add("parity", choice(pulse.parity, {{"odd", Parity::odd}, {"even", Parity::even}}));
    add("l", &pulse.l, degree);
    add("m", &pulse.m, {-1e9, 1e9});
    add("amplitude", &pulse.amplitude, any);
    add("center", &pulse.center, positive, length);
    add("width", &pulse.width, positive, length);
    add("frequency", &pulse.frequency, any);
    as_released_if(pulse.frequency == 0);
    add("phase", &pulse.phase, any);
    as_released_if(pulse.phase == 0);
    add("direction", choice(pulse.is_ingoing, {{"both", false}, {"ingoing", true}}));
    as_released_if(!pulse.is_ingoing);
  }

  section = "initial_data";
  add("solve_constraints", &settings.initial_data.solve_constraints);
  as_released_if(!settings.initial_data.solve_constraints);
  const bool has_own_shells = settings.solves_constraints() && settings.initial_data.is_unbounded;
  add("domain", choice(settings.initial_data.is_unbounded, {{"unbounded", true}, {"grid", false}}),
      {}, settings.solves_constraints() ? 0U : idle);
  as_released_if(!has_own_shells);
  add("accuracy", &settings.initial_data.accuracy, {1e-16, 0.1}, has_own_shells ? 0U : idle);

  GridSettings& grid = settings.grid;
  section = "grid";
  constexpr Range radial_points{2, 1e7};
  constexpr Range stretch{1e-3, 1e3};
  const std::vector<std::string> operators = operator_names();
  add("accuracy", &grid.accuracy, {1e-16, 0.1}, changeable);
  add("inner_radius", &grid.inner_radius, positive, length);
  add("excision", choice(grid.follows_horizon, {{"sphere", false}, {"horizon", true}}));
  as_released_if(!grid.follows_horizon);
  add("velocity", &grid.velocity, {-0.1, 0.1});
  as_released_if(grid.velocity.empty());
  if (grid.shells.empty()) {
    add("outer_radius", &grid.outer_radius, positive, required);
    add("radial_points", &grid.radial_points, radial_points, required);
    add("radial_stretch", &grid.radial_stretch, stretch);
  }
  constexpr Range harmonic_degree{2, sphere::Harmonics::highest_degree};
  const unsigned for_harmonics = grid.is_harmonic() ? 0U : idle;
  std::vector<std::string> angular_operators = operators;
  angular_operators.emplace_back(harmonics);
  add("angular_points", &grid.angular_points, {2, 4096}, grid.is_harmonic() ? idle : 0U);
  add("operator", one_of(grid.operator_name, operators));
  add("angular_operator", one_of(grid.angular_operator, angular_operators));
  keys.back().released_value = message('"', grid.operator_name, '"');
  add("degree", &grid.degree, harmonic_degree, grid.degree > 0 ? for_harmonics : idle);
  add("symmetry", choice(grid.uses_symmetry, {{automatic, true}, {"none", false}}), {},
      for_harmonics);

  for (std::size_t i = 0; i < grid.shells.size(); ++i) {
    ShellSettings& shell = grid.shells[i];
    section = shell_section(i);
    add("outer_radius", &shell.outer_radius, positive, required);
    add("points", &shell.points, radial_points, required);
    add("operator", one_of(shell.operator_name, operators));
    add("map", choice(shell.logarithmic, {{"linear", false}, {"logarithmic", true}}));
    add("stretch", &shell.stretch, stretch);
    add("degree", &shell.degree, harmonic_degree, shell.degree > 0 ? for_harmonics : idle);
  }

  EvolutionSettings& evolution = settings.evolution;
  section = "evolution";
  add("final_time", &evolution.final_time, not_negative, required | changeable);
  add("gauge_source", choice(evolution.gauge_source, {{"initial_data", GaugeChoice::initial_data},
                                                      {"background", GaugeChoice::background}}));
  add("gauge", choice(evolution.damped_harmonic, {{"frozen", false}, {"damped_harmonic", true}}));
  as_released_if(!evolution.damped_harmonic);
  add("gauge_strength", &evolution.gauge_strength, not_negative, rate);
  as_released_if(!evolution.damped_harmonic);
  add("gauge_width", &evolution.gauge_width, positive, length);
  as_released_if(!evolution.damped_harmonic);
  add("subtract_background", &evolution.subtract_background);
  add("integrator", one_of(evolution.integrator, integrator_names()));
  add("tolerance", &evolution.tolerance, {1e-15, 1});
  add("time_step", &evolution.time_step, positive);
  add("courant", &evolution.courant, {1e-4, 100});
  add("dissipation", &evolution.dissipation.strength, {0, 100});
  add("dissipation_kind",
      choice(evolution.dissipation.kind, {{"scaled", DissipationKind::scaled},
                                          {"unscaled", DissipationKind::unscaled},
                                          {"kreiss_oliger", DissipationKind::kreiss_oliger}}));
  add("upwinding", &evolution.upwinding, {0, 10});
  add("gamma0", &evolution.gamma0, not_negative, rate);
  add("gamma1", &evolution.gamma1, {-100, 100});
  add("gamma2", &evolution.gamma2, not_negative, rate);
  add("damping_width", &evolution.damping_width, not_negative);
  as_released_if(evolution.damping_width == 0);
  add("damping_floor", &evolution.damping_floor, {0, 1});
  as_released_if(evolution.damping_width == 0);
  add("outer_boundary",
      choice(evolution.outer_boundary,
             {{"frozen", OuterBoundary::frozen}, {"absorbing", OuterBoundary::absorbing}}));
  add("causal_trimming", &evolution.causal_trimming);
  add("trimming_margin", &evolution.trimming_margin, not_negative, length);

  ExtractionSettings& extraction = settings.extraction;
  section = "extraction";
  add("radii", &extraction.radii, positive);
  add("l_max", &extraction.l_max, degree);
  add("interval", &extraction.interval, positive, length);
  add("psi4", &extraction.psi4);
  add("infinity", &extraction.infinity);
  as_released_if(!extraction.infinity);
  add("infinity_radii", &extraction.infinity_radii, positive, extraction.infinity ? 0U : idle);

  section = "horizon";
  add("interval", &settings.horizon.interval, not_negative);
  as_released_if(settings.horizon.interval == 0);
  add("l_max", &settings.horizon.l_max, degree);
  as_released_if(settings.horizon.interval == 0);

  OutputSettings& output = settings.output;
  section = "output";
  add("format",
      choice(output.format, {{"hdf5", io::ModeFormat::hdf5}, {"text", io::ModeFormat::text}}));
  add("constraint_interval", &output.constraint_interval, positive, length);
  add("checkpoint_interval", &output.checkpoint_interval, not_negative, length | changeable);
  add("wall_time_seconds", &output.wall_time_seconds, positive, changeable);
  add("worldtube", &output.worldtube);
  add("worldtube_l_max", &output.worldtube_l_max, {2, 68});
  add("worldtube_m_order",
      choice(output.worldtube_m_order, {{"ascending", relativity::MOrder::ascending},
                                        {"descending", relativity::MOrder::descending}}));
  keys.back().released_value = R"("ascending")";
  add("sxs", &output.sxs, {}, changeable);
  add("field_interval", &output.field_interval, not_negative);
  as_released_if(output.field_interval == 0);
  return keys;
}

}  // namespace hexaspire::driver
