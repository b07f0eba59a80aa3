#pragma once

// The systems that the tests of this folder share.

#include "hexaspire/mesh/mesh_function.hpp"
#include "support/catch.hpp"
#include "support/values.hpp"
#include "support/wave.hpp"

namespace hexaspire::testing {

/// Two shells between the radii 1 and 2.
inline HarmonicMesh two_shells(int points, std::array<int, 2> degrees,
                               sphere::Symmetry symmetry = {}) {
  return spherical_shells({.inner = 1,
                           .symmetry = symmetry,
                           .shells = {{1.4, sbp::Lobatto{points}, {degrees[0]}},
                                      {2, sbp::Lobatto{points}, {degrees[1]}}}});
}

/// A smooth deformation that keeps axisymmetry and the equator.
inline constexpr auto flatten = [](auto x) {
  x[2] = x[2] * (1 - 0.1 / dot(x, x));
  return x;
};

/// Sound in a wind, which singles out a direction. It claims isotropy only without the wind.
template <bool claims_isotropy>
struct Sound : Wave<3> {
  static constexpr bool is_isotropic = claims_isotropy;
  Vec3<double> wind{};

  template <Real T>
  Fields<T> rhs(const Fields<T>&, const Gradient<Fields, T>& d, const Point<T>&) const {
    return {-trace(d.v) - dot(wind, d.p),
            -d.p - Vec3<T>{dot(wind, d.v[0]), dot(wind, d.v[1]), dot(wind, d.v[2])}};
  }
  /// Exact without the wind, and more dissipative than needed with it.
  template <Real T>
  Fields<T> incoming(const Fields<T>&, const Fields<T>& jump, const Vec3<T>& n,
                     const Point<T>&) const {
    using std::abs;
    const T along = dot(wind, n), wave = 0.5 * (1.0 - along) * (jump.p - dot(n, jump.v));
    return {wave, 0.5 * (abs(along) - along) * (jump.v - dot(n, jump.v) * n) - wave * n};
  }
  double max_speed(const Fields<double>&, const Vec3<double>& n, const Point<double>&) const {
    return 1 + std::abs(dot(wind, n));
  }
};

/// ∂t E = ∇×B and ∂t B = −∇×E, as a conservation law.
struct Light {
  template <class T>
  struct Fields {
    Vec3<T> e, b;
    static constexpr std::array turns{Turn::tensor, Turn::pseudotensor};
  };

  template <Real T>
  FluxTensor<Fields, T> flux(const Fields<T>& u, const Point<T>&) const {
    const auto dual = [](const Vec3<T>& v) {
      const T zero(0.0);
      return Mat<T, 3>{{{zero, v[2], -v[1]}, {-v[2], zero, v[0]}, {v[1], -v[0], zero}}};
    };
    return {-dual(u.b), dual(u.e)};
  }
  template <Real T>
  Fields<T> incoming(const Fields<T>&, const Fields<T>& jump, const Vec3<T>& n,
                     const Point<T>&) const {
    const Vec3<T> wave = 0.5 * (jump.e - dot(n, jump.e) * n + cross(n, jump.b));
    return {wave, cross(wave, n)};
  }
  double max_speed(const Fields<double>&, const Vec3<double>&, const Point<double>&) const {
    return 1;
  }
};

/// A standing wave along x, polarised along y. It keeps the equator, where B is a pseudovector.
inline Light::Fields<double> standing_light(const Vec3<double>& x, double t) {
  return {{0, std::sin(x[0]) * std::cos(t), 0}, {0, 0, -std::cos(x[0]) * std::sin(t)}};
}

/// A sum of plane waves that has the symmetry, and no more of it.
inline auto symmetric_sound(sphere::Symmetry symmetry, Vec3<double> wind = {}) {
  return [=](const Vec3<double>& x, double t) {
    Wave<3>::Fields<double> sum{};
    const int copies = symmetry.order == 0 ? 32 : symmetry.order;
    for (int n = 0; n < (symmetry.equatorial ? 2 : 1) * copies; ++n) {
      const auto q = sphere::rotation_about_z(2 * std::numbers::pi * n / copies, n >= copies);
      const auto wave =
          plane_wave<3>(matrix_times(q, Vec3<double>{0.7, 0.4, 0.6}), x - t * wind, t);
      sum = {sum.p + wave.p / copies, sum.v + wave.v / copies};
    }
    return sum;
  };
}

inline const std::vector<sphere::Symmetry> all_symmetries{
    {},
    sphere::equatorial,
    sphere::rotational(2),
    sphere::rotational(3) | sphere::equatorial,
    sphere::axisymmetric,
    sphere::axisymmetric | sphere::equatorial};

template <class System>
auto with_exact_boundaries(System system, const HarmonicMesh& mesh,
                           std::function<FieldsOf<System>(const Vec3<double>&, double)> exact,
                           Options options = {}) {
  return discretize(system, mesh, penalty::Upwind{},
                    {{"inner", boundary::Inflow{exact}}, {"outer", boundary::Inflow{exact}}},
                    options);
}

/// The error after a short evolution.
template <class System>
double error_of(System system, const HarmonicMesh& mesh,
                std::function<FieldsOf<System>(const Vec3<double>&, double)> exact) {
  auto problem = with_exact_boundaries(system, mesh, exact);
  State u = problem.sample([&](const Vec3<double>& x) { return exact(x, 0); });
  evolve(problem, u, rk::Classic4{}, {.final_time = 0.2, .courant = 0.15});
  return rms_error(problem, u, [&](const Vec3<double>& x) { return exact(x, 0.2); });
}

}  // namespace hexaspire::testing
