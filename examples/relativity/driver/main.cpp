// The command line. Each subcommand takes a struct of options and throws when it fails.

#include <CLI/CLI.hpp>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <new>
#include <string_view>
#include "platform/job_ledger.hpp"

#include "commands/evolve.hpp"
#include "commands/extract.hpp"
#include "commands/fit.hpp"
#include "commands/infinity.hpp"
#include "commands/operator.hpp"
#include "commands/plot.hpp"
#include "commands/qnm.hpp"
#include "commands/reference.hpp"
#include "commands/sxs.hpp"
#include "hexaspire/core/error.hpp"
#include "hexaspire/io/hdf5.hpp"
#include "input/spelling.hpp"

namespace hexaspire::driver {
namespace {

constexpr int failed_run = 1;
constexpr int bad_input = 2;

void add_operator(CLI::App& app, OperatorOptions& options) {
  auto* command =
      app.add_subcommand("operator", "Print a finite-difference operator, or list them");
  auto* name = command->add_option("NAME", options.name,
                                   "An operator, such as D8-4; leave it out to list them all");
  command->add_option("--points", options.points, "The number of grid points")->needs(name);
  auto* dissipation =
      command->add_option("--dissipation", options.dissipation,
                          "Also print dissipation: scaled, unscaled or kreiss_oliger");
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
  command->add_option("--output", options.output, "The directory to write");
  command->add_option("--set", options.overrides, "Change a setting: SECTION.KEY=VALUE")
      ->allow_extra_args(false);
  command->add_flag("--overwrite", options.overwrite, "Replace earlier results");
  command->add_flag("--dry-run", options.dry_run, "Print the cost, and stop");
  command->callback([&options] { write_reference(options); });
}

void add_infinity(CLI::App& app, InfinityOptions& options) {
  auto* command = app.add_subcommand("infinity", "Carry a waveform to null infinity");
  command->add_option("DIR", options.directory, "The output of evolve, reference or extract")
      ->required();
  auto* radius = command->add_option("--radius", options.radius,
                                     "The sphere to start from, if there are several");
  command->add_option("--output", options.output, "The directory to write")->required();
  command->add_option("--mass", options.mass, "The mass to use in place of the extracted one");
  auto* extrapolate =
      command->add_flag("--extrapolate", options.extrapolate,
                        "Extrapolate from all radii in powers of 1/r, which works for any spin");
  extrapolate->excludes(radius);
  auto* radii =
      command->add_option("--radii", options.radii, "Extrapolate only from these radii: R,R,...");
  radii->delimiter(',')->allow_extra_args(false)->needs(extrapolate);
  command
      ->add_option("--order", options.order, "The highest power N of 1/r, which needs N + 1 radii")
      ->needs(extrapolate);
  command
      ->add_option("--slicing", options.slicing,
                   "The slicing of another code's data; by default found from the data")
      ->transform(CLI::IsMember({"static", "kerr-schild"}, CLI::ignore_case))
      ->needs(extrapolate);
  command
      ->add_option("--cutoff", options.cutoff, "Integrate Psi4 to the strain above this frequency")
      ->needs(extrapolate);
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
                                    "Continue from the newest good checkpoint, if there is one");
  command->add_flag("--overwrite", options.overwrite, "Replace earlier results")->excludes(restart);
  command->add_flag("--dry-run", options.dry_run, "Print the settings and the cost, and stop");
  command->callback([&] { run_evolve(options, processes); });
}

void add_fit(CLI::App& app, FitOptions& options) {
  auto* command = app.add_subcommand("fit", "Fit the ringdown of a waveform");
  command
      ->add_option("FILE", options.files,
                   "An HDF5 or text file, or the restart segments of one run")
      ->required();
  command->add_option("--dataset", options.dataset,
                      "Choose the waveform by its name, such as l2_m0_r20.00");
  command->add_option("--mode", options.mode, "Choose the waveform by its mode: L,M");
  command->add_option("--radius", options.radius, "Choose the waveform by its radius");
  command->add_option("--detector", options.detector,
                      "Choose the waveform by the number of its sphere");
  command
      ->add_option("--columns", options.columns,
                   "The columns of the data in a wider table: REAL or REAL,IMAGINARY")
      ->delimiter(',')
      ->allow_extra_args(false);
  command->add_option("--time-column", options.time_column,
                      "The column of the time, by name or counting from 1");
  command->add_flag("--amplitude-phase", options.amplitude_phase,
                    "The two columns are A and phi of A exp(i phi)");
  auto* modes =
      command->add_option("--modes", options.ringdown.modes, "How many damped sinusoids, 1 to 8");
  command->add_option("--tail-terms", options.ringdown.tail_terms,
                      "How many powers of 1/t, 0 to 10");
  command->add_option("--from", options.ringdown.start, "The start of the window");
  command->add_option("--to", options.ringdown.end, "The end of the window");
  command->add_option("--after", options.ringdown.after, "Search for the window after this time");
  command->add_option("--before", options.ringdown.before,
                      "Search for the window before this time");
  command->add_option("--l", options.l, "The multipole, for the expected frequencies");
  auto* mass =
      command->add_option("--mass", options.mass, "The mass, for the expected frequencies");
  auto* spin =
      command->add_option("--spin", options.spin, "The spin a/M, for the expected frequencies");
  auto* kerr = command->add_flag("--kerr", options.kerr, "Infer the mass and the spin");
  kerr->excludes(mass, spin);
  auto* fix = command->add_option("--fix", options.fixed,
                                  "Hold a mode fixed: 2,2,0 or 2,2,0m or 2,2,0x2,2,0 or 0.5-0.1i");
  fix->allow_extra_args(false)->excludes(kerr, modes);
  command
      ->add_option("--reference-time", options.reference_time,
                   "The time at which the amplitudes of fixed modes are given")
      ->needs(fix);
  command
      ->add_option(
          "--weight", options.weight_rate,
          "Weight the misfit by exp(RATE t), so that late times count; the decay rate is usual")
      ->needs(fix);
  auto* quadratic =
      command
          ->add_option("--quadratic", options.quadratic,
                       "Give the ratio of a quadratic mode to its parents, as in 2,2,0x2,2,0")
          ->excludes(fix, kerr, modes, "--from", "--to", "--after", "--before", "--tail-terms");
  command
      ->add_option(
          "--delay", options.delay,
          "From the first parent's peak to the first window, in M; by default that of least error")
      ->needs(quadratic);
  command
      ->add_option("--variable", options.variable, "What the file holds, if its name does not say")
      ->check(CLI::IsMember({"psi4", "strain"}))
      ->needs(quadratic);
  command->add_flag("--json", options.json, "Print JSON");
  command->callback([&options] { fit_file(options); });
}

void add_qnm(CLI::App& app, QnmOptions& options) {
  auto* command = app.add_subcommand("qnm", "Print a quasinormal frequency of a Kerr black hole");
  command->add_option("--spin", options.spin, "The dimensionless spin a/M")->capture_default_str();
  command->add_option("--mass", options.mass, "The mass M")->capture_default_str();
  command->add_option("--l", options.l, "The multipole")->capture_default_str();
  command->add_option("--m", options.m, "The azimuthal number; by default l");
  command->add_option("--n", options.n, "The overtone")->capture_default_str();
  // Left to itself, CLI11 reads 010 as an octal number.
  for (const char* name : {"--l", "--m", "--n"}) {
    command->get_option(name)->transform([](std::string text) {
      const std::size_t first = text.starts_with('-') ? 1 : 0;
      while (text.size() > first + 1 && text[first] == '0') text.erase(first, 1);
      return text;
    });
  }
  command->add_flag("--mirror", options.mirror, "The mode of this l and m with Re omega < 0");
  command->add_flag("--json", options.json, "Print JSON");
  command->callback([&options] { print_quasinormal_mode(options); });
}

void add_plot(CLI::App& app, PlotOptions& options) {
  auto* command = app.add_subcommand("plot", "Draw waveforms, and print their errors and ringdown");
  command
      ->add_option("DIR", options.directory, "The output of evolve, reference, extract or infinity")
      ->required();
  command->add_option("--reference", options.reference,
                      "The exact waveforms; by default DIR-reference or DIR/reference");
  command->add_option("--mode", options.mode,
                      "The mode to draw, such as PhiOdd_l2_m0; by default the strongest");
  command->add_option("--picture", options.picture,
                      "The PNG, PDF or SVG file to write; by default DIR/waveform.png");
  auto* slice = command->add_flag("--slice", options.slice,
                                  "Draw a plane of the fields that output.field_interval wrote; a "
                                  ".gif picture is an animation");
  command->add_option("--plane", options.plane, "The plane of the slice")
      ->capture_default_str()
      ->check(CLI::IsMember({"xy", "xz", "yz"}))
      ->needs(slice);
  command->add_option("--field", options.field, "The field of the slice")
      ->capture_default_str()
      ->check(CLI::IsMember({"psi4", "psi4_re", "psi4_im", "lapse", "hamiltonian", "momentum"}))
      ->needs(slice);
  command
      ->add_option("--time", options.time,
                   "The time of the slice; by default the middle of the run")
      ->needs(slice);
  command->add_option("--reach", options.reach, "Half the width of the slice")
      ->check(CLI::PositiveNumber)
      ->needs(slice);
  command->callback([&options] { plot_directory(options); });
}

void add_extract(CLI::App& app, ExtractOptions& options) {
  auto* command = app.add_subcommand("extract", "Extract the waves in CCE worldtube files");
  command
      ->add_option("WORLDTUBE", options.worldtubes,
                   "Worldtube files; those of one radius are restart segments")
      ->required();
  command->add_option("--output", options.output, "The directory to write")->required();
  command->add_option("--l-max", options.l_max,
                      "The highest l; by default all that the files resolve, up to 8");
  command->add_option("--radius", options.radius,
                      "The radius; by default the number after R in the file name");
  command
      ->add_option("--m-order", options.m_order,
                   "The order of m in modal data; by default found from the file")
      ->transform(CLI::IsMember({"ascending", "descending"}, CLI::ignore_case));
  command
      ->add_option("--node-order", options.node_order,
                   "The order of the angles in nodal data; by default found from the file")
      ->transform(CLI::IsMember({"phi-fastest", "theta-fastest"}, CLI::ignore_case));
  command
      ->add_option("--conjugation", options.conjugation,
                   "Whether modal data are conjugated; by default found from the file")
      ->transform(CLI::IsMember({"plain", "conjugated"}, CLI::ignore_case));
  command
      ->add_option("--ring-order", options.ring_order,
                   "The order of the rings in nodal data; by default found from the file")
      ->transform(CLI::IsMember({"north-first", "south-first"}, CLI::ignore_case));
  command->add_option("--format", options.format, "The format of the output")
      ->transform(CLI::IsMember({"hdf5", "text"}, CLI::ignore_case));
  command->add_flag("--repair-spec-derivatives", options.repair_spec_derivatives,
                    "Correct the radial derivatives of early SpEC files");
  command->add_flag("--overwrite", options.overwrite, "Replace earlier results");
  command->callback([&options] { extract_worldtubes(options); });
}

void add_sxs(CLI::App& app, SxsOptions& options) {
  auto* command = app.add_subcommand("sxs", "Convert waveforms to SXS finite-radius files");
  command->add_option("DIR", options.directory, "The output of evolve, reference or extract")
      ->required();
  command->add_option("--output", options.output, "The directory to write; by default DIR");
  command->add_flag("--coordinate-time", options.coordinate_time,
                    "Do not convert Kerr-Schild time to Schwarzschild time");
  command->callback([&options] { write_sxs(options); });
}

void require_known_command(const CLI::App& app, int argc, char** argv) {
  if (argc > 1 && argv[1][0] == '-') return;
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  if (argc < 2) throw InputError("give a command: ", joined(names), "; --help describes them");
  if (std::count(names.begin(), names.end(), argv[1]) > 0) return;
  throw InputError("unknown command \"", excerpt(argv[1]), "\"; did you mean ",
                   nearest(argv[1], names), "? The commands are ", joined(names));
}

Outcome run(int argc, char** argv, const Processes& processes) {
  CLI::App app("Evolve perturbed black holes and extract their gravitational waves.", "hexaspire");
  app.set_version_flag("--version",
                       message(HEXASPIRE_VERSION, has_mpi ? " (with MPI)" : " (without MPI)"));
  app.require_subcommand(1);

  EvolveOptions evolve_options;
  add_evolve(app, evolve_options, processes);
  ReferenceOptions reference_options;
  add_reference(app, reference_options);
  FitOptions fit_options;
  add_fit(app, fit_options);
  QnmOptions qnm_options;
  add_qnm(app, qnm_options);
  PlotOptions plot_options;
  add_plot(app, plot_options);
  ExtractOptions extract_options;
  add_extract(app, extract_options);
  InfinityOptions infinity_options;
  add_infinity(app, infinity_options);
  SxsOptions sxs_options;
  add_sxs(app, sxs_options);
  OperatorOptions operator_options;
  add_operator(app, operator_options);

  try {
    require_known_command(app, argc, argv);
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) {
      return {bad_input, message(error.what(), "; --help lists the options")};
    }
    if (processes.ranks().is_root()) app.exit(error);
  } catch (const InputError& error) {
    return {bad_input, error.what()};
  } catch (const std::bad_alloc&) {
    return {failed_run, "out of memory; use a smaller grid or file, or a machine with more"};
  } catch (const std::exception& error) {
    return {failed_run, error.what()};
  }
  return {};
}

/// Standard output is buffered, so a full disk may show only now.
Outcome with_output_flushed(const Outcome& outcome) {
  const int cause = std::fflush(stdout) != 0 ? errno : 0;
  if (std::ferror(stdout) == 0) return outcome;
  if (outcome.status != 0) return {outcome.status, outcome.error + " (standard output failed)"};
  return {failed_run, "cannot write to standard output: " +
                          (cause != 0 ? io::error_text(cause) : "check that its disk is not full")};
}

}  // namespace
}  // namespace hexaspire::driver

int main(int argc, char** argv) {
  using namespace hexaspire;
  std::signal(SIGXFSZ, SIG_IGN);  // a write past the limit on file sizes then fails like any other
  h5::skip_cleanup_at_exit();
  std::string command_line;
  for (int i = 1; i < argc; ++i) command_line += driver::identity_of_argument(argv[i]) + '\0';
  const driver::Processes processes(command_line,
                                    argc > 1 && std::string_view(argv[1]) == "evolve");
  return processes.run(
      [&] { return driver::with_output_flushed(driver::run(argc, argv, processes)); });
}
