#pragma once

// Leaver's continued fraction for Teukolsky's radial equation (Proc. R. Soc. Lond. A 402, 285).

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <concepts>
#include <vector>

namespace hexaspire::relativity::detail {

/// The recurrence α_k a_{k+1} + β_k a_k + γ_k a_{k−1} = 0 for spin weight −2. A quasinormal mode is
/// a frequency at which it has a minimal solution. Inside, the units are Leaver's: 2M = 1.
class RadialRecurrence {
 public:
  /// Takes a/M, Mω and the angular separation constant.
  RadialRecurrence(double spin, int m, std::complex<double> frequency,
                   std::complex<double> separation) {
    using Complex = std::complex<long double>;
    constexpr long double s = -2;
    const Complex i(0, 1), omega = 2.L * Complex(frequency);
    const long double a = spin / 2, b = std::sqrt((1.L - spin) * (1.L + spin));
    const Complex horizon = (omega / 2.L - a * m) / b, common = (4.L * omega + 2.L * i) * horizon;
    const Complex c0 = 1 - s - i * omega - 2.L * i * horizon;
    const Complex c1 = -4.L + 2.L * i * omega * (2 + b) + 4.L * i * horizon;
    const Complex c2 = s + 3 - 3.L * i * omega - 2.L * i * horizon;
    const Complex c3 = omega * omega * (4 + 2 * b - a * a) - 2 * a * m * omega - s - 1.L +
                       (2 + b) * i * omega - Complex(separation) + common;
    const Complex c4 = s + 1 - 2.L * omega * omega - (2 * s + 3) * i * omega - common;
    fine_.c = {c0, c1 + 2.L, c3, c2 - 3.L, c4 - c2 + 2.L};
    std::copy(fine_.c.begin(), fine_.c.end(), fast_.c.begin());
    decay_ = std::sqrt(-2.L * i * b * omega);
  }

  /// The minimal solution falls as exp(−2 decay √k), so this many terms leave round-off.
  int depth() const {
    return static_cast<int>(
        std::min(100 / std::pow(decay_.real(), 2) + 100 + 8 * std::abs(fast_.c[0]), 2e6));
  }

  /// The term at which the recurrences from above and below agree best. A root is furthest from the
  /// poles of `condition` there.
  int best_meeting(int depth) const {
    std::vector<std::complex<double>> above(depth + 1, tail(depth));
    for (int k = depth; k > 0; --k) above[k - 1] = fast_.down(k, above[k]);
    std::complex<double> below = 0;
    int best = 0;
    double least = HUGE_VAL;
    for (int k = 0; k < std::min(depth / 2, 2000); below = fast_.up(k++, below)) {
      const double mismatch = std::norm(fast_.mismatch(k, above[k], below));
      if (mismatch < least) best = k;
      least = std::min(least, mismatch);
    }
    return best;
  }

  /// Zero at a quasinormal mode. High multipoles and overtones lose digits in the first terms,
  /// which are therefore taken in extended precision.
  std::complex<double> condition(int meeting, int depth) const {
    const int first_terms = std::min(depth, 4 * meeting + 50);
    std::complex<double> far = tail(depth);
    for (int k = depth; k > first_terms; --k) far = fast_.down(k, far);
    std::complex<long double> above = far, below = 0;
    for (int k = first_terms; k > meeting; --k) above = fine_.down(k, above);
    for (int k = 0; k < meeting; ++k) below = fine_.up(k, below);
    return std::complex<double>(fine_.mismatch(meeting, above, below));
  }

 private:
  /// `above` is a_{k+1}/a_k, and `below` is a_{k−1}/a_k.
  template <std::floating_point Real>
  struct Terms {
    using Complex = std::complex<Real>;
    std::array<Complex, 5> c;

    Complex alpha(Real k) const { return (k + 1) * (k + c[0]); }
    Complex beta(Real k) const { return k * (c[1] - 2 * k) + c[2]; }
    Complex gamma(Real k) const { return k * (c[3] + k) + c[4]; }

    Complex down(Real k, Complex above) const {
      return -ratio(gamma(k), beta(k) + alpha(k) * above);
    }
    Complex up(Real k, Complex below) const { return -ratio(alpha(k), beta(k) + gamma(k) * below); }
    Complex mismatch(Real k, Complex above, Complex below) const {
      return beta(k) + alpha(k) * above + gamma(k) * below;
    }

    /// The standard division guards against an overflow that cannot happen here, and is slow.
    static Complex ratio(Complex top, Complex bottom) { return top * conj(bottom) / norm(bottom); }
  };

  std::complex<double> tail(int depth) const { return 1.0 - decay_ / std::sqrt(double(depth)); }

  Terms<long double> fine_;
  Terms<double> fast_;
  std::complex<double> decay_;
};

}  // namespace hexaspire::relativity::detail
