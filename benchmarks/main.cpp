#include "work.hpp"

int main(int argc, char** argv) {
  using namespace hexaspire::bench;
  add_machine_limits();
  add_projector();

  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
