#pragma once

#include "hexaspire/relativity/data/constraint_solver/momentum_balance.hpp"
#include "hexaspire/relativity/data/constraint_solver/newton.hpp"

namespace hexaspire::relativity::detail {

/// The equations on shells of six wedges, whose unknowns are the values at the nodes.
class WedgeEquations final : public PreconditionedEquations {
 public:
  /// The mesh must outlive it.
  WedgeEquations(const Mesh<3>& mesh, const Spacetime& trial)
      : nodes_(mesh), form_(mesh, nodes_, trial), laplacian_(form_), balance_(form_, laplacian_) {}

  Eigen::Index rows() const override { return 4 * Eigen::Index(nodes_.size()); }

  Eigen::VectorXd residual(const Eigen::VectorXd& u) override {
    return invert(form_.residual(by_node(u)));
  }
  Eigen::VectorXd operator*(const Eigen::VectorXd& change) const override {
    return invert(form_.linearised(by_node(change)));
  }

  std::vector<Correction> at_points(const Eigen::VectorXd& u) const override {
    const std::vector<Correction> shared = form_.with_gradients(by_node(u));
    std::vector<Correction> result;
    for (int b = 0; b < form_.mesh().size(); ++b) {
      for (const WeakForm::Point& at : form_.points(b)) result.push_back(shared[at.node]);
    }
    return result;
  }

 private:
  static NodeValues by_node(const Eigen::VectorXd& numbers) {
    return {reinterpret_cast<const Vec4<double>*>(numbers.data()), std::size_t(numbers.size() / 4)};
  }

  Eigen::VectorXd invert(NodeValues residual) const {
    Eigen::VectorXd result(rows());
    const std::span values(reinterpret_cast<Vec4<double>*>(result.data()), residual.size());
    laplacian_.solve(residual, values);
    balance_.apply(values);
    return result;
  }

  ShellNodes nodes_;
  WeakForm form_;
  ShellLaplacian laplacian_;
  MomentumBalance balance_;
};

}  // namespace hexaspire::relativity::detail
