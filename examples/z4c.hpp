#pragma once

// The Z4c form of Einstein's equations (Hilditch et al. 2013, eqs. 1 to 6), in the harmonic gauge.

#include "hexaspire/hexaspire.hpp"

namespace z4c {
using namespace hexaspire;

/// Σ_k term(k)
template <class Term>
HEXASPIRE_INLINE auto sum(const Term& term) {
  return term(0) + term(1) + term(2);
}

/// The vector of the entry(i).
template <class Entry>
HEXASPIRE_INLINE auto vector(const Entry& entry) {
  return Vec3<decltype(entry(0))>{entry(0), entry(1), entry(2)};
}

/// The symmetric tensor of the entry(i, j).
template <class Entry>
HEXASPIRE_INLINE auto symmetric(const Entry& entry) {
  return Sym3<decltype(entry(0, 0))>{entry(0, 0), entry(0, 1), entry(0, 2),
                                     entry(1, 1), entry(1, 2), entry(2, 2)};
}

/// χ and the conformal metric γ̃ = χ γ, the lapse and the shift.
template <class T>
struct Geometry {
  T chi;
  Sym3<T> metric;
  T lapse;
  Vec3<T> shift;
};

template <class T>
struct Fields {
  Geometry<T> g;
  T k;                 ///< K̂ = K − 2Θ
  Sym3<T> a;           ///< Ã, the trace-free part of χ K_ij
  T theta;             ///< Θ
  Vec3<T> connection;  ///< Γ̃
};

/// Γ̃_kij, Γ̃^k_ij and its trace, from the conformal metric.
template <Real T>
struct Christoffel {
  Vec3<Sym3<T>> lower, upper;
  Vec3<T> trace;

  HEXASPIRE_INLINE Christoffel(const Sym3<T>& inverse_metric, const Sym3<Vec3<T>>& d) {
    lower = vector([&](int k) HEXASPIRE_LAMBDA {
      return symmetric([&](int i, int j) HEXASPIRE_LAMBDA {
        return 0.5 * (d(k, i)[j] + d(k, j)[i] - d(i, j)[k]);
      });
    });
    const Mat<T, 3> raise = rows(inverse_metric);
    upper = vector([&](int k) HEXASPIRE_LAMBDA { return dot(raise[k], lower); });
    trace = vector([&](int k) HEXASPIRE_LAMBDA { return contract(inverse_metric, upper[k]); });
  }
};

/// The Ricci tensor of γ, with Γ̃ in the place of the metric's divergence.
template <Real T>
HEXASPIRE_INLINE Sym3<T> ricci(const Fields<T>& u, const Fields<Vec3<T>>& d,
                               const Geometry<Sym3<T>>& dd, const Sym3<T>& inverse_metric,
                               const Christoffel<T>& gamma) {
  const Vec3<T> log_slope = d.g.chi / u.g.chi;
  const Sym3<T> hessian = dd.chi / u.g.chi - dot(log_slope, gamma.upper);
  const T isotropic = 0.5 * contract(inverse_metric, hessian) -
                      0.75 * dot(log_slope, dot(inverse_metric, log_slope));
  // raised[k][i][m] = Γ̃^k_il γ̃^lm
  const auto raised = vector([&](int k) HEXASPIRE_LAMBDA {
    return vector([&](int i)
                      HEXASPIRE_LAMBDA { return dot(inverse_metric, rows(gamma.upper[k])[i]); });
  });
  return symmetric([&](int i, int j) HEXASPIRE_LAMBDA {
    const auto half = [&](int a, int b, int k) HEXASPIRE_LAMBDA {
      return 0.5 * (u.g.metric(k, a) * d.connection[k][b] + gamma.trace[k] * gamma.lower[a](b, k)) +
             dot(raised[k][a], rows(gamma.lower[b])[k]);
    };
    return 0.5 * (hessian(i, j) - contract(inverse_metric, dd.metric(i, j))) -
           0.25 * log_slope[i] * log_slope[j] + isotropic * u.g.metric(i, j) +
           sum([&](int k) HEXASPIRE_LAMBDA {
             return half(i, j, k) + half(j, i, k) + dot(raised[k][i], rows(gamma.lower[k])[j]);
           });
  });
}

struct Equations {
  template <class T>
  using Fields = z4c::Fields<T>;

  double kappa = 0.02;  ///< damps Θ and Γ̃ − Γ̃^k_ij γ̃^ij

  static auto second_order(const auto& u) { return u.g; }

  template <Real T>
  Vec3<T> upwind_along(const Fields<T>& u, const Point<T>&) const {
    return u.g.shift;
  }

  /// det γ̃ = 1 and tr Ã = 0
  template <Real T>
  Fields<T> corrected_fields(Fields<T> u) const {
    using std::cbrt;
    u.g.metric = u.g.metric / cbrt(determinant(u.g.metric));
    u.a -= contract(inverse(u.g.metric), u.a) / 3.0 * u.g.metric;
    return u;
  }

  template <Real T>
  Fields<T> rhs(const Fields<T>& u, const Fields<Vec3<T>>& d, const Geometry<Sym3<T>>& dd,
                const Point<T>&) const {
    const T &chi = u.g.chi, &lapse = u.g.lapse;
    const Sym3<T>& metric = u.g.metric;
    const Sym3<T> up = inverse(metric);
    const Christoffel<T> gamma(up, d.g.metric);
    const Mat<T, 3> a = rows(u.a),
                    mixed = vector([&](int i) HEXASPIRE_LAMBDA { return dot(up, a[i]); });
    const Sym3<T> a_up =
        symmetric([&](int i, int j) HEXASPIRE_LAMBDA { return dot(rows(up)[i], mixed)[j]; });
    const Vec3<T> log_slope = d.g.chi / chi;
    const T k = u.k + 2.0 * u.theta, squared = contract(u.a, a_up), divergence = trace(d.g.shift);

    // χ D_i D_j α, and χ R_ij
    const T along = dot(log_slope, dot(up, d.g.lapse));
    const Sym3<T> bend =
        chi * (dd.lapse - dot(d.g.lapse, gamma.upper) - 0.5 * along * metric +
               symmetric([&](int i, int j) HEXASPIRE_LAMBDA {
                 return 0.5 * (log_slope[i] * d.g.lapse[j] + log_slope[j] * d.g.lapse[i]);
               }));
    const Sym3<T> curvature = chi * ricci(u, d, dd, up, gamma), force = lapse * curvature - bend;
    // The Lie derivative of a tensor density of weight −2/3, but for its advection.
    const auto stretched = [&](const Sym3<T>& s) HEXASPIRE_LAMBDA {
      const Mat<T, 3> product =
          vector([&](int i) HEXASPIRE_LAMBDA { return dot(rows(s)[i], d.g.shift); });
      return symmetric([&](int i, int j)
                           HEXASPIRE_LAMBDA { return product[i][j] + product[j][i]; }) -
             2. / 3 * divergence * s;
    };

    Fields<T> rate;
    rate.g = {.chi = 2. / 3 * chi * (lapse * k - divergence),
              .metric = stretched(metric) - 2.0 * lapse * u.a,
              .lapse = -lapse * lapse * u.k,
              .shift = lapse * chi *
                       (lapse * u.connection + dot(up, 0.5 * lapse * log_slope - d.g.lapse))};
    rate.k = lapse * (squared + k * k / 3.0 + kappa * u.theta) - contract(up, bend);
    rate.a = force - contract(up, force) / 3.0 * metric + stretched(u.a) +
             lapse * (k * u.a - 2.0 * symmetric([&](int i, int j) HEXASPIRE_LAMBDA {
                                  return dot(mixed[i], a[j]);
                                }));
    rate.theta =
        lapse * (0.5 * (contract(up, curvature) - squared) + k * k / 3.0 - 2 * kappa * u.theta);
    const Vec3<T> d_divergence = sum([&](int j) HEXASPIRE_LAMBDA { return rows(dd.shift[j])[j]; });
    rate.connection =
        dot(up, d_divergence / 3.0 - 2. / 3 * lapse * (2.0 * d.k + d.theta)) -
        dot(a_up, 2.0 * d.g.lapse + 3.0 * lapse * log_slope) + 2. / 3 * divergence * gamma.trace -
        2 * kappa * lapse * (u.connection - gamma.trace) + vector([&](int i) HEXASPIRE_LAMBDA {
          return 2.0 * lapse * contract(gamma.upper[i], a_up) + contract(up, dd.shift[i]) -
                 dot(gamma.trace, d.g.shift[i]);
        });
    for (int f = 0; f < field_count<Equations>; ++f)
      components<T>(rate)[f] += dot(u.g.shift, components<Vec3<T>>(d)[f]);
    return rate;
  }

  double max_speed(const Fields<double>& u, const Vec3<double>& n, const Point<double>&) const {
    return std::abs(dot(u.g.shift, n)) +
           u.g.lapse * std::sqrt(u.g.chi * dot(n, dot(inverse(u.g.metric), n)));
  }
};

/// The fields of a metric γ_ij with the time derivative `dt` and the gradient d, on slices without
/// a shift.
inline Fields<double> from_metric(double lapse, const Sym3<double>& gamma, const Sym3<double>& dt,
                                  const Vec3<Sym3<double>>& d) {
  const double chi = 1 / std::cbrt(determinant(gamma));
  const Sym3<double> up = inverse(gamma), k = -0.5 / lapse * dt;
  const auto d_conformal = symmetric([&](int i, int j) {
    return vector([&](int n) { return chi * (d[n](i, j) - contract(up, d[n]) / 3 * gamma(i, j)); });
  });
  return {{chi, chi * gamma, lapse, {}},
          contract(up, k),
          chi * (k - contract(up, k) / 3 * gamma),
          0,
          Christoffel<double>(up / chi, d_conformal).trace};
}

/// Flat space as ds² = H (−dt² + dx²) + dy² + dz² with H = 1 − A sin 2π(x − t), where x is along
/// the wave vector, on a grid that moves at a constant velocity.
struct GaugeWave {
  double amplitude = 0.01;
  Vec3<double> wave{0, 0, 1}, velocity{};

  Fields<double> operator()(const Vec3<double>& x, double t) const {
    const Vec3<double> k = 2 * std::numbers::pi * wave, n = wave / norm(wave);
    const double phase = dot(k, x + t * velocity) - norm(k) * t, h = -amplitude * std::sin(phase);
    const Sym3<double> nn = symmetric([&](int i, int j) { return n[i] * n[j]; });
    const Sym3<double> slope = -amplitude * std::cos(phase) * nn;
    Fields<double> u = from_metric(std::sqrt(1 + h), Sym3<double>{1, 0, 0, 1, 0, 1} + h * nn,
                                   -norm(k) * slope, vector([&](int i) { return k[i] * slope; }));
    u.g.shift = velocity;
    return u;
  }
};

}  // namespace z4c
