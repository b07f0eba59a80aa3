// Michel's steady accretion of a relativistic fluid onto a black hole, on two shells. The error
// falls at the order of the operator.

#include <cstdio>

#include "hexaspire/hexaspire.hpp"

using namespace hexaspire;

// ∇_a T^a_b = 0 for a gas of radiation, T^ab = p (4 u^a u^b + g^ab). The metric is Schwarzschild's
// in Kerr-Schild form, g = η + f l l with f = 2/r and l_a = (1, x/r), so its determinant is −1.
struct RadiationFluid {
  template <class T>
  struct Fields {
    T energy;          // −T^t_t
    Vec3<T> momentum;  // T^t_i
  };

  // The pressure, and w = 2 √p u with its index up and down, so that T^a_b = w^a w_b + p δ^a_b.
  template <class T>
  struct Flow {
    T p;
    Vec4<T> up, down;
  };

  // q_a = T^t_a obeys q² = −2 p q^t + 3 p² g^tt, and w_a = (q_a − p δ^t_a)/w^t.
  template <Real T>
  static Flow<T> flow(const Fields<T>& u, const Vec3<T>& x) {
    using std::sqrt;
    const T r = norm(x), f = 2.0 / r;
    const Vec4<T> l{T(-1.0), x[0] / r, x[1] / r, x[2] / r};
    const auto raised = [&](const Vec4<T>& v) {
      return Vec4<T>{-v[0], v[1], v[2], v[3]} - f * dot(l, v) * l;
    };
    Vec4<T> q{-u.energy, u.momentum[0], u.momentum[1], u.momentum[2]};
    const T time = raised(q)[0], square = dot(q, raised(q));
    const T p = (sqrt(time * time - 3.0 * (1.0 + f) * square) - time) / (3.0 * (1.0 + f));
    q[0] = q[0] - p;
    const Vec4<T> down = q / sqrt(time + (1.0 + f) * p);
    return {p, raised(down), down};
  }

  template <Real T>
  FluxTensor<Fields, T> flux(const Fields<T>& u, const Point<T>& point) const {
    const auto [p, up, down] = flow(u, point.x);
    const Vec3<T> w{up[1], up[2], up[3]};
    FluxTensor<Fields, T> flux{-down[0] * w, {down[1] * w, down[2] * w, down[3] * w}};
    for (int i = 0; i < 3; ++i) flux.momentum[i][i] = flux.momentum[i][i] + p;
    return flux;
  }

  // ½ T^ab ∂_i g_ab. The energy has no source, since the metric is stationary.
  template <Real T>
  Fields<T> source(const Fields<T>& u, const Point<T>& point) const {
    const Vec4<T> up = flow(u, point.x).up;
    const T r = norm(point.x);
    const Vec3<T> n = point.x / r, w{up[1], up[2], up[3]};
    const T along_l = up[0] + dot(n, w);
    return {T(0.0), along_l / (r * r) * (2.0 * (w - dot(n, w) * n) - along_l * n)};
  }

  // The Lax-Friedrichs splitting ½ (n·F + u), for the coupling and the outer boundary.
  template <Real T>
  Fields<T> split_flux(const Fields<T>& u, const Vec3<T>& n, const Point<T>& point) const {
    const auto [energy, m] = flux(u, point);
    return {0.5 * (dot(n, energy) + u.energy),
            0.5 * (Vec3<T>{dot(n, m[0]), dot(n, m[1]), dot(n, m[2])} + u.momentum)};
  }

  double max_speed(const Fields<double>&, const Vec3<double>&, const Point<double>&) const {
    return 1;  // the light cones lie within those of the flat metric
  }
};

// With the temperature θ = p^¼ and the inward speed v = −u^r, both θ³ v r² and θ u_t are constant.
// The flow passes the speed of sound at r = 3, where v² = 1/6 and here θ = 1.
RadiationFluid::Fields<double> michel(const Vec3<double>& x) {
  const double r = norm(x), f = 2 / r, sonic = std::sqrt(1.0 / 6);
  const auto temperature = [&](double v) { return std::cbrt(9 * sonic / (v * r * r)); };
  const auto excess = [&](double v) { return std::pow(temperature(v), 2) * (1 - f + v * v) - 0.5; };
  // The excess is least at v² = (1 − f)/2. The flow is faster than that inside r = 3.
  double below = std::sqrt(std::max(0.0, (1 - f) / 2)), above = r < 3 ? 10 : 0;
  for (int round = 0; round < 60; ++round) {
    const double middle = (below + above) / 2;
    (excess(middle) < 0 ? below : above) = middle;
  }
  const double v = below, p = std::pow(temperature(v), 4), energy = std::sqrt(1 - f + v * v);
  const double time = energy + f / (energy + v), radial = f / (energy + v) - v;  // u^t and u_r
  return {p * (4 * time * energy - 1), 4 * p * time * radial / r * x};
}

double error_with(int points) {
  const auto mesh = stacked_shells(
      {.inner = 1.8, .angular_points = points, .segments = {{3.4, points}, {6, points}}});
  auto problem = discretize(RadiationFluid{}, mesh, sbp::Diagonal<4>{}, penalty::Upwind{},
                            {{"inner", boundary::Outflow{}}, {"outer", boundary::Frozen{michel}}});
  auto u = problem.sample(michel);
  evolve(problem, u, rk::Classic4{}, {.final_time = 1});
  return rms_error(problem, u, michel);
}

// The flow is spherical, so a vector's lowest harmonics on one ring of one meridian hold it.
double error_on_harmonics(int points) {
  const sbp::Lobatto line{points};
  const auto mesh = spherical_shells({.inner = 1.8,
                                      .symmetry = sphere::axisymmetric | sphere::equatorial,
                                      .shells = {{3.4, line, {1}}, {6, line, {1}}}});
  auto problem = discretize(RadiationFluid{}, mesh, penalty::Upwind{},
                            {{"inner", boundary::Outflow{}}, {"outer", boundary::Frozen{michel}}});
  auto u = problem.sample(michel);
  evolve(problem, u, rk::Classic4{}, {.final_time = 1});
  return rms_error(problem, u, michel);
}

int main() {
  const double coarse = error_with(11), fine = error_with(21);
  const double order = std::log2(coarse / fine);
  std::printf("error %.2e with 11 points, %.2e with 21: order %.2f\n", coarse, fine, order);
  // Some speeds vanish on the interfaces, which leaves D4-2 between the orders 2.5 and 3.
  bool converges = order > 2.5;

  double before = 1;
  for (const int points : {5, 8, 11, 14}) {
    const double error = error_on_harmonics(points);
    std::printf("error %.2e on harmonic shells of %d points\n", error, points);
    converges = converges && error < before / 20;
    before = error;
  }
  return converges ? 0 : 1;
}
