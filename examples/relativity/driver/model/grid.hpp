#pragma once

// All that the command knows of the shape of its grid. No other part of it may assume one shell,
// six blocks or equal blocks. Every layer of every block lies on a sphere about the origin, and on
// wedges all spheres have the same nodes. model/excision.hpp may then stretch the innermost ones.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "hexaspire/sbp/line.hpp"
#include "settings.hpp"

namespace hexaspire {
template <int Dim>
class Mesh;
}  // namespace hexaspire

namespace hexaspire::driver {

struct RadialRange {
  double inner, outer;

  bool contains(double r) const { return inner <= r && r <= outer; }
  RadialRange widened(double margin) const { return {inner - margin, outer + margin}; }
  RadialRange operator&(const RadialRange& other) const {
    return {std::max(inner, other.inner), std::min(outer, other.outer)};
  }
};

/// A shell with its inner radius and its degree, and the keys that describe it.
struct RadialShell : ShellSettings {
  double inner_radius;
  std::string radius_key, points_key;
};

/// The fewest points along an axis that an operator needs.
int least_points(const std::string& operator_name);

/// From the inside out, whichever way the settings give them.
std::vector<RadialShell> shells_of(const GridSettings& grid);

/// For wedges.
sbp::Line angular_line(const GridSettings& grid);
/// The grid along one radius.
Mesh<1> make_radial_mesh(const GridSettings& grid);
/// With the boundaries "inner" and "outer". Every axis has its own operator.
Mesh<3> make_mesh(const GridSettings& grid);

RadialRange radial_extent(const GridSettings& grid);
std::size_t point_count(const GridSettings& grid);
/// The points along a radius.
std::size_t layer_count(const GridSettings& grid);
/// The nodes on the whole of a sphere; on harmonic shells, the most that any has.
std::size_t sphere_point_count(const GridSettings& grid);
/// Roughly the fraction of the points that lie in a range.
double fraction_of_points(const GridSettings& grid, const RadialRange& range);

/// The absorbing boundary has slowly growing modes on a Lobatto shell that is wider than this. They
/// do no harm in a run of up to 100 M, for which the result is infinite.
inline double widest_outer_element(const Settings& settings) {
  const EvolutionSettings& evolution = settings.evolution;
  const double mass = settings.black_hole.mass;
  if (evolution.outer_boundary != OuterBoundary::absorbing || evolution.final_time <= 100 * mass) {
    return HUGE_VAL;
  }
  return 4 / std::max(evolution.gamma2, 1 / mass);
}

/// How well the grid resolves one direction at some place, with rules of thumb for errors of about
/// one per cent.
struct Resolution {
  double spacing;           ///< the mean one: a length in radius, or an angle along the equator
  double points_per_width;  ///< that a Gaussian pulse needs
  double points_per_wavelength;  ///< that a wave needs
  std::string operator_name;
};

Resolution radial_resolution(const GridSettings& grid, double radius);
Resolution angular_resolution(const GridSettings& grid);

/// Harmonics up to this degree can surely be told apart on a sphere's nodes.
int safe_degree(const GridSettings& grid);

/// Advice such as "raise grid.radial_points from 41 to 57", which shrinks the spacing to at most
/// the given one: at a radius, or in angle.
std::string advise_radial_spacing(const GridSettings& grid, double radius, double spacing);
std::string advise_angular_spacing(const GridSettings& grid, double spacing);
/// Advice that moves the outer boundary out to a radius.
std::string advise_outer_radius(const GridSettings& grid, double radius);

/// For a message about a grid that is too large.
struct GridSize {
  std::string text;    ///< such as "6 x 16^2 x 41 points"
  std::string key;     ///< the one that is most to blame
  std::string advice;  ///< such as "use fewer grid.radial_points or grid.angular_points"
};

GridSize describe_size(const GridSettings& grid);

/// The smallest grid whose spheres have the nodes of this one.
GridSettings thinnest_grid(const GridSettings& grid);

/// A small grid on which a few steps can be timed.
struct TimingGrid {
  GridSettings grid;
  double cost_ratio;  ///< what a point of the real grid costs, over one of this
};

TimingGrid timing_grid(const GridSettings& grid);

}  // namespace hexaspire::driver
