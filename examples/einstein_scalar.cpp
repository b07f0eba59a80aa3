// Einstein's equations with a massless scalar field, on harmonic shells. A pulse of degree 2 comes
// in and rings a Schwarzschild hole at the scalar frequency, and the hole gains the energy that the
// field loses.

#include <complex>
#include <cstdio>
#include <numeric>

#include "hexaspire/hexaspire.hpp"
#include "hexaspire/relativity/data/absorbing_boundary.hpp"
#include "hexaspire/relativity/data/initial_data.hpp"
#include "hexaspire/relativity/horizon/finder.hpp"
#include "hexaspire/relativity/horizon/gather_slice.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;

// □ψ = 0 with Π = −n·∂ψ and Φ = ∇ψ, and T_ab = ∂_a ψ ∂_b ψ − ½ g_ab (∂ψ)².
struct EinsteinScalar {
  GeneralizedHarmonic gravity;

  template <class T>
  struct Fields {
    GhFields<T> gravity;
    T psi, pi;
    Vec3<T> phi;
  };
  template <class T>
  using Coefficients = GeneralizedHarmonic::Coefficients<T>;
  static constexpr bool is_isotropic = true;

  Coefficients<double> coefficients(const Vec3<double>& x) const { return gravity.coefficients(x); }

  template <Real T>
  static Vec4<T> gradient(const Fields<T>& u, const Split<T>& s) {
    return {dot(s.shift, u.phi) - s.lapse * u.pi, u.phi[0], u.phi[1], u.phi[2]};
  }

  template <Real T>
  static Sym4<T> stress_energy(const Fields<T>& u) {
    const Split<T> s = split(u.gravity.g);
    const Vec4<T> v = gradient(u, s);
    Sym4<T> t = -0.5 * dot(v, dot(inverse_metric(s), v)) * u.gravity.g;
    for (int a = 0; a < 4; ++a) {
      for (int b = a; b < 4; ++b) t(a, b) += v[a] * v[b];
    }
    return t;
  }

  template <Real T>
  Fields<T> rhs(const Fields<T>& u, const Gradient<Fields, T>& d, const Point<T>& p,
                const Coefficients<T>& c) const {
    Fields<T> rate{gravity.rhs(u.gravity, d.gravity, p, c), {}, {}, {}};
    rate.gravity.pi += matter_term(u.gravity.g, stress_energy(u));

    // ψ obeys the equations of one component of the metric, with Γ^a = −H^a as its only source.
    const Split<T> s = split(u.gravity.g);
    const Vec4<T> v = gradient(u, s);
    const Vec3<T> raised = dot(s.inverse_spatial, u.phi), constraint = d.psi - u.phi;
    const auto turning = [&](const Sym4<T>& x,
                             double sign) {  // how the normal changes, for x = Π or Φ_i
      const Vec4<T> xn = dot(x, s.normal);
      return sign * (0.5 * dot(xn, s.normal) * u.pi + dot(Vec3<T>{xn[1], xn[2], xn[3]}, raised));
    };
    rate.psi = v[0];
    rate.pi = dot(s.shift, d.pi - constraint) +
              s.lapse * (turning(u.gravity.pi, -1) - dot(c.h, dot(inverse_metric(s), v)));
    for (int i = 0; i < 3; ++i) {
      rate.pi -= s.lapse * dot(rows(s.inverse_spatial)[i], d.phi[i]);
      rate.phi[i] = dot(s.shift, d.phi[i]) +
                    s.lapse * (constraint[i] - d.pi[i] + turning(u.gravity.phi[i], 1));
    }
    return rate;
  }

  template <Real T>
  Fields<T> incoming(const Fields<T>& u, const Fields<T>& jump, const Vec3<T>& n,
                     const Point<T>& p) const {
    GhFields<T> like_metric = jump.gravity;
    like_metric.g[0] = jump.psi;
    like_metric.pi[0] = jump.pi;
    for (int i = 0; i < 3; ++i) like_metric.phi[i][0] = jump.phi[i];
    const GhFields<T> in = gravity.incoming(u.gravity, like_metric, n, p);
    return {gravity.incoming(u.gravity, jump.gravity, n, p),
            in.g[0],
            in.pi[0],
            {in.phi[0][0], in.phi[1][0], in.phi[2][0]}};
  }

  double max_speed(const Fields<double>& u, const Vec3<double>& n, const Point<double>& p) const {
    return gravity.max_speed(u.gravity, n, p);
  }
};

// −T^a_t, the current of the energy that a stationary hole conserves, along a covector.
double current(const EinsteinScalar::Fields<double>& u, const Vec4<double>& along) {
  return -dot(dot(EinsteinScalar::stress_energy(u), dot(inverse_metric(split(u.gravity.g)), along)),
              Vec4<double>{1, 0, 0, 0});
}

// ω of a damped sinusoid from equally spaced samples, by y_(n+1) = a y_n + b y_(n−1) in least
// squares.
std::complex<double> frequency(std::vector<double> y, double interval) {
  for (int round = 0; round < 3;
       ++round) {  // differences keep the ringing, and remove the slow tail
    std::adjacent_difference(y.begin(), y.end(), y.begin());
    y.erase(y.begin());
  }
  Sym3<double> sums{};
  for (std::size_t n = 2; n < y.size(); ++n) {
    for (int k = 0; k < 9; ++k)
      sums(k / 3, k % 3) += k / 3 <= k % 3 ? y[n - k / 3] * y[n - k % 3] : 0;
  }
  const double det = sums(1, 1) * sums(2, 2) - sums(1, 2) * sums(1, 2);
  const double a = (sums(0, 1) * sums(2, 2) - sums(0, 2) * sums(1, 2)) / det;
  const double b = (sums(0, 2) * sums(1, 1) - sums(0, 1) * sums(1, 2)) / det;
  return {std::acos(a / (2 * std::sqrt(-b))) / interval, std::log(-b) / (2 * interval)};
}

double harmonic(const Vec3<double>& x) { return 3 * x[2] * x[2] / dot(x, x) - 1; }

// The pulse comes in through the boundary, so that the constraints hold from the start.
struct SendingBoundary : AbsorbingBoundary {
  auto operator()(const BoundaryPoint<EinsteinScalar>& at, const Reference& reference) const {
    auto outside = at.u;
    const double t = at.point.t - 18;
    outside.pi += 2e-5 * harmonic(at.point.x) * std::exp(-t * t / 16) * std::sin(0.5 * t);
    auto term = AbsorbingBoundary::operator()(at, reference);
    term.pi += at.penalty(outside).pi;
    term.phi += at.penalty(outside).phi;
    return term;
  }
};

int main() {
  std::vector<HarmonicShell> shells{
      {.outer = 4, .radial = sbp::Lobatto{15}, .angular = sphere::Harmonics{6}}};
  for (const double outer : {10, 20, 32, 45, 58})
    shells.push_back({.outer = outer, .radial = sbp::Lobatto{19}, .angular = sphere::Harmonics{4}});
  const auto mesh = spherical_shells(
      {.inner = 1.7, .symmetry = sphere::axisymmetric | sphere::equatorial, .shells = shells});
  const InitialData hole(Spacetime(BlackHole{}, {}));
  auto problem = discretize(
      EinsteinScalar{hole.system()}, mesh, penalty::Upwind{},
      {{"inner", boundary::Outflow{}}, {"outer", SendingBoundary{{hole.gauge_spacetime()}}}});
  State u = problem.sample([&](const auto& x) {
    return EinsteinScalar::Fields<double>{hole(x), 0, 0, {}};
  });
  problem.subtract(problem.rhs(0, u));
  const auto mass = [&] {
    return HorizonFinder().find(pointwise(gather_slice(problem, u, 3.0)), BlackHole{}).mass();
  };
  const double initial_mass = mass(), interval = 0.5;

  // What the field loses is the energy that enters a sphere and does not come out again.
  double lost = 0;
  std::vector<double> ringing;
  const Section section = sphere_sections(mesh, 7.0)[0];
  evolve(problem, u, rk::Classic4{}, {.final_time = 185}, every(interval, [&](double t) {
           double mode = 0;
           for (const auto& p : on_sphere(problem, u, section, sphere::Harmonics{6})) {
             lost -= interval * p.area * current(p.u, {0, p.x[0] / 7, p.x[1] / 7, p.x[2] / 7});
             mode += p.area * harmonic(p.x) * p.u.psi;
           }
           if (t >= 130 && t < 160) ringing.push_back(mode);
         }));

  const std::complex<double> found = frequency(ringing, interval), known{0.483644, -0.096759};
  const double gained = mass() - initial_mass;
  std::printf("frequency %.6f %.6fi, off by %.1e\n", found.real(), found.imag(),
              std::abs(found - known));
  std::printf("the field lost %.5e, and the hole gained %.5e\n", lost, gained);
  return std::abs(found - known) < 2e-4 && std::abs(gained / lost - 1) < 1e-4 ? 0 : 1;
}
