#pragma once

#include <bit>
#include <vector>

#include "hexaspire/relativity/data/constraint_solver/weak_form.hpp"
#include "hexaspire/relativity/detail/eigen.hpp"

namespace hexaspire::relativity::detail {

/// The preconditioner: the exact inverse of a Laplacian whose metric is averaged over each level.
///
/// That operator is a sum of two products, K_r ⊗ M_Ω + M_r ⊗ K_Ω with diagonal M, so the
/// eigenvectors of the radial and the angular pair make it diagonal (Lynch, Rice and Thomas 1964).
/// The angular pair splits by the parities under the three reflections into eight small ones.
class ShellLaplacian {
  using Matrix = Eigen::MatrixXd;

 public:
  explicit ShellLaplacian(const WeakForm& form) : nodes_(form.nodes()) {
    parallel_for(8, [&](std::size_t parity) { angular_[parity] = angular_modes(form, parity); });
    radial_ = radial_modes(form);
  }

  /// Writes the solution for these residuals, which is zero on the inner boundary.
  void solve(NodeValues residual, std::span<Vec4<double>> solution) const {
    const int levels = nodes_.levels(), free = levels - 1;
    Matrix parts[8];
    const auto for_each_node = [&](unsigned parity, const auto& visit) {
      for (std::size_t ray = 0; ray < nodes_.rays().size(); ++ray) {
        const int orbit = nodes_.rays()[ray].orbit;
        const double s = sign(ray, parity);
        for (int k = 0; k < free; ++k) {
          for (int f = 0; f < 4; ++f)
            visit(ray * levels + k + 1, f, s, parts[parity](f * free + k, orbit));
        }
      }
    };
    parallel_for(8, [&](std::size_t parity) {
      const Spectrum& angular = angular_[parity];
      Matrix& part = parts[parity] = Matrix::Zero(4 * free, nodes_.orbits());
      for_each_node(parity, [&](std::size_t n, int f, double s, double& entry) {
        entry += s * residual[n][f];
      });
      part = product(part, angular.vectors);
      // As a matrix of `free` rows, it has a column for each field and angular mode.
      part.resize(free, 4 * nodes_.orbits());
      part = product(radial_.transposed, part);
      for (int j = 0; j < part.cols(); ++j) {
        for (int k = 0; k < free; ++k) part(k, j) /= radial_.values[k] + angular.values[j / 4];
      }
      part = product(radial_.vectors, part);
      part.resize(4 * free, nodes_.orbits());
      part = product(part, angular.transposed);
    });
    std::fill(solution.begin(), solution.end(), Vec4<double>{});
    for (unsigned parity = 0; parity < 8; ++parity) {
      for_each_node(parity, [&](std::size_t n, int f, double s, double entry) {
        solution[n][f] += s * entry;
      });
    }
  }

 private:
  /// K v = λ M v, with vᵀ M v = 1.
  struct Spectrum {
    Eigen::VectorXd values;
    Matrix vectors, transposed;

    Spectrum() = default;
    /// An unknown without mass takes no part.
    Spectrum(Matrix stiffness, std::vector<double> scale) {
      for (double& entry : scale) entry = entry > 0 ? 1 / std::sqrt(entry) : 0;
      const Eigen::Index n = stiffness.rows();
      for (Eigen::Index k = 0; k < n * n; ++k) stiffness(k) *= scale[k % n] * scale[k / n];
      const Eigen::SelfAdjointEigenSolver<Matrix> solver(stiffness);
      values = solver.eigenvalues();
      vectors = solver.eigenvectors();
      for (Eigen::Index k = 0; k < n * n; ++k) vectors(k) *= scale[k % n];
      transposed = vectors.transpose();
    }
  };

  static Matrix product(const Matrix& a, const Matrix& b) { return a * b; }

  /// The value on a ray of the function of this parity that is 1 on its orbit's first octant.
  double sign(std::size_t ray, unsigned parity) const {
    const ShellNodes::Ray& r = nodes_.rays()[ray];
    if ((r.zero & parity) != 0) return 0;
    return std::popcount(r.negative & parity) % 2 == 0 ? 1 : -1;
  }

  /// The weight of ∂_A u ∂_B u in the energy, for the trial metric or the flat one.
  static double coupling(const WeakForm::Point& at, int a, int b, bool flat) {
    const TrialSlice& trial = at.equations.trial();
    if (!flat) return at.weight * dot(at.gradient[a], dot(trial.inverse, at.gradient[b]));
    return at.weight / std::sqrt(determinant(trial.slice.metric)) *
           dot(at.gradient[a], at.gradient[b]);
  }

  /// Calls visit(block, position, point) on the outer boundary, whose nodes stand for all levels.
  static void on_outer_sphere(const WeakForm& form,
                              FunctionRef<void(int, int, const WeakForm::Point&)> visit) {
    for (int b = form.mesh().size() - 6; b < form.mesh().size(); ++b) {
      const int size = form.mesh()[b].layer_size();
      for (int p = 0; p < size; ++p) visit(b, p, form.points(b)[form.points(b).size() - size + p]);
    }
  }

  Spectrum angular_modes(const WeakForm& form, unsigned parity) const {
    Matrix stiffness = Matrix::Zero(nodes_.orbits(), nodes_.orbits());
    std::vector<double> mass(nodes_.orbits());
    on_outer_sphere(form, [&](int b, int p, const WeakForm::Point& at) {
      const Block<3>& block = form.mesh()[b];
      const int own = nodes_.ray(b, p);
      mass[nodes_.rays()[own].orbit] += std::abs(sign(own, parity)) * coupling(at, 2, 2, true);
      // The rows of the two derivatives at this point, in the functions of this parity.
      std::vector<std::pair<int, double>> row[2];
      for (int a = 0; a < 2; ++a) {
        Index<3> i = block.index(p, 0);
        const sbp::BandMatrix& matrix = block.operators[a]->derivative();
        const auto entries = matrix.row(i[a]);
        i[a] = int(matrix.first(i[a]));
        for (const double entry : entries) {
          const int ray = nodes_.ray(b, block.position_in_layer(i));
          row[a].emplace_back(nodes_.rays()[ray].orbit, sign(ray, parity) * entry);
          ++i[a];
        }
      }
      for (int pair = 0; pair < 4; ++pair) {
        const double weight = coupling(at, pair / 2, pair % 2, true);
        for (const auto& [i, left] : row[pair / 2]) {
          for (const auto& [j, right] : row[pair % 2]) stiffness(i, j) += weight * left * right;
        }
      }
    });
    return {stiffness, mass};
  }

  Spectrum radial_modes(const WeakForm& form) const {
    double across = 0, along = 0, robin = 0;
    on_outer_sphere(form, [&](int, int, const WeakForm::Point& at) {
      across += coupling(at, 2, 2, true);
      along += coupling(at, 0, 0, true) + coupling(at, 1, 1, true);
      robin += at.robin;
    });
    const int free = nodes_.levels() - 1;
    Matrix stiffness = Matrix::Zero(free, free);
    std::vector<double> mass(free);
    stiffness(free - 1, free - 1) = robin / across;
    for (int b = 0; b < form.mesh().size(); ++b) {
      const Block<3>& block = form.mesh()[b];
      const sbp::BandMatrix& matrix = block.operators[2]->derivative();
      for (int layer = 0; layer < block.layers(); ++layer) {
        const int own = nodes_.level(b, layer) - 1,
                  first = nodes_.level(b, int(matrix.first(layer))) - 1;
        double weight = 0;
        for (int p = 0; p < block.layer_size(); ++p) {
          const WeakForm::Point& at = form.points(b)[std::size_t(layer) * block.layer_size() + p];
          weight += coupling(at, 2, 2, false) / across;
          if (own >= 0)
            mass[own] += (coupling(at, 0, 0, false) + coupling(at, 1, 1, false)) / along;
        }
        const auto row = matrix.row(layer);
        for (int i = std::max(0, -first); i < std::ssize(row); ++i) {
          for (int j = std::max(0, -first); j < std::ssize(row); ++j) {
            stiffness(first + i, first + j) += weight * row[i] * row[j];
          }
        }
      }
    }
    return {stiffness, mass};
  }

  const ShellNodes& nodes_;
  Spectrum radial_, angular_[8];
};

}  // namespace hexaspire::relativity::detail
