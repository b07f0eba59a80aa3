#pragma once

#include <array>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "analysis/far_waves.hpp"
#include "hexaspire/relativity/formats/sphere_input.hpp"
#include "hexaspire/relativity/waves/extrapolation.hpp"

namespace hexaspire::driver {

/// Pairs of l and m.
using Multipoles = std::set<std::pair<int, int>>;

/// The first three are read, and the strain is made from the first two.
enum Quantity : std::size_t { phi_odd, phi_even, weyl_psi4, wave_strain };

/// The spheres from which to extrapolate, from the inside out, each with a background.
struct SphereSet {
  std::vector<double> radii;
  std::vector<relativity::SphereHistory> histories;  ///< with a variable for each `Quantity`
  std::array<Multipoles, 4> present;                 ///< the modes that all spheres have
  double mass = 0;

  bool has(Quantity quantity) const { return !present[quantity].empty(); }
  /// The one by which times and sampling are judged.
  Quantity main_quantity() const { return has(weyl_psi4) ? weyl_psi4 : wave_strain; }
  std::vector<relativity::OutgoingWave> outgoing(Quantity quantity) const;
};

/// Reads the spheres that `options` choose, and tells `far` what was assumed about them.
SphereSet read_spheres(const InfinityOptions& options, const nlohmann::ordered_json& source,
                       FarWaves& far);

}  // namespace hexaspire::driver
