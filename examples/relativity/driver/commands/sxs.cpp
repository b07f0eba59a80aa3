#include "commands/sxs.hpp"

#include <fmt/core.h>

#include <array>

#include "analysis/provenance.hpp"
#include "hexaspire/relativity/spec_format.hpp"
#include "hexaspire/relativity/strain.hpp"
#include "wave_input.hpp"

namespace hexaspire::driver {
namespace {

using sphere::Modes;

/// scri drops rows that are closer than this.
constexpr double least_spacing = 1e-3;

/// One sphere, as a group of an SXS file holds it.
struct Sphere {
  double radius = 0;
  std::vector<double> times, areal_radius, lapse;
  std::vector<Modes> rh, rpsi4, phi_plus, phi_minus;
};

struct Quantity {
  const char* name;
  std::vector<Modes> Sphere::*modes;
  const char* commit;  ///< of the format's change of sign, which our files have
  const char* words;
};

constexpr std::array<Quantity, 4> quantities{{
    {"rh", &Sphere::rh, "ef51849550a1d8a5bbdd810c7debf0dd839e86dd",
     "Overall sign change in complex strain h."},
    {"PhiPlus", &Sphere::phi_plus, "75c9eaf42783ccc4ee4eea6b15e8ac5f457c2180",
     "Overall sign change in PhiPlus."},
    {"PhiMinus", &Sphere::phi_minus, nullptr, nullptr},
    {"rPsi4", &Sphere::rpsi4, nullptr, nullptr},
}};

/// −r Ψ₄ at the given rows, since SXS and the Einstein Toolkit differ in sign. Empty if the
/// directory has no Ψ₄.
std::vector<Modes> read_rpsi4(const std::filesystem::path& directory, double radius, int l_max,
                              const std::vector<std::size_t>& rows) {
  std::vector<Modes> history;
  for (const io::ModeName& mode : io::list_modes(directory)) {
    if (mode.variable != "Psi4" || mode.radius != radius || mode.l < 2 || mode.l > l_max) continue;
    const io::Waveform wave = io::read_mode(directory, mode);
    if (wave.times.size() <= rows.back()) {
      throw InputError(directory.string(),
                       " has fewer rows of Psi4 than of the master functions; convert it when its "
                       "run has ended");
    }
    history.resize(rows.size(), Modes(l_max));
    for (std::size_t i = 0; i < rows.size(); ++i)
      history[i](mode.l, mode.m) = -radius * wave.values[rows[i]];
  }
  return history;
}

Sphere convert(const std::filesystem::path& directory, double radius,
               const relativity::Recording& recording, std::size_t count) {
  Sphere result;
  result.radius = radius;
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < count; ++i) {
    if (!rows.empty() && recording.times[i] - result.times.back() <= 1.001 * least_spacing)
      continue;
    const relativity::SphereBackground& background = recording.background[i];
    rows.push_back(i);
    result.times.push_back(recording.times[i]);
    result.areal_radius.push_back(background.areal_radius);
    result.lapse.push_back(background.lapse);
    result.phi_plus.push_back(recording.even[i]);
    result.phi_minus.push_back(recording.odd[i]);
    // The format wants the coordinate radius times h, and the strain has the areal radius.
    Modes& rh = result.rh.emplace_back(relativity::strain(recording.even[i], recording.odd[i]));
    for (std::size_t k = 0; k < rh.size(); ++k) rh.data()[k] *= radius / background.areal_radius;
  }
  result.rpsi4 = read_rpsi4(directory, radius, recording.odd[0].l_max(), rows);
  return result;
}

/// scri takes the slices to be Schwarzschild's, up to terms that fall off with the radius.
/// Kerr–Schild time is ahead by 2M ln(r/2M − 1), which grows.
void to_schwarzschild_time(Sphere& sphere, double mass) {
  const double radius = sphere.areal_radius[0];
  if (!(radius > 2 * mass)) {
    throw InputError("the sphere at r = ", sphere.radius,
                     " lies inside r = 2M, where there is no "
                     "Schwarzschild time; run `hexaspire sxs` with --coordinate-time");
  }
  for (double& time : sphere.times) time -= 2 * mass * std::log(radius / (2 * mass) - 1);
  sphere.lapse.assign(sphere.times.size(), std::sqrt(1 - 2 * mass / radius));
}

void write_table(const h5::Group& group, const std::string& name,
                 const std::vector<std::string>& legend, const std::vector<double>& rows) {
  group.write(name + ".dat", {rows.size() / legend.size(), legend.size()}, rows.data())
      .set_attribute("Legend", legend);
}

void write_sphere(const h5::File& file, const Quantity& quantity, const Sphere& sphere,
                  double energy) {
  const h5::Group group = file.create_group(relativity::spec::radius_label(sphere.radius) + ".dir");
  const auto write_scalar = [&](const char* name, const std::vector<double>& values) {
    std::vector<double> rows;
    for (std::size_t i = 0; i < values.size(); ++i)
      rows.insert(rows.end(), {sphere.times[i], values[i]});
    write_table(group, name, {"time", name}, rows);
  };
  write_scalar("ArealRadius", sphere.areal_radius);
  write_scalar("AverageLapse", sphere.lapse);
  write_scalar("CoordRadius", {sphere.radius});
  write_scalar("InitialAdmEnergy", {energy});
  const std::vector<Modes>& history = sphere.*quantity.modes;
  for (int l = 2; l <= history[0].l_max(); ++l) {
    for (int m = -l; m <= l; ++m) {
      std::vector<double> rows;
      for (std::size_t i = 0; i < history.size(); ++i) {
        rows.insert(rows.end(),
                    {sphere.times[i], history[i](l, m).real(), history[i](l, m).imag()});
      }
      const std::string label =
          fmt::format("[{}]_l{}_m{}(R={:.2f})", quantity.name, l, m, sphere.radius);
      write_table(group, fmt::format("Y_l{}_m{}", l, m), {"time", "Re" + label, "Im" + label},
                  rows);
    }
  }
}

void write_quantity(const std::filesystem::path& directory, const Quantity& quantity,
                    const std::vector<Sphere>& spheres, double energy) {
  const std::filesystem::path path =
      directory / message(quantity.name, "_FiniteRadii_CodeUnits.h5");
  const std::filesystem::path draft = path.string() + ".part";
  try {
    h5::File file = h5::File::create(draft);
    for (const Sphere& sphere : spheres) write_sphere(file, quantity, sphere, energy);
    if (quantity.commit != nullptr)
      relativity::spec::write_version_history(file, quantity.commit, quantity.words);
    file.close();
    io::sync_to_disk(draft);
    io::replace_file(draft, path);
  } catch (const Error&) {
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    throw;
  }
  fmt::print(stderr, "Wrote {}\n", path.string());
}

}  // namespace

void write_sxs(const SxsOptions& options) {
  const WaveInput input(options.directory);
  const Provenance run = read_provenance(options.directory);
  std::vector<relativity::Recording> recordings;
  std::size_t count = io::max_table_rows;
  for (const double radius : input.radii()) {
    if (!exists(std::filesystem::path(options.directory) / background_file(radius))) {
      throw InputError(options.directory, " has no ", background_file(radius),
                       " with the areal radius and the lapse; "
                       "give the output directory of evolve, reference or extract");
    }
    recordings.push_back(input.read(radius, {}));
    count = std::min(count, recordings.back().times.size());
  }
  // scri takes the logarithm of the energy, so flat space gets a tiny one.
  const double energy =
      std::max(recordings.back().background[0].mass, 1e-12 * input.radii().back());
  std::vector<Sphere> spheres;
  for (std::size_t k = 0; k < recordings.size(); ++k) {
    spheres.push_back(convert(options.directory, input.radii()[k], recordings[k], count));
    if (run.kerr_schild && run.mass && !options.coordinate_time)
      to_schwarzschild_time(spheres.back(), *run.mass);
  }
  const std::filesystem::path output = options.output.empty() ? options.directory : options.output;
  io::make_directory(output);
  for (const Quantity& quantity : quantities) {
    const auto has_it = [&](const Sphere& sphere) { return !(sphere.*quantity.modes).empty(); };
    if (std::all_of(spheres.begin(), spheres.end(), has_it))
      write_quantity(output, quantity, spheres, energy);
  }
}

}  // namespace hexaspire::driver
