#include "platform/result_files.hpp"
#include "hexaspire/io/hdf5_compare.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cstdlib>
#include <fstream>

#include <nlohmann/json.hpp>
#include <set>

#include "hexaspire/evolve/schedule.hpp"
#include "hexaspire/relativity/formats/sxs_writer.hpp"
#include "hexaspire/relativity/formats/wave_output.hpp"
#include "hexaspire/relativity/formats/worldtube_writer.hpp"
#include "hexaspire/relativity/waves/observation.hpp"

namespace hexaspire::driver {
namespace {

using Summary = nlohmann::ordered_json;

Summary summary_in(const std::filesystem::path& directory) {
  std::ifstream file(directory / summary_file);
  return Summary::parse(file, nullptr, false);
}

/// Only the settings that decide the names of files.
Settings naming_settings(const Summary& all) {
  const Summary &extraction = all.at("extraction"), &output = all.at("output");
  Settings settings;
  extraction.at("radii").get_to(settings.extraction.radii);
  settings.extraction.l_max = std::clamp(extraction.at("l_max").get<int>(), 2, 64);
  extraction.at("psi4").get_to(settings.extraction.psi4);
  if (output.at("format") == "text") settings.output.format = io::ModeFormat::text;
  output.at("worldtube").get_to(settings.output.worldtube);
  output.at("sxs").get_to(settings.output.sxs);
  if (all.contains("horizon")) all.at("horizon").at("interval").get_to(settings.horizon.interval);
  return settings;
}

/// The highest degree that has a text file of Φ⁻ at this radius, or 1.
int text_degree(const std::filesystem::path& directory, double radius) {
  int l = 1;
  while (exists(directory / io::file_name({"PhiOdd", l + 1, 0, radius}, io::ModeFormat::text))) ++l;
  return l;
}

/// The summaries of `extract` and `infinity` leave the format open, so the files must show it.
FileNames files_of_command(const Summary& summary, const std::filesystem::path& directory) {
  const std::string command = summary.at("command");
  if (command == "extract" || command == "infinity") {
    std::vector<double> radii;
    if (command == "infinity") radii.push_back(summary.at("radius"));
    for (const Summary& source : summary.value("worldtubes", Summary::array())) {
      radii.push_back(source.at("radius"));
    }
    const int degree = text_degree(directory, radii.at(0));
    const int l_max = std::max(2, std::min(degree, summary.value("l_max", degree)));
    const auto format = degree > 1 ? io::ModeFormat::text : io::ModeFormat::hdf5;
    if (command == "extract") return wave_files({"PhiOdd", "PhiEven"}, radii, l_max, format);
    return mode_files({"PhiOdd", "PhiEven", "Strain"}, radii, l_max, format) +
           FileNames{"fluxes.tsv"};
  }
  const Settings settings = naming_settings(summary.at("settings"));
  if (command == "reference") {
    return wave_files(reference_variables(settings), settings.extraction.radii,
                      settings.extraction.l_max, settings.output.format);
  }
  if (command != "evolve") throw InputError("another program wrote the summary");
  FileNames names = evolve_results(settings) + checkpoint_files() + settings_files();
  if (!settings.output.sxs || summary.value("status", "") != "finished") return names;
  for (const std::string& name : sxs_files()) {
    if (settings.extraction.psi4 || !name.starts_with("rPsi4")) names.push_back(name);
  }
  return names;
}

}  // namespace

FileNames mode_files(const std::vector<std::string>& variables, const std::vector<double>& radii,
                     int l_max, io::ModeFormat format) {
  std::set<std::string> names;
  for (const io::ModeName& mode : relativity::wave_modes(variables, radii, l_max)) {
    names.insert(io::file_name(mode, format));
  }
  return {names.begin(), names.end()};
}

FileNames wave_files(const std::vector<std::string>& variables, const std::vector<double>& radii,
                     int l_max, io::ModeFormat format) {
  FileNames names = mode_files(variables, radii, l_max, format);
  for (const double radius : radii) names.push_back(relativity::background_file(radius));
  return names;
}

FileNames common_files() { return {summary_file, message(summary_file, ".part"), journal_folder}; }

FileNames checkpoint_files() {
  return {"checkpoint.previous.h5", "checkpoint.h5", "checkpoint.h5.part"};
}

FileNames settings_files() { return {settings_file, message(settings_file, ".part")}; }

FileNames sxs_files() {
  FileNames names;
  for (const char* quantity : {"rh", "PhiPlus", "PhiMinus", "rPsi4"}) {
    names.push_back(message(quantity, "_FiniteRadii_CodeUnits.h5"));
    names.push_back(names.back() + ".part");
  }
  return names;
}

FileNames field_files(const Settings& settings) {
  const double interval = settings.output.field_interval;
  if (interval == 0) return {};
  FileNames names{"fields.xdmf", "mesh.h5"};
  for (int n = 0; n <= multiples_reached(settings.evolution.final_time, interval); ++n) {
    names.push_back(fmt::format("fields_{:06}.h5", n));
  }
  return names;
}

FileNames evolve_results(const Settings& settings) {
  const ExtractionSettings& extraction = settings.extraction;
  FileNames names = wave_files(relativity::observed_variables(extraction.psi4), extraction.radii,
                               extraction.l_max, settings.output.format);
  names.emplace_back("constraints.tsv");
  if (settings.horizon.interval > 0) names.emplace_back("horizon.tsv");
  for (const double radius : extraction.radii) {
    if (settings.output.worldtube) names.push_back(relativity::WorldtubeWriter::file_name(radius));
  }
  return names;
}

std::vector<std::string> reference_variables(const Settings& settings) {
  std::vector<std::string> variables{"PhiOdd", "PhiEven"};
  if (settings.extraction.psi4) variables.emplace_back("Psi4");
  return variables;
}

FileNames files_in_summary(const std::filesystem::path& directory) {
  try {
    const Summary summary = summary_in(directory);
    if (!summary.contains("version")) return {};
    const FileNames names = files_of_command(summary, directory) + common_files();
    return names + sxs_files_made_from(directory, directory);
  } catch (const std::exception&) {
    return {};  // a summary that we cannot read vouches for nothing
  }
}

FileNames sxs_files_made_from(const std::filesystem::path& source,
                              const std::filesystem::path& directory) {
  FileNames present = sxs_files(), same;
  std::erase_if(present, [&](const std::string& name) { return !exists(directory / name); });
  std::error_code ignored;
  std::string scratch = std::filesystem::temp_directory_path(ignored) / "hexaspire-XXXXXX";
  if (present.empty() || ::mkdtemp(scratch.data()) == nullptr) return {};
  const Summary summary = summary_in(source);
  for (const bool converts : {false, true}) {
    try {
      std::optional<double> mass;
      if (converts) mass = summary.at("settings").at("black_hole").at("mass").get<double>();
      relativity::SxsWriter(source, mass).write(scratch);
    } catch (const std::exception&) {
      continue;  // then they were not made in this way
    }
    for (const std::string& name : present) {
      if (h5::have_same_contents(directory / name, std::filesystem::path(scratch) / name)) {
        same.push_back(name);
      }
    }
  }
  std::filesystem::remove_all(scratch, ignored);
  return same;
}

}  // namespace hexaspire::driver
