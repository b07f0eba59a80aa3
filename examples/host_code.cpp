// A code with its own Cartesian boxes and 3+1 variables uses Hexaspire to differentiate them, to
// extract the waves and to write them as Multipole files. The folder host/ stands in for that code.

#include <cstdio>
#include <hexaspire/relativity/formats/wave_output.hpp>
#include <hexaspire/relativity/waves/observation.hpp>
#include <hexaspire/sbp/apply.hpp>

#include "host/grid.hpp"

using namespace hexaspire;

constexpr double radius = 8, mass = 1;
constexpr int l_max = 4;

const sphere::Quadrature nodes = sphere::equiangular({.rings = 17, .around = 32});

const sbp::Ends ends{sbp::ghosts(host::ghosts), sbp::ghosts(host::ghosts)};
const auto first = sbp::derivative(sbp::Diagonal<8>{}, host::points, host::spacing, ends);
const auto second = sbp::derivative(sbp::Narrow<8>{}, host::points, host::spacing, ends);

host::GridFunction along(int axis, const sbp::Stencil& stencil, const host::GridFunction& u) {
  host::GridFunction result;
  for (int box = 0; box < host::boxes; ++box) result[box] = sbp::apply(stencil, u[box], axis);
  return result;
}

/// The variables and their derivatives on the sphere. Only Ψ₄ needs the last two arrays.
relativity::AdmArrays on_sphere(const host::GridFunction& grid) {
  using xt::all, xt::range, xt::view;
  const auto at_nodes = [](const auto& f) {
    return host::interpolate(f, radius, nodes.directions);
  };
  const xt::xtensor<double, 2> u = at_nodes(grid);
  xt::xtensor<double, 3> d = xt::zeros<double>({u.shape()[0], 3UL, u.shape()[1]});
  xt::xtensor<double, 3> dd = xt::zeros<double>({u.shape()[0], 6UL, u.shape()[1]});
  for (int k = 0; k < 3; ++k) {
    const host::GridFunction slope = along(k, first, grid);
    view(d, all(), k) = at_nodes(slope);
    for (int l = k; l < 3; ++l) {
      view(dd, all(), Sym3<double>::index(k, l)) =
          at_nodes(l == k ? along(k, second, grid) : along(l, first, slope));
    }
  }
  auto beta = range(host::shift, host::shift + 3), gamma = range(host::metric, host::metric + 6),
       k = range(host::curvature, host::curvature + 6);
  return {.lapse = view(u, all(), host::lapse),
          .shift = view(u, all(), beta),
          .metric = view(u, all(), gamma),
          .curvature = view(u, all(), k),
          .d_lapse = view(d, all(), all(), host::lapse),
          .d_shift = view(d, all(), all(), beta),
          .d_metric = view(d, all(), all(), gamma),
          .d_curvature = view(d, all(), all(), k),
          .dd_metric = view(dd, all(), all(), gamma)};
}

int main(int argc, char** argv) {
  const host::RingingHole hole;
  const relativity::Extractor extractor(nodes, l_max);
  relativity::WaveOutput output(argc > 1 ? argv[1] : "host_waves", relativity::observed_variables(),
                                {&radius, 1}, l_max, io::ModeFormat::hdf5);
  bool agrees = true;
  for (const double t : {0.0, 3.0, 6.0}) {
    const auto seen =
        relativity::observe(extractor, radius, mass, on_sphere(host::sample(hole, t)));
    output.append(t, {&seen, 1});

    const double phi = seen.variables.front().modes(2, 0).real(), exact = hole.master(t, radius);
    const double psi4 = seen.variables.back().modes(2, 0).imag(), exact_psi4 = hole.psi4(t, radius);
    std::printf("t = %g: mass %.8f, Phi_20 %+.6e (exact %+.6e), Psi4_20 %+.6ei (exact %+.6ei)\n", t,
                seen.background.mass, phi, exact, psi4, exact_psi4);
    agrees = agrees && std::abs(phi / exact - 1) < 1e-5 && std::abs(psi4 / exact_psi4 - 1) < 1e-5;
  }
  output.finish_without_journal();
  return agrees ? 0 : 1;
}
