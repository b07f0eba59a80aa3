#include "run/balance.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "hexaspire/formats/table.hpp"
#include "hexaspire/relativity/formats/wave_output.hpp"
#include "platform/result_files.hpp"

namespace hexaspire::driver {
namespace {

const std::vector<double>& column_of(const io::Table& table, const std::string& name) {
  return table.columns.at(std::find(table.names.begin(), table.names.end(), name) -
                          table.names.begin());
}

/// The total at t = 0: the limit in 1/r of what the four outermost spheres enclose.
double initial_total(const Settings& settings, const std::filesystem::path& directory,
                     const std::string& name) {
  std::vector<double> radii = settings.extraction.infinity_radii;
  std::sort(radii.begin(), radii.end(), std::greater{});
  radii.resize(std::min<std::size_t>(radii.size(), 4));
  double limit = 0;
  for (const double r : radii) {
    double term =
        column_of(io::read_table(directory / relativity::background_file(r)), name).front();
    for (const double other : radii) term *= other == r ? 1 : r / (r - other);
    limit += term;
  }
  return limit;
}

}  // namespace

Balance balance_of(const Settings& settings, const std::filesystem::path& directory) {
  const io::Table horizon = io::read_table(directory / "horizon.tsv");
  const io::Table fluxes = io::read_table(directory / infinity_folder / "fluxes.tsv");
  const double mass = column_of(horizon, "mass").back();
  Balance balance;
  const auto add = [&](const std::string& name, double initial, double last, double radiated) {
    balance.facts.insert(balance.facts.end(),
                         {{"initial_" + name, initial},
                          {"final_" + name, last},
                          {name == "mass" ? "radiated_energy" : "radiated_" + name, radiated}});
    balance.text += fmt::format(
        "{}: {:.8f} at first, {:.8f} in the hole at the end and {:.4e} radiated, which leaves "
        "{:.1e}\n",
        name == "mass" ? name : "angular momentum", initial, last, radiated,
        initial - last - radiated);
  };
  add("mass", initial_total(settings, directory, "mass"), mass, column_of(fluxes, "E").back());
  add("angular_momentum", initial_total(settings, directory, "J_z"),
      column_of(horizon, "spin_z").back() * mass * mass, column_of(fluxes, "Jz").back());

  // The horizon's velocity is its mean over the last quarter of the run.
  const std::vector<double>& t = column_of(horizon, "t");
  const std::size_t from = (t.size() - 1) * 3 / 4;
  std::array<double, 3> recoil{}, velocity{};
  for (int k = 0; k < 3; ++k) {
    const std::string axis(1, "xyz"[k]);
    const std::vector<double>& center = column_of(horizon, "center_" + axis);
    recoil[k] = -column_of(fluxes, "P" + axis).back() / mass;
    velocity[k] =
        settings.grid.moving_at()[k] + (center.back() - center[from]) / (t.back() - t[from]);
    balance.facts.insert(balance.facts.end(), {{"recoil_" + axis, recoil[k]},
                                               {"horizon_velocity_" + axis, velocity[k]}});
  }
  balance.text += fmt::format("recoil: ({:.3e}) from the waves, and the horizon moves at ({:.3e})",
                              fmt::join(recoil, ", "), fmt::join(velocity, ", "));
  return balance;
}

}  // namespace hexaspire::driver
