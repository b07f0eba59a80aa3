// The one translation unit that instantiates the library's engine for Einstein's equations.

#include "model/simulation.hpp"

#include "hexaspire/evolve/evolve.hpp"
#include "hexaspire/io/checkpoint.hpp"
#include "hexaspire/io/problem_layers.hpp"
#include "hexaspire/relativity/horizon/gather_slice.hpp"
#include "hexaspire/relativity/waves/sample_spheres.hpp"
#include "model/constraint_norms.hpp"
#include "model/problem.hpp"
#include "model/step_estimate.hpp"
#include "model/trimming.hpp"

namespace hexaspire::driver {

Estimate estimate(const Settings& settings) {
  const EvolutionSettings& evolution = settings.evolution;
  const Mesh<3> mesh = excised_mesh(settings);
  std::size_t states = subtracts(settings) ? 2 : 1;
  if (evolution.final_time > 0) {
    states += rk::properties(rk::by_name(evolution.integrator)).registers;
  }
  const double limit = stability_limit(settings, mesh);
  const std::size_t bytes =
      std::visit([&]<class System>(const System&) { return memory_needed<System>(mesh, states); },
                 make_equations(evolution, hole_alone(settings)));
  return {mesh.points(), bytes, limit, evolution.time_step.value_or(evolution.courant * limit)};
}

struct Simulation::Parts {
  Settings settings;
  BlackHoleProblem problem;
  State u;
  std::vector<std::vector<double>> radii{};  ///< by block and layer

  template <class Work>
  auto with_problem(const Work& work) {
    return std::visit(work, problem);
  }
};

Simulation::Simulation(const Settings& settings, const Communicator& communicator) {
  const InitialData data = perturbed_hole(settings, communicator);
  const auto set_up = [&](const auto& system) {
    State steady = subtracts(settings) ? background_rate(system, settings, communicator) : State();
    auto problem =
        make_problem(system, settings, data, settings.solves_constraints(), communicator);
    if (subtracts(settings)) problem.subtract(std::move(steady));
    State u = problem.sample(data.in_gauge(system.gauge));
    try {
      check_finite(problem, u, 0);
      check_outflow(problem, u, 0);
    } catch (const RunError& error) {
      throw InputError("the initial data cannot be evolved: ", error.what());
    }
    return std::make_unique<Parts>(Parts{settings, std::move(problem), std::move(u)});
  };
  parts_ = std::visit(set_up, make_equations(settings.evolution, data));
  parts_->radii = layer_radii(make_mesh(settings.grid));
}

Simulation::~Simulation() = default;

void Simulation::evolve(const Schedule& schedule, ObserverList& observers) {
  Parts& p = *parts_;
  p.with_problem([&](auto& problem) {
    hexaspire::evolve(problem, p.u, rk::by_name(p.settings.evolution.integrator), schedule,
                      trim_causally(p.settings, p.radii), at_each_pause(check_finite),
                      at_each_pause(check_outflow), std::ref(observers));
  });
}

relativity::SphereSampler Simulation::spheres(const std::vector<double>& radii) const {
  return parts_->with_problem(
      [&](const auto& problem) { return relativity::sample_spheres(problem, parts_->u, radii); });
}

MeshFunction<relativity::SlicePoint, 3> Simulation::slice_near_hole() const {
  return parts_->with_problem([&](const auto& problem) {
    return relativity::gather_slice(problem, parts_->u, horizon_reach(parts_->settings));
  });
}

ConstraintNorms Simulation::constraints(double t) const {
  const Parts& p = *parts_;
  // The same layers whether or not the last step has been taken in this process.
  const RadialRange sound = (observed_range(p.settings, t) & disturbed_range(p.settings, t))
                                .widened(p.settings.evolution.trimming_margin / 2);
  const auto counts = [&](int block, int layer) { return sound.contains(p.radii[block][layer]); };
  return parts_->with_problem(
      [&](const auto& problem) { return constraint_norms(problem, p.u, counts); });
}

std::array<std::size_t, 2> Simulation::traffic() const {
  const Traffic sent = parts_->with_problem([](const auto& problem) { return problem.traffic(); });
  return {sent.messages, sent.bytes};
}

void Simulation::write_checkpoint(io::Checkpoints& checkpoints,
                                  const io::CheckpointHeader& header) const {
  parts_->with_problem(
      [&](auto& problem) { checkpoints.write(header, io::ProblemLayers(problem, parts_->u)); });
}

void Simulation::read_checkpoint(const io::Checkpoints& checkpoints) {
  parts_->with_problem([&](auto& problem) {
    io::ProblemLayers layers(problem, parts_->u);
    checkpoints.read(layers);
  });
}

}  // namespace hexaspire::driver
