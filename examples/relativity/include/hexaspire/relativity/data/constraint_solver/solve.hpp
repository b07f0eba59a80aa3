#pragma once

#include <vector>

#include "hexaspire/relativity/data/constraint_solver/harmonic_equations.hpp"
#include "hexaspire/relativity/data/constraint_solver/unbounded_mesh.hpp"
#include "hexaspire/relativity/data/constraint_solver/wedge_equations.hpp"

namespace hexaspire::relativity {

/// Corrects a perturbed black hole so that it solves the Hamiltonian and momentum constraints, by
/// the conformal thin-sandwich method (York 1999). The correction is of the order of amplitude² and
/// of amplitude × spin, and it changes the hole's mass and spin at that order. It
/// leaves the total linear momentum zero.
///
/// The mesh is made of concentric shells, and each of its axes has an operator; see
/// `Mesh::with_operators`. Harmonic shells are all given the highest of their degrees. The inner
/// boundary lies inside the horizon, and the data depend on where it is. They also depend on the
/// outer one, unless the mesh is an `unbounded_mesh`. The call is collective: the root rank solves
/// with its threads, and every rank gets the whole solution. It throws an InputError if there is no
/// solution to be found.
inline ConstraintSolution solve_constraints(const Spacetime& trial, const Mesh<3>& given,
                                            const SolverOptions& options = {}) {
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    throw InputError("the constraint solver has the tolerance ", options.tolerance,
                     "; it is relative, so give a value between 0 and 1");
  }
  require_operators(given);
  const Mesh<3> mesh = given.has_harmonics() ? detail::with_one_degree(given, trial) : given;
  const Communicator& ranks = options.communicator;
  std::vector<detail::Correction> solution;
  SolverReport report;
  ranks.run_collectively([&] {
    if (!ranks.is_root()) return solution.resize(mesh.points());
    std::unique_ptr<detail::PreconditionedEquations> equations;
    if (mesh.has_harmonics()) {
      equations = std::make_unique<detail::HarmonicEquations>(mesh, trial);
    } else {
      equations = std::make_unique<detail::WedgeEquations>(mesh, trial);
    }
    solution = detail::solve_by_newton(*equations, options, report);
  });
  // The other ranks add zeros, so these sums are exact.
  ranks.sum({components(solution[0]).data(), solution.size() * components(solution[0]).size()});
  report = {int(ranks.max(report.newton_steps)), int(ranks.max(report.linear_iterations)),
            ranks.max(report.residual)};

  MeshFunction<detail::Correction> correction(mesh);
  auto next = solution.begin();
  for (int b = 0; b < mesh.size(); ++b) {
    for (int layer = 0; layer < mesh[b].layers(); ++layer, next += mesh[b].layer_size()) {
      correction.set_layer(b, layer, {next, next + mesh[b].layer_size()});
    }
  }
  return {trial, std::move(correction), report};
}

}  // namespace hexaspire::relativity
