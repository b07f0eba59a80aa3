#pragma once

// Waveforms as the finite-radius files of the SXS collaboration, which scri extrapolates.

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "hexaspire/relativity/formats/spec_format.hpp"
#include "hexaspire/relativity/formats/wave_input.hpp"
#include "hexaspire/relativity/waves/strain.hpp"

namespace hexaspire::relativity {
namespace detail::sxs {

/// scri drops rows that are closer than this.
inline constexpr double least_spacing = 1e-3;

/// One sphere, as a group of an SXS file holds it.
struct Sphere {
  double radius = 0;
  std::vector<double> times, areal_radius, lapse;
  std::vector<sphere::Modes> rh, rpsi4, phi_plus, phi_minus;
};

struct Quantity {
  const char* name;
  std::vector<sphere::Modes> Sphere::*modes;
  const char* commit;  ///< of the format's change of sign, which our files have
  const char* words;

  std::string file_name() const { return message(name, "_FiniteRadii_CodeUnits.h5"); }
};

inline constexpr std::array<Quantity, 4> quantities{{
    {"rh", &Sphere::rh, "ef51849550a1d8a5bbdd810c7debf0dd839e86dd",
     "Overall sign change in complex strain h."},
    {"PhiPlus", &Sphere::phi_plus, "75c9eaf42783ccc4ee4eea6b15e8ac5f457c2180",
     "Overall sign change in PhiPlus."},
    {"PhiMinus", &Sphere::phi_minus, nullptr, nullptr},
    {"rPsi4", &Sphere::rpsi4, nullptr, nullptr},
}};

/// −r Ψ₄ at the given rows, since SXS and the Einstein Toolkit differ in sign. Empty if the
/// directory has no Ψ₄.
inline std::vector<sphere::Modes> read_rpsi4(const std::filesystem::path& directory, double radius,
                                             int l_max, const std::vector<std::size_t>& rows) {
  std::vector<sphere::Modes> history;
  for (const io::ModeName& mode : io::list_modes(directory)) {
    if (mode.variable != "Psi4" || mode.radius != radius || mode.l < 2 || mode.l > l_max) continue;
    const io::Waveform wave = io::read_mode(directory, mode);
    if (wave.times.size() <= rows.back()) {
      throw InputError(directory.string(),
                       " has fewer rows of Psi4 than of the master functions; convert it when its "
                       "run has ended");
    }
    history.resize(rows.size(), sphere::Modes(l_max));
    for (std::size_t i = 0; i < rows.size(); ++i)
      history[i](mode.l, mode.m) = -radius * wave.values[rows[i]];
  }
  return history;
}

inline Sphere convert(const std::filesystem::path& directory, double radius,
                      const Recording& recording, std::size_t count) {
  Sphere result;
  result.radius = radius;
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < count; ++i) {
    if (!rows.empty() && recording.times[i] - result.times.back() <= 1.001 * least_spacing)
      continue;
    const SphereBackground& background = recording.background[i];
    rows.push_back(i);
    result.times.push_back(recording.times[i]);
    result.areal_radius.push_back(background.areal_radius);
    result.lapse.push_back(background.lapse);
    result.phi_plus.push_back(recording.even[i]);
    result.phi_minus.push_back(recording.odd[i]);
    // The format wants the coordinate radius times h, and the strain has the areal radius.
    sphere::Modes& rh = result.rh.emplace_back(strain(recording.even[i], recording.odd[i]));
    for (std::size_t k = 0; k < rh.size(); ++k) rh.data()[k] *= radius / background.areal_radius;
  }
  result.rpsi4 = read_rpsi4(directory, radius, recording.odd[0].l_max(), rows);
  return result;
}

/// scri takes the slices to be Schwarzschild's, up to terms that fall off with the radius.
/// Kerr–Schild time is ahead by 2M ln(r/2M − 1), which grows.
inline void to_schwarzschild_time(Sphere& on, double mass) {
  const double radius = on.areal_radius[0];
  if (!(radius > 2 * mass)) {
    throw InputError("the sphere at r = ", on.radius,
                     " lies inside r = 2M, where there is no "
                     "Schwarzschild time; run `hexaspire sxs` with --coordinate-time");
  }
  for (double& time : on.times) time -= 2 * mass * std::log(radius / (2 * mass) - 1);
  on.lapse.assign(on.times.size(), std::sqrt(1 - 2 * mass / radius));
}

inline void write_table(const h5::Group& group, const std::string& name,
                        const std::vector<std::string>& legend, const std::vector<double>& rows) {
  group.write(name + ".dat", {rows.size() / legend.size(), legend.size()}, rows.data())
      .set_attribute("Legend", legend);
}

inline void write_sphere(const h5::File& file, const Quantity& quantity, const Sphere& on,
                         double energy) {
  const h5::Group group = file.create_group(spec::radius_label(on.radius) + ".dir");
  const auto write_scalar = [&](const char* name, const std::vector<double>& values) {
    std::vector<double> rows;
    for (std::size_t i = 0; i < values.size(); ++i)
      rows.insert(rows.end(), {on.times[i], values[i]});
    write_table(group, name, {"time", name}, rows);
  };
  write_scalar("ArealRadius", on.areal_radius);
  write_scalar("AverageLapse", on.lapse);
  write_scalar("CoordRadius", {on.radius});
  write_scalar("InitialAdmEnergy", {energy});
  const std::vector<sphere::Modes>& history = on.*quantity.modes;
  for (int l = 2; l <= history[0].l_max(); ++l) {
    for (int m = -l; m <= l; ++m) {
      std::vector<double> rows;
      for (std::size_t i = 0; i < history.size(); ++i) {
        rows.insert(rows.end(), {on.times[i], history[i](l, m).real(), history[i](l, m).imag()});
      }
      const std::string label =
          message("[", quantity.name, "]_l", l, "_m", m, "(R=", io::radius_label(on.radius), ")");
      write_table(group, message("Y_l", l, "_m", m), {"time", "Re" + label, "Im" + label}, rows);
    }
  }
}

inline void write_quantity(const std::filesystem::path& path, const Quantity& quantity,
                           const std::vector<Sphere>& spheres, double energy) {
  const std::filesystem::path draft = path.string() + ".part";
  try {
    h5::File file = h5::File::create(draft);
    for (const Sphere& on : spheres) write_sphere(file, quantity, on, energy);
    if (quantity.commit != nullptr)
      spec::write_version_history(file, quantity.commit, quantity.words);
    file.close();
    io::sync_to_disk(draft);
    io::replace_file(draft, path);
  } catch (const Error&) {
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    throw;
  }
}

}  // namespace detail::sxs

/// Converts a directory that `WaveOutput` wrote. It needs HDF5.
class SxsWriter {
 public:
  /// With a mass, the times are taken to be Kerr–Schild, and become Schwarzschild times.
  explicit SxsWriter(const std::filesystem::path& directory,
                     std::optional<double> kerr_schild_mass = {}) {
    const WaveInput input(directory);
    std::vector<Recording> recordings;
    std::size_t count = io::max_table_rows;
    for (const double radius : input.radii()) {
      if (!exists(directory / background_file(radius))) {
        throw InputError(directory.string(), " has no ", background_file(radius),
                         " with the areal radius and the lapse; "
                         "give the output directory of evolve, reference or extract");
      }
      recordings.push_back(input.read(radius, {}));
      count = std::min(count, recordings.back().times.size());
    }
    // scri takes the logarithm of the energy, so flat space gets a tiny one.
    energy_ = std::max(recordings.back().background[0].mass, 1e-12 * input.radii().back());
    for (std::size_t k = 0; k < recordings.size(); ++k) {
      spheres_.push_back(detail::sxs::convert(directory, input.radii()[k], recordings[k], count));
      if (kerr_schild_mass) to_schwarzschild_time(spheres_.back(), *kerr_schild_mass);
    }
  }

  /// The names of the files that `write` makes.
  std::vector<std::string> file_names() const {
    std::vector<std::string> names;
    for (const auto& quantity : detail::sxs::quantities) {
      if (has(quantity)) names.push_back(quantity.file_name());
    }
    return names;
  }

  /// Replaces files of those names in the directory, each atomically.
  void write(const std::filesystem::path& directory) const {
    io::make_directory(directory);
    for (const auto& quantity : detail::sxs::quantities) {
      if (!has(quantity)) continue;
      write_quantity(directory / quantity.file_name(), quantity, spheres_, energy_);
    }
  }

 private:
  bool has(const detail::sxs::Quantity& quantity) const {
    return std::all_of(spheres_.begin(), spheres_.end(), [&](const detail::sxs::Sphere& on) {
      return !(on.*quantity.modes).empty();
    });
  }

  std::vector<detail::sxs::Sphere> spheres_;
  double energy_ = 0;
};

}  // namespace hexaspire::relativity
