// A system's pointwise code on one SIMD batch, which stays in the first-level cache.

#include "systems.hpp"

namespace hexaspire::bench {
namespace {

template <class System>
Arguments<System, Batch> arguments_for(const System& system) {
  Arguments<System, Batch> arguments;
  for (Batch& value : components<Batch>(arguments)) value = Batch(0.5);
  const FieldsOf<System> u = data_for(system, {3, 1, 2});
  for (int f = 0; f < field_count<System>; ++f) {
    components<Batch>(arguments.u)[f] = Batch(components(u)[f]);
  }
  return arguments;
}

template <class System, class Kernel>
void add_kernel(const std::string& name, double flops, Kernel kernel) {
  add(name, [=](benchmark::State& state) {
    const System system;
    Arguments<System, Batch> arguments = arguments_for(system);
    benchmark::DoNotOptimize(arguments);
    measure(state, {.points = Batch::size, .flops = flops}, [&] {
      FieldsOf<System, Batch> result = kernel(arguments, system);
      benchmark::DoNotOptimize(result);
    });
  });
}

template <class System>
void add_kernels(const std::string& name) {
  const PointwiseFlops flops{System{}};
  add_kernel<System>("algebra/" + name, flops.rhs,
                     [](const auto& at, const System& system) { return at.rhs(system); });
  add_kernel<System>("penalty/" + name, flops.incoming,
                     [](const auto& at, const System& system) { return at.incoming(system); });
}

}  // namespace

void add_algebra() {
  add_kernels<Wave>("wave");
  add_kernels<Einstein>("gh");
}

}  // namespace hexaspire::bench
