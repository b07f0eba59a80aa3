#pragma once

#include <random>

#include "hexaspire/hexaspire.hpp"

namespace hexaspire::testing {

/// The wave equation as a symmetric system, ∂t p = −∇·v and ∂t v = −∇p, with the energy p² + v².
template <int Dim>
struct Wave {
  template <class T>
  struct Fields {
    T p;
    Vec<T, Dim> v;
  };

  template <Real T>
  Fields<T> rhs(const Fields<T>&, const Fields<Vec<T, Dim>>& d, const Point<T, Dim>&) const {
    return {-trace(d.v), -d.p};
  }

  template <Real T>
  Fields<T> incoming(const Fields<T>&, const Fields<T>& jump, const Vec<T, Dim>& n,
                     const Point<T, Dim>&) const {
    const T wave = 0.5 * (jump.p - dot(n, jump.v));
    return {wave, -wave * n};
  }

  double max_speed(const Fields<double>&, const Vec<double, Dim>&,
                   const Point<double, Dim>&) const {
    return 1;
  }
};

template <int Dim>
FieldsOf<Wave<Dim>> plane_wave(const Vec<double, Dim>& k, const Vec<double, Dim>& x, double t) {
  const double value = std::sin(dot(k, x) - norm(k) * t + 0.3);
  return {value, value / norm(k) * k};
}

/// Adds seeded noise to every field at every point, so that it also jumps across interfaces.
template <class System, int Dim>
void add_noise(const Problem<System, Dim>& problem, State& u, double size, unsigned seed) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> noise(-size, size);
  for (int b = 0; b < problem.mesh().size(); ++b) {
    for (int layer = 0; layer < problem.mesh()[b].layers(); ++layer) {
      std::vector<double> values = gather_layer(problem, u, b, layer);
      for (double& value : values) value += noise(generator);
      scatter_layer(problem, u, b, layer, std::move(values));
    }
  }
}

}  // namespace hexaspire::testing
