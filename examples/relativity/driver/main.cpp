// The command line. Each subcommand takes a struct of options and throws when it fails.

#include <CLI/CLI.hpp>
#include <iostream>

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

int run(int argc, char** argv) {
  CLI::App app("Evolve perturbed black holes and extract their gravitational waves.", "hexaspire");
  app.set_version_flag("--version", HEXASPIRE_VERSION);
  app.require_subcommand(1);

  ReferenceOptions reference_options;
  add_reference(app, reference_options);
  InfinityOptions infinity_options;
  add_infinity(app, infinity_options);
  OperatorOptions operator_options;
  add_operator(app, operator_options);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : bad_input;
  } catch (const InputError& error) {
    std::cerr << "error: " << error.what() << '\n';
    return bad_input;
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return failed_run;
  }
  return 0;
}

}  // namespace
}  // namespace hexaspire::driver

int main(int argc, char** argv) { return hexaspire::driver::run(argc, argv); }
