#pragma once

#include <cstddef>
#include <deque>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "hexaspire/io/mode_writer.hpp"
#include "hexaspire/relativity/waves/waves.hpp"

namespace hexaspire::relativity {

/// Such as "background_r20.00.tsv".
inline std::string background_file(double radius) {
  return "background_r" + io::radius_label(radius) + ".tsv";
}

/// The modes 2 ≤ ℓ ≤ l_max of each variable on each sphere, in the order of `append_modes`.
inline std::vector<io::ModeName> wave_modes(const std::vector<std::string>& variables,
                                            std::span<const double> radii, int l_max) {
  std::vector<io::ModeName> names;
  for (const double radius : radii) {
    for (const std::string& variable : variables) {
      for (int l = 2; l <= l_max; ++l) {
        for (int m = -l; m <= l; ++m) names.push_back({variable, l, m, radius});
      }
    }
  }
  return names;
}

/// Appends the modes with ℓ ≥ 2 to a row of output.
inline void append_modes(std::vector<sphere::Complex>& row, const sphere::Modes& modes) {
  row.insert(row.end(), modes.data() + sphere::Modes::index(2, -2), modes.data() + modes.size());
}

/// Writes what is observed on spheres: the modes of each variable, and a table of the background
/// for each radius. It checkpoints and resumes like an `io::Series`.
class WaveOutput {
 public:
  /// `variables` names those of each Observation, in their order.
  WaveOutput(const std::filesystem::path& directory, const std::vector<std::string>& variables,
             std::span<const double> radii, int l_max, io::ModeFormat format,
             std::size_t resume_rows = 0)
      : modes_(directory, wave_modes(variables, radii, l_max), format, resume_rows) {
    const auto& names = SphereBackground::names;
    std::vector<std::string> columns{"t"};
    columns.insert(columns.end(), names.begin(), names.end());
    for (const double radius : radii) {
      backgrounds_.emplace_back(directory, background_file(radius), columns, resume_rows);
    }
  }

  /// One observation for each radius.
  void append(double time, std::span<const Observation> observations) {
    std::vector<sphere::Complex> row;
    for (const Observation& seen : observations) {
      for (const Variable& variable : seen.variables) append_modes(row, variable.modes);
    }
    modes_.append(time, row);
    for (std::size_t k = 0; k < observations.size(); ++k) {
      backgrounds_[k].append(time, observations[k].background.values());
    }
  }

  std::size_t rows() const { return modes_.rows(); }
  void sync() { for_each(&io::Series::sync); }
  void publish() { for_each(&io::Series::publish); }
  void withhold(bool withheld) { for_each(&io::Series::withhold, withheld); }
  void finish() { for_each(&io::Series::finish); }
  void finish_without_journal() { for_each(&io::Series::finish_without_journal); }

 private:
  template <class Action, class... Arguments>
  void for_each(Action action, Arguments... arguments) {
    (modes_.*action)(arguments...);
    for (io::TableWriter& table : backgrounds_) (table.*action)(arguments...);
  }

  io::ModeWriter modes_;
  std::deque<io::TableWriter> backgrounds_;
};

}  // namespace hexaspire::relativity
