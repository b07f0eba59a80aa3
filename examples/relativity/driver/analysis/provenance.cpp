#include "analysis/provenance.hpp"
#include <algorithm>
#include <cmath>
#include "hexaspire/formats/waveform.hpp"
#include "hexaspire/relativity/kerr/quasinormal.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "input/parameters.hpp"
#include "platform/result_files.hpp"

namespace hexaspire::driver {

namespace {

std::optional<Hole> last_horizon(const std::filesystem::path& directory) {
  try {
    const io::Table table = io::read_table(directory / "horizon.tsv");
    const auto last = [&](const char* name) {
      return table.columns
          .at(std::find(table.names.begin(), table.names.end(), name) - table.names.begin())
          .back();
    };
    return Hole{last("mass"), std::copysign(last("spin"), last("spin_z"))};
  } catch (const std::exception&) {
    return {};  // no horizon was sought, or it was lost
  }
}

Provenance read_summary(const std::filesystem::path& directory) {
  using Json = nlohmann::ordered_json;
  Provenance found;
  try {
    if (!exists(directory / "summary.json")) {
      const auto hole =
          read_parameters((directory / settings_file).string(), {}).settings.black_hole;
      return {"evolve", hole.mass, hole.spin, true};
    }
    std::ifstream file(directory / "summary.json");
    const Json summary = Json::parse(file);
    found.command = summary.value("command", "evolve");
    found.kerr_schild = summary.contains("settings");
    const Json& hole = found.kerr_schild ? summary.at("settings").at("black_hole") : summary;
    if (hole.at("mass") > 0) found.mass = hole.at("mass").get<double>();
    found.spin = hole.value("spin", 0.0);
  } catch (const std::exception&) {
    // These files only add labels to the waveforms, which can be used without them.
  }
  return found;
}

}  // namespace

std::optional<Hole> Provenance::ringing_hole() const {
  if (!remnant && !mass) return {};
  const Hole hole = remnant.value_or(Hole{mass.value_or(1), spin});
  const double most = relativity::max_quasinormal_spin;
  return Hole{hole.mass, std::clamp(hole.spin, -most, most)};
}

Provenance read_provenance(const std::filesystem::path& directory) {
  Provenance found = read_summary(directory);
  std::error_code ignored;
  const auto place = weakly_canonical(directory / ".", ignored);
  // An evolution keeps its waves at infinity in a folder of its own.
  found.remnant = last_horizon(place.filename() == "infinity" ? place.parent_path() : directory);
  return found;
}

}  // namespace hexaspire::driver
