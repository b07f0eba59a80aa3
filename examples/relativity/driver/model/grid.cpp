#include "model/grid.hpp"

#include <cmath>
#include <map>
#include <numbers>

#include "hexaspire/mesh/spherical_shells.hpp"
#include "hexaspire/sbp/catalogue.hpp"
#include "hexaspire/sbp/lobatto.hpp"
#include "input/keys.hpp"

namespace hexaspire::driver {
namespace {

/// Planning asks for the same elements many times, and each checks itself when it is made.
sbp::Line make_line(const std::string& name, int points) {
  thread_local std::map<int, sbp::Line> elements;
  if (name == lobatto) return elements.try_emplace(points, sbp::Lobatto{points}).first->second;
  return sbp::uniform(sbp::by_name(name), points);
}

/// The number of neighbours that a derivative reads.
int stencil_width(const std::string& name, int points) {
  return name == lobatto ? points - 1 : sbp::by_name(name).interior_order;
}

/// The points that a layer of this shell stores.
std::size_t layer_size(const GridSettings& grid, const RadialShell& shell) {
  if (grid.is_harmonic()) return sphere::HarmonicGrid::size_for({shell.degree}, grid.symmetry);
  return std::size_t{6} * grid.angular_points * grid.angular_points;
}

int highest_degree(const GridSettings& grid) {
  int degree = 0;
  for (const RadialShell& shell : shells_of(grid)) degree = std::max(degree, shell.degree);
  return degree;
}

std::vector<SphericalShell> radial_shells(const GridSettings& grid) {
  std::vector<SphericalShell> shells;
  for (const RadialShell& shell : shells_of(grid)) {
    shells.push_back({shell.outer_radius, make_line(shell.operator_name, shell.points),
                      shell.logarithmic ? RadialMap::logarithmic : RadialMap::linear,
                      shell.stretch});
  }
  return shells;
}

/// In arbitrary units: the pointwise algebra, and stencils that grow with the order.
double stage_cost(const GridSettings& grid) {
  double radial = 0;
  for (const RadialShell& shell : shells_of(grid)) {
    radial += double(shell.points) * stencil_width(shell.operator_name, shell.points);
  }
  const int angular =
      grid.is_harmonic() ? 0 : stencil_width(grid.angular_operator, grid.angular_points);
  return 8 + (2 * angular + radial / double(layer_count(grid))) / 3;
}

Resolution resolution(const std::string& name, int points, double spacing) {
  const int order = stencil_width(name, points);
  if (order <= 2) return {spacing, 12, 30, name};
  if (order <= 4) return {spacing, 6, 15, name};
  if (name == lobatto) return {spacing, 2, 4, name};
  return {spacing, 3.5, 10, name};
}

RadialShell shell_at(const GridSettings& grid, double radius) {
  const std::vector<RadialShell> shells = shells_of(grid);
  return *std::find_if(shells.begin(), shells.end() - 1,
                       [&](const RadialShell& shell) { return radius < shell.outer_radius; });
}

std::string advise_points(const std::string& key, int points, double refinement) {
  return message("raise ", key, " from ", points, " to ",
                 std::ceil((points - 1) * refinement * (1 - 1e-12)) + 1);
}

/// The same spheres on a single shell, with about so many layers.
GridSettings thin_shell(GridSettings grid, int layers) {
  const RadialShell first = shells_of(grid).front();
  const int points = std::max(least_points(first.operator_name), std::min(first.points, layers));
  grid.shells = {{6 * grid.inner_radius, points, first.operator_name, false, 1, first.degree}};
  return grid;
}

}  // namespace

int least_points(const std::string& operator_name) {
  return operator_name == lobatto ? 2 : static_cast<int>(sbp::by_name(operator_name).min_points());
}

std::vector<RadialShell> shells_of(const GridSettings& grid) {
  if (grid.shells.empty()) {
    return {{{grid.outer_radius, grid.radial_points, grid.operator_name, false, grid.radial_stretch,
              grid.degree},
             grid.inner_radius,
             "grid.outer_radius",
             "grid.radial_points"}};
  }
  std::vector<RadialShell> shells;
  for (const ShellSettings& shell : grid.shells) {
    const std::string section = shell_section(shells.size());
    shells.push_back({shell, shells.empty() ? grid.inner_radius : shells.back().outer_radius,
                      section + ".outer_radius", section + ".points"});
    if (shell.degree == 0) shells.back().degree = grid.degree;
  }
  return shells;
}

sbp::Line angular_line(const GridSettings& grid) {
  return make_line(grid.angular_operator, grid.angular_points);
}

Mesh<1> make_radial_mesh(const GridSettings& grid) {
  return radial_mesh({grid.inner_radius, sbp::Lobatto{2}, radial_shells(grid)});
}

Mesh<3> make_mesh(const GridSettings& grid) {
  const std::vector<SphericalShell> radial = radial_shells(grid);
  if (!grid.is_harmonic())
    return cubed_sphere_shells({grid.inner_radius, angular_line(grid), radial});
  SphericalShells shape{grid.inner_radius, grid.symmetry, {}};
  for (const RadialShell& shell : shells_of(grid)) {
    const SphericalShell& own = radial[shape.shells.size()];
    shape.shells.push_back({own.outer, own.radial, {shell.degree}, own.map, own.stretch});
  }
  return Mesh<3>(spherical_shells(shape));
}

RadialRange radial_extent(const GridSettings& grid) {
  return {grid.inner_radius,
          grid.shells.empty() ? grid.outer_radius : grid.shells.back().outer_radius};
}

std::size_t layer_count(const GridSettings& grid) {
  std::size_t count = 0;
  for (const RadialShell& shell : shells_of(grid)) count += shell.points;
  return count;
}

std::size_t sphere_point_count(const GridSettings& grid) {
  if (!grid.is_harmonic()) return layer_size(grid, {});
  return sphere::HarmonicGrid({highest_degree(grid)}, grid.symmetry).images().size();
}

std::size_t point_count(const GridSettings& grid) {
  std::size_t count = 0;
  for (const RadialShell& shell : shells_of(grid)) count += layer_size(grid, shell) * shell.points;
  return count;
}

double fraction_of_points(const GridSettings& grid, const RadialRange& range) {
  double inside = 0, all = 0;
  for (const RadialShell& shell : shells_of(grid)) {
    const double points = double(layer_size(grid, shell)) * shell.points;
    all += points;
    const RadialRange common = range & RadialRange{shell.inner_radius, shell.outer_radius};
    if (common.outer <= common.inner) continue;
    const double part = (common.outer - common.inner) / (shell.outer_radius - shell.inner_radius);
    inside += points * (shell.operator_name == lobatto ? 1 : part);
  }
  return inside / all;
}

// The spacing in r or ln r grows linearly with the index, and so its square with r or ln r.
Resolution radial_resolution(const GridSettings& grid, double radius) {
  const RadialShell shell = shell_at(grid, radius);
  const double r = std::clamp(radius, shell.inner_radius, shell.outer_radius);
  const auto depth_to = [&](double outer) {
    return shell.logarithmic ? std::log(outer / shell.inner_radius) : outer - shell.inner_radius;
  };
  const double depth = depth_to(shell.outer_radius), stretch = shell.stretch;
  const double innermost = depth / (shell.points - 1) * 2 / (1 + stretch);
  const double spacing = innermost * std::sqrt(1 + (stretch * stretch - 1) * depth_to(r) / depth);
  return resolution(shell.operator_name, shell.points, shell.logarithmic ? r * spacing : spacing);
}

Resolution angular_resolution(const GridSettings& grid) {
  return resolution(grid.angular_operator, grid.angular_points,
                    std::numbers::pi / 2 / (grid.angular_points - 1));
}

// On wedges that leaves four points per wavelength. Harmonic spheres get the nodes that they need.
int safe_degree(const GridSettings& grid) {
  return grid.is_harmonic() ? sphere::Harmonics::highest_degree : grid.angular_points - 1;
}

std::string advise_radial_spacing(const GridSettings& grid, double radius, double spacing) {
  const RadialShell shell = shell_at(grid, radius);
  return advise_points(shell.points_key, shell.points,
                       radial_resolution(grid, radius).spacing / spacing);
}

std::string advise_angular_spacing(const GridSettings& grid, double spacing) {
  return advise_points("grid.angular_points", grid.angular_points,
                       angular_resolution(grid).spacing / spacing);
}

std::string advise_outer_radius(const GridSettings& grid, double radius) {
  const RadialShell last = shells_of(grid).back();
  const double growth = (radius - last.inner_radius) / (last.outer_radius - last.inner_radius);
  if (last.operator_name == lobatto && growth * last.points > 32) {
    return message("add [[grid.shell]] tables out to ", radius);
  }
  return message("raise ", last.radius_key, " to ", radius, " and ",
                 advise_points(last.points_key, last.points, growth));
}

GridSize describe_size(const GridSettings& grid) {
  const std::size_t layers = layer_count(grid);
  const std::string text =
      grid.is_harmonic()
          ? message(layers, " layers of harmonics up to the degree ", highest_degree(grid))
          : message("6 x ", grid.angular_points, "^2 x ", layers, " points");
  const std::vector<RadialShell> shells = shells_of(grid);
  const std::string& radial =
      std::max_element(shells.begin(), shells.end(), [](const auto& a, const auto& b) {
        return a.points < b.points;
      })->points_key;
  const bool wide = sphere_point_count(grid) > 24 * layers;
  const std::string angular = grid.is_harmonic() ? "grid.degree" : "grid.angular_points";
  return {text, wide ? angular : radial,
          message("use fewer ", radial, grid.is_harmonic() ? " or a lower " : " or ", angular)};
}

GridSettings thinnest_grid(const GridSettings& grid) { return thin_shell(grid, 4); }

TimingGrid timing_grid(const GridSettings& grid) {
  // The smallest grid of a wider operator takes too long, so D8-4 stands in for it.
  GridSettings small = thin_shell(grid, 32);
  for (std::string* name : {&small.angular_operator, &small.shells[0].operator_name}) {
    if (*name != harmonics && least_points(*name) > 16) *name = "D8-4";
  }
  small = thin_shell(small, 32);
  small.angular_points = std::min(small.angular_points, 16);
  small.shells[0].degree = std::min(small.shells[0].degree, 16);
  return {small, stage_cost(grid) / stage_cost(small)};
}

}  // namespace hexaspire::driver
