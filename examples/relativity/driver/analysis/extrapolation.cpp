#include <fmt/format.h>

#include "analysis/sphere_set.hpp"
#include "hexaspire/relativity/waves/psi4_integration.hpp"
#include "hexaspire/relativity/waves/sampling_error.hpp"

namespace hexaspire::driver {
namespace {

using Json = nlohmann::ordered_json;
using relativity::Extrapolation;

/// Puts the error estimates in the summary and the account, as fractions of the peak.
void record_errors(const std::string& name, const Extrapolation& limit,
                   const Multipoles& multipoles, FarWaves& far) {
  const double size = std::max(relativity::peak(limit.values), 1e-300);
  const double error = limit.errors_by_order[limit.order - 1] / size;
  Json& facts =
      far.facts["extrapolation"][name] = {{"order", limit.order}, {"estimated_error", error}};
  far.facts["estimated_error"] = std::max(far.facts.value("estimated_error", 0.0), error);
  far.account += fmt::format("{}: order {}, with an estimated error of {:.1e} of the peak\n", name,
                             limit.order, error);
  for (std::size_t n = 0; n < limit.errors_by_order.size(); ++n) {
    facts["errors_by_order"].push_back(limit.errors_by_order[n] / size);
    far.account += fmt::format("  order {} needs {} radii, and changes the result by {:.1e}\n",
                               n + 1, n + 2, limit.errors_by_order[n] / size);
  }
  for (const auto& [l, m] : multipoles) {
    facts["absolute_errors"][message("l", l, "_m", m)] = limit.errors(l, m).real();
  }
  if (error > 0.01) {
    far.warn(
        fmt::format("{} at null infinity may be wrong by {:.2g} of its peak; record more radii "
                    "or larger ones, or leave out the innermost with --radii",
                    name, error));
  }
}

/// Below the frequencies of the waves, the cutoff leaves their energy alone.
void check_cutoff(double cutoff, FarWaves& far) {
  const auto energy = [&](double frequency) {
    relativity::AsymptoticWaves waves;
    waves.retarded_times = far.waves.retarded_times;
    waves.strain = relativity::integrate_psi4(waves.retarded_times, far.psi4, frequency);
    relativity::add_fluxes(waves);
    return waves.radiated.back().energy;
  };
  const double given = energy(cutoff), doubled = energy(2 * cutoff);
  if (doubled < 0.8 * given) {
    far.warn(fmt::format(
        "the energy depends on --cutoff {:g}: twice that gives {:.2g} of it. The "
        "cutoff must lie well below the frequencies of the waves, and above those of the noise",
        cutoff, doubled / given));
  }
}

}  // namespace

FarWaves extrapolate_from_spheres(const InfinityOptions& options, const Json& source) {
  FarWaves far;
  const SphereSet set = read_spheres(options, source, far);
  if (options.cutoff && !set.has(weyl_psi4)) {
    throw InputError("--cutoff is for integrating Psi4, and ", options.directory,
                     " has none; leave it out");
  }
  const std::vector<double>& radii = set.radii;
  const std::vector<double>& u = far.waves.retarded_times =
      relativity::shared_retarded_times(set.outgoing(set.main_quantity()));
  far.facts.update({{"radius", radii.back()}, {"radii", radii}, {"mass", set.mass}});
  far.account += fmt::format(
      "From {} radii, r = {:g} to {:g} (mass {:.8g}), to null infinity, u = {:.6g} to {:.6g}\n",
      radii.size(), radii.front(), radii.back(), set.mass, u.front(), u.back());

  const auto list_for_output = [&](const std::string& name, Quantity quantity) {
    for (const auto& [l, m] : set.present[quantity])
      far.modes.push_back({name, l, m, radii.back()});
  };
  const auto limit_of = [&](Quantity quantity, const std::string& name, std::optional<int> order) {
    list_for_output(name, quantity);
    return relativity::extrapolate(set.outgoing(quantity), u, order);
  };
  if (set.has(weyl_psi4)) {
    Extrapolation limit = limit_of(weyl_psi4, "Psi4", options.order);
    record_errors("Psi4", limit, set.present[weyl_psi4], far);
    far.psi4 = std::move(limit.values);
  }
  if (options.cutoff) {
    list_for_output("Strain", weyl_psi4);
    far.waves.strain = relativity::integrate_psi4(u, far.psi4, *options.cutoff);
    far.facts["cutoff"] = *options.cutoff;
    check_cutoff(*options.cutoff, far);
  } else if (set.has(wave_strain)) {
    Extrapolation limit = limit_of(wave_strain, "Strain", options.order);
    record_errors("Strain", limit, set.present[wave_strain], far);
    far.waves.odd = limit_of(phi_odd, "PhiOdd", limit.order).values;
    far.waves.even = limit_of(phi_even, "PhiEven", limit.order).values;
    far.waves.strain = std::move(limit.values);
  } else {
    far.account += "For the strain too, give --cutoff a frequency below those of the (2,2) mode\n";
  }
  if (!far.waves.strain.empty()) relativity::add_fluxes(far.waves);

  const std::vector<double>& times = set.histories.back().times;
  const std::vector<sphere::Modes>& outermost = set.histories.back().variables[set.main_quantity()];
  if (const double size = relativity::peak(outermost); size > 1e-13) {
    far.warn(sampling_warning(
        times,
        relativity::sampling_error(times, outermost, relativity::extrapolation_stencil) / size));
  }
  return far;
}

}  // namespace hexaspire::driver
