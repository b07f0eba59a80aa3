// The command line. Each subcommand takes a struct of options and throws when it fails.

#include <CLI/CLI.hpp>
#include <iostream>

#include "hexaspire/core/error.hpp"

namespace hexaspire::driver {
namespace {

constexpr int failed_run = 1;
constexpr int bad_input = 2;

int run(int argc, char** argv) {
  CLI::App app("Evolve perturbed black holes and extract their gravitational waves.", "hexaspire");
  app.set_version_flag("--version", HEXASPIRE_VERSION);
  app.require_subcommand(1);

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
