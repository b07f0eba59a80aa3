// A block that meets itself.

#include "hexaspire/sbp/pointwise.hpp"
#include "joining.hpp"

namespace ring_tests {
using namespace hexaspire;
using namespace hexaspire::testing;

const Options with_rings{.dissipation = {.strength = 0}, .wraps_periodic_axes = true};

double bumpy(const Vec3<double>& x) {
  const Vec3<double> y = 2 * std::numbers::pi * x;
  return std::exp(std::sin(y[0] + 2 * y[2]) * std::cos(y[1] - 1));
}

/// The largest difference between the rate of the field `field`, and plain(values, stencils) on an
/// array with ghost zones.
template <class System>
double miss(const System& system, const auto& data, int field, const auto& plain) {
  const Index<3> points{5, 23, 37};
  auto problem = discretize(
      system,
      box<3>({.lower = {}, .upper = {1, 1, 1}, .points = points, .periodic = {true, true, true}}),
      sbp::Diagonal<6>{}, penalty::LaxFriedrichs{}, {},
      {.dissipation = sbp::Dissipation::kreiss_oliger(0.3), .wraps_periodic_axes = true});
  const Vec3<double> h{1. / 4, 1. / 22, 1. / 36};
  const std::array<sbp::Pointwise<6>, 3> along{{{1, h[0]}, {9, h[1]}, {81, h[2]}}};
  return maximum(problem, problem.rhs(0, problem.sample(data)), [&](const auto& p) {
    std::array<double, 729> around;
    for (int n = 0; n < 729; ++n) {
      const int i = n % 9 - 4, j = n / 9 % 9 - 4, k = n / 81 - 4;
      around[n] = bumpy(p.x + Vec3<double>{h[0] * i, h[1] * j, h[2] * k});
    }
    return std::abs(components(p.u)[field] - plain(&around[364], along));
  });
}

/// Gives a combination of ψ's derivatives. It is no `SecondOrderWave`, and so takes a single pass.
struct Probe {
  template <class T>
  using Fields = FieldsOf<Sliced, T>;
  static auto second_order(const auto& u) { return u.psi; }

  template <Real T>
  Fields<T> rhs(const Fields<T>&, const Fields<Vec3<T>>& d, const Sym3<T>& dd,
                const Point<T>&) const {
    return {d.psi[2], trace(dd) + 4.0 * dd(0, 1) + 6.0 * dd(1, 2) - dd(0, 2)};
  }
  double max_speed(const Fields<double>&, const Vec3<double>&, const Point<double>&) const {
    return 1;
  }
};

TEST_CASE("a periodic block has the plain stencils at every point") {
  const auto damping = [](const double* u, const auto& along) {
    return along[0].dissipation(0.3, u) + along[1].dissipation(0.3, u) +
           along[2].dissipation(0.3, u);
  };
  const auto pressure = [](const auto& x) { return FieldsOf<Wave<3>>{bumpy(x), {}}; };
  CHECK(miss(Wave<3>{}, pressure, 0, damping) < 1e-12);
  for (int a = 0; a < 3; ++a)
    CHECK(miss(Wave<3>{}, pressure, a + 1,
               [a](const double* u, const auto& along) { return -along[a].first(u); }) < 1e-12);
  CHECK(miss(
            Drift{},
            [](const auto& x) {
              return FieldsOf<Drift>{0, bumpy(x)};
            },
            1,
            [&](const double* u, const auto& along) {
              return damping(u, along) +
                     dot(Drift::direction,
                         Vec3<double>{along[0].first(u), along[1].first(u), along[2].first(u)});
            }) < 1e-12);
  const auto psi = [](const auto& x) { return FieldsOf<Sliced>{bumpy(x), 0}; };
  const auto laplacian = [](const double* u, const auto& along) {
    return along[0].second(u) + along[1].second(u) + along[2].second(u);
  };
  CHECK(miss(Sliced{{}, 0, {}}, psi, 1,
             [&](const double* u, const auto& along) { return -laplacian(u, along); }) < 1e-10);
  CHECK(miss(Probe{}, psi, 0, [&](const double* u, const auto& along) {
          return along[2].first(u) + damping(u, along);
        }) < 1e-12);
  CHECK(miss(Probe{}, psi, 1, [&](const double* u, const auto& along) {
          return laplacian(u, along) + 4 * along[0].mixed(along[1], u) +
                 6 * along[1].mixed(along[2], u) - along[0].mixed(along[2], u);
        }) < 1e-10);
  CHECK(miss(SlicedByHessian{{{}, 0, {}}, Sym3<double>{1, 2, 0, 1, 3, 1}}, psi, 1,
             [&](const double* u, const auto& along) {
               return laplacian(u, along) + 4 * along[0].mixed(along[1], u) +
                      6 * along[1].mixed(along[2], u);
             }) < 1e-10);
}

TEST_CASE("a ring sums by parts although its seam jumps, and needs a smooth map") {
  const auto line_of = [](double bend, double kink) {
    const Block<3> block{"ring", {9, 9, 12}, [=](auto xi) {
                           xi[2] = xi[2] + bend * sin(2 * std::numbers::pi * xi[2]) +
                                   kink * xi[2] * (1.0 - xi[2]);
                           return xi;
                         }};
    auto problem = discretize(Wave<3>{}, Mesh<3>({block}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}),
                              sbp::Diagonal<4>{}, penalty::Blended{0}, {}, with_rings);
    CHECK(std::abs(rate_of(problem, noise(problem),
                           [&](const State& u) { return energy(problem, u); })) < 1e-11);
    return problem.line(0, 2);
  };
  auto wave = discretize(
      Sliced{},
      box<3>(
          {.lower = {}, .upper = {1, 1, 1}, .points = {5, 9, 19}, .periodic = {true, true, true}}),
      sbp::Diagonal<4>{}, penalty::Conservative{}, {}, with_rings);
  CHECK(std::abs(rate_of(wave, noise(wave), [&](const State& u) { return wave_energy(wave, u); })) <
        1e-10);
  CHECK(line_of(0.05, 0).is_ring());
  CHECK(!line_of(0, 0.2).is_ring());
}

#ifdef HEXASPIRE_WITH_MPI
TEST_CASE("a second-order system on a torus gives the same bits on any number of ranks",
          "[.ranks]") {
  check_against_serial([](const Communicator& ranks) {
    auto problem =
        discretize(Probe{},
                   box<3>({.lower = {},
                           .upper = {1, 1, 1},
                           .points = {4, 5, 43},
                           .periodic = {true, true, true}}),
                   sbp::Diagonal<6>{}, penalty::LaxFriedrichs{}, {}, {.communicator = ranks});
    return values_of(problem, problem.rhs(0, noise(problem)));
  });
}
#endif

}  // namespace ring_tests
