#include "simulation.hpp"

#include <optional>

#include "hexaspire/hexaspire.hpp"
#include "hexaspire/relativity/absorbing_boundary.hpp"
#include "hexaspire/relativity/constraints.hpp"
#include "hexaspire/relativity/initial_data.hpp"
#include "hexaspire/sbp/catalogue.hpp"
#include "hexaspire/time/any_stepper.hpp"
#include "trimming.hpp"

namespace hexaspire::driver {
namespace {

using relativity::GeneralizedHarmonic;
using relativity::InitialData;
using relativity::Spacetime;
using BlackHoleProblem = Problem<GeneralizedHarmonic>;

Mesh<3> make_mesh(const GridSettings& grid) {
  return cubed_sphere_shell({grid.inner_radius, grid.outer_radius, grid.angular_points,
                             grid.radial_points, grid.radial_stretch});
}

GeneralizedHarmonic make_system(const EvolutionSettings& evolution, const InitialData& data) {
  return data.system(
      {.gamma0 = evolution.gamma0, .gamma1 = evolution.gamma1, .gamma2 = evolution.gamma2});
}

BlackHoleProblem make_problem(const Settings& settings, const InitialData& data,
                              const Communicator& communicator) {
  const EvolutionSettings& evolution = settings.evolution;
  Boundaries<GeneralizedHarmonic> boundaries{{"inner", boundary::Outflow{}}};
  if (evolution.outer_boundary == OuterBoundary::absorbing) {
    boundaries.emplace_back("outer", relativity::AbsorbingBoundary{data.gauge_spacetime()});
  } else {
    boundaries.emplace_back("outer", boundary::Frozen{data});
  }
  return discretize(make_system(evolution, data), make_mesh(settings.grid),
                    sbp::by_name(settings.grid.operator_name),
                    penalty::Blended{evolution.upwinding}, boundaries,
                    {.dissipation = evolution.dissipation, .communicator = communicator});
}

bool subtracts(const Settings& settings) {
  return settings.evolution.subtract_background && settings.evolution.final_time > 0;
}

/// The truncation error of the black hole alone, with its own gauge source and boundary data.
State background_rate(const Settings& settings, const Communicator& communicator) {
  const InitialData hole((Spacetime(settings.black_hole)));
  BlackHoleProblem problem = make_problem(settings, hole, communicator);
  return problem.rhs(0, problem.sample(hole));
}

/// From the black hole alone, on a sample of the points that holds the blocks' corners and edges.
double stability_limit(const Settings& settings, const Mesh<3>& mesh) {
  const EvolutionSettings& evolution = settings.evolution;
  const rk::Properties method = rk::properties(rk::by_name(evolution.integrator));
  const StepLimit limit(sbp::by_name(settings.grid.operator_name), evolution.upwinding,
                        evolution.dissipation,
                        {method.imaginary_limit, method.real_limit, method.adaptive});
  const InitialData hole((Spacetime(settings.black_hole)));
  const GeneralizedHarmonic system = make_system(evolution, hole);
  // Constraint damping decays at the rates γ2 and 2 γ0 at most.
  double step = method.real_limit / std::max(2 * evolution.gamma0, evolution.gamma2);
  for (int b = 0; b < mesh.size(); ++b) {
    const Block<3>& block = mesh[b];
    for (int sample = 0; sample < 5 * 5 * 5; ++sample) {
      const Index<3> i{sample % 5 * (block.points[0] - 1) / 4,
                       sample / 5 % 5 * (block.points[1] - 1) / 4,
                       sample / 25 * (block.points[2] - 1) / 4};
      step = std::min(step, limit(system, {}, hole(geometry_at(block, i).x), mesh, b, i, 0));
    }
  }
  return step;
}

double sum_of_squares(const auto& tensor) {
  double sum = 0;
  for (const double component : components(tensor)) sum += component * component;
  return sum;
}

}  // namespace

Estimate estimate(const Settings& settings) {
  const EvolutionSettings& evolution = settings.evolution;
  const Mesh<3> mesh = make_mesh(settings.grid);
  std::size_t states = subtracts(settings) ? 2 : 1;
  if (evolution.final_time > 0)
    states += rk::properties(rk::by_name(evolution.integrator)).registers;
  return {mesh.points(), memory_needed<GeneralizedHarmonic>(mesh, states),
          evolution.time_step.value_or(evolution.courant * stability_limit(settings, mesh))};
}

struct Simulation::Parts {
  Settings settings;
  BlackHoleProblem problem;
  State u;
  double max_step;
  std::vector<double> radii{};                     ///< of the layers
  std::optional<rk::AnyStepper<State>> stepper{};  ///< made when the first step is taken
  double proposed_step = 0;
  std::uint64_t rhs_evaluations = 0;
  double point_evaluations = 0;
};

Simulation::Simulation(const Settings& settings, const Communicator& communicator) {
  State steady = subtracts(settings) ? background_rate(settings, communicator) : State();
  const InitialData data(Spacetime(settings.black_hole, settings.perturbations),
                         settings.evolution.gauge_source);
  BlackHoleProblem problem = make_problem(settings, data, communicator);
  if (subtracts(settings)) problem.subtract(std::move(steady));
  State u = problem.sample(data);
  try {
    check_finite(problem, u, 0);
    check_outflow(problem, u, 0);
  } catch (const RunError& error) {
    throw InputError("the initial data cannot be evolved: ", error.what());
  }
  parts_ = std::make_unique<Parts>(
      Parts{settings, std::move(problem), std::move(u), estimate(settings).max_step});
  const Block<3>& block = parts_->problem.mesh()[0];
  for (int layer = 0; layer < block.layers(); ++layer) {
    parts_->radii.push_back(norm(geometry_at(block, block.index(0, layer)).x));
  }
}

Simulation::~Simulation() = default;

void Simulation::advance(double t_from, double t_to) {
  Parts& p = *parts_;
  if (t_from == t_to) return;
  const EvolutionSettings& evolution = p.settings.evolution;
  if (evolution.causal_trimming) {
    const RadialRange range =
        evolved_range(p.settings, t_from, t_to).widened(1e-9 * p.radii.back());
    const auto keep = [&](int, int layer) { return range.contains(p.radii[layer]); };
    if (p.problem.restrict_to(p.u, keep)) p.stepper.reset();
  }
  p.problem.communicator().together([&] {
    if (p.stepper) return;
    p.stepper.emplace(rk::by_name(evolution.integrator), p.u,
                      rk::Options{evolution.tolerance, evolution.tolerance});
  });
  const std::uint64_t before = p.stepper->rhs_evaluations();
  p.stepper->set_proposed_step(p.proposed_step);
  p.stepper->advance(p.problem, p.u, t_from, t_to, p.max_step);
  p.proposed_step = p.stepper->proposed_step();
  const std::uint64_t evaluations = p.stepper->rhs_evaluations() - before;
  p.rhs_evaluations += evaluations;
  p.point_evaluations += static_cast<double>(evaluations * p.problem.active_points());
  check_finite(p.problem, p.u, t_to);
  check_outflow(p.problem, p.u, t_to);
}

SphereFields Simulation::sphere(double radius) const {
  SphereFields fields;
  for (const auto& point : on_sphere(parts_->problem, parts_->u, radius)) {
    fields.directions.push_back(point.x / norm(point.x));
    fields.weights.push_back(point.area / (radius * radius));
    fields.u.push_back(point.u);
    fields.d.push_back(by_direction(point.d));
  }
  return fields;
}

std::array<double, constraint_names.size()> Simulation::constraints(double t) const {
  const Parts& p = *parts_;
  constexpr int count = constraint_names.size();
  // The same layers whether or not the last step has been taken in this process.
  const RadialRange sound = (observed_range(p.settings, t) & disturbed_range(p.settings, t))
                                .widened(p.settings.evolution.trimming_margin / 2);
  const auto squares = integrate(p.problem, p.u, [&](const GridPoint<GeneralizedHarmonic>& at) {
    if (!sound.contains(p.radii[at.index[2]])) return Vec<double, count + 1>{};
    const auto c = relativity::constraints(at.u, by_direction(at.d), at.coefficients.h);
    const Vec3<double>& m = c.momentum;
    return Vec<double, count + 1>{c.hamiltonian * c.hamiltonian,
                                  dot(m, m),
                                  m[0] * m[0],
                                  m[1] * m[1],
                                  m[2] * m[2],
                                  sum_of_squares(c.gauge),
                                  sum_of_squares(c.reduction),
                                  1.0};
  });
  std::array<double, count> norms{};
  for (int i = 0; i < count && squares[count] > 0; ++i)
    norms[i] = std::sqrt(squares[i] / squares[count]);
  return norms;
}

double Simulation::max_step() const { return parts_->max_step; }
std::uint64_t Simulation::rhs_evaluations() const { return parts_->rhs_evaluations; }
double Simulation::point_evaluations() const { return parts_->point_evaluations; }
double Simulation::proposed_step() const { return parts_->proposed_step; }
void Simulation::set_proposed_step(double step) { parts_->proposed_step = step; }

std::array<std::size_t, 2> Simulation::traffic() const {
  return {parts_->problem.traffic().messages, parts_->problem.traffic().bytes};
}

std::size_t Simulation::layer_count() const {
  return parts_->problem.mesh().size() * parts_->radii.size();
}

std::size_t Simulation::layer_size(std::size_t /*layer*/) const {
  return std::size_t(parts_->problem.mesh()[0].layer_size()) * field_count<GeneralizedHarmonic>;
}

std::vector<double> Simulation::gather_layer(std::size_t layer) const {
  const std::size_t layers = parts_->radii.size();
  return hexaspire::gather_layer(parts_->problem, parts_->u, int(layer / layers),
                                 int(layer % layers));
}

void Simulation::scatter_layer(std::size_t layer, std::vector<double> values) {
  const std::size_t layers = parts_->radii.size();
  hexaspire::scatter_layer(parts_->problem, parts_->u, int(layer / layers), int(layer % layers),
                           std::move(values));
}

}  // namespace hexaspire::driver
