#pragma once

// The thin-sandwich equations on harmonic shells, in Galerkin form. The unknowns are the
// coefficients of harmonics on each level, which is a layer that two shells may share. They are
// given on the inner boundary, and fall off as 1/r on the outer one.

#include "hexaspire/relativity/data/constraint_solver/harmonic_basis.hpp"
#include "hexaspire/relativity/data/constraint_solver/newton.hpp"

namespace hexaspire::relativity::detail {

/// The same shells with the highest of their degrees. They must be listed from the inside out.
inline Mesh<3> with_one_degree(const Mesh<3>& mesh, const Spacetime& trial) {
  const sphere::Symmetry symmetry = mesh[0].harmonics->symmetry();
  if (const auto own = symmetry_of(trial.perturbations()); (own | symmetry) != own) {
    throw InputError("the pulses break the mesh's symmetry (", to_string(symmetry),
                     "); declare no more than theirs (", to_string(own), ")");
  }
  std::vector<Block<3>> blocks = mesh.blocks();
  int degree = 0;
  for (int b = 0; b < mesh.size(); ++b) {
    degree = std::max(degree, blocks[b].harmonics->degree());
    const auto& outward = mesh.interface(b, 5);
    if (outward ? outward->block == b + 1 : b + 1 == mesh.size()) continue;
    throw InputError("block \"", mesh[b].name, "\" is not followed by the shell outside it, which ",
                     "the constraint solver needs; make the mesh with spherical_shells");
  }
  for (Block<3>& block : blocks) block.harmonics.emplace(sphere::Harmonics{degree}, symmetry);
  return Mesh<3>(std::move(blocks));
}

class HarmonicEquations final : public PreconditionedEquations {
  using Matrix = Eigen::MatrixXd;

 public:
  /// The mesh has one degree, and must outlive it.
  HarmonicEquations(const Mesh<3>& mesh, const Spacetime& trial)
      : mesh_(mesh), grid_(*mesh[0].harmonics), points_(mesh.size()) {
    for (const int first : {0, 1, 3}) {
      starts_.push_back(modes_);
      modes_ += bases_.emplace_back(grid_, first).table.cols();
    }
    for (const Block<3>& block : mesh.blocks()) {
      first_level_.push_back(levels_ - 1);
      levels_ += block.layers() - 1;
    }
    parallel_for(points_.size(), [&](std::size_t b) {
      for (int layer = 0; layer < mesh[b].layers(); ++layer) {
        for (int p = 0; p < grid_.size(); ++p) points_[b].push_back(point(b, p, layer, trial));
      }
    });
    for (int l = 0; l < grid_.degree(); ++l)
      radial_.push_back({radial_operator(l, false), radial_operator(l, true)});
  }

  Eigen::Index rows() const override { return modes_ * levels_; }

  Eigen::VectorXd residual(const Eigen::VectorXd& u) override {
    return invert(assemble(u, [&](int b, std::size_t n, const Correction& c) {
      return points_[b][n].equations.full(c);
    }));
  }
  Eigen::VectorXd operator*(const Eigen::VectorXd& change) const override {
    return invert(assemble(change, [&](int b, std::size_t n, const Correction& c) {
      return points_[b][n].equations.linearised(c);
    }));
  }

  std::vector<Correction> at_points(const Eigen::VectorXd& u) const override {
    std::vector<Correction> result;
    for (int b = 0; b < mesh_.size(); ++b) {
      for (const Correction& c : differentiate(b, u)) result.push_back(c);
    }
    return result;
  }

 private:
  struct Point {
    Mat<double, 3> gradient;  ///< of the block's coordinates
    double weight;  ///< in the norm, with its images and the trial metric's volume element
    double robin;   ///< on the outer boundary, the flux of ψ through it per unit value
    ThinSandwich equations;
  };

  /// The preconditioner in radius for one degree, on all levels but the first, as L Lᵀ.
  struct Radial {
    Eigen::LLT<Matrix> factors;
    Eigen::VectorXd harmonic;  ///< its solution that is 1 on the first level
  };

  Point point(int b, int p, int layer, const Spacetime& trial) const {
    const Block<3>& block = mesh_[b];
    const LocalGeometry<3> local = geometry_at(block, block.index(p, layer));
    Point at{local.gradient, 0, 0, equations_at(trial, local.x)};
    const TrialSlice& slice = at.equations.trial();
    const double area = local.volume * std::sqrt(determinant(slice.slice.metric)) *
                        grid_.solid_angle(p % grid_.rings()) * double(1 + grid_.copies(p).size());
    at.weight = area * block.operators[2]->weights()[layer];
    if (first_level_[b] + layer == levels_ - 1) {
      at.robin = area * dot(local.gradient[2], dot(slice.inverse, local.x)) / dot(local.x, local.x);
    }
    return at;
  }

  /// A Laplacian whose metric is averaged over each level. That of W has the factor γ̄_ij/2ᾱ.
  Radial radial_operator(int l, bool of_shift) const {
    Matrix stiffness = Matrix::Zero(levels_, levels_);
    for (int b = 0; b < mesh_.size(); ++b) {
      const sbp::BandMatrix& d = mesh_[b].operators[2]->derivative();
      for (int layer = 0; layer < mesh_[b].layers(); ++layer) {
        const int own = first_level_[b] + layer, first = first_level_[b] + int(d.first(layer));
        double across = 0;
        for (int p = 0; p < grid_.size(); ++p) {
          const Point& at = points_[b][std::size_t(layer) * grid_.size() + p];
          const TrialSlice& slice = at.equations.trial();
          const double factor = (of_shift ? trace(slice.slice.metric) / (6 * slice.lapse) : 1) /
                                (4 * std::numbers::pi);
          const auto along = [&](int a) {
            return at.weight * dot(at.gradient[a], dot(slice.inverse, at.gradient[a]));
          };
          across += factor * along(2);
          stiffness(own, own) += factor * (0.5 * l * (l + 1) * (along(0) + along(1)) + at.robin);
        }
        const auto row = d.row(layer);
        for (int i = 0; i < std::ssize(row); ++i) {
          for (int j = 0; j < std::ssize(row); ++j)
            stiffness(first + i, first + j) += across * row[i] * row[j];
        }
      }
    }
    Radial radial{Eigen::LLT<Matrix>(Matrix(stiffness.bottomRightCorner(levels_ - 1, levels_ - 1))),
                  Eigen::VectorXd::Ones(levels_)};
    Matrix pull = -stiffness.bottomLeftCorner(levels_ - 1, 1);
    radial.factors.solveInPlace(pull);
    radial.harmonic.tail(levels_ - 1) = pull;
    return radial;
  }

  static Matrix product(const Matrix& a, const Matrix& b) { return a * b; }

  /// Calls visit(point of the block, unknown, row of the value, layer) for a basis. The two angular
  /// derivatives follow the value at a distance of a third of the rows.
  template <class Visit>
  void for_each_entry(int b, const HarmonicBasis& basis, const Visit& visit) const {
    for (int layer = 0; layer < mesh_[b].layers(); ++layer) {
      for (int row = 0; row < basis.count * grid_.size(); ++row) {
        visit(std::size_t(layer) * grid_.size() + row % grid_.size(),
              basis.first + row / grid_.size(), row, layer);
      }
    }
  }

  /// Calls visit(n, n', D_nn') for the entries of the radial derivative.
  template <class Visit>
  void for_each_radial_entry(int b, const Visit& visit) const {
    const sbp::BandMatrix& d = mesh_[b].operators[2]->derivative();
    const std::size_t size = grid_.size();
    for (std::size_t layer = 0; layer < std::size_t(mesh_[b].layers()); ++layer) {
      std::size_t other = d.first(layer);
      for (const double entry : d.row(layer)) {
        for (std::size_t p = 0; p < size; ++p) visit(layer * size + p, other * size + p, entry);
        ++other;
      }
    }
  }

  std::vector<Correction> differentiate(int b, const Eigen::VectorXd& u) const {
    const Eigen::Map<const Matrix> coefficients(u.data(), modes_, levels_);
    std::vector<Correction> local(points_[b].size());
    for (std::size_t k = 0; k < bases_.size(); ++k) {
      const Matrix& table = bases_[k].table;
      const Matrix values = product(
          table, coefficients.block(starts_[k], first_level_[b], table.cols(), mesh_[b].layers()));
      for_each_entry(b, bases_[k], [&](std::size_t n, int f, int row, int layer) {
        local[n].value[f] = values(row, layer);
        for (int a = 0; a < 2; ++a)
          local[n].d[a][f] = values(row + (a + 1) * (table.rows() / 3), layer);
      });
    }
    for_each_radial_entry(b, [&](std::size_t n, std::size_t other, double entry) {
      local[n].d[2] += entry * local[other].value;
    });
    for (std::size_t n = 0; n < local.size(); ++n) {
      const Vec3<Vec4<double>> along = local[n].d;
      const Mat<double, 3> columns = transposed(points_[b][n].gradient);
      for (int k = 0; k < 3; ++k) local[n].d[k] = dot(columns[k], along);
    }
    return local;
  }

  /// Σ w (∂_k v flux^k + v source) for each function v, by level and function.
  Matrix assemble(const Eigen::VectorXd& u,
                  FunctionRef<Balance(int, std::size_t, const Correction&)> equations) const {
    std::vector<Matrix> parts(mesh_.size());
    parallel_for(parts.size(), [&](std::size_t b) {
      std::vector<Correction> local = differentiate(b, u);
      for (std::size_t n = 0; n < local.size(); ++n) {
        const Point& at = points_[b][n];
        const Balance balance = equations(b, n, local[n]);
        Vec4<double> outflow = 0.5 * at.robin * local[n].value;
        outflow[0] *= 2;
        local[n].value = at.weight * balance.source + outflow;
        for (int a = 0; a < 3; ++a) local[n].d[a] = dot(at.weight * at.gradient[a], balance.flux);
      }
      for_each_radial_entry(b, [&](std::size_t n, std::size_t other, double entry) {
        local[other].value += entry * local[n].d[2];
      });
      parts[b].resize(mesh_[b].layers(), modes_);
      for (std::size_t k = 0; k < bases_.size(); ++k) {
        const Matrix& table = bases_[k].table;
        Matrix terms(mesh_[b].layers(), table.rows());
        for_each_entry(b, bases_[k], [&](std::size_t n, int f, int row, int layer) {
          terms(layer, row) = local[n].value[f];
          for (int a = 0; a < 2; ++a)
            terms(layer, row + (a + 1) * (table.rows() / 3)) = local[n].d[a][f];
        });
        parts[b].middleCols(starts_[k], table.cols()) = product(terms, table);
      }
    });
    Matrix sum = Matrix::Zero(levels_, modes_);
    for (int b = 0; b < mesh_.size(); ++b)
      sum.middleRows(first_level_[b], mesh_[b].layers()) += parts[b];
    return sum;
  }

  /// On the inner boundary, W takes the constant value that leaves no 1/r term at the outer one.
  /// That keeps the total linear momentum zero.
  Eigen::VectorXd invert(const Matrix& residual) const {
    Eigen::VectorXd result = Eigen::VectorXd::Zero(rows());
    Eigen::Map<Matrix> coefficients(result.data(), modes_, levels_);
    parallel_for(bases_.size() * radial_.size(), [&](std::size_t task) {
      const std::size_t k = task % bases_.size(), l = task / bases_.size();
      const std::vector<int>& degrees = bases_[k].degrees;
      const auto [from, to] = std::equal_range(degrees.begin(), degrees.end(), int(l));
      const Eigen::Index first = starts_[k] + (from - degrees.begin());
      const Radial& radial = radial_[l][k > 0 ? 1 : 0];
      Matrix part = residual.block(1, first, levels_ - 1, to - from);
      radial.factors.solveInPlace(part);
      for (Eigen::Index j = 0; j < part.cols(); ++j) {
        const double inner =
            l == 0 && k > 0 ? -part(levels_ - 2, j) / radial.harmonic[levels_ - 1] : 0;
        for (int level = 0; level < levels_; ++level) {
          coefficients(first + j, level) =
              inner * radial.harmonic[level] + (level > 0 ? part(level - 1, j) : 0);
        }
      }
    });
    return result;
  }

  const Mesh<3>& mesh_;
  sphere::HarmonicGrid grid_;
  std::vector<HarmonicBasis> bases_;
  std::vector<Eigen::Index> starts_;  ///< the first function of each basis
  Eigen::Index modes_ = 0;
  int levels_ = 1;
  std::vector<int> first_level_;               ///< by block
  std::vector<std::vector<Point>> points_;     ///< by block, layer and position
  std::vector<std::array<Radial, 2>> radial_;  ///< by degree, for ψ and for W
};

}  // namespace hexaspire::relativity::detail
