#pragma once

// Projections between the nodes of two operators, which respect both norms.
//
// Each node j gets a function φ_j. Together they reproduce the polynomials of degree below q, and
// ∫ φ_j p = H_j p(x_j) for those polynomials. The projection is then P_ij = ∫ φ_i φ′_j/H_i, and its
// adjoint in the norms is the projection back (Kozdon and Wilcox 2016).

#include <algorithm>

#include <vector>

#include "hexaspire/sbp/detail/polynomials.hpp"
#include "hexaspire/sbp/lobatto.hpp"

namespace hexaspire::sbp::detail {

/// Calls visit(x, middle of the piece, weight) for a rule that is exact to `degree` on each piece
/// between consecutive breaks.
template <class Visit>
void integrate_pieces(std::vector<double> breaks, int degree, const Visit& visit) {
  const Line rule = Lobatto{degree / 2 + 2};
  std::sort(breaks.begin(), breaks.end());
  for (std::size_t c = 0; c + 1 < breaks.size(); ++c) {
    const double length = breaks[c + 1] - breaks[c], middle = breaks[c] + length / 2;
    for (int k = 0; length > 1e-14 && k < rule.points(); ++k)
      visit(breaks[c] + length * rule.nodes()[k], middle,
            length * rule.weights()[k] / (rule.points() - 1));
  }
}

/// The φ_j of a line: Lagrange's functions, with a polynomial added by each end that makes up what
/// their moments lack. An element needs none, and q is its degree.
class NodeFunctions {
 public:
  explicit NodeFunctions(const Line& line)
      : x_(line.nodes()), points_(line.points()), moments_(line.is_spectral() ? 0 : line.degree()) {
    const auto& op = line.finite_difference();
    stencil_ = std::min(points_, op ? op->interior_order + 2 : 2 * line.degree() + 2);
    const int closure = op ? std::max(stencil_, static_cast<int>(op->weights.size())) : points_;
    if (2 * closure < points_) {
      ends_ = {{0, closure}, {points_ - 1 - closure, points_ - 1}};
    } else {
      ends_ = {{0, points_ - 1}};
    }
    for (End& end : ends_) {
      end.lacks.assign(points_, std::vector<double>(moments_));
      const auto add = [&](int j, double x, double weight) {
        for (int m = 0; end.first <= j && j <= end.last && m < moments_; ++m)
          end.lacks[j][m] += weight * legendre_on(end, m, x);
      };
      for (int j = 0; j < points_; ++j) add(j, x_[j], line.weights()[j] / (points_ - 1));
      integrate_pieces(x_, stencil_ + moments_, [&](double x, double inside, double weight) {
        const Interpolation plain = lagrange(x, inside);
        for (int n = 0; n < plain.size(); ++n) add(plain.first + n, x, -weight * plain.weights[n]);
      });
    }
  }

  /// Between consecutive nodes the functions are polynomials of at most this degree.
  int degree() const { return stencil_ - 1; }

  /// All φ_j(x), on the piece that holds the point `inside`.
  std::vector<double> operator()(double x, double inside) const {
    std::vector<double> values(points_);
    const Interpolation plain = lagrange(x, inside);
    std::copy(plain.weights.begin(), plain.weights.end(), values.begin() + plain.first);
    for (const End& end : ends_) {
      for (int m = 0; x_[end.first] < inside && inside < x_[end.last] && m < moments_; ++m) {
        const double dual = (2 * m + 1) / (x_[end.last] - x_[end.first]) * legendre_on(end, m, x);
        for (int j = end.first; j <= end.last; ++j) values[j] += end.lacks[j][m] * dual;
      }
    }
    return values;
  }

 private:
  struct End {
    int first, last;
    std::vector<std::vector<double>> lacks{};  ///< by node and Legendre polynomial
  };

  double legendre_on(const End& end, int m, double x) const {
    const double z = 2 * (x - x_[end.first]) / (x_[end.last] - x_[end.first]) - 1;
    return legendre(m, z).value;
  }

  Interpolation lagrange(double x, double inside) const {
    const int above = static_cast<int>(std::lower_bound(x_.begin(), x_.end(), inside) - x_.begin());
    const int first = std::clamp(above - stencil_ / 2, 0, points_ - stencil_);
    return {first, lagrange_weights({&x_[first], std::size_t(stencil_)}, x)};
  }

  std::vector<double> x_;
  int points_, moments_, stencil_;
  std::vector<End> ends_;
};

/// The rows of both projections.
struct Projections {
  std::vector<std::vector<double>> to_fine, to_coarse;
};

/// For a fine line whose ξ = 0 and 1 lie at ξ = `from` and `to` of a coarse one. The projections
/// from fine lines that cover the coarse one add up.
inline Projections projections_between(const Line& fine, const Line& coarse, double from,
                                       double to) {
  const NodeFunctions of_fine(fine), of_coarse(coarse);
  std::vector<double> breaks = fine.nodes();
  for (const double node : coarse.nodes())
    breaks.push_back(std::clamp((node - from) / (to - from), 0.0, 1.0));
  Projections result{{std::size_t(fine.points()), std::vector<double>(coarse.points())},
                     {std::size_t(coarse.points()), std::vector<double>(fine.points())}};
  integrate_pieces(
      breaks, of_fine.degree() + of_coarse.degree(), [&](double x, double inside, double weight) {
        const std::vector<double> a = of_fine(x, inside),
                                  b = of_coarse(std::lerp(from, to, x),
                                                std::lerp(from, to, inside));
        for (int i = 0; i < fine.points(); ++i) {
          for (int j = 0; a[i] != 0 && j < coarse.points(); ++j) {
            const double overlap = weight * a[i] * b[j];
            result.to_fine[i][j] += overlap * (fine.points() - 1) / fine.weights()[i];
            result.to_coarse[j][i] +=
                overlap * std::abs(to - from) * (coarse.points() - 1) / coarse.weights()[j];
          }
        }
      });
  return result;
}

}  // namespace hexaspire::sbp::detail
