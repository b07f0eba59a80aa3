// A spherical wave of degree 3 on shells of spin-weighted harmonics, with and without its symmetry.

#include <cstdio>

#include "hexaspire/hexaspire.hpp"

using namespace hexaspire;

// ∂t² ψ = ∇²ψ, with Π = −∂t ψ and Φ = ∇ψ. The types say that ψ and Π are scalars and Φ a vector.
struct Wave {
  template <class T>
  struct Fields {
    T psi, pi;
    Vec3<T> phi;
  };
  static constexpr bool is_isotropic = true;  // optional: it saves the rotations

  template <Real T>
  Fields<T> rhs(const Fields<T>& u, const Gradient<Fields, T>& d, const Point<T>&) const {
    return {.psi = -u.pi, .pi = -trace(d.phi), .phi = -d.pi};
  }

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

// ψ = j₃(r) Re (x + iy)³/r³ cos t keeps rotations by 2π/3 and the equator.
Wave::Fields<double> standing_wave(const Vec3<double>& position, double t) {
  const auto x = variables(position);
  Dual<double, 3> term(1.0), bessel = term;
  for (int n = 1; n < 30; ++n) {
    term = term * dot(x, x) * (-1.0 / (2 * n * (2 * n + 7)));
    bessel += term;
  }
  const auto shape = bessel * x[0] * (x[0] * x[0] - 3.0 * x[1] * x[1]);
  return {.psi = shape.value * std::cos(t),
          .pi = shape.value * std::sin(t),
          .phi = std::cos(t) * shape.d};
}

double error_with(int points, sphere::Symmetry symmetry) {
  const sbp::Lobatto radial{points};
  const auto mesh = spherical_shells(
      {.inner = 1,
       .symmetry = symmetry,
       .shells = {{.outer = 3, .radial = radial, .angular = sphere::Harmonics{5}},
                  {.outer = 6, .radial = radial, .angular = sphere::Harmonics{3}}}});
  auto problem = discretize(
      Wave{}, mesh, penalty::Upwind{},
      {{"inner", boundary::Inflow{standing_wave}}, {"outer", boundary::Inflow{standing_wave}}});
  auto u = problem.sample([](const auto& x) { return standing_wave(x, 0); });
  evolve(problem, u, rk::Classic4{}, {.final_time = 1, .time_step = 0.004});
  const double error = rms_error(problem, u, [](const auto& x) { return standing_wave(x, 1); });
  std::printf("error %.2e on %4zu points; symmetry: %s\n", error, mesh.points(),
              to_string(symmetry).c_str());
  return error;
}

int main() {
  bool is_right = true;
  double before = 1;
  for (const int points : {6, 9, 12}) {
    const double whole = error_with(points, {});
    const double reduced = error_with(points, sphere::rotational(3) | sphere::equatorial);
    is_right = is_right && whole < before / 50 && std::abs(reduced / whole - 1) < 1e-3;
    before = whole;
  }
  return is_right ? 0 : 1;
}
