#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "hexaspire/sphere/modes.hpp"

namespace hexaspire::sphere::detail {

/// a b, without the recovery from infinities that makes `operator*` a library call.
inline Complex times(const Complex& a, const Complex& b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// The factor L of a Hermitian matrix L L†, grown row by row.
class Cholesky {
 public:
  /// Takes the next column, from its top to the diagonal. Returns the squared pivot, which must be
  /// positive for the factor to be of use.
  double append(const Complex* column) {
    std::vector<Complex> row(column, column + rows_.size() + 1);
    forward(row.data());
    double pivot = row.back().real();
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      pivot -= std::norm(row[k]);
      row[k] = conj(row[k]);
    }
    row.back() = std::sqrt(pivot);
    rows_.push_back(row);
    return pivot;
  }

  /// Replaces b by (L L†)⁻¹ b.
  void solve(Complex* b) const {
    forward(b);
    for (std::size_t i = rows_.size(); i-- > 0;) {
      b[i] /= rows_[i][i].real();
      for (std::size_t k = 0; k < i; ++k) b[k] -= times(conj(rows_[i][k]), b[i]);
    }
  }

 private:
  void forward(Complex* b) const {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      Complex sum = b[i];
      for (std::size_t k = 0; k < i; ++k) sum -= times(rows_[i][k], b[k]);
      b[i] = sum / rows_[i][i].real();
    }
  }

  std::vector<std::vector<Complex>> rows_;
};

}  // namespace hexaspire::sphere::detail
