#include "analysis/sphere_set.hpp"

#include <map>

namespace hexaspire::driver {
namespace {

using relativity::SphereHistory;

const std::vector<std::string> read_variables{"PhiOdd", "PhiEven", "Psi4"};

std::vector<double> chosen_radii(const InfinityOptions& options, const std::vector<double>& all) {
  if (all.empty()) {
    throw InputError(options.directory, " holds no modes of Psi4, PhiOdd or PhiEven; give the ",
                     "output directory of a run, with files such as mp_Psi4.h5");
  }
  std::set<double> radii;
  for (const double wanted : options.radii) radii.insert(recorded_radius(options, all, wanted));
  if (radii.empty()) radii.insert(all.begin(), all.end());
  relativity::require_enough_radii(radii.size(), options.order.value_or(1));
  return {radii.begin(), radii.end()};
}

/// The multipoles of a variable that every sphere has.
Multipoles shared_multipoles(const relativity::SphereInput& input, const std::vector<double>& radii,
                             Quantity quantity, FarWaves& far) {
  std::map<std::pair<int, int>, std::set<double>> places;
  for (const io::ModeName& mode : input.modes()) {
    if (io::same_variable(mode.variable, read_variables[quantity]) &&
        std::binary_search(radii.begin(), radii.end(), mode.radius)) {
      places[{mode.l, mode.m}].insert(mode.radius);
    }
  }
  Multipoles shared;
  for (const auto& place : places) {
    if (place.second.size() == radii.size()) shared.insert(place.first);
  }
  if (shared.size() < places.size()) {
    far.warn(message(places.size() - shared.size(), " modes of ", read_variables[quantity],
                     " are left out, since some radii lack them; choose radii with --radii"));
  }
  return shared;
}

/// Sets the modes that are not listed to zero.
void keep_only(const Multipoles& kept, std::vector<sphere::Modes>& history) {
  for (int l = 2; l <= history[0].l_max(); ++l) {
    for (int m = -l; m <= l; ++m) {
      if (kept.contains({l, m})) continue;
      for (sphere::Modes& modes : history) modes(l, m) = 0;
    }
  }
}

/// A spinning hole has a stationary field with m = 0, which falls off but may dwarf the wave. On a
/// sphere that starts outside all pulses, it is the first sample.
void remove_stationary_field(std::vector<sphere::Modes>& history) {
  for (int l = 2; l <= history[0].l_max(); ++l) {
    const sphere::Complex first = history[0](l, 0);
    for (sphere::Modes& modes : history) modes(l, 0) -= first;
  }
}

/// Supplies the backgrounds that no table gives, and names their slicing. Unless told, it takes
/// static coordinates, or Kerr–Schild ones if the spheres then agree much better.
std::string assume_slicing(SphereSet& set, const std::string& given) {
  const auto assume = [&](const std::string& slicing) {
    const auto make =
        slicing == "static" ? relativity::static_background : relativity::kerr_schild_background;
    for (std::size_t s = 0; s < set.radii.size(); ++s) {
      set.histories[s].background.assign(set.histories[s].times.size(),
                                         make(set.mass, set.radii[s]));
    }
    return slicing;
  };
  if (!given.empty()) return assume(given);
  const auto error = [&](const std::string& slicing) {
    assume(slicing);
    const auto waves = set.outgoing(set.main_quantity());
    const auto limit = relativity::extrapolate(waves, relativity::shared_retarded_times(waves));
    return limit.errors_by_order[limit.order - 1];
  };
  const double if_static = error("static");
  return assume(error("kerr-schild") < if_static / 2 ? "kerr-schild" : "static");
}

void settle_background(SphereSet& set, const InfinityOptions& options, FarWaves& far) {
  const std::vector<SphereHistory>& spheres = set.histories;
  const auto bare = [](const SphereHistory& sphere) { return sphere.background.empty(); };
  const auto first_bare = std::find_if(spheres.begin(), spheres.end(), bare);
  if (first_bare == spheres.end() && options.slicing.empty()) {
    const relativity::SphereBackground& outermost = spheres.back().background[0];
    set.mass = options.mass ? *options.mass : extracted_mass(outermost);
    const double spin = set.mass > 0 ? outermost.angular_momentum[2] / (set.mass * set.mass) : 0;
    far.facts["spin"] = std::abs(spin) > 1e-4 ? spin : 0;
    return;
  }
  if (options.slicing.empty() && !std::all_of(spheres.begin(), spheres.end(), bare)) {
    throw InputError(options.directory, " has no ",
                     relativity::background_file(set.radii[first_bare - spheres.begin()]),
                     ", though other spheres have their table; leave that sphere out with --radii");
  }
  set.mass = options.mass.value_or(1);
  if (!options.mass) far.warn("the mass is taken to be 1; give the ADM mass with --mass");
  const std::string slicing = assume_slicing(set, options.slicing);
  far.facts["slicing"] = slicing;
  far.account +=
      "The radii are taken to be areal, and the slicing " + slicing + " (--slicing overrides)\n";
}

}  // namespace

std::vector<relativity::OutgoingWave> SphereSet::outgoing(Quantity quantity) const {
  const auto convert =
      quantity == weyl_psi4 ? relativity::outgoing_psi4 : relativity::outgoing_wave;
  std::vector<relativity::OutgoingWave> waves;
  waves.reserve(histories.size());
  for (const SphereHistory& sphere : histories) {
    waves.push_back(convert(sphere.times, sphere.background, sphere.variables[quantity], mass));
  }
  return waves;
}

SphereSet read_spheres(const InfinityOptions& options, const nlohmann::ordered_json& source,
                       FarWaves& far) {
  const relativity::SphereInput input(options.directory, read_variables);
  far.format = input.format();
  SphereSet set;
  set.radii = chosen_radii(options, input.radii());
  for (const Quantity q : {phi_odd, phi_even, weyl_psi4}) {
    set.present[q] = shared_multipoles(input, set.radii, q, far);
    if (q != weyl_psi4)
      set.present[wave_strain].insert(set.present[q].begin(), set.present[q].end());
  }
  if (!set.has(set.main_quantity())) {
    throw InputError(options.directory,
                     " has no mode at all of its radii; choose some with --radii");
  }
  const std::optional<std::string> pulse = pulse_outside(source, set.radii[0]);
  if (pulse) {
    far.warn(
        message("a wave was outside r = ", set.radii[0], " at the start: ", *pulse,
                ". It spoils the result while it falls in; choose spheres beyond it with --radii"));
  }
  const nlohmann::ordered_json::json_pointer spin("/settings/black_hole/spin");
  const bool starts_as_kerr = !pulse && source.contains(spin) && source[spin] != 0;
  for (const double radius : set.radii) {
    SphereHistory& sphere = set.histories.emplace_back(input.read(radius));
    for (const std::string& note : sphere.notes) far.warn(note);
    for (const Quantity q : {phi_odd, phi_even, weyl_psi4}) {
      keep_only(set.present[q], sphere.variables[q]);
      if (starts_as_kerr) remove_stationary_field(sphere.variables[q]);
    }
    sphere.variables.emplace_back();
    for (std::size_t i = 0; set.has(wave_strain) && i < sphere.times.size(); ++i) {
      sphere.variables[wave_strain].push_back(
          relativity::strain(sphere.variables[phi_even][i], sphere.variables[phi_odd][i]));
    }
  }
  settle_background(set, options, far);
  return set;
}

}  // namespace hexaspire::driver
