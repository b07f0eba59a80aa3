#pragma once

// The names of the files that the commands write, relative to their output directory.

#include <filesystem>
#include <string>
#include <vector>

#include "settings.hpp"

namespace hexaspire::driver {

using FileNames = std::vector<std::string>;

inline FileNames operator+(FileNames first, const FileNames& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

inline constexpr const char* summary_file = "summary.json";
/// The copy of its settings that a run leaves.
inline constexpr const char* settings_file = "settings_in_force.toml";
/// Where `evolve` puts the waves at null infinity. It is an output directory of its own.
inline constexpr const char* infinity_folder = "infinity";
/// As a name in a list, this stands for the journals in that folder and their drafts.
inline constexpr const char* journal_folder = "journal";

/// The files that hold the modes of these variables.
FileNames mode_files(const std::vector<std::string>& variables, const std::vector<double>& radii,
                     int l_max, io::ModeFormat format);
/// Those, and the tables of the background.
FileNames wave_files(const std::vector<std::string>& variables, const std::vector<double>& radii,
                     int l_max, io::ModeFormat format);

/// The summary and the journals, which every command that starts a directory writes.
FileNames common_files();
FileNames checkpoint_files();
FileNames settings_files();
FileNames sxs_files();

/// The waveforms and tables of `evolve`.
FileNames evolve_results(const Settings& settings);
/// What `output.field_interval` adds to those.
FileNames field_files(const Settings& settings);
std::vector<std::string> reference_variables(const Settings& settings);

/// What the summary.json in a directory accounts for. Version 0.1 left no other record.
FileNames files_in_summary(const std::filesystem::path& directory);

/// The SXS files in `directory` that have the very bytes which the waveforms in `source` give.
FileNames sxs_files_made_from(const std::filesystem::path& source,
                              const std::filesystem::path& directory);

}  // namespace hexaspire::driver
