#include <numbers>
#include <random>

#include "hexaspire/sphere/tensor_projector.hpp"
#include "support/catch.hpp"
#include "support/mode_distance.hpp"
#include "support/rough_quadrature.hpp"

using namespace hexaspire;
using namespace hexaspire::sphere;

namespace {

/// Random modes from l_min on, which belong to a real field if asked.
Modes random_modes(int l_min, int l_max, bool real_field, unsigned seed) {
  std::mt19937 engine(seed);
  std::uniform_real_distribution<double> draw(-1, 1);
  Modes modes(l_max);
  for (int l = l_min; l <= l_max; ++l) {
    for (int m = -l; m <= l; ++m) modes(l, m) = {draw(engine), draw(engine)};
    if (!real_field) continue;
    modes(l, 0).imag(0);
    for (int m = 1; m <= l; ++m) modes(l, -m) = mirrored(modes(l, m), m);
  }
  return modes;
}

}  // namespace

TEST_CASE("Harmonics are orthonormal up to l = 64") {
  const int spin = GENERATE(0, -2, 7);
  const Projector projector(gauss_legendre(64), spin, 64);
  const Modes modes = random_modes(std::abs(spin), 64, false, 1);
  CHECK(testing::distance(projector.project(projector.synthesize(modes)), modes) <
        1e-12 * testing::distance(modes));
}

TEST_CASE("Band-limited fields are projected exactly on a rough quadrature") {
  const int spin = GENERATE(0, 1, -2);
  const Quadrature quadrature = testing::rough_quadrature(GENERATE(8, 9));
  const Modes modes = random_modes(std::abs(spin), 6, false, 2);
  std::vector<sphere::Complex> plain(quadrature.size());
  for (std::size_t p = 0; p < plain.size(); ++p) {
    for (int l = 0; l <= 6; ++l) {
      for (int m = -l; m <= l; ++m) {
        plain[p] += modes(l, m) * spin_harmonic(spin, l, m, angles(quadrature.directions[p]));
      }
    }
  }
  const Projector projector(quadrature, spin, 6);
  CHECK(testing::distance(projector.project(plain), modes) < 1e-13);
  CHECK(std::abs(projector.synthesize(modes)[17] - plain[17]) < 1e-13);
}

TEST_CASE("Modes above l_max leak only as much as the quadrature errs") {
  const auto leak = [](int n) {
    const Quadrature quadrature = testing::rough_quadrature(n);
    std::vector<double> values;
    for (const auto& x : quadrature.directions) {
      values.push_back(scalar_harmonic(4, 0, angles(x)).real());
    }
    return testing::distance(Projector(quadrature, 0, 2).project(values));
  };
  CHECK_THAT(leak(17) / leak(33), WithinRel(4.0, 0.05));
}

TEST_CASE("Vector and tensor fields separate into their parities") {
  const Quadrature quadrature = testing::rough_quadrature(7);
  const ParityModes v{random_modes(1, 4, true, 3), random_modes(1, 4, true, 4)};
  const ParityModes t{random_modes(2, 4, true, 5), random_modes(2, 4, true, 6)};
  std::vector<Vec<double, 2>> vector(quadrature.size());
  std::vector<Sym<double, 2>> tensor(quadrature.size(), {3, 0, 3});
  const auto add = [&](Parity parity, int l, int m, sphere::Complex v_lm, sphere::Complex t_lm) {
    for (std::size_t p = 0; p < quadrature.size(); ++p) {
      const Angles at = angles(quadrature.directions[p]);
      const Vec<sphere::Complex, 2> y_a = vector_harmonic(parity, l, m, at);
      const Sym<sphere::Complex, 2> y_ab = tensor_harmonic(parity, l, m, at);
      for (int c = 0; c < 2; ++c) vector[p][c] += (v_lm * y_a[c]).real();
      for (int c = 0; c < 3; ++c) tensor[p][c] += (t_lm * y_ab[c]).real();
    }
  };
  for (int l = 0; l <= 4; ++l) {
    for (int m = -l; m <= l; ++m) {
      add(Parity::even, l, m, v.even(l, m), t.even(l, m));
      add(Parity::odd, l, m, v.odd(l, m), t.odd(l, m));
    }
  }
  const TensorProjector projector(quadrature, 5);
  CHECK(testing::distance(projector.vector(vector).even, v.even) < 1e-13);
  CHECK(testing::distance(projector.vector(vector).odd, v.odd) < 1e-13);
  CHECK(testing::distance(projector.tensor(tensor).even, t.even) < 1e-13);
  CHECK(testing::distance(projector.tensor(tensor).odd, t.odd) < 1e-13);
}

TEST_CASE("A projector refuses what its nodes cannot give") {
  CHECK_THROWS_WITH(Projector(gauss_legendre(4), 0, 5), Says("l_max = 5 is more than"));
  CHECK_THROWS_WITH(Projector(testing::rough_quadrature(5), -2, 10), Says("lower l_max"));
  CHECK_THROWS_WITH(Projector(gauss_legendre(4), 0, 1000000), Says("lower l_max"));
  CHECK_THROWS_WITH(Projector(gauss_legendre(4), -2, 1), Says("at least 2"));
  CHECK_THROWS_WITH(Projector({{{0, 0, 1}}, {}}, 0, 0), Says("one weight for each"));
  CHECK_THROWS_WITH(Projector({{{0, 0, 1}}, {-1}}, 0, 0), Says("positive weight"));
  const Projector projector(gauss_legendre(2), 0, 2);
  CHECK_THROWS_WITH(projector.project(std::vector<double>(3)), Says("3 values"));
  CHECK_THROWS_WITH(projector.synthesize(Modes(3)), Says("l = 3"));
}

TEST_CASE("The weights sin θ Δθ Δφ leak no more than equal ones") {
  constexpr int rings = 24;
  constexpr double step = std::numbers::pi / rings;
  std::vector<double> theta, phi, weights;
  std::vector<std::complex<double>> values;
  for (int n = 0; n < (rings + 1) * (2 * rings + 1); ++n) {
    const int i = n / (2 * rings + 1), j = n % (2 * rings + 1);
    theta.push_back(i * step);
    phi.push_back(j * step);
    weights.push_back(std::sin(i * step) * step * step * (j % (2 * rings) == 0 ? 0.5 : 1));
    values.push_back(sphere::spin_harmonic(-2, 3, 2, {i * step, j * step}) +
                     sphere::spin_harmonic(-2, 11, 2, {i * step, j * step}));
  }
  const auto modes =
      sphere::Projector(sphere::from_angles(theta, phi, weights), -2, 8).project(values);
  for (int l = 2; l <= 8; ++l) CHECK(std::abs(modes(l, 2) - (l == 3 ? 1.0 : 0.0)) < 1e-11);
}
