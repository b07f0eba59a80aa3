#pragma once

// The contents of a parameter file. input/keys.cpp names each member and gives its range.
// The defaults here are for M = 1, and the reader scales them with the mass.

#include <optional>
#include <string>
#include <vector>

#include "hexaspire/io/mode_name.hpp"
#include "hexaspire/relativity/data/perturbation.hpp"
#include "hexaspire/relativity/einstein/black_hole.hpp"
#include "hexaspire/relativity/einstein/gauge_choice.hpp"
#include "hexaspire/relativity/formats/worldtube_order.hpp"
#include "hexaspire/sbp/dissipation.hpp"
#include "hexaspire/sphere/harmonic_grid.hpp"

namespace hexaspire::driver {

/// The name of the Gauss-Lobatto operators. All others are for sbp::by_name.
inline constexpr const char* lobatto = "lobatto";
/// The name of the spin-weighted harmonics, as an angular operator.
inline constexpr const char* harmonics = "harmonics";

/// One of several spherical shells, which starts where the one before it ends.
struct ShellSettings {
  double outer_radius = 0;
  int points = 0;
  std::string operator_name = lobatto;
  bool logarithmic = false;
  double stretch = 1;  ///< the outermost spacing over the innermost
  int degree = 0;      ///< of its harmonics; with 0, that of the grid
};

struct GridSettings {
  std::optional<double> accuracy;  ///< with a value, the keys that were left out are chosen for it
  double inner_radius = 1.8;
  bool follows_horizon = false;  ///< the inner boundary is then a spheroid of that polar radius
  // The next three describe a grid of one shell, and are unused if there are `shells`.
  double outer_radius = 0;
  int radial_points = 0;
  double radial_stretch = 1;
  int angular_points = 16;                  ///< along each edge of a block
  std::string operator_name = "D8-4-fast";  ///< also the default of the other operators
  std::string angular_operator = operator_name;
  std::vector<ShellSettings> shells{};
  int degree = 0;               ///< of the harmonics; 0 until it has been chosen
  bool uses_symmetry = true;    ///< for harmonics
  sphere::Symmetry symmetry{};  ///< no key: it follows from that and from the pulses

  std::vector<double> velocity{};  ///< of the coordinates: three components, or none

  Vec3<double> moving_at() const {
    return velocity.size() == 3 ? Vec3<double>{velocity[0], velocity[1], velocity[2]}
                                : Vec3<double>{};
  }
  bool is_harmonic() const { return angular_operator == harmonics; }

  /// Whether the radial grid has yet to be chosen for the accuracy.
  bool is_open() const { return accuracy && shells.empty() && radial_points == 0; }
};

struct InitialDataSettings {
  bool solve_constraints = false;
  bool is_unbounded = true;  ///< whether the solver has shells of its own, or uses the run's grid
  double accuracy = 1e-6;    ///< of those shells; by default that of the grid, if it has one
};

using relativity::GaugeChoice;
enum class OuterBoundary { frozen, absorbing };

struct EvolutionSettings {
  double final_time = 0;
  GaugeChoice gauge_source = GaugeChoice::initial_data;
  bool damped_harmonic = false;  ///< whether the gauge source damps departures from the frozen one
  double gauge_strength = 1;     ///< μ₀ of that gauge
  double gauge_width = 17;       ///< its σ
  bool subtract_background = false;
  std::string integrator = "rk4";   ///< for rk::by_name
  double tolerance = 1e-8;          ///< absolute and relative, for adaptive integrators
  std::optional<double> time_step;  ///< the longest step; without it, `courant` decides
  double courant = 0.95;            ///< the fraction of the stability limit
  sbp::Dissipation dissipation = sbp::Dissipation::kreiss_oliger(0.5);
  double upwinding = 1;  ///< δ of the interface penalties
  double gamma0 = 1;
  double gamma1 = -1;
  double gamma2 = 1;
  double damping_width = 0;      ///< over which γ0 and γ2 fall off; with 0 they are constant
  double damping_floor = 0.001;  ///< the fraction of them that is left far away
  OuterBoundary outer_boundary = OuterBoundary::absorbing;
  bool causal_trimming = false;
  double trimming_margin = 10;  ///< the radial distance kept beyond the light cone
};

struct ExtractionSettings {
  std::vector<double> radii;
  int l_max = 4;
  double interval = 0.25;
  bool psi4 = true;
  bool infinity = false;  ///< whether the waves are also extrapolated to null infinity
  std::vector<double> infinity_radii{};  ///< from which; they are among `radii` too
};

struct HorizonSettings {
  double interval = 0;  ///< with 0, the horizon is not looked for
  int l_max = 16;
};

struct OutputSettings {
  io::ModeFormat format = io::ModeFormat::hdf5;
  double constraint_interval = 5;  ///< by default, rounded to a multiple of the extraction interval
  double checkpoint_interval = 20;
  std::optional<double> wall_time_seconds;
  bool worldtube = false;
  int worldtube_l_max = 0;  ///< by default, extraction.l_max + 4
  relativity::MOrder worldtube_m_order = relativity::MOrder::ascending;
  bool sxs = false;
  double field_interval = 0;  ///< with 0, no fields are written
};

struct Settings {
  relativity::BlackHole black_hole;
  std::vector<relativity::Perturbation> perturbations;
  InitialDataSettings initial_data;
  GridSettings grid;
  EvolutionSettings evolution;
  ExtractionSettings extraction;
  HorizonSettings horizon;
  OutputSettings output;

  /// The black hole alone needs no solve.
  bool solves_constraints() const {
    return initial_data.solve_constraints && !perturbations.empty();
  }
};

}  // namespace hexaspire::driver
