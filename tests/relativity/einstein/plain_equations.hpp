#pragma once

// The generalized harmonic equations as they are printed, with a loop for each index.

#include "hexaspire/relativity/einstein/generalized_harmonic.hpp"

namespace hexaspire::testing {

/// Σ term(i) over i = 0 ... count − 1.
template <class Term>
double sum_over(int count, const Term& term) {
  double sum = 0;
  for (int i = 0; i < count; ++i) sum += term(i);
  return sum;
}

template <class Term>
double sum_over(int first_count, int second_count, const Term& term) {
  return sum_over(first_count * second_count,
                  [&](int n) { return term(n / second_count, n % second_count); });
}

/// The 3+1 quantities, from g^ab.
struct PlainSplit {
  Mat<double, 4> upper{};  ///< g^ab
  double lapse;
  Vec4<double> normal;     ///< n^a
  Vec3<double> shift;      ///< β^i
  Mat<double, 3> spatial;  ///< γ^ij

  explicit PlainSplit(const Sym4<double>& g) {
    // Gauss-Jordan elimination from the last row up, where no pivot vanishes.
    Mat<double, 4> lower = rows(g);
    for (int a = 0; a < 4; ++a) upper[a][a] = 1;
    for (int a = 3; a >= 0; --a) {
      upper[a] = upper[a] / lower[a][a];
      lower[a] = lower[a] / lower[a][a];
      for (int b = 0; b < 4; ++b) {
        const double factor = a == b ? 0 : lower[b][a];
        upper[b] -= factor * upper[a];
        lower[b] -= factor * lower[a];
      }
    }
    lapse = 1 / std::sqrt(-upper[0][0]);
    normal = -lapse * upper[0];
    for (int i = 0; i < 3; ++i) {
      shift[i] = -lapse * normal[i + 1];
      for (int j = 0; j < 3; ++j)
        spatial[i][j] = upper[i + 1][j + 1] + normal[i + 1] * normal[j + 1];
    }
  }
};

inline relativity::GhFields<double> plain_equations(const relativity::GeneralizedHarmonic& system,
                                                    const relativity::GhFields<double>& u,
                                                    const relativity::GhFields<Vec3<double>>& d,
                                                    const relativity::GaugeSource<double>& gauge) {
  const PlainSplit s(u.g);
  const double alpha = s.lapse, gamma1 = system.gamma1, gamma2 = system.gamma2;
  const Vec4<double>&n = s.normal, n_lower{-alpha, 0, 0, 0};
  const auto dg = [&](int c, int a, int b) {
    if (c > 0) return u.phi[c - 1](a, b);
    return -alpha * u.pi(a, b) + sum_over(3, [&](int k) { return s.shift[k] * u.phi[k](a, b); });
  };
  const auto christoffel = [&](int a, int b, int c) {
    return 0.5 * (dg(b, a, c) + dg(c, a, b) - dg(a, b, c));
  };
  const auto constraint = [&](int a) {
    return gauge.h[a] +
           sum_over(4, 4, [&](int b, int c) { return s.upper[b][c] * christoffel(a, b, c); });
  };
  const auto twice_normal = [&](const Sym4<double>& x) {
    return sum_over(4, 4, [&](int c, int e) { return n[c] * n[e] * x(c, e); });
  };

  relativity::GhFields<double> rate;
  for (int a = 0; a < 4; ++a) {
    for (int b = a; b < 4; ++b) {
      const double shift_dg = dot(s.shift, d.g(a, b));
      const double shift_phi = sum_over(3, [&](int k) { return s.shift[k] * u.phi[k](a, b); });
      // n^c X_cj γ^jk Φ_kab
      const auto mixed = [&](const Sym4<double>& x) {
        return sum_over(3, 3, [&](int j, int k) {
          return sum_over(4, [&](int c) { return n[c] * x(c, j + 1); }) * s.spatial[j][k] *
                 u.phi[k](a, b);
        });
      };
      const double squares = sum_over(4, 4, [&](int c, int e) {
        const double of_phi = sum_over(
            3, 3, [&](int i, int j) { return s.spatial[i][j] * u.phi[i](c, a) * u.phi[j](e, b); });
        const double of_christoffel = sum_over(4, 4, [&](int f, int h) {
          return s.upper[f][h] * christoffel(a, c, f) * christoffel(b, e, h);
        });
        return s.upper[c][e] * (of_phi - u.pi(c, a) * u.pi(e, b) - of_christoffel);
      });
      const double gauge_terms =
          gauge.dh(a, b) - 2 * sum_over(4, 4, [&](int c, int e) {
                             return s.upper[c][e] * christoffel(c, a, b) * gauge.h[e];
                           });
      const double damping = n_lower[a] * constraint(b) + n_lower[b] * constraint(a) -
                             u.g(a, b) * sum_over(4, [&](int c) { return n[c] * constraint(c); });
      const double divergence =
          sum_over(3, 3, [&](int k, int i) { return s.spatial[k][i] * d.phi[i](a, b)[k]; });

      rate.g(a, b) = (1 + gamma1) * shift_dg - alpha * u.pi(a, b) - gamma1 * shift_phi;
      rate.pi(a, b) = dot(s.shift, d.pi(a, b)) + gamma1 * gamma2 * (shift_dg - shift_phi) +
                      alpha * (2 * squares - divergence - gauge_terms + system.gamma0 * damping -
                               0.5 * twice_normal(u.pi) * u.pi(a, b) - mixed(u.pi));
      for (int i = 0; i < 3; ++i) {
        rate.phi[i](a, b) = dot(s.shift, d.phi[i](a, b)) +
                            alpha * (gamma2 * (d.g(a, b)[i] - u.phi[i](a, b)) - d.pi(a, b)[i] +
                                     0.5 * twice_normal(u.phi[i]) * u.pi(a, b) + mixed(u.phi[i]));
      }
    }
  }
  return rate;
}

}  // namespace hexaspire::testing
