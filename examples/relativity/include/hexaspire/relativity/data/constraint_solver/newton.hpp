#pragma once

#include <algorithm>
#include <vector>

#include "hexaspire/relativity/data/constraint_solver/momentum_balance.hpp"
#include "hexaspire/relativity/data/constraint_solver/solution.hpp"

// It follows the header that silences Eigen's false warnings.
#include <Eigen/IterativeLinearSolvers>

namespace hexaspire::relativity::detail {
class PreconditionedEquations;
}  // namespace hexaspire::relativity::detail

#ifndef HEXASPIRE_DOXYGEN
template <>
struct Eigen::internal::traits<hexaspire::relativity::detail::PreconditionedEquations>
    : traits<Eigen::SparseMatrix<double>> {};
#endif

namespace hexaspire::relativity::detail {

inline NodeValues by_node(const Eigen::VectorXd& numbers) {
  return {reinterpret_cast<const Vec4<double>*>(numbers.data()), std::size_t(numbers.size() / 4)};
}

/// The preconditioned equations. As a matrix for Eigen's iterative solvers, it is their Jacobian
/// at the unknowns of the last residual.
class PreconditionedEquations : public Eigen::EigenBase<PreconditionedEquations> {
 public:
  using Scalar = double;
  using RealScalar = double;
  using StorageIndex = int;
  enum {
    ColsAtCompileTime = Eigen::Dynamic,
    MaxColsAtCompileTime = Eigen::Dynamic,
    IsRowMajor = 0
  };

  explicit PreconditionedEquations(WeakForm& form)
      : form_(form), laplacian_(form), balance_(form, laplacian_) {}

  Eigen::Index rows() const { return 4 * Eigen::Index(form_.nodes().size()); }
  Eigen::Index cols() const { return rows(); }

  /// It is about as large as the error of u.
  Eigen::VectorXd residual(const Eigen::VectorXd& u) { return invert(form_.residual(by_node(u))); }

  Eigen::VectorXd operator*(const Eigen::VectorXd& change) const {
    return invert(form_.linearised(by_node(change)));
  }

 private:
  /// Its results obey the conditions on the inner boundary, and so do all their combinations.
  Eigen::VectorXd invert(NodeValues residual) const {
    Eigen::VectorXd result(rows());
    const std::span values(reinterpret_cast<Vec4<double>*>(result.data()), residual.size());
    laplacian_.solve(residual, values);
    balance_.apply(values);
    return result;
  }

  WeakForm& form_;
  ShellLaplacian laplacian_;
  MomentumBalance balance_;
};

/// Newton's method, with steps that are halved until the residual falls. Each step is solved by
/// BiCGSTAB, only as accurately as the next residual can show.
inline std::vector<Correction> solve_by_newton(WeakForm& form, const SolverOptions& options,
                                               SolverReport& report) {
  PreconditionedEquations equations(form);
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

  Eigen::BiCGSTAB<PreconditionedEquations, Eigen::IdentityPreconditioner> solver(equations);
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
      const NodeValues values = by_node(next);
      if (!std::all_of(values.begin(), values.end(), [](auto& v) { return v[0] > -1; })) continue;
      residual = equations.residual(next);
      if (size(residual) < report.residual) break;
    }
    u = next;
    report.residual = size(residual);
    ++report.newton_steps;
  }
  return form.with_gradients(by_node(u));
}

}  // namespace hexaspire::relativity::detail
