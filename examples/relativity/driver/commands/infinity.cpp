#include "commands/infinity.hpp"
#include <set>

#include <fmt/format.h>

#include <fstream>
#include <map>

#include "analysis/far_waves.hpp"
#include "hexaspire/io/mode_writer.hpp"
#include "platform/output_directory.hpp"

namespace hexaspire::driver {
namespace {

using Json = nlohmann::ordered_json;

/// An empty object if the directory has no readable summary.
Json source_summary(const std::filesystem::path& directory) {
  std::ifstream file(directory / "summary.json");
  Json summary = Json::parse(file, nullptr, false);
  return summary.is_object() ? summary : Json::object();
}

void check_options(const InfinityOptions& options, const Json& source) {
  std::error_code ignored;
  if (std::filesystem::equivalent(options.directory, options.output, ignored)) {
    throw InputError("--output ", options.output, " is the input directory, whose waveforms would ",
                     "be replaced; give another, such as ",
                     (std::filesystem::path(options.output) / "infinity").string());
  }
  if (source.contains("command") && source["command"] == "infinity") {
    throw InputError(options.directory, " holds waves that are at null infinity already; give the ",
                     "output directory of evolve, reference or extract");
  }
  if (options.mass && !(*options.mass >= 0 && std::isfinite(*options.mass))) {
    throw InputError("--mass is ", *options.mass, "; give a positive number, or 0 for flat space");
  }
  if (options.cutoff && !(*options.cutoff > 0 && std::isfinite(*options.cutoff))) {
    throw InputError("--cutoff is ", *options.cutoff, "; give a positive angular frequency");
  }
}

/// Says which modes the fluxes lack. Where (l, -m) is missing beside (l, m), it is rarely small.
void account_for_modes(FarWaves& far) {
  std::set<std::pair<int, int>> present;
  for (const io::ModeName& mode : far.modes) {
    if (mode.variable == "Strain") present.insert({mode.l, mode.m});
  }
  if (present.empty()) return;
  const int l_max = present.rbegin()->first;
  std::string lacking, partners;
  far.facts["missing_modes"] = Json::array();
  for (int l = 2; l <= l_max; ++l) {
    for (int m = -l; m <= l; ++m) {
      if (present.contains({l, m})) continue;
      far.facts["missing_modes"].push_back({l, m});
      lacking += message("(", l, ",", m, "), ");
      if (present.contains({l, -m})) partners += message(" (", l, ",", m, ")");
    }
  }
  far.account += message("The fluxes lack the modes ", lacking, lacking.empty() ? "" : "and those ",
                         "with l > ", l_max, "\n");
  if (partners.empty()) return;
  far.warn("the energy and the angular momentum lack the modes" + partners +
           ". With reflection symmetry each carries as much as the mode of the opposite m; record "
           "both signs");
}

void write_waves(const std::filesystem::path& directory, const FarWaves& far) {
  const relativity::AsymptoticWaves& waves = far.waves;
  const std::map<std::string, const std::vector<sphere::Modes>*> histories{
      {"PhiOdd", &waves.odd},
      {"PhiEven", &waves.even},
      {"Strain", &waves.strain},
      {"Psi4", &far.psi4}};
  io::ModeWriter modes(directory, far.modes, far.format);
  std::vector<sphere::Complex> row(far.modes.size());
  for (std::size_t i = 0; i < waves.retarded_times.size(); ++i) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      const io::ModeName& mode = far.modes[k];
      row[k] = (*histories.at(mode.variable))[i](mode.l, mode.m);
    }
    modes.append(waves.retarded_times[i], row);
  }
  modes.finish_without_journal();
  if (waves.flux.empty()) return;
  io::TableWriter fluxes(directory, "fluxes.tsv",
                         {"u", "dE_du", "dJz_du", "E", "Jz", "Px", "Py", "Pz"});
  for (std::size_t i = 0; i < waves.retarded_times.size(); ++i) {
    fluxes.append(
        waves.retarded_times[i],
        std::array{waves.flux[i].energy, waves.flux[i].angular_momentum, waves.radiated[i].energy,
                   waves.radiated[i].angular_momentum, waves.radiated[i].momentum[0],
                   waves.radiated[i].momentum[1], waves.radiated[i].momentum[2]});
  }
  fluxes.finish_without_journal();
}

}  // namespace

double carry_to_infinity(const InfinityOptions& options) {
  const Json source = source_summary(options.directory);
  check_options(options, source);
  FarWaves far = options.extrapolate ? extrapolate_from_spheres(options, source)
                                     : propagate_from_sphere(options, source);
  account_for_modes(far);
  for (const std::string& warning : far.warnings) fmt::print(stderr, "warning: {}\n", warning);
  Json summary{{"command", "infinity"}, {"version", HEXASPIRE_VERSION}};
  summary.update(far.facts);
  if (!far.waves.radiated.empty()) {
    const relativity::Flux& radiated = far.waves.radiated.back();
    summary["radiated_energy"] = radiated.energy;
    summary["radiated_angular_momentum"] = radiated.angular_momentum;
    far.account += fmt::format("Radiated energy {:.6e}, angular momentum about z {:.6e}\n",
                               radiated.energy, radiated.angular_momentum);
  }
  summary["warnings"] = far.warnings;

  const std::filesystem::path directory = options.output;
  FileNames outputs;
  for (const io::ModeName& mode : far.modes)
    outputs.insert(outputs.end(), io::file_name(mode, far.format));
  if (!far.waves.flux.empty()) outputs.insert(outputs.end(), "fluxes.tsv");
  OutputDirectory guard(directory);
  guard.start_afresh({outputs, {options.directory}, options.overwrite});
  write_waves(directory, far);
  io::write_file(directory / "summary.json", summary.dump(2) + "\n");
  fmt::print("{}", far.account);
  return summary.value("estimated_error", 0.0);
}

}  // namespace hexaspire::driver
