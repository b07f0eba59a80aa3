// Whole stages of each kind of system, with operators of order 6 on the six-block shell. The flops
// are those of one derivative and the dissipation of each field, so they are a lower bound.

#include "flops.hpp"
#include "hexaspire/core/complex.hpp"
#include "hexaspire/sbp/upwind.hpp"
#include "stages.hpp"
#include "support/kinds.hpp"
#include "support/wave.hpp"

namespace hexaspire::bench {
namespace {

struct ComplexWave : testing::Sliced {
  template <class T>
  struct Fields {
    Complex<T> psi, pi;
  };
};

template <class System, class Condition>
void add_kind(const std::string& name, const Condition& wall,
              const sbp::Operator& op = sbp::Diagonal<6>{}) {
  add("stage/" + name + "/16x16x401/threads:1", [=](benchmark::State& state) {
    const auto mesh = cubed_sphere_shell({1.8, 81.8, 16, 401});
    auto problem =
        discretize(System{}, mesh, op, penalty::Upwind{}, {{"inner", wall}, {"outer", wall}});
    // A stage reads its input and the step's start, and reads and writes one more state.
    Work work{.bytes = 4 * sizeof(FieldsOf<System>) + 12 * sizeof(double)};
    for (const int n : mesh[0].points) {
      work.flops += field_count<System> *
                    (flops_of(sbp::derivative_matrix(op, n)) +
                     flops_of(sbp::dissipation_matrix(op, problem.options().dissipation, n)));
    }
    measure_stages(state, work, problem, problem.sample([](const Vec3<double>& x) {
      FieldsOf<System> u;
      for (double& value : components(u)) value = std::sin(0.1 * x[0]);
      return u;
    }));
  });
}

template <class System, class Condition>
void add_on_elements(const std::string& name, const Condition& wall) {
  add("stage/" + name + "/Lobatto-10-14/threads:1", [=](benchmark::State& state) {
    CubedSphereShells shape{1.8, sbp::Lobatto{10}, {}};
    for (int n = 0; n < 8; ++n) shape.shells.push_back({5.0 + 6 * n, sbp::Lobatto{14}});
    auto problem = discretize(System{}, cubed_sphere_shells(shape), penalty::Upwind{},
                              {{"inner", wall}, {"outer", wall}});
    measure_stages(state, {}, problem, problem.sample([](const Vec3<double>& x) {
      return FieldsOf<System>{std::sin(0.1 * x[0]), 1};
    }));
  });
}

}  // namespace

void add_stages_of_kinds() {
  add_on_elements<testing::Sliced>("second_order_wave", boundary::Outgoing{});
  add_on_elements<testing::SplitDrift>("law", boundary::NoIncoming{});
  add_kind<testing::Wave<3>>("first_order_wave", boundary::NoIncoming{});
  add_kind<testing::Sliced>("second_order_wave", boundary::Outgoing{});
  add_kind<ComplexWave>("complex_wave", boundary::Outgoing{});
  add_kind<testing::SlicedByHessian>("second_derivatives", boundary::Outgoing{});
  add_kind<testing::SplitDrift>("law", boundary::NoIncoming{});
  add_kind<testing::SplitDrift>("law_upwind_pair", boundary::NoIncoming{},
                                sbp::UpwindDerivative<6>{});
  add_kind<testing::PairedDrift>("law_flux_differencing", boundary::NoIncoming{});
}

}  // namespace hexaspire::bench
