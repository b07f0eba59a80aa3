#pragma once

#include <random>

#include "hexaspire/relativity/einstein/generalized_harmonic.hpp"
#include "support/catch.hpp"
#include "support/values.hpp"

namespace hexaspire::testing {

using Einstein = relativity::GeneralizedHarmonic;

/// All that the equations take at one point. It satisfies no constraint, and its shift may exceed
/// the speed of light.
struct RandomPoint {
  relativity::GhFields<double> u, jump;
  relativity::GhFields<Vec3<double>> d;
  relativity::GaugeSource<double> gauge;
  Vec3<double> normal, gammas;

  explicit RandomPoint(unsigned seed) {
    std::mt19937 generator(seed);
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (double& value : components(*this)) value = uniform(generator);
    normal = normal / norm(normal);

    const double lapse = 1 + 0.5 * u.g(0, 0);
    const Vec3<double> shift{u.g(0, 1), u.g(0, 2), u.g(0, 3)};
    for (int i = 1; i < 4; ++i) {
      for (int j = i; j < 4; ++j) u.g(i, j) = (i == j ? 1.2 : 0) + 0.3 * u.g(i, j);
    }
    const Vec3<double> lower = dot(relativity::spatial_part(u.g), shift);
    for (int i = 0; i < 3; ++i) u.g(0, i + 1) = lower[i];
    u.g(0, 0) = dot(lower, shift) - lapse * lapse;
  }

  Einstein system() const { return {1 + gammas[0], 2 * gammas[1], 1 + gammas[2]}; }
};

/// The largest difference between two structs of numbers.
template <class Struct>
double gap(const Struct& a, const Struct& b) {
  return distance(components(a), components(b));
}

}  // namespace hexaspire::testing
