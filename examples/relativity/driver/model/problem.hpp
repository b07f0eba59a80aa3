#pragma once

// The equations, boundary conditions and initial data that the settings ask for. Like the other
// headers that use the library's engine, this one is included by simulation.cpp alone.

#include <variant>

#include "hexaspire/evolve/problem.hpp"
#include "hexaspire/relativity/data/absorbing_boundary.hpp"
#include "hexaspire/relativity/data/initial_data.hpp"
#include "hexaspire/relativity/einstein/gauge/damped_harmonic.hpp"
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
    boundaries.emplace_back("outer", absorbing);
  } else {
    boundaries.emplace_back("outer", boundary::Frozen{data.in_gauge(system.gauge)});
  }
  return discretize(system, excised_mesh(settings), penalty::Blended{evolution.upwinding},
                    boundaries,
                    {.dissipation = evolution.dissipation, .communicator = communicator});
}

inline bool subtracts(const Settings& settings) {
  return settings.evolution.subtract_background && settings.evolution.final_time > 0;
}

/// The truncation error of the black hole alone, with its own gauge source and boundary data.
template <class System>
State background_rate(const System& system, const Settings& settings,
                      const Communicator& communicator) {
  const InitialData hole = hole_alone(settings);
  Problem<System> problem = make_problem(hole.system(system), settings, hole, false, communicator);
  return problem.rhs(0, problem.sample(hole.in_gauge(system.gauge)));
}

}  // namespace hexaspire::driver
