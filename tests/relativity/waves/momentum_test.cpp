#include <random>

#include "hexaspire/relativity/waves/strain.hpp"
#include "hexaspire/sphere/grids.hpp"
#include "hexaspire/sphere/harmonics.hpp"
#include "support/catch.hpp"

TEST_CASE("the flux of momentum is that of energy times the direction") {
  using namespace hexaspire;
  std::mt19937 generator(GENERATE(1, 2));
  std::normal_distribution<double> normal;
  sphere::Modes rate(5);
  for (int l = 2; l <= 5; ++l) {
    for (int m = -l; m <= l; ++m) rate(l, m) = {normal(generator), normal(generator)};
  }
  const sphere::Quadrature nodes = sphere::gauss_legendre(8);
  Vec3<double> expected{};
  for (std::size_t p = 0; p < nodes.weights.size(); ++p) {
    std::complex<double> news = 0;
    for (int l = 2; l <= 5; ++l) {
      for (int m = -l; m <= l; ++m)
        news += rate(l, m) * sphere::spin_harmonic(-2, l, m, sphere::angles(nodes.directions[p]));
    }
    expected += nodes.weights[p] * std::norm(news) / (16 * std::numbers::pi) * nodes.directions[p];
  }
  CHECK(norm(relativity::momentum_flux(rate) - expected) < 1e-13);
}
