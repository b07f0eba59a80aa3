// A plane wave crosses a spherical shell. The error falls at the order of the operator.

#include <cstdio>

#include "hexaspire/hexaspire.hpp"

using namespace hexaspire;

// ∂t² ψ = ∇²ψ, with Π = −∂t ψ and Φ = ∇ψ.
struct ScalarWave {
  template <class T>
  struct Fields {
    T psi, pi;
    Vec3<T> phi;
  };

  template <Real T>
  Fields<T> rhs(const Fields<T>& u, const Gradient<Fields, T>& d, const Point<T>&) const {
    return {.psi = -u.pi, .pi = -trace(d.phi), .phi = -d.pi};
  }

  // Π − n·Φ comes in at unit speed.
  template <Real T>
  Fields<T> incoming(const Fields<T>&, const Fields<T>& jump, const Vec3<T>& n,
                     const Point<T>&) const {
    const T wave = 0.5 * (jump.pi - dot(n, jump.phi));
    return {.psi = T(0.0), .pi = wave, .phi = -wave * n};
  }

  double max_speed(const Fields<double>&, const Vec3<double>&, const Point<double>&) const {
    return 1;
  }
};

ScalarWave::Fields<double> plane_wave(const Vec3<double>& x, double t) {
  const Vec3<double> k{0.6, 0.48, 0.64};
  const double phase = dot(k, x) - t;
  return {.psi = std::sin(phase), .pi = std::cos(phase), .phi = std::cos(phase) * k};
}

double error_with(int points) {
  const double final_time = 1;
  const auto mesh = cubed_sphere_shell(
      {.inner = 1, .outer = 3, .angular_points = points, .radial_points = points});
  const boundary::Inflow exact{plane_wave};
  auto problem = discretize(ScalarWave{}, mesh, sbp::Diagonal<6>{}, penalty::Upwind{},
                            {{"inner", exact}, {"outer", exact}});
  auto u = problem.sample([](const auto& x) { return plane_wave(x, 0); });
  evolve(problem, u, rk::Classic4{}, {.final_time = final_time}, every(0.5, check_finite));
  return rms_error(problem, u, [&](const auto& x) { return plane_wave(x, final_time); });
}

int main() {
  const double coarse = error_with(17), fine = error_with(33);
  const double order = std::log2(coarse / fine);
  std::printf("error %.2e with 17 points, %.2e with 33: order %.2f\n", coarse, fine, order);
  return order > 3.7 ? 0 : 1;  // D6-3 converges at fourth order
}
