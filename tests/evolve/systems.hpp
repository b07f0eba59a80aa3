#pragma once

// Each system and dimension takes long to compile, so all tests of this folder share these.

#include "support/catch.hpp"
#include "support/meshes.hpp"
#include "support/problems.hpp"
#include "support/values.hpp"
#include "support/wave.hpp"

namespace hexaspire::testing {

/// Thirteen dyes, which react. Each drifts at its own pace with a flow that turns round at t = π/2.
struct Dyes {
  static constexpr int count = 13;

  template <class T>
  struct Fields {
    Vec<T, count> q;
  };
  template <class T>
  struct Coefficients {
    Vec3<T> flow;
  };

  double expansion = 0.3;
  Vec3<double> spin{0.5, -0.4, 0.7};
  double reaction = 0.2;
  double mistake = 0;  ///< in rhs_on_axes

  Coefficients<double> coefficients(const Vec3<double>& x) const {
    return {expansion * x + cross(spin, x)};
  }

  template <Real T>
  Fields<T> rhs(const Fields<T>& u, const Gradient<Fields, T>& d, const Point<T>& point,
                const Coefficients<T>& c) const {
    const Vec3<T> flow = std::cos(point.t) * c.flow;
    Fields<T> rate;
    for (int f = 0; f < count; ++f) {
      rate.q[f] =
          reaction * u.q[(f + 1) % count] * (point.x[f % 3] - u.q[f]) - pace(f) * dot(flow, d.q[f]);
    }
    return rate;
  }

  /// The stage calls this, and the plain right-hand side calls `rhs`.
  template <Real T>
  Fields<T> rhs_on_axes(const Fields<T>& u, const AxisGradient<Fields<T>, T>& d,
                        const Point<T>& point, const Coefficients<T>& c) const {
    Fields<T> rate = rhs(u, {}, point, c);
    for (int a = 0; a < 3; ++a) {
      const T flow = (std::cos(point.t) + mistake) * dot(d.jacobian[a], c.flow);
      for (int f = 0; f < count; ++f) rate.q[f] -= pace(f) * flow * d.along[a]->q[f];
    }
    return rate;
  }

  template <Real T>
  Fields<T> incoming(const Fields<T>&, Fields<T> jump, const Vec3<T>& n, const Point<T>& point,
                     const Coefficients<T>& c) const {
    using std::abs;
    const T speed = std::cos(point.t) * dot(c.flow, n);
    for (int f = 0; f < count; ++f) jump.q[f] *= 0.5 * pace(f) * (abs(speed) - speed);
    return jump;
  }

  double max_speed(const Fields<double>&, const Vec3<double>& n, const Point<double>&,
                   const Coefficients<double>& c) const {
    return std::abs(dot(c.flow, n));
  }

  static double pace(int f) { return (f + 1.0) / count; }
  static std::string field_name(int f) { return message("dye ", f); }
};

/// Reflects all of a wave.
inline constexpr auto rigid_wall = [](const auto& at) {
  return at.penalty({at.u.p, at.u.v - 2 * dot(at.u.v, at.normal) * at.normal});
};

/// The wave equation between rigid walls.
template <int Dim>
Problem<Wave<Dim>, Dim> walled_wave(const Mesh<Dim>& mesh, const sbp::Operator& op,
                                    double upwinding = 1, const Options& options = {}) {
  return discretize(Wave<Dim>{}, mesh, op, penalty::Blended{upwinding},
                    everywhere<Wave<Dim>>(mesh, rigid_wall), options);
}

}  // namespace hexaspire::testing
