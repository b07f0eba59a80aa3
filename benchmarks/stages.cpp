// Whole stages of RK4 on the six-block shell: derivatives, dissipation, algebra, penalties and the
// update. An iteration is one step, so each grid point counts four times.

#include <unistd.h>

#include <cstdio>

#include "hexaspire/sbp/lobatto.hpp"
#include "stages.hpp"
#include "systems.hpp"

namespace hexaspire::bench {
namespace {

template <class System>
void stage(benchmark::State& state, const CubedSphereShells& shape, int threads) {
  omp_set_num_threads(omp_get_num_procs());
  const System system;
  const auto data = [&](const Vec3<double>& x) { return data_for(system, x); };
  auto problem = discretize(system, cubed_sphere_shells(shape), penalty::Upwind{},
                            {{"inner", boundary::Outflow{}}, {"outer", boundary::Frozen{data}}},
                            {.dissipation = dissipation});

  const sbp::Line &angular = problem.line(0, 0), &radial = problem.line(0, 2);
  Work work = stage_work(system, {angular, angular, radial});
  const auto shells = static_cast<double>(shape.shells.size());
  const double on_interfaces = 4.0 / angular.points() + 2 * (1 - 1 / shells) / radial.points();
  work.flops += on_interfaces * (PointwiseFlops(system).incoming + 3 * field_count<System>);
  work.threads = threads;
  measure_stages(state, work, problem, problem.sample(data));
}

/// Eight shells of Lobatto elements.
template <class System>
void add_elements(const std::string& system, int angular, int radial, int threads) {
  CubedSphereShells shape{1.8, sbp::Lobatto{angular}, {}};
  for (int n = 0; n < 8; ++n) shape.shells.push_back({5.0 + 6 * n, sbp::Lobatto{radial}});
  add(message("stage/", system, "/Lobatto-", angular, '-', radial, "/threads:", threads),
      [=](benchmark::State& state) { stage<System>(state, shape, threads); });
}

/// The same shells with harmonics of degree 8. The flops leave out the angular operators.
void add_harmonics(const std::string& name, sphere::Symmetry symmetry, int threads) {
  add(message("stage/gh/harmonics-8-14/", name, "/threads:", threads),
      [=](benchmark::State& state) {
        SphericalShells shape{1.8, symmetry, {}};
        for (int n = 0; n < 8; ++n)
          shape.shells.push_back({5.0 + 6 * n, sbp::Lobatto{14}, sphere::Harmonics{8}});
        const auto data = [](const Vec3<double>& x) { return data_for(Einstein{}, x); };
        auto problem =
            discretize(Einstein{}, spherical_shells(shape), penalty::Upwind{},
                       {{"inner", boundary::Outflow{}}, {"outer", boundary::Frozen{data}}},
                       {.dissipation = dissipation});
        Work work = stage_work(Einstein{}, {sbp::Lobatto{2}, sbp::Lobatto{2}, sbp::Lobatto{14}});
        work.threads = threads;
        measure_stages(state, work, problem, problem.sample(data));
      });
}

/// One shell of D8-4.
template <class System>
void add_stage(const std::string& system, int angular, int radial, int threads) {
  const std::string name =
      message("stage/", system, '/', angular, 'x', angular, 'x', radial, "/threads:", threads);
  const double bytes = 6.0 * angular * angular * radial * 8 * (3 * field_count<System> + 40);
  if (bytes > 0.7 * sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)) {
    std::fprintf(stderr, "Leaving out %s, which needs %.0f GB.\n", name.c_str(), bytes / 1e9);
    return;
  }
  add(name, [=](benchmark::State& state) {
    const SphericalShell shell{1.8 + 0.2 * (radial - 1), sbp::uniform(sbp::Diagonal<8>{}, radial)};
    stage<System>(state, {1.8, sbp::uniform(sbp::Diagonal<8>{}, angular), {shell}}, threads);
  });
}

}  // namespace

void add_stages() {
  for (const int threads : {1, 2}) add_stage<Wave>("wave", 16, 401, threads);
  for (const int threads : {1, 2}) add_stage<Einstein>("gh", 16, 401, threads);
  for (const int threads : {1, 2}) add_elements<Einstein>("gh", 10, 14, threads);
  for (const int threads : {1, 2}) add_harmonics("sphere", {}, threads);
  for (const int threads : {1, 2}) add_harmonics("meridian", sphere::axisymmetric, threads);
  add_elements<Einstein>("gh", 14, 22, 1);
  add_elements<Wave>("wave", 10, 14, 1);
  for (const int angular : {17, 22, 24, 33}) add_stage<Einstein>("gh", angular, 401, 1);
  add_stage<Einstein>("gh", 16, 4001, 1);
  add_stages_of_kinds();
  add_z4c();
}

}  // namespace hexaspire::bench
