#include "shells.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

namespace {

/// dE/dt for E = ½ ∫ u², from the exact identity E(u + f) − E(u − f) = 2 (u, f).
template <class System>
double energy_rate(Problem<System>& problem, const State& u) {
  const State rate = problem.rhs(0, u);
  const auto energy = [&](double sign) {
    State sum = u;
    for (std::size_t i = 0; i < sum.size(); ++i) sum.data()[i] += sign * rate.data()[i];
    return integrate(problem, sum, [](const auto& at) {
      const auto flat = components(at.u);
      return 0.5 * std::inner_product(flat.begin(), flat.end(), flat.begin(), 0.0);
    });
  };
  return (energy(1) - energy(-1)) / 2;
}

const auto wall = [](const BoundaryPoint<Sound<true>>& at) {
  // The pressure does no work on it, and nothing is damped.
  return Wave<3>::Fields<double>{at.strength * dot(at.u.v, at.normal), {}};
};

}  // namespace

TEST_CASE("shells sum by parts, and couplings across unequal degrees keep the energy estimate") {
  const sphere::Symmetry symmetry = GENERATE(from_range(all_symmetries));
  const auto degrees = GENERATE(std::array{4, 4}, std::array{6, 3}, std::array{2, 5});
  const auto rate_with = [&](double upwinding) {
    auto problem =
        discretize(Sound<true>{}, two_shells(5, degrees, symmetry), penalty::Blended{upwinding},
                   {{"inner", wall}, {"outer", wall}},
                   {.dissipation = sbp::Dissipation::kreiss_oliger(0), .form = Form::split});
    State u = problem.sample([](const Vec3<double>&) { return Wave<3>::Fields<double>{}; });
    add_noise(problem, u, 1, 7);
    return energy_rate(problem, u);
  };
  CHECK(std::abs(rate_with(0)) < 1e-10);
  CHECK(rate_with(1) < -0.1);
}

TEST_CASE("sound converges exponentially, in polar and in Cartesian axes, and on deformed layers") {
  const Vec3<double> wind{0.2, -0.3, 0.1};
  const bool is_deformed = GENERATE(false, true);
  std::array<double, 2> before{1, 1};
  for (const int n : {4, 7, 10}) {
    const HarmonicMesh spheres = two_shells(n, {n, n + 1});
    const HarmonicMesh mesh = is_deformed ? spheres.deformed(flatten) : spheres;
    const std::array errors{error_of(Sound<true>{}, mesh, symmetric_sound({})),
                            error_of(Sound<false>{{}, wind}, mesh, symmetric_sound({}, wind))};
    for (int k = 0; k < 2; ++k) CHECK(errors[k] < before[k] / 50);
    before = errors;
  }
}

TEST_CASE("light converges exponentially as a conservation law") {
  const sphere::Symmetry symmetry = GENERATE(sphere::Symmetry{}, sphere::equatorial);
  double before = 1;
  for (const int n : {4, 7, 10}) {
    const double error =
        error_of(Light{}, two_shells(n, {n + 1, n}, symmetry).deformed(flatten), standing_light);
    CHECK(error < before / 30);
    before = error;
  }
}

TEST_CASE("a law keeps its totals across unequal degrees") {
  const auto closed = [](const BoundaryPoint<Light>& at) {
    // This takes the whole flux through the boundary away.
    const auto flux = Light{}.flux(at.u, at.point);
    return Light::Fields<double>{at.strength * matrix_times(flux.e, at.normal),
                                 at.strength * matrix_times(flux.b, at.normal)};
  };
  auto problem = discretize(Light{}, two_shells(5, {5, 3}), penalty::Upwind{},
                            {{"inner", closed}, {"outer", closed}});
  State u = problem.sample([](const Vec3<double>& x) { return standing_light(x, 0.3); });
  add_noise(problem, u, 1, 3);
  const State rate = problem.rhs(0, u);
  CHECK(norm(integrate(problem, rate, [](const auto& at) { return at.u.e; })) < 1e-11);
  CHECK(integrate(problem, rate, [](const auto& at) { return norm(at.u.e); }) > 10);
}

TEST_CASE("a reduced run equals the whole sphere, and its observers describe the whole") {
  const sphere::Symmetry symmetry = GENERATE(from_range(all_symmetries));
  const auto exact = symmetric_sound(symmetry);
  const auto observe = [&](sphere::Symmetry declared) {
    auto problem = with_exact_boundaries(Sound<true>{}, two_shells(8, {11, 12}, declared), exact);
    State u = problem.sample([&](const Vec3<double>& x) { return exact(x, 0); });
    evolve(problem, u, rk::Classic4{}, {.final_time = 0.1, .time_step = 0.01});
    const auto lopsided = [](const auto& at) {
      return Vec3<double>{at.u.p * (1 + at.x[0] + at.x[2]), at.u.v[2] + at.u.v[0],
                          at.d.v[0][2] * at.x[1] + 1};
    };
    const Vec3<double> volume = integrate(problem, u, lopsided);
    Vec3<double> area{};
    for (const auto& at : on_sphere(problem, u, 1.7)) area += at.area * lopsided(at);
    std::vector<double> seen{volume[0], volume[1], volume[2], area[0], area[1], area[2]};
    seen.push_back(integrate(
        problem, u, [](const auto& at) { return dot(at.u.v, at.u.v); }, Cover::fundamental_domain));

    MeshFunction<Wave<3>::Fields<double>> function(problem.mesh());
    for (int b = 0; b < 2; ++b) {
      for (int layer = 0; layer < 8; ++layer) {
        const std::vector<double> flat = gather_layer(problem, u, b, layer);
        const auto* first = reinterpret_cast<const Wave<3>::Fields<double>*>(flat.data());
        function.set_layer(b, layer, {first, first + flat.size() / 4});
      }
    }
    for (const Vec3<double>& x : {Vec3<double>{0.3, -1.2, -0.5}, {0, 0, -1.8}, {1e-9, 0, 1}}) {
      const auto value = function(x);
      CHECK(norm(value.v - exact(x, 0.1).v) < 1e-6);
      seen.insert(seen.end(), {value.p, value.v[0], value.v[1], value.v[2]});
    }
    return seen;
  };
  CHECK(distance(observe(symmetry), observe({})) < 1e-9);
}

TEST_CASE("deformed shells are located and interpolated, also at the poles") {
  const HarmonicMesh mesh = two_shells(12, {14, 14}).deformed(flatten);
  MeshFunction<Vec3<double>> function(mesh);
  const auto field = [](const Vec3<double>& x) {
    return Vec3<double>{x[1] * x[2], 1 + x[0], x[0] * x[0]};
  };
  for (int b = 0; b < 2; ++b) {
    for (int layer = 0; layer < 12; ++layer) {
      std::vector<Vec3<double>> values(mesh[b].layer_size());
      for (int p = 0; p < mesh[b].layer_size(); ++p)
        values[p] = field(geometry_at(mesh[b], mesh[b].index(p, layer)).x);
      function.set_layer(b, layer, values);
    }
  }
  for (const Vec3<double>& x :
       {Vec3<double>{0, 0, 0.9}, {0, 0, -1.5}, {-1, -1e-12, 0.3}, {2, 0, 0}}) {
    CHECK(norm(function(x) - field(x)) < 1e-9);
  }
  CHECK_THROWS_WITH(function({0, 0, 1.96}), Says("outside the mesh"));
  CHECK_THROWS_WITH(function({0, 0, 0}), Says("outside the mesh"));
}

TEST_CASE("the default step is stable on noise, whether the radius or the angles limit it") {
  const auto [points, degree] = GENERATE(std::pair{9, 3}, std::pair{3, 24});
  auto problem =
      discretize(Sound<true>{}, two_shells(points, {degree, degree}, sphere::rotational(4)),
                 penalty::Upwind{}, {{"inner", wall}, {"outer", wall}});
  State u = problem.sample([](const Vec3<double>&) { return Wave<3>::Fields<double>{}; });
  add_noise(problem, u, 1, 5);
  const auto zero = [](const Vec3<double>&) { return Wave<3>::Fields<double>{}; };
  const double before = rms_error(problem, u, zero);
  evolve(problem, u, rk::Classic4{}, {.final_time = 10, .courant = 1});
  CHECK(rms_error(problem, u, zero) < before);
}

TEST_CASE("what breaks a declared symmetry or isotropy is refused") {
  const auto still = [](const Vec3<double>&, double) { return Wave<3>::Fields<double>{}; };
  const auto start = [&](auto system, sphere::Symmetry symmetry, auto data, auto entering) {
    with_exact_boundaries(system, two_shells(4, {3, 3}, symmetry), entering)
        .sample([&](const Vec3<double>& x) { return data(x, 0); });
  };
  const sphere::Symmetry symmetry =
      GENERATE(from_range(all_symmetries.begin() + 1, all_symmetries.end()));
  const auto faint = [](const Vec3<double>& x, double) {
    return Wave<3>::Fields<double>{1 + 1e-9 * (x[1] + x[2]), {}};
  };
  CHECK_THROWS_WITH(start(Sound<true>{}, symmetry, faint, still), Says("the data break"));
  CHECK_THROWS_WITH(start(Sound<true>{}, symmetry, still, symmetric_sound({})),
                    Says("the condition on"));
  CHECK_THROWS_WITH(start(Sound<false>{{}, {0.1, 0, 0.1}}, symmetry, still, still),
                    Says("breaks the mesh's symmetry"));
  CHECK_THROWS_WITH(start(Sound<true>{{}, {0, 0, 0.1}}, {}, still, still), Says("is_isotropic"));
  CHECK_NOTHROW(start(Sound<false>{{}, {0, 0, 0.1}}, sphere::axisymmetric, still, still));
  CHECK_THROWS_WITH(two_shells(4, {3, 3}, symmetry).deformed([](auto x) {
    x[2] = x[2] + 0.1 * x[0];
    return x;
  }),
                    Says("breaks its symmetry"));
}

TEST_CASE("wrong harmonic meshes are refused with the cause") {
  CHECK_THROWS_WITH(two_shells(4, {3, -1}), Says("degree -1"));
  CHECK_THROWS_WITH(two_shells(4, {3, 3}, sphere::rotational(-2)), Says("2 pi/-2"));
  CHECK_THROWS_WITH(HarmonicMesh(cubed_sphere_shell({1, 2, 5, 5})), Says("has no harmonics"));
  const std::vector blocks{two_shells(4, {3, 3})[0], cubed_sphere_shell({1.4, 2, 5, 5})[0]};
  CHECK_THROWS_WITH(Mesh<3>(blocks), Says("If one has harmonics"));
  CHECK_THROWS_WITH(detail::require_line_operators<3>(two_shells(4, {3, 3})),
                    Says("HarmonicMesh(mesh)"));
}
