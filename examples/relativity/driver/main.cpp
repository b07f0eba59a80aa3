// The command line. Each subcommand takes a struct of options and throws when it fails.

#include <CLI/CLI.hpp>
#include <new>
#include <string_view>

#include "commands/evolve.hpp"
#include "commands/infinity.hpp"
#include "commands/operator.hpp"
#include "commands/reference.hpp"
#include "hexaspire/core/error.hpp"

namespace hexaspire::driver {
namespace {

constexpr int failed_run = 1;
constexpr int bad_input = 2;

void add_operator(CLI::App& app, OperatorOptions& options) {
  auto* command =
      app.add_subcommand("operator", "Print a finite-difference operator, or list them");
  auto* name = command->add_option("NAME", options.name, "Such as D8-4; leave out for the list");
  command->add_option("--points", options.points, "The size of the grid")->needs(name);
  auto* dissipation = command->add_option("--dissipation", options.dissipation,
                                          "Add this kind: scaled, unscaled or kreiss_oliger");
  dissipation->needs(name);
  command->add_option("--strength", options.strength, "The strength of the dissipation")
      ->capture_default_str()
      ->needs(dissipation);
  command->add_flag("--json", options.json, "Print JSON, with dense matrices");
  command->callback([&options] { print_operator(options); });
}

void add_reference(CLI::App& app, ReferenceOptions& options) {
  auto* command = app.add_subcommand("reference", "Solve a parameter file in 1+1 linear theory");
  command->add_option("FILE", options.file, "The parameter file")->required();
  command->add_option("--output", options.output, "The directory to write")->required();
  command->add_option("--set", options.overrides, "Change a setting: SECTION.KEY=VALUE")
      ->allow_extra_args(false);
  command->add_flag("--overwrite", options.overwrite, "Replace earlier results");
  command->callback([&options] { write_reference(options); });
}

void add_infinity(CLI::App& app, InfinityOptions& options) {
  auto* command = app.add_subcommand("infinity", "Carry a waveform to null infinity");
  command->add_option("DIR", options.directory, "The output of evolve, reference or extract")
      ->required();
  command->add_option("--radius", options.radius, "The sphere to start from, if there are several");
  command->add_option("--output", options.output, "The directory to write")->required();
  command->add_option("--mass", options.mass, "Use this in place of the extracted mass");
  command->add_flag("--overwrite", options.overwrite, "Replace earlier results");
  command->callback([&options] { carry_to_infinity(options); });
}

void add_evolve(CLI::App& app, EvolveOptions& options, const Processes& processes) {
  auto* command = app.add_subcommand("evolve", "Evolve a parameter file in full 3D relativity");
  command->add_option("FILE", options.file, "The parameter file")->required();
  command->add_option("--output", options.output, "The directory to write");
  command->add_option("--set", options.overrides, "Change a setting: SECTION.KEY=VALUE")
      ->allow_extra_args(false);
  auto* restart = command->add_flag("--restart", options.restart,
                                    "Go on from the newest good checkpoint, if there is one");
  command->add_flag("--overwrite", options.overwrite, "Replace earlier results")->excludes(restart);
  command->add_flag("--dry-run", options.dry_run, "Print the settings and the cost, and stop");
  command->callback([&] { run_evolve(options, processes); });
}

Outcome run(int argc, char** argv, const Processes& processes) {
  // Only evolve divides its work among ranks.
  const bool root = processes.ranks().is_root();
  if (!root && (argc < 2 || std::string_view(argv[1]) != "evolve")) return {};

  CLI::App app("Evolve perturbed black holes and extract their gravitational waves.", "hexaspire");
  app.set_version_flag("--version", HEXASPIRE_VERSION);
  app.require_subcommand(1);

  EvolveOptions evolve_options;
  add_evolve(app, evolve_options, processes);
  ReferenceOptions reference_options;
  add_reference(app, reference_options);
  InfinityOptions infinity_options;
  add_infinity(app, infinity_options);
  OperatorOptions operator_options;
  add_operator(app, operator_options);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return {root && app.exit(error) != 0 ? bad_input : 0};
  } catch (const InputError& error) {
    return {bad_input, error.what()};
  } catch (const std::bad_alloc&) {
    return {failed_run, "out of memory; use a smaller grid or file, or a machine with more"};
  } catch (const std::exception& error) {
    return {failed_run, error.what()};
  }
  return {};
}

}  // namespace
}  // namespace hexaspire::driver

int main(int argc, char** argv) {
  const hexaspire::driver::Processes processes;
  return processes.conclude(hexaspire::driver::run(argc, argv, processes));
}
