#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "hexaspire/formats/mode_reader.hpp"
#include "hexaspire/relativity/formats/wave_output.hpp"

namespace hexaspire::relativity {

/// What a directory holds about one sphere.
struct SphereHistory {
  std::vector<double> times;
  std::vector<std::vector<sphere::Modes>> variables;  ///< for each variable, the modes at each time
  std::vector<SphereBackground> background;           ///< empty if there is no table of it
  std::vector<std::string> notes = {};  ///< gaps between restart segments, and overlaps that differ
};

/// The modes with ℓ ≥ 2 of some variables in a directory of Multipole files, ours or another
/// code's.
class SphereInput {
 public:
  SphereInput(std::filesystem::path directory, std::vector<std::string> variables)
      : directory_(std::move(directory)), variables_(std::move(variables)) {
    for (const io::ModeName& mode : io::list_waves(directory_)) {
      if (mode.l < 2 || index_of(mode) == variables_.size()) continue;
      modes_.push_back(mode);
      radii_.push_back(mode.radius);
    }
    std::sort(radii_.begin(), radii_.end());
    radii_.erase(std::unique(radii_.begin(), radii_.end()), radii_.end());
  }

  const std::filesystem::path& directory() const { return directory_; }
  const std::vector<io::ModeName>& modes() const { return modes_; }
  const std::vector<double>& radii() const { return radii_; }

  io::ModeFormat format() const {
    const bool binary = modes_.empty() || io::read_wave(directory_, modes_[0]).origin.find(".h5") !=
                                              std::string::npos;
    return binary ? io::ModeFormat::hdf5 : io::ModeFormat::text;
  }

  /// For one of `radii()`. Missing modes are zero. The files of a run that is under way can differ
  /// in length, and then the shortest counts.
  SphereHistory read(double radius) const {
    SphereHistory history{{}, std::vector<std::vector<sphere::Modes>>(variables_.size()), {}};
    int l_max = 0;
    for (const io::ModeName& mode : modes_) {
      if (mode.radius == radius) l_max = std::max(l_max, mode.l);
    }
    if (l_max > highest_l) {
      throw InputError(directory_.string(), " has a mode with l = ", l_max,
                       "; remove the modes above l = ", highest_l);
    }
    for (const io::ModeName& mode : modes_) {
      if (mode.radius != radius) continue;
      const io::WaveformReading reading = io::read_wave(directory_, mode);
      const io::Waveform& wave = reading.wave;
      if (history.notes.empty()) history.notes = reading.notes;
      keep_common_times(history, wave.times, mode.variable + " " + io::dataset_name(mode), l_max);
      std::vector<sphere::Modes>& series = history.variables[index_of(mode)];
      for (std::size_t i = 0; i < series.size(); ++i) series[i](mode.l, mode.m) = wave.values[i];
    }
    if (exists(directory_ / background_file(radius))) {
      read_background(history, radius, l_max);
    }
    return history;
  }

 private:
  static constexpr int highest_l = 128;

  /// The number of variables if it is none of them.
  std::size_t index_of(const io::ModeName& mode) const {
    const auto same = [&](const std::string& name) {
      return io::same_variable(name, mode.variable);
    };
    return std::find_if(variables_.begin(), variables_.end(), same) - variables_.begin();
  }

  void keep_common_times(SphereHistory& history, const std::vector<double>& times,
                         const std::string& source, int l_max) const {
    if (history.times.empty()) history.times = times;
    const std::size_t rows = std::min(history.times.size(), times.size());
    history.times.resize(rows);
    for (auto& variable : history.variables) variable.resize(rows, sphere::Modes(l_max));
    for (std::size_t i = 0; i < rows; ++i) {
      if (std::abs(times[i] - history.times[i]) <= 1e-6 * std::abs(times[i])) continue;
      throw InputError(directory_.string(), ": row ", i + 1, " of ", source,
                       " is at t = ", times[i],
                       ", but that of the other modes at t = ", history.times[i],
                       "; keep the files of only one run in the directory");
    }
  }

  void read_background(SphereHistory& history, double radius, int l_max) const {
    const io::Table table = io::read_table(directory_ / background_file(radius));
    std::vector<double> times;
    for (const std::size_t row : io::rows_after_restarts(table.column("t"))) {
      const auto at = [&](const char* name) { return table.column(name)[row]; };
      times.push_back(at("t"));
      history.background.push_back({at("areal_radius"),
                                    at("mass"),
                                    at("lapse"),
                                    {at("J_x"), at("J_y"), at("J_z")},
                                    {at("dt_areal_radius"), at("dr_areal_radius")},
                                    {at("g_tt"), at("g_tr"), at("g_rr")}});
    }
    keep_common_times(history, times, background_file(radius), l_max);
    history.background.resize(history.times.size());
  }

  std::filesystem::path directory_;
  std::vector<std::string> variables_;
  std::vector<io::ModeName> modes_;
  std::vector<double> radii_;
};

}  // namespace hexaspire::relativity
