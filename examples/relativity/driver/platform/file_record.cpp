#include "platform/file_record.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <fstream>
#include <utility>

#include "hexaspire/io/file.hpp"

namespace hexaspire::driver {
namespace {

constexpr const char* record_file = ".hexaspire-files";
constexpr const char* record_heading = "# The files that hexaspire wrote here, in format 1";
constexpr const char* unsealed = "-";

/// These stay ours when they are damaged, so that a fresh start can remove them.
bool is_bookkeeping(const std::string& name) {
  static const FileNames names = common_files() + checkpoint_files();
  return name.ends_with(".part") || std::count(names.begin(), names.end(), name) > 0;
}

bool is_journal(const std::string& name) {
  for (const std::string series : {"modes_*", "*.tsv", "*.h5"}) {
    for (const char* ending : {".rows", ".rows.*.part"}) {
      if (::fnmatch((series + ending).c_str(), name.c_str(), 0) == 0) return true;
    }
  }
  return false;
}

/// The size and a hash of the first 64 kB. Unlike its time, they survive copying the file.
std::string seal_of(const std::filesystem::path& path) {
  std::string start(1 << 16, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(start.data(), static_cast<std::streamsize>(start.size()));
  start.resize(static_cast<std::size_t>(file.gcount()));
  std::error_code ignored;
  return message(file_size(path, ignored), ":", io::fingerprint(start));
}

}  // namespace

FileRecord::FileRecord(std::filesystem::path directory) : directory_(std::move(directory)) {
  std::ifstream file(directory_ / record_file);
  if (std::string heading; !std::getline(file, heading) || heading != record_heading) {
    adopt(files_in_summary(directory_));
    return;
  }
  for (std::string name, seal; file >> name >> seal;) {
    if (name.find('/') == std::string::npos && name[0] != '.') seals_[name] = seal;
  }
}

void FileRecord::adopt(const FileNames& names) {
  for (const std::string& name : names) seals_.emplace(name, unsealed);
}

FileNames FileRecord::existing(const std::string& name) const {
  std::error_code ignored;
  if (!exists(symlink_status(directory_ / name, ignored))) return {};
  if (name != journal_folder || !is_directory(directory_ / name, ignored)) return {name};
  FileNames journals;
  for (const auto& entry : std::filesystem::directory_iterator(directory_ / name, ignored)) {
    const std::string file = entry.path().filename();
    if (is_journal(file)) journals.push_back(message(name, "/", file));
  }
  return journals;
}

bool FileRecord::owns(const std::string& name) const {
  const auto entry = seals_.find(name);
  if (entry == seals_.end()) return false;
  if (name == journal_folder) return is_directory(directory_ / name);
  return entry->second == unsealed || entry->second == seal_of(directory_ / name);
}

FileNames FileRecord::own_files() const {
  FileNames names;
  for (const auto& entry : seals_) {
    if (owns(entry.first)) names = std::move(names) + existing(entry.first);
  }
  return names;
}

void FileRecord::require_free(const FileNames& names) const {
  constexpr std::size_t most_named = 8;
  FileNames foreign;
  for (const std::string& name : names) {
    if (!owns(name)) foreign = std::move(foreign) + existing(name);
  }
  if (foreign.empty()) return;
  std::string list = foreign[0];
  for (std::size_t i = 1; i < std::min(foreign.size(), most_named); ++i) list += ", " + foreign[i];
  if (foreign.size() > most_named) list += message(" and ", foreign.size() - most_named, " more");
  const bool one = foreign.size() == 1;
  throw InputError("the output would replace ", list, " in ", directory_.string(), ", which ",
                   one ? "has" : "have", " changed or ", one ? "was" : "were",
                   " not written by hexaspire; move ", one ? "it" : "them",
                   " away, or choose another directory with --output");
}

void FileRecord::claim(const FileNames& names) {
  for (const std::string& name : names) seals_[name] = unsealed;
  save();
}

void FileRecord::replace(const FileNames& names) {
  seals_.clear();
  claim(names);
}

void FileRecord::seal(const FileNames& names) {
  for (const std::string& name : names) {
    if (is_bookkeeping(name)) continue;
    seals_.erase(name);
    if (exists(directory_ / name)) seals_[name] = seal_of(directory_ / name);
  }
  save();
}

void FileRecord::save() const {
  std::string text = message(record_heading, "\n");
  for (const auto& entry : seals_) text += entry.first + " " + entry.second + "\n";
  io::write_file(directory_ / record_file, text);
}

}  // namespace hexaspire::driver
