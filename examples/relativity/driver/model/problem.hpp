#pragma once

// The equations, boundary conditions and initial data that the settings ask for. Like the other
// headers that use the library's engine, this one is included by simulation.cpp alone.

#include <variant>

#include "hexaspire/evolve/problem.hpp"
#include "hexaspire/relativity/data/absorbing_boundary.hpp"
#include "hexaspire/relativity/data/initial_data.hpp"
#include "hexaspire/relativity/einstein/gauge/damped_harmonic.hpp"
#include "hexaspire/relativity/waves/sample_spheres.hpp"
#include "model/degrees.hpp"
#include "model/excision.hpp"
#include "model/solved_data.hpp"

namespace hexaspire::driver {

using relativity::GeneralizedHarmonic;
using relativity::InitialData;

/// Each system compiles its own kernels, so one serves all but the frozen gauge with constant
/// damping.
using DampedSystem =
    relativity::EinsteinSystem<relativity::VaryingDamping<relativity::DampedHarmonic>>;
using Equations = std::variant<GeneralizedHarmonic, DampedSystem>;
using BlackHoleProblem = std::variant<Problem<GeneralizedHarmonic>, Problem<DampedSystem>>;

/// Collective.
inline InitialData perturbed_hole(const Settings& settings, const Communicator& communicator) {
  InitialData linear(relativity::Spacetime(settings.black_hole, settings.perturbations),
                     settings.evolution.gauge_source);
  if (!settings.solves_constraints()) return linear;
  return {solved_data(settings, communicator), linear.gauge_spacetime()};
}

inline InitialData on_grid(const InitialData& data, const GridSettings& grid) {
  return norm(grid.moving_at()) > 0 ? data.on_moving_grid(grid.moving_at()) : data;
}

inline InitialData hole_alone(const Settings& settings) {
  return InitialData(relativity::Spacetime(settings.black_hole));
}

inline GeneralizedHarmonic make_system(const EvolutionSettings& evolution,
                                       const InitialData& data) {
  return data.system(
      {.gamma0 = evolution.gamma0, .gamma1 = evolution.gamma1, .gamma2 = evolution.gamma2});
}

inline Equations make_equations(const EvolutionSettings& evolution, const InitialData& data) {
  const bool varies = evolution.damping_width > 0;
  if (!evolution.damped_harmonic && !varies) return make_system(evolution, data);
  const relativity::GaussianDamping damping{varies ? evolution.damping_width : HUGE_VAL,
                                            evolution.damping_floor};
  const relativity::DampedHarmonic gauge{evolution.damped_harmonic ? evolution.gauge_strength : 0,
                                         evolution.gauge_width};
  return data.system(DampedSystem{.gamma0 = evolution.gamma0,
                                  .gamma1 = evolution.gamma1,
                                  .gamma2 = evolution.gamma2,
                                  .gauge = {damping, gauge}});
}

/// `solved` says whether the data differ from their gauge's reference at the outer boundary.
template <class System>
Problem<System> make_problem(const System& system, const Settings& settings,
                             const InitialData& data, bool solved,
                             const Communicator& communicator) {
  const EvolutionSettings& evolution = settings.evolution;
  Boundaries<System> boundaries{{"inner", boundary::Outflow{}}};
  if (evolution.outer_boundary == OuterBoundary::absorbing) {
    relativity::AbsorbingBoundary absorbing{data.gauge_spacetime()};
    if (solved) absorbing.initial_fields = data.in_gauge(system.gauge);
    absorbing.grid_velocity = settings.grid.moving_at();
    absorbing.reaches_beyond = settings.initial_data.is_unbounded;
    boundaries.emplace_back("outer", absorbing);
  } else {
    boundaries.emplace_back("outer", boundary::Frozen{data.in_gauge(system.gauge)});
  }
  const auto on = [&](auto mesh) {
    return discretize(system, std::move(mesh), penalty::Blended{evolution.upwinding}, boundaries,
                      {.dissipation = evolution.dissipation, .communicator = communicator});
  };
  Mesh<3> mesh = excised_mesh(settings);
  return mesh.has_harmonics() ? on(HarmonicMesh(std::move(mesh))) : on(std::move(mesh));
}

inline bool subtracts(const Settings& settings) {
  return settings.evolution.subtract_background && settings.evolution.final_time > 0;
}

/// The spheres of the observers. On harmonic shells they have enough nodes that neither the written
/// modes nor the hole's own are aliased.
template <class System>
relativity::SphereSampler observed_spheres(const Problem<System>& problem, const State& u,
                                           const Settings& settings) {
  const int written = std::max(settings.extraction.l_max,
                               settings.output.worldtube ? settings.output.worldtube_l_max : 0);
  int degree = written;
  for (const double radius : settings.extraction.radii) {
    const double falloff = std::abs(settings.black_hole.spin) * settings.black_hole.mass / radius;
    const double least =
        std::max(1e-15, settings.grid.accuracy.value_or(1e-6) * strength_beyond(settings, radius));
    while (degree < 40 && std::pow(falloff, 2 * degree - written) > least) ++degree;
  }
  return relativity::sample_spheres(problem, u, settings.extraction.radii, degree);
}

/// The black hole alone on the grid, with its own gauge source and boundary data.
struct Background {
  State rate;                                     ///< its truncation error
  std::vector<relativity::SphereFields> spheres;  ///< at the observers
};

template <class System>
Background background_of(const System& system, Settings settings,
                         const Communicator& communicator) {
  settings.grid.velocity.clear();
  const InitialData hole = hole_alone(settings);
  Problem<System> problem = make_problem(hole.system(system), settings, hole, false, communicator);
  const State u = problem.sample(hole.in_gauge(system.gauge));
  Background background{problem.rhs(0, u), {}};
  const relativity::SphereSampler spheres = observed_spheres(problem, u, settings);
  for (std::size_t k = 0; k < settings.extraction.radii.size(); ++k)
    background.spheres.push_back(spheres(k));
  return background;
}

/// Adds factor × b to a.
inline void add_fields(relativity::SphereFields& a, double factor,
                       const relativity::SphereFields& b) {
  for (std::size_t p = 0; p < a.u.size(); ++p) {
    for (std::size_t f = 0; f < components(a.u[p]).size(); ++f)
      components(a.u[p])[f] += factor * components(b.u[p])[f];
    for (std::size_t f = 0; f < components(a.d[p]).size(); ++f)
      components(a.d[p])[f] += factor * components(b.d[p])[f];
  }
}

/// How far the hole on a sphere of the grid is from the exact one.
inline relativity::SphereFields sampling_error(relativity::SphereFields on_grid,
                                               const Settings& settings, double radius) {
  const relativity::Spacetime hole(settings.black_hole);
  for (std::size_t p = 0; p < on_grid.u.size(); ++p) {
    const auto exact = to_gh_fields(hole.metric(variables(radius * on_grid.directions[p])));
    const auto jets = components<Dual<double, 3>>(exact);
    for (std::size_t f = 0; f < jets.size(); ++f) {
      components(on_grid.u[p])[f] -= jets[f].value;
      for (int k = 0; k < 3; ++k) components(on_grid.d[p][k])[f] -= jets[f].d[k];
    }
  }
  return on_grid;
}

}  // namespace hexaspire::driver
