// Conditions that involve more than one key.

#include <cmath>
#include <cstdlib>
#include <set>

#include "hexaspire/sbp/lobatto.hpp"
#include "input/keys.hpp"
#include "input/parameters.hpp"
#include "model/degrees.hpp"
#include "model/excision.hpp"
#include "model/grid.hpp"

namespace hexaspire::driver {
namespace {

constexpr double max_rows = 1e8;
constexpr double max_modes = 1e5;
constexpr double max_frames = 1e4;

void check_rows(const Parameters& parameters, const std::string& key, double interval) {
  const double final_time = parameters.settings.evolution.final_time;
  if (final_time / interval <= max_rows) return;
  parameters.refuse(
      key, message("this makes ", std::ceil(final_time / interval),
                   " rows until evolution.final_time = ", final_time, ", and the limit is ",
                   max_rows, "; use a longer interval or a shorter run"));
}

void check_observers(const Parameters& parameters) {
  const ExtractionSettings& extraction = parameters.settings.extraction;
  std::set<std::string> labels;
  for (const double radius : extraction.radii) {
    if (labels.insert(io::radius_label(radius)).second) continue;
    parameters.refuse("extraction.radii",
                      message("two radii would both be named r", io::radius_label(radius),
                              " in the output; keep them at least 0.01 apart"));
  }
  const double modes = (std::pow(extraction.l_max + 1, 2) - 4) * labels.size();
  if (modes > max_modes) {
    parameters.refuse("extraction.l_max",
                      message("this makes ", modes, " modes on ", labels.size(),
                              " spheres, and the limit is ", max_modes, "; use fewer of either"));
  }
  const OutputSettings& output = parameters.settings.output;
  if (labels.empty() && (output.worldtube || output.sxs)) {
    parameters.refuse(output.worldtube ? "output.worldtube" : "output.sxs",
                      "there is no sphere to write; list some in extraction.radii");
  }
  const double horizon = 2 * parameters.settings.black_hole.mass;
  for (const double radius : extraction.radii) {
    if (!output.sxs || radius > horizon) continue;
    parameters.refuse(
        "output.sxs",
        message("the observer at ", radius,
                " has no retarded time; keep extraction.radii beyond 2M = ", horizon));
  }
}

/// The layers that follow the horizon need room to become spheres before the first observer.
void check_spheroids(const Parameters& parameters) {
  const Settings& settings = parameters.settings;
  if (!has_spheroids(settings)) return;
  const relativity::HorizonShape shape = horizon_shape(settings);
  const RadialShell first = shells_of(settings.grid).front();
  const double least = shape.least_outer(settings.black_hole);
  if (!(shape.outer > least)) {
    parameters.refuse(shape.outer < first.outer_radius ? "extraction.radii" : first.radius_key,
                      message("the layers that follow the horizon cannot become spheres so soon; "
                              "give a radius beyond ",
                              least));
  }
  for (const double radius : settings.extraction.radii) {
    if (radius >= shape.outer) continue;
    parameters.refuse("extraction.radii",
                      message("the observer at ", radius,
                              " lies in the first shell, whose layers "
                              "follow the horizon and are no spheres; move it out to ",
                              shape.outer, ", or end that shell before it"));
  }
}

void check_radii_grow(const Parameters& parameters) {
  const GridSettings& grid = parameters.settings.grid;
  if (grid.is_open() && !parameters.gives("grid.outer_radius")) return;
  std::string before = "grid.inner_radius";
  double inner = grid.inner_radius;
  for (const RadialShell& shell : shells_of(grid)) {
    if (!(shell.outer_radius > inner)) {
      parameters.refuse(shell.radius_key,
                        message("this is not beyond ", before, " = ", inner, "; make it larger"));
    }
    before = shell.radius_key;
    inner = shell.outer_radius;
  }
}

void check_points(const Parameters& parameters, const std::string& key, int points,
                  const std::string& name, const std::string& operator_key) {
  if (name == lobatto) {
    if (points <= sbp::Lobatto::most_points) return;
    parameters.refuse(key, message("a Lobatto operator has at most ", sbp::Lobatto::most_points,
                                   " points; use fewer, with more shells or finite differences"));
  }
  const int least = least_points(name);
  if (points >= least) return;
  parameters.refuse(key, message(name, " needs at least ", least, " points; use more, or a ",
                                 operator_key, " of lower order"));
}

/// Each kind of grid has keys of its own, and harmonics must hold every pulse.
void check_angular_keys(const Parameters& parameters) {
  const Settings& settings = parameters.settings;
  const bool is_harmonic = settings.grid.is_harmonic();
  if (is_harmonic && parameters.gives("grid.angular_points")) {
    parameters.refuse(
        "grid.angular_points",
        "harmonics have no points along an edge; remove this key, and give grid.degree");
  }
  if (!is_harmonic && parameters.gives("grid.symmetry") && settings.grid.uses_symmetry) {
    parameters.refuse(
        "grid.symmetry",
        "wedges use no symmetry; remove this key, or give grid.angular_operator = \"harmonics\"");
  }
  std::vector<std::pair<std::string, int>> degrees{{"grid.degree", settings.grid.degree}};
  for (std::size_t i = 0; i < settings.grid.shells.size(); ++i) {
    degrees.emplace_back(shell_section(i) + ".degree", settings.grid.shells[i].degree);
  }
  for (const auto& [key, degree] : degrees) {
    if (!parameters.gives(key)) continue;
    if (!is_harmonic) {
      parameters.refuse(key,
                        "wedges have no degree; remove this key, or give grid.angular_operator = "
                        "\"harmonics\" and no grid.angular_points");
    }
    if (degree >= pulse_degree(settings)) continue;
    parameters.refuse(key, message("these harmonics cannot hold a pulse with l = ",
                                   pulse_degree(settings), "; give a degree of at least that"));
  }
}

}  // namespace

void check_consistency(const Parameters& parameters) {
  const Settings& settings = parameters.settings;
  if (!(std::abs(settings.black_hole.spin) < 1)) {
    parameters.refuse("black_hole.spin",
                      "the spin reaches or exceeds the mass, so there is no horizon; give J/M^2, "
                      "strictly between -1 and 1");
  }
  for (std::size_t i = 0; i < settings.perturbations.size(); ++i) {
    const int l = settings.perturbations[i].l;
    if (std::abs(settings.perturbations[i].m) <= l) continue;
    parameters.refuse(pulse_section(i) + ".m",
                      message("|m| exceeds l = ", l, "; give m between ", -l, " and ", l));
  }
  check_angular_keys(parameters);
  check_radii_grow(parameters);
  check_observers(parameters);
  check_rows(parameters, "extraction.interval", settings.extraction.interval);
  if (settings.horizon.interval > 0) {
    check_rows(parameters, "horizon.interval", settings.horizon.interval);
  }
  if (const double interval = settings.output.field_interval;
      interval > 0 && settings.evolution.final_time > max_frames * interval) {
    parameters.refuse("output.field_interval", message("this makes more than ", max_frames,
                                                       " frames; use a longer interval"));
  }
  check_rows(parameters, "output.constraint_interval", settings.output.constraint_interval);
}

void check_excision(const Parameters& parameters) {
  const relativity::BlackHole& hole = parameters.settings.black_hole;
  const GridSettings& grid = parameters.settings.grid;
  const auto [least, most] = grid.follows_horizon
                                 ? RadialRange{hole.inner_horizon(), hole.outer_horizon()}
                                 : outflow_spheres(hole);
  if (least >= most) {
    parameters.refuse("grid.excision",
                      "no sphere fits between the horizons of so fast a black hole with all fields "
                      "leaving through it; give \"horizon\", or lower the spin to 0.9");
  }
  if (grid.inner_radius > least && grid.inner_radius < most) return;
  parameters.refuse(
      "grid.inner_radius",
      message("the inner boundary is not ",
              grid.inner_radius < most                   ? "far enough outside the inner horizon"
              : grid.inner_radius < hole.outer_horizon() ? "far enough inside the horizon"
                                                         : "inside the horizon",
              ", so fields would enter through it; choose a radius between ", least, " and ", most,
              ", such as ", least + 0.75 * (most - least)));
}

void check_grid(const Parameters& parameters) {
  const GridSettings& grid = parameters.settings.grid;
  check_excision(parameters);

  for (const RadialShell& shell : shells_of(grid)) {
    check_points(parameters, shell.points_key, shell.points, shell.operator_name,
                 shell.points_key.substr(0, shell.points_key.rfind('.')) + ".operator");
  }
  if (!grid.is_harmonic()) {
    check_points(
        parameters, "grid.angular_points", grid.angular_points, grid.angular_operator,
        parameters.gives("grid.angular_operator") ? "grid.angular_operator" : "grid.operator");
  }
  const RadialRange extent = radial_extent(grid);
  for (const double radius : parameters.settings.extraction.radii) {
    if (extent.contains(radius)) continue;
    parameters.refuse("extraction.radii",
                      message("the observer at ", radius, " is outside the grid; keep it between ",
                              extent.inner, " and ", extent.outer, ", or widen the grid"));
  }
  check_spheroids(parameters);
}

}  // namespace hexaspire::driver
