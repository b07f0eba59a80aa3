#pragma once

#include <filesystem>
#include <optional>
#include <utility>
#include <vector>

#include "hexaspire/relativity/formats/sphere_input.hpp"
#include "hexaspire/relativity/waves/recording.hpp"

namespace hexaspire::relativity {

/// The master functions and backgrounds in a directory that WaveOutput wrote.
class WaveInput {
 public:
  explicit WaveInput(std::filesystem::path directory)
      : input_(std::move(directory), {"PhiOdd", "PhiEven"}) {
    if (input_.modes().empty()) {
      throw InputError(
          input_.directory().string(), " holds no modes of PhiOdd or PhiEven; give the ",
          "output directory of evolve, reference or extract, or --extrapolate for Psi4");
    }
  }

  const std::vector<double>& radii() const { return input_.radii(); }
  io::ModeFormat format() const { return input_.format(); }

  /// For one of `radii()`, by the rules of `SphereInput::read`. Without a background file, the
  /// sphere is taken to lie in Kerr–Schild coordinates around the given mass.
  Recording read(double radius, std::optional<double> mass) const {
    SphereHistory history = input_.read(radius);
    if (history.background.empty()) {
      if (!mass) {
        throw InputError(input_.directory().string(), " has no ", background_file(radius),
                         ", which gives the mass and the slicing; for waves in Kerr-Schild ",
                         "coordinates, give --mass");
      }
      history.background.assign(history.times.size(), kerr_schild_background(*mass, radius));
    }
    return {std::move(history.times), std::move(history.background),
            std::move(history.variables[0]), std::move(history.variables[1])};
  }

 private:
  SphereInput input_;
};

}  // namespace hexaspire::relativity
