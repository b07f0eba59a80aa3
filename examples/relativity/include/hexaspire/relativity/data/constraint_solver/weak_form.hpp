#pragma once

// The thin-sandwich equations on a mesh, in Galerkin form with the mesh's own derivatives and
// norm. The unknowns are continuous across blocks, and are given on the inner boundary. On the
// outer one they fall off as 1/r.

#include <span>
#include <vector>

#include "hexaspire/core/function_ref.hpp"
#include "hexaspire/relativity/data/constraint_solver/equations.hpp"
#include "hexaspire/relativity/data/constraint_solver/shell_nodes.hpp"
#include "hexaspire/relativity/data/spacetime.hpp"

namespace hexaspire::relativity::detail {

/// Four numbers for each node.
using NodeValues = std::span<const Vec4<double>>;

/// Calls visit(p, q, D_pq) for the entries of the derivative along an axis. The points of the
/// block are counted with the first index fastest.
template <class Visit>
void for_each_entry(const Block<3>& block, int axis, const Visit& visit) {
  const sbp::BandMatrix& matrix = block.operators[axis]->derivative();
  const std::size_t count = block.points[axis],
                    size = std::size_t(block.layer_size()) * block.layers();
  const std::size_t stride = axis == 0 ? 1 : axis == 1 ? block.points[0] : block.layer_size();
  for (std::size_t start = 0; start < size; start += stride * count) {
    for (std::size_t i = 0; i < count; ++i) {
      std::size_t column = start + matrix.first(i) * stride;
      for (const double entry : matrix.row(i)) {
        for (std::size_t k = 0; k < stride; ++k) visit(start + i * stride + k, column + k, entry);
        column += stride;
      }
    }
  }
}

class WeakForm {
 public:
  struct Point {
    std::size_t node;
    Mat<double, 3> gradient;  ///< of the block's coordinates
    double weight;            ///< in the norm, with the volume element of the trial metric
    double robin;             ///< on the outer boundary, the flux through it per unit value
    ThinSandwich equations;
  };

  /// The mesh and the nodes must outlive it.
  WeakForm(const Mesh<3>& mesh, const ShellNodes& nodes, const Spacetime& trial)
      : mesh_(mesh), nodes_(nodes), points_(mesh.size()) {
    parallel_for(points_.size(), [&](std::size_t b) {
      points_[b].reserve(std::size_t(mesh[b].layer_size()) * mesh[b].layers());
      for (int layer = 0; layer < mesh[b].layers(); ++layer) {
        for (int p = 0; p < mesh[b].layer_size(); ++p)
          points_[b].push_back(point(b, p, layer, trial));
      }
    });
  }

  const Mesh<3>& mesh() const { return mesh_; }
  const ShellNodes& nodes() const { return nodes_; }
  const std::vector<Point>& points(int block) const { return points_[block]; }

  /// The residuals of the equations, which are then linearised about u.
  std::vector<Vec4<double>> residual(NodeValues u) {
    return assemble(u, [&](int b, std::size_t p, const Correction& c) {
      return points_[b][p].equations.full(c);
    });
  }

  /// What a small change of u does to them.
  std::vector<Vec4<double>> linearised(NodeValues change) const {
    return assemble(change, [&](int b, std::size_t p, const Correction& c) {
      return points_[b][p].equations.linearised(c);
    });
  }

  /// The unknowns with their gradients at the nodes. Where blocks meet, the gradient is their mean.
  std::vector<Correction> with_gradients(NodeValues u) const {
    std::vector<Correction> result(u.size());
    std::vector<double> weights(u.size());
    for (int b = 0; b < mesh_.size(); ++b) {
      const std::vector<Correction> local = differentiate(b, u);
      for (std::size_t p = 0; p < local.size(); ++p) {
        const Point& at = points_[b][p];
        weights[at.node] += at.weight;
        result[at.node].d += at.weight * local[p].d;
      }
    }
    for (std::size_t n = 0; n < u.size(); ++n) result[n] = {u[n], result[n].d / weights[n]};
    return result;
  }

 private:
  Point point(int b, int position, int layer, const Spacetime& trial) const {
    const Block<3>& block = mesh_[b];
    const Index<3> i = block.index(position, layer);
    const LocalGeometry<3> local = geometry_at(block, i);
    Point at{nodes_.node(b, position, layer), local.gradient, local.volume, 0,
             equations_at(trial, local.x)};
    const TrialSlice& slice = at.equations.trial();
    const Sym3<double>& g = slice.slice.metric;
    at.weight *= std::sqrt(determinant(g));
    for (int a = 0; a < 3; ++a) at.weight *= block.operators[a]->weights()[i[a]];
    if (nodes_.level(b, layer) == nodes_.levels() - 1) {
      const double radial = dot(local.gradient[2], dot(slice.inverse, local.x));
      at.robin = at.weight / block.operators[2]->weights()[layer] * radial / dot(local.x, local.x);
    }
    return at;
  }

  std::vector<Correction> differentiate(int b, NodeValues u) const {
    const std::vector<Point>& points = points_[b];
    std::vector<Correction> local(points.size());
    for (std::size_t p = 0; p < points.size(); ++p) local[p].value = u[points[p].node];
    for (int a = 0; a < 3; ++a) {
      for_each_entry(mesh_[b], a, [&](std::size_t p, std::size_t q, double entry) {
        local[p].d[a] += entry * local[q].value;
      });
    }
    for (std::size_t p = 0; p < points.size(); ++p) {
      const Vec3<Vec4<double>> along = local[p].d;
      const Mat<double, 3>& g = points[p].gradient;
      for (int k = 0; k < 3; ++k)
        local[p].d[k] = dot(Vec3<double>{g[0][k], g[1][k], g[2][k]}, along);
    }
    return local;
  }

  /// Σ w (∂_k v flux^k + v source) for the function v of each node. The equations for W are raised
  /// and multiplied by 2ᾱ, so that all four resemble Laplace's.
  std::vector<Vec4<double>> assemble(
      NodeValues u, FunctionRef<Balance(int, std::size_t, const Correction&)> equations) const {
    std::vector<std::vector<Vec4<double>>> parts(mesh_.size());
    parallel_for(parts.size(), [&](std::size_t b) {
      const std::vector<Point>& points = points_[b];
      std::vector<Correction> local = differentiate(b, u);
      std::vector<Vec4<double>>& sum = parts[b];
      sum.resize(points.size());
      for (std::size_t p = 0; p < points.size(); ++p) {
        const Balance balance = equations(b, p, local[p]);
        sum[p] = points[p].weight * balance.source;
        for (int a = 0; a < 3; ++a) {
          local[p].d[a] = dot(points[p].weight * points[p].gradient[a], balance.flux);
        }
      }
      for (int a = 0; a < 3; ++a) {
        for_each_entry(mesh_[b], a, [&](std::size_t p, std::size_t q, double entry) {
          sum[q] += entry * local[p].d[a];
        });
      }
      for (std::size_t p = 0; p < points.size(); ++p) {
        const TrialSlice& trial = points[p].equations.trial();
        const Vec3<double> raised =
            2 * trial.lapse * dot(trial.inverse, Vec3<double>{sum[p][1], sum[p][2], sum[p][3]});
        sum[p] = Vec4<double>{sum[p][0], raised[0], raised[1], raised[2]} +
                 points[p].robin * local[p].value;
      }
    });
    std::vector<Vec4<double>> result(u.size());
    for (int b = 0; b < mesh_.size(); ++b) {
      for (std::size_t p = 0; p < parts[b].size(); ++p) result[points_[b][p].node] += parts[b][p];
    }
    return result;
  }

  const Mesh<3>& mesh_;
  const ShellNodes& nodes_;
  std::vector<std::vector<Point>> points_;  ///< by block
};

}  // namespace hexaspire::relativity::detail
