#include "commands/extract.hpp"

#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "analysis/worldtube_reading.hpp"
#include "analysis/worldtube_sphere.hpp"
#include "hexaspire/evolve/progress.hpp"
#include "hexaspire/relativity/formats/wave_output.hpp"
#include "platform/output_directory.hpp"

namespace hexaspire::driver {
namespace {

using Json = nlohmann::ordered_json;
using relativity::WorldtubeReader;
using Spheres = std::map<double, WorldtubeSphere>;

constexpr int default_l_max = 8;

void require_resolved(const std::string& path, const WorldtubeReader& reader, int l_max) {
  if (l_max <= reader.l_max()) return;
  throw InputError("l_max = ", l_max, " is beyond what ", path,
                   " resolves: Cartesian components up to L = ", reader.degree(),
                   " hold waves only up to l = L - 2; ",
                   reader.l_max() >= 2 ? message("give --l-max ", reader.l_max(), " or less")
                                       : "write the worldtube with L of 4 or more");
}

/// The times that all spheres have.
std::vector<double> common_times(Spheres& spheres) {
  std::size_t most = 0;
  for (auto& entry : spheres) {
    if (const std::size_t dropped = entry.second.join(); dropped > 0) {
      fmt::print("Restarts at r = {:g}: {} rows gave way to later ones\n", entry.first, dropped);
    }
    most = std::max(most, entry.second.times().size());
  }
  std::vector<double> times = spheres.begin()->second.times();
  for (const auto& entry : spheres) {
    std::erase_if(times, [&](double time) { return !entry.second.find(time); });
  }
  if (times.size() < most) {
    const std::string problem =
        message("the spheres share only ", times.size(), " of ", most,
                " times; to keep all, extract each radius to a directory of its own");
    if (times.empty()) throw InputError(problem);
    fmt::print(stderr, "warning: {}\n", problem);
  }
  return times;
}

std::vector<double> radii_of(const Spheres& spheres) {
  std::vector<double> radii;
  radii.reserve(spheres.size());
  for (const auto& entry : spheres) radii.push_back(entry.first);
  return radii;
}

io::ModeFormat format_of(const ExtractOptions& options) {
  return options.format == "text" ? io::ModeFormat::text : io::ModeFormat::hdf5;
}

/// Returns the backgrounds at the last time.
std::vector<relativity::Observation> stream(Spheres& spheres, const std::vector<double>& times,
                                            int l_max, const ExtractOptions& options) {
  relativity::WaveOutput output(options.output, {"PhiOdd", "PhiEven"}, radii_of(spheres), l_max,
                                format_of(options));
  std::optional<Progress> progress;
  if (times.size() > 1000 && times.front() >= 0) progress.emplace(times.front(), times.back());
  std::vector<relativity::Observation> row;
  for (const double time : times) {
    row.clear();
    for (auto& entry : spheres) {
      const relativity::Waves waves = entry.second.extract(*entry.second.find(time), l_max);
      row.push_back({waves.background, {{"PhiOdd", waves.odd}, {"PhiEven", waves.even}}});
    }
    output.append(time, row);
    if (progress) progress->show(time);
  }
  output.finish_without_journal();
  return row;
}

/// Beside a worldtube lie the waveforms of its own run, which these must not replace or mix with.
void protect_inputs(const ExtractOptions& options, const OutputDirectory& directory) {
  std::error_code ignored;
  for (const std::filesystem::path& result : directory.results()) {
    for (const std::string& path : options.worldtubes) {
      if (!equivalent(result, path, ignored)) continue;
      throw InputError("--output ", options.output, " holds the input ", path,
                       "; give a directory of its own, such as ",
                       (std::filesystem::path(options.output) / "extracted").string());
    }
  }
}

}  // namespace

void extract_worldtubes(const ExtractOptions& options) {
  if (options.l_max.value_or(2) < 2) {
    throw InputError("--l-max ", *options.l_max,
                     " leaves out all gravitational waves; give at least 2");
  }
  const relativity::WorldtubeOptions reading = reading_options(options);
  Spheres spheres;
  Json sources = Json::array();
  int l_max = options.l_max.value_or(default_l_max);
  for (const std::string& path : options.worldtubes) {
    const WorldtubeReader reader(path, reading);
    require_resolved(path, reader, options.l_max.value_or(2));
    l_max = std::min(l_max, reader.l_max());
    sources.push_back(report_reading(path, reader, reading));
    spheres.try_emplace(reader.radius(), reader.radius()).first->second.add(path, reader, reading);
  }
  const std::vector<double> times = common_times(spheres);
  // A file that is no metric at all fails here, before earlier results are removed.
  for (auto& entry : spheres) entry.second.extract(0, l_max);

  OutputDirectory directory(options.output);
  protect_inputs(options, directory);
  directory.start_afresh(
      {wave_files({"PhiOdd", "PhiEven"}, radii_of(spheres), l_max, format_of(options)),
       options.worldtubes, options.overwrite});
  const std::vector<relativity::Observation> last = stream(spheres, times, l_max, options);
  const Json summary{
      {"command", "extract"}, {"version", HEXASPIRE_VERSION},        {"l_max", l_max},
      {"rows", times.size()}, {"mass", last.back().background.mass}, {"worldtubes", sources}};
  io::write_file(std::filesystem::path(options.output) / "summary.json",
                 summary.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");

  fmt::print("Wrote PhiOdd and PhiEven for l = 2 to {} at {} times to {}\n", l_max, times.size(),
             options.output);
  auto seen = last.begin();
  for (const auto& entry : spheres) {
    const relativity::SphereBackground& background = (seen++)->background;
    fmt::print("At r = {:g} and t = {:g}: areal radius {:.8g}, mass {:.8g}, mean lapse {:.6f}\n",
               entry.first, times.back(), background.areal_radius, background.mass,
               background.lapse);
  }
}

}  // namespace hexaspire::driver
