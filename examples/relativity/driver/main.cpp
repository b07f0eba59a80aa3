// The command line. Each subcommand takes a struct of options and throws when it fails.

#include <CLI/CLI.hpp>
#include <iostream>

#include "commands/operator.hpp"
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

int run(int argc, char** argv) {
  CLI::App app("Evolve perturbed black holes and extract their gravitational waves.", "hexaspire");
  app.set_version_flag("--version", HEXASPIRE_VERSION);
  app.require_subcommand(1);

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
