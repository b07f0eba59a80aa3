// Z4c on one periodic block, beside the same equations in a host's own loop over plain stencils.

#include "z4c.hpp"

#include "hexaspire/sbp/pointwise.hpp"
#include "stages.hpp"

namespace hexaspire::bench {
namespace {

constexpr int cells = 32, fields = field_count<z4c::Equations>;
const z4c::GaugeWave gauge_wave{0.01, {1, 1, 1}, {0.3, -0.2, 0.1}};

void on_mesh(benchmark::State& state) {
  const auto mesh = box<3>({.lower = {},
                            .upper = {1, 1, 1},
                            .points = {cells + 1, cells + 1, cells + 1},
                            .periodic = {true, true, true}});
  auto problem = discretize(z4c::Equations{}, mesh, sbp::Diagonal<6>{}, penalty::LaxFriedrichs{});
  measure_stages(state, {}, problem,
                 problem.sample([](const auto& x) { return gauge_wave(x, 0); }));
}

/// One array with ghost zones for each field, and batches along the contiguous axis.
class Host {
 public:
  static constexpr std::ptrdiff_t ghosts = 4, side = cells + 2 * ghosts,
                                  volume = side * side * side + 8;

  static std::vector<double> data() {
    std::vector<double> y(fields * volume);
    for (std::ptrdiff_t n = 0; n < side * side * side; ++n) {
      const std::ptrdiff_t i = n % side, j = n / side % side, k = n / (side * side);
      const auto u = gauge_wave(Vec3<double>{double(i), double(j), double(k)} / cells, 0);
      for (int f = 0; f < fields; ++f) y[f * volume + n] = components(u)[f];
    }
    return y;
  }

  void operator()(double t, std::vector<double>& y, std::vector<double>& rate) const {
    for (int f = 0; f < fields; ++f) wrap(&y[f * volume]);
    for (std::ptrdiff_t row = 0; row < std::ptrdiff_t{cells} * cells; ++row) {
      const std::ptrdiff_t first =
          ((ghosts + row / cells) * side + ghosts + row % cells) * side + ghosts;
      for (std::ptrdiff_t n = first; n < first + cells; n += Batch::size)
        evaluate(t, &y[n], &rate[n]);
    }
  }

 private:
  static void wrap(double* u) {
    for (const std::ptrdiff_t stride : {std::ptrdiff_t{1}, side, side * side}) {
      for (double* line = u; line < u + side * side * side; line += side * stride) {
        std::copy_n(line + cells * stride, ghosts * stride, line);
        std::copy_n(line + ghosts * stride, ghosts * stride, line + (ghosts + cells) * stride);
      }
    }
  }

  void evaluate(double t, const double* y, double* rate) const {
    z4c::Fields<Batch> u;
    z4c::Fields<Vec3<Batch>> d;
    z4c::Geometry<Sym3<Batch>> dd;
    Batch loss[fields];
    const auto& [a, b, c] = along_;
    for (int f = 0; f < fields; ++f) {
      const double* p = y + f * volume;
      components<Batch>(u)[f] = Batch::load_unaligned(p);
      components<Vec3<Batch>>(d)[f] = {a.first(p), b.first(p), c.first(p)};
      loss[f] = a.dissipation(1.0, p) + b.dissipation(1.0, p) + c.dissipation(1.0, p);
      if (f >= std::ssize(components<Batch>(u.g))) continue;
      components<Sym3<Batch>>(dd)[f] = {a.second(p), a.mixed(b, p), a.mixed(c, p),
                                        b.second(p), b.mixed(c, p), c.second(p)};
    }
    const auto terms = z4c::Equations{}.rhs(u, d, dd, {{}, t});
    for (int f = 0; f < fields; ++f)
      (components<Batch>(terms)[f] + loss[f]).store_unaligned(rate + f * volume);
  }

  std::array<sbp::Pointwise<6, Batch>, 3> along_{
      {{1, 1.0 / cells}, {side, 1.0 / cells}, {side * side, 1.0 / cells}}};
};

void on_host(benchmark::State& state) {
  omp_set_num_threads(1);
  std::vector<double> u = Host::data();
  auto stepper = rk::make_stepper(rk::Classic4{}, u);
  measure(state, {.points = std::size_t{4} * cells * cells * cells},
          [&] { stepper.advance(Host{}, u, 0, 1e-6, 1e-6); });
}

}  // namespace

void add_z4c() {
  add("stage/z4c/periodic/threads:1", on_mesh);
  add("stage/z4c/periodic/threads:1/vs:pointwise", on_host);
}

}  // namespace hexaspire::bench
