#pragma once

#include <memory>
#include <utility>

#include "hexaspire/mesh/mesh_function.hpp"
#include "hexaspire/parallel/communicator.hpp"
#include "hexaspire/relativity/data/constraint_solver/equations.hpp"
#include "hexaspire/relativity/data/spacetime.hpp"

namespace hexaspire::relativity {

/// These options say when `solve_constraints` stops.
struct SolverOptions {
  double tolerance = 1e-10;  ///< for the preconditioned residual, relative to its first value
  int max_steps = 20;        ///< of Newton's method
  Communicator communicator{};
};

/// How a solve went.
struct SolverReport {
  int newton_steps = 0;
  int linear_iterations = 0;  ///< in all steps together
  double residual = 0;        ///< roughly the root mean square of what is still to be corrected
};

/// A slice that solves the constraints, as `solve_constraints` gives it. Copies share their data.
class ConstraintSolution {
 public:
  ConstraintSolution(Spacetime trial, MeshFunction<detail::Correction> correction,
                     const SolverReport& report)
      : trial_(std::move(trial)),
        correction_(
            std::make_shared<const MeshFunction<detail::Correction>>(std::move(correction))),
        report_(report) {}

  /// The metric and its derivatives, anywhere in the mesh.
  Metric<double> operator()(const Vec3<double>& x) const {
    return detail::corrected(trial_.metric(x), (*correction_)(x));
  }

  /// ψ, by whose fourth power the trial slice's metric is multiplied.
  double conformal_factor(const Vec3<double>& x) const { return 1 + (*correction_)(x).value[0]; }

  const SolverReport& report() const { return report_; }

 private:
  Spacetime trial_;
  std::shared_ptr<const MeshFunction<detail::Correction>> correction_;
  SolverReport report_;
};

}  // namespace hexaspire::relativity
