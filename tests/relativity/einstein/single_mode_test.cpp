#include "hexaspire/relativity/waves/single_mode/master_function.hpp"
#include "support/catch.hpp"

namespace single_mode_tests {
using namespace hexaspire;
using namespace hexaspire::relativity;

TEST_CASE("a single mode's transverse derivatives are those of its metric in space") {
  const auto parity = GENERATE(Parity::odd, Parity::even);
  const int l = GENERATE(2, 3, 6);
  const SingleMode mode(1.3, {{parity, l, 0, 1, 6, 2}});
  // The initial Φ_x and Φ_y come from differentiating the metric off the axis.
  const GhFields<double> w = mode.initial({5});
  const Gradient<GhFields, double> d = mode.gradient(w, {}, 5.0);
  double size = 0;
  for (int ab = 0; ab < 10; ++ab) {
    for (const int k : {0, 1}) {
      CHECK_THAT(d.g[ab][k], WithinAbs(w.phi[k][ab], 1e-9));
      size += std::abs(w.phi[k][ab]);
    }
  }
  CHECK(size > 0.1);
}

TEST_CASE("the equations of a single mode give its master function the pulse's rate") {
  const Perturbation pulse{GENERATE(Parity::odd, Parity::even), GENERATE(2, 5), 0, 1, 6, 2};
  const SingleMode mode(1.3, {pulse}, GENERATE(GaugeChoice::initial_data, GaugeChoice::background));
  constexpr double r = 5, h = 1e-4;
  const GhFields<double> slope =
      SingleMode::moved(mode.initial({r + h}), -1, mode.initial({r - h}));
  const auto radial =
      std::bit_cast<Gradient<GhFields, double, 1>>(SingleMode::moved({}, 0.5 / h, slope));
  const GhFields<double> w = mode.initial({r});
  const GhFields<double> rate = mode.rhs(w, radial, {{r}, 0}, mode.coefficients({r}));
  CHECK_THAT(master_function(mode, pulse.parity, w, r), WithinAbs(0, 1e-9));
  CHECK_THAT(master_function(mode, pulse.parity, rate, r), WithinAbs(pulse.profile(r), 1e-6));
}

}  // namespace single_mode_tests
