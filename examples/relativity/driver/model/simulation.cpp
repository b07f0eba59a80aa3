// The one translation unit that instantiates the library's engine for Einstein's equations.

#include "model/simulation.hpp"

#include "hexaspire/evolve/evolve.hpp"
#include "hexaspire/io/checkpoint.hpp"
#include "hexaspire/io/field_writer.hpp"
#include "hexaspire/io/problem_layers.hpp"
#include "hexaspire/relativity/einstein/psi4.hpp"
#include "hexaspire/relativity/horizon/gather_slice.hpp"
#include "hexaspire/relativity/waves/sample_spheres.hpp"
#include "model/constraint_norms.hpp"
#include "model/problem.hpp"
#include "model/step_estimate.hpp"
#include "model/trimming.hpp"

namespace hexaspire::driver {

namespace {

std::array<double, 7> shown_values(const Vec3<double>& x, const relativity::GhFields<double>& u,
                                   const Vec3<relativity::GhFields<double>>& d) {
  const sphere::Complex weyl = relativity::psi4(sphere::frame(sphere::angles(x)), u, d);
  const relativity::Constraints c = relativity::constraints(u, d, {});
  return {relativity::split(u.g).lapse,
          weyl.real(),
          weyl.imag(),
          c.hamiltonian,
          c.momentum[0],
          c.momentum[1],
          c.momentum[2]};
}

}  // namespace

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
  InitialData data;
  std::vector<relativity::SphereFields> resting;
  double max_step;
  std::vector<std::vector<double>> radii{};  ///< by block and layer

  template <class Work>
  auto with_problem(const Work& work) {
    return std::visit(work, problem);
  }
};

Simulation::Simulation(const Settings& settings, const Communicator& communicator,
                       const Simulation* same_data) {
  const EvolutionSettings& evolution = settings.evolution;
  const InitialData data =
      same_data != nullptr ? same_data->parts_->data : perturbed_hole(settings, communicator);
  const auto set_up = [&](const auto& system) {
    Background hole =
        subtracts(settings) ? background_of(system, settings, communicator) : Background{};
    auto problem = make_problem(system, settings, on_grid(data, settings.grid),
                                settings.solves_constraints(), communicator);
    if (subtracts(settings)) problem.subtract(std::move(hole.rate));
    State u = problem.sample(on_grid(data, settings.grid).in_gauge(system.gauge));
    try {
      check_finite(problem, u, 0);
      check_outflow(problem, u, 0);
    } catch (const RunError& error) {
      throw InputError("the initial data cannot be evolved: ", error.what());
    }
    double step = estimate(settings).max_step;
    const rk::AnyMethod method = rk::by_name(evolution.integrator);
    if (!evolution.time_step && evolution.courant <= 1 && evolution.final_time > 0 &&
        !rk::properties(method).adaptive) {
      const double interval = settings.extraction.interval;
      const double taken = interval / static_cast<double>(rk::steps_to_cover(interval, step));
      if (const double stable = checked_step(problem, u, 0, method, taken); stable < taken)
        step = stable;
    }
    return std::make_unique<Parts>(
        Parts{settings, std::move(problem), std::move(u), data, std::move(hole.spheres), step});
  };
  parts_ = std::visit(set_up, make_equations(settings.evolution, data));
  parts_->radii = layer_radii(make_mesh(settings.grid));
}

Simulation::~Simulation() = default;

void Simulation::evolve(const Schedule& schedule, ObserverList& observers) {
  Parts& p = *parts_;
  p.with_problem([&](auto& problem) {
    const auto check_excision = [&](const auto& checked, const State& u, double t) {
      try {
        check_outflow(checked, u, t);
      } catch (const RunError& error) {
        throw RunError(error.what(), " The horizon has moved: lower grid.inner_radius",
                       p.settings.evolution.damped_harmonic
                           ? ""
                           : ", set evolution.gauge = \"damped_harmonic\"",
                       " or lower perturbation.amplitude.");
      }
    };
    hexaspire::evolve(problem, p.u, rk::by_name(p.settings.evolution.integrator), schedule,
                      trim_causally(p.settings, p.radii), at_each_pause(check_excision),
                      std::ref(observers));
  });
}

double Simulation::max_step() const { return parts_->max_step; }

relativity::SphereSampler Simulation::spheres() const {
  const Parts& p = *parts_;
  relativity::SphereSampler sample = parts_->with_problem(
      [&](const auto& problem) { return observed_spheres(problem, p.u, p.settings); });
  if (!p.settings.grid.is_harmonic() || p.resting.empty()) return sample;
  std::vector<relativity::SphereFields> errors;
  for (const relativity::SphereFields& resting : p.resting) {
    errors.push_back(
        sampling_error(resting, p.settings, p.settings.extraction.radii[errors.size()]));
  }
  return [sample, errors](std::size_t k) {
    relativity::SphereFields fields = sample(k);
    add_fields(fields, -1, errors[k]);
    return fields;
  };
}

const std::vector<relativity::SphereFields>& Simulation::resting_spheres() const {
  return parts_->resting;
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

void Simulation::write_fields(const std::filesystem::path& directory,
                              const std::vector<double>& earlier_times, double t) const {
  io::FieldWriter writer(directory,
                         {{"lapse"}, {"psi4_re"}, {"psi4_im"}, {"hamiltonian"}, {"momentum", 3}});
  writer.resume(earlier_times);
  parts_->with_problem([&](const auto& problem) {
    writer(problem, parts_->u, t,
           [](const auto& at) { return shown_values(at.x, at.u, by_direction(at.d)); });
  });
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
