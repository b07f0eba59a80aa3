#pragma once

#include <algorithm>
#include <vector>

#include "hexaspire/relativity/data/constraint_solver/solution.hpp"
#include "hexaspire/relativity/detail/eigen.hpp"

// It follows the header that silences Eigen's false warnings.
#include <Eigen/IterativeLinearSolvers>

namespace hexaspire::relativity::detail {
class JacobianMatrix;
}  // namespace hexaspire::relativity::detail

#ifndef HEXASPIRE_DOXYGEN
template <>
struct Eigen::internal::traits<hexaspire::relativity::detail::JacobianMatrix>
    : traits<Eigen::SparseMatrix<double>> {};
#endif

namespace hexaspire::relativity::detail {

/// The preconditioned equations. A product with them applies their Jacobian at the unknowns of the
/// last residual.
class PreconditionedEquations {
 public:
  virtual ~PreconditionedEquations() = default;

  virtual Eigen::Index rows() const = 0;

  /// It is about as large as the error of u. It obeys the conditions on the inner boundary, and so
  /// do the products and all their combinations.
  virtual Eigen::VectorXd residual(const Eigen::VectorXd& u) = 0;
  virtual Eigen::VectorXd operator*(const Eigen::VectorXd& change) const = 0;
  /// The unknowns u and their gradients at every point of the mesh, block by block.
  virtual std::vector<Correction> at_points(const Eigen::VectorXd& u) const = 0;
};

/// That Jacobian as a matrix for Eigen's iterative solvers.
class JacobianMatrix : public Eigen::EigenBase<JacobianMatrix> {
 public:
  using Scalar = double;
  using RealScalar = double;
  using StorageIndex = int;
  enum {
    ColsAtCompileTime = Eigen::Dynamic,
    MaxColsAtCompileTime = Eigen::Dynamic,
    IsRowMajor = 0
  };

  explicit JacobianMatrix(const PreconditionedEquations& equations) : equations_(equations) {}

  Eigen::Index rows() const { return equations_.rows(); }
  Eigen::Index cols() const { return rows(); }
  Eigen::VectorXd operator*(const Eigen::VectorXd& change) const { return equations_ * change; }

 private:
  const PreconditionedEquations& equations_;
};

/// Newton's method, with steps that are halved until the residual falls. Each step is solved by
/// BiCGSTAB, only as accurately as the next residual can show.
inline std::vector<Correction> solve_by_newton(PreconditionedEquations& equations,
                                               const SolverOptions& options, SolverReport& report) {
  Eigen::VectorXd u = Eigen::VectorXd::Zero(equations.rows()), residual = equations.residual(u);
  const auto size = [](const Eigen::VectorXd& v) { return v.norm() / std::sqrt(v.size()); };
  const double first = report.residual = size(residual);
  constexpr double round_off = 1e-15;
  const double goal = std::max(options.tolerance * first, round_off);
  const auto failure = [&](const char* cause, const char* other_fix) {
    return InputError("the constraints could not be solved: after ", report.newton_steps,
                      " Newton steps the residual went from ", first, " to ", report.residual,
                      ", not to ", goal, ", and ", cause,
                      ". Too strong a pulse has no solution; lower the amplitude, or ", other_fix);
  };

  const JacobianMatrix jacobian(equations);
  Eigen::BiCGSTAB<JacobianMatrix, Eigen::IdentityPreconditioner> solver(jacobian);
  solver.setMaxIterations(100);
  while (!(report.residual <= goal)) {
    if (report.newton_steps >= options.max_steps)
      throw failure("no step is left", "allow more steps");
    solver.setTolerance(std::max(std::min(1e-2, report.residual), 0.3 * goal / report.residual));
    Eigen::VectorXd step = solver.solve(residual), next;
    report.linear_iterations += int(solver.iterations());
    for (int halvings = 0;; ++halvings, step *= 0.5) {
      if (halvings > 6) throw failure("it falls no further", "use a finer grid");
      next = u - step;
      residual = equations.residual(next);
      if (size(residual) < report.residual) break;
    }
    u = next;
    report.residual = size(residual);
    ++report.newton_steps;
  }
  return equations.at_points(u);
}

}  // namespace hexaspire::relativity::detail
