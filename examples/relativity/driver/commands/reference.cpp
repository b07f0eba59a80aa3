#include "commands/reference.hpp"

#include <iostream>

#include "hexaspire/evolve/progress.hpp"
#include "hexaspire/relativity/formats/wave_output.hpp"
#include "hexaspire/relativity/waves/reference_solution.hpp"
#include "input/parameters.hpp"
#include "platform/output_directory.hpp"
#include "run/reference_plan.hpp"
#include "run/summary.hpp"

namespace hexaspire::driver {
namespace {

void check_solvable(const Parameters& parameters) {
  const Settings& settings = parameters.settings;
  if (settings.black_hole.spin != 0) {
    parameters.refuse("black_hole.spin",
                      "the master equations hold only without spin; add --set black_hole.spin=0");
  }
  if (settings.extraction.radii.empty()) {
    parameters.refuse("extraction.radii",
                      "there is no observer to write; list at least one radius");
  }
}

/// The pulses that show in the output. Modes do not mix, so the others need no solving.
std::vector<relativity::Perturbation> visible_pulses(const Settings& settings) {
  std::vector<relativity::Perturbation> pulses;
  for (const relativity::Perturbation& pulse : settings.perturbations) {
    if (pulse.l <= settings.extraction.l_max) {
      pulses.push_back(pulse);
    } else {
      std::cerr << "warning: the perturbation with l = " << pulse.l
                << " is above extraction.l_max = " << settings.extraction.l_max
                << ", so the output does not show it\n";
    }
  }
  return pulses;
}

}  // namespace

void write_reference(const ReferenceOptions& options) {
  const Parameters parameters = read_parameters(options.file, options.overrides);
  check_solvable(parameters);
  const Settings& settings = parameters.settings;
  const ExtractionSettings& extraction = settings.extraction;
  const std::vector<relativity::Perturbation> pulses = visible_pulses(settings);
  const ReferencePlan plan = plan_reference(parameters, pulses);
  const std::string cost =
      message(plan.text, "; estimated time: ", duration_text(plan.seconds), "\n");
  if (options.dry_run) {
    std::cout << cost;
    return;
  }
  if (options.output.empty()) throw InputError("say where the results go, with --output DIR");
  if (plan.seconds > 5) std::cerr << cost;
  relativity::ReferenceSolution solution(settings.black_hole.mass, pulses, extraction.radii);

  const std::filesystem::path directory = options.output;
  const std::vector<std::string> variables = reference_variables(settings);
  OutputDirectory guard(directory);
  guard.start_afresh(
      {wave_files(variables, extraction.radii, extraction.l_max, settings.output.format),
       {options.file},
       options.overwrite});
  relativity::WaveOutput output(directory, variables, extraction.radii, extraction.l_max,
                                settings.output.format);

  const Stopwatch clock;
  Progress progress(0, settings.evolution.final_time);
  const double last = multiples_reached(settings.evolution.final_time, extraction.interval);
  for (std::size_t row = 0; row <= static_cast<std::size_t>(last); ++row) {
    solution.advance_to(static_cast<double>(row) * extraction.interval);
    std::vector<relativity::Observation> seen;
    for (const double radius : extraction.radii) {
      seen.push_back(solution.observe(radius, extraction.l_max));
      seen.back().variables.resize(variables.size());
    }
    output.append(solution.time(), seen);
    if (row > 0) progress.show(solution.time());
  }
  output.finish_without_journal();
  write_summary(directory, settings,
                {{"command", std::string("reference")}, {"evolution_seconds", clock.seconds()}});
}

}  // namespace hexaspire::driver
