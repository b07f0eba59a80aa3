#pragma once

// The separation constant of Teukolsky's angular equation, for spin weight −2.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdlib>
#include <utility>
#include <vector>

namespace hexaspire::relativity::detail {

/// In the spherical harmonics ₋₂Y_jm, the angular equation for c = aω is the eigenvalue problem of
///
///     j(j+1) − s(s+1) − c² cos²θ + 2cs cos θ,    s = −2,
///
/// a complex symmetric matrix with five diagonals. This follows one eigenvalue as c changes.
class Spheroidal {
 public:
  using Complex = std::complex<double>;

  /// Starts from the spherical harmonic (l, m), and has room for any |c| up to `reach`.
  Spheroidal(int l, int m, double reach)
      : m_(m),
        lowest_(std::max(2, std::abs(m))),
        vector_(l - lowest_ + 24 + static_cast<int>(2 * reach)) {
    vector_[l - lowest_] = 1;
  }

  /// The eigenvalue A, by Rayleigh quotient iteration from the eigenvector of the last call.
  Complex separation_constant(Complex c) {
    Complex value = quotient(c);
    for (int iteration = 0; iteration < 30; ++iteration) {
      // The offset keeps the matrix regular where the quotient is exact already.
      solve(c, value + 1e-10 * (1 + std::abs(value)));
      const Complex previous = std::exchange(value, quotient(c));
      if (std::abs(value - previous) < 1e-10 * (1 + std::abs(value))) break;
    }
    return value;
  }

 private:
  int size() const { return static_cast<int>(vector_.size()); }

  /// ⟨i| cos θ |k⟩, with i and k counted from the lowest j.
  double cosine(int i, int k) const {
    const double j = lowest_ + std::max(i, k);
    if (std::min(i, k) < 0 || std::abs(i - k) > 1) return 0;
    if (i == k) return 2 * m_ / (j * (j + 1));
    return std::sqrt((j * j - m_ * m_) * (j * j - 4) / (4 * j * j - 1)) / j;
  }

  Complex entry(Complex c, int i, int k) const {
    double squared = 0;
    for (int via = i - 1; via <= i + 1; ++via) squared += cosine(i, via) * cosine(via, k);
    const double j = lowest_ + i;
    return (i == k ? j * (j + 1) - 2 : 0) - c * c * squared - 4.0 * c * cosine(i, k);
  }

  Complex quotient(Complex c) const {
    Complex top = 0, bottom = 0;
    for (int i = 0; i < size(); ++i) {
      for (int k = std::max(i - 2, 0); k <= i; ++k) {
        top += (k == i ? 1.0 : 2.0) * vector_[i] * entry(c, i, k) * vector_[k];
      }
      bottom += vector_[i] * vector_[i];
    }
    return top / bottom;
  }

  /// One step of inverse iteration. Pivoting widens the upper band from two to four.
  void solve(Complex c, Complex shift) {
    const int n = size();
    std::vector<Complex> band(7 * vector_.size());
    const auto at = [&](int i, int k) -> Complex& { return band[7 * i + k - i + 2]; };
    for (int i = 0; i < n; ++i) {
      for (int k = std::max(i - 2, 0); k <= i; ++k) at(i, k) = at(k, i) = entry(c, i, k);
      at(i, i) -= shift;
    }
    for (int k = 0; k < n; ++k) {
      const int bottom = std::min(k + 2, n - 1), right = std::min(k + 4, n - 1);
      for (int i = k + 1; i <= bottom; ++i) {
        if (std::norm(at(i, k)) > std::norm(at(k, k))) {
          for (int j = k; j <= right; ++j) std::swap(at(i, j), at(k, j));
          std::swap(vector_[i], vector_[k]);
        }
        const Complex factor = at(i, k) / at(k, k);
        for (int j = k; j <= right; ++j) at(i, j) -= factor * at(k, j);
        vector_[i] -= factor * vector_[k];
      }
    }
    double length = 0;
    for (int i = n - 1; i >= 0; --i) {
      for (int j = i + 1; j <= std::min(i + 4, n - 1); ++j) vector_[i] -= at(i, j) * vector_[j];
      vector_[i] /= at(i, i);
      length += std::norm(vector_[i]);
    }
    for (Complex& component : vector_) component /= std::sqrt(length);
  }

  int m_, lowest_;
  std::vector<Complex> vector_;
};

}  // namespace hexaspire::relativity::detail
