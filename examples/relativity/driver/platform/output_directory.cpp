#include "platform/output_directory.hpp"

#include <fcntl.h>
#include <fnmatch.h>
#include <sys/file.h>
#include <unistd.h>

#include <sys/stat.h>
#include <algorithm>
#include <array>
#include <cerrno>
#include <iostream>
#include <set>
#include <system_error>
#include <utility>

#include "hexaspire/core/error.hpp"

namespace hexaspire::driver {
namespace {

constexpr std::array result_patterns{"mp_*.h5", "mp_*.asc", "background_r*.tsv", "CceR*.h5",
                                     "*_FiniteRadii_CodeUnits.h5"};

/// The files of the list that the command reads, by whatever path or link.
FileNames inputs_among(const FileNames& names, const std::filesystem::path& directory,
                       const Intent& intent) {
  std::error_code ignored;
  std::set<std::filesystem::path> inputs;
  for (const std::filesystem::path input : intent.inputs) {
    inputs.insert(weakly_canonical(input, ignored));
    for (const auto& entry : std::filesystem::directory_iterator(input, ignored)) {
      inputs.insert(weakly_canonical(entry.path(), ignored));
    }
  }
  FileNames found = names;
  std::erase_if(found, [&](const std::string& name) {
    return !exists(directory / name, ignored) ||
           !inputs.contains(weakly_canonical(directory / name, ignored));
  });
  return found;
}

/// Checkpoints count on the other files, and the summary may be all that vouches for them.
int removal_rank(const std::string& name) {
  return name.starts_with("checkpoint") ? 0 : name == summary_file ? 2 : 1;
}

enum class Lock { held, busy, unsupported };

/// Only fcntl's locks hold across the nodes of a cluster, and earlier releases took only flock's.
/// On NFS the two exclude each other, so flock's is tried alone and then taken if it can be.
Lock take_lock(int file) {
  const bool has_flock = ::flock(file, LOCK_EX | LOCK_NB) == 0;
  if (!has_flock && errno == EWOULDBLOCK) return Lock::busy;
  ::flock(file, LOCK_UN);
  struct flock whole {};
  whole.l_type = F_WRLCK;
  const bool has_fcntl = ::fcntl(file, F_SETLK, &whole) == 0;
  if (!has_fcntl && (errno == EAGAIN || errno == EACCES)) return Lock::busy;
  ::flock(file, LOCK_EX | LOCK_NB);
  return has_flock || has_fcntl ? Lock::held : Lock::unsupported;
}

}  // namespace

OutputDirectory::OutputDirectory(std::filesystem::path path)
    : path_(std::move(path)), name_(path_.string()) {
  std::error_code code;
  is_new_ = std::filesystem::create_directories(path_, code);
  if (!code) lock_ = ::open((path_ / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (lock_ < 0) {
    throw InputError("cannot write in the directory ", path_, ": ",
                     code ? code.message() : std::generic_category().message(errno),
                     "; choose another with --output");
  }
  const Lock outcome = take_lock(lock_);
  if (outcome == Lock::busy) {
    ::close(lock_);
    throw InputError("another run is writing in ", name_,
                     "; wait for it to end, or choose another directory with --output");
  }
  if (outcome == Lock::held) return;
  std::cerr << "warning: the file system of " << name_
            << " has no locks, so make sure that no second run starts there\n";
}

OutputDirectory::~OutputDirectory() {
  try {
    if (!claimed_.empty()) FileRecord(path_).seal(claimed_);
  } catch (const std::exception&) {
    // The names stay claimed, as they do after a kill.
  }
  if (is_new_ && claimed_.empty() && is_still_ours()) {
    std::error_code ignored;
    std::filesystem::remove(path_ / ".lock", ignored);
    std::filesystem::remove(path_, ignored);  // only if it is empty
  }
  ::close(lock_);
}

bool OutputDirectory::is_still_ours() const {
  struct stat held {
  }, named{};
  return ::fstat(lock_, &held) == 0 && ::stat((path_ / ".lock").c_str(), &named) == 0 &&
         held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

void OutputDirectory::enter() {
  std::error_code code;
  std::filesystem::current_path(path_, code);
  if (!code) path_ = ".";
  if (!code && is_still_ours()) return;
  throw RunError("the directory ", name_,
                 " has been moved or replaced since this run locked it; start the run again");
}

void OutputDirectory::seal(const FileNames& names) {
  FileRecord(path_).seal(names);
  for (const std::string& name : names) std::erase(claimed_, name);
}

std::vector<std::filesystem::path> OutputDirectory::results() const {
  std::vector<std::filesystem::path> found;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(path_, ignored)) {
    const auto matches = [&](const char* pattern) {
      return ::fnmatch(pattern, entry.path().filename().c_str(), 0) == 0;
    };
    if (std::any_of(result_patterns.begin(), result_patterns.end(), matches)) {
      found.push_back(entry.path());
    }
  }
  std::sort(found.begin(), found.end());
  return found;
}

void OutputDirectory::check(const Intent& intent) const {
  const FileNames outputs = intent.outputs + common_files();
  if (const FileNames inputs = inputs_among(outputs, path_, intent); !inputs.empty()) {
    throw InputError(name_, " holds the input ", inputs[0],
                     ", which the output would replace; read a copy of it from elsewhere, or "
                     "choose another directory with --output");
  }
  const FileRecord record(path_);
  record.require_free(outputs);
  if (const FileNames earlier = record.own_files(); !earlier.empty() && !intent.overwrite) {
    throw InputError(name_, " already holds results, such as ", earlier[0], "; ", intent.remedy,
                     ", or choose another directory");
  }
}

void OutputDirectory::start_afresh(const Intent& intent) {
  check(intent);
  FileRecord record(path_);
  FileNames earlier = record.own_files();
  const FileNames kept = inputs_among(earlier, path_, intent);
  std::stable_sort(earlier.begin(), earlier.end(),
                   [](const auto& a, const auto& b) { return removal_rank(a) < removal_rank(b); });
  for (const std::string& name : earlier) {
    if (std::count(kept.begin(), kept.end(), name) == 0) std::filesystem::remove(path_ / name);
  }
  record.replace(intent.outputs + common_files() + kept);
  claimed_ = intent.outputs + kept;
  if (const auto others = results(); !others.empty()) {
    std::cerr << "note: " << name_ << " also holds " << others[0].filename().string()
              << ", which is not from this run and stays as it is\n";
  }
}

void OutputDirectory::resume(const FileNames& outputs, const FileNames& proven) {
  FileRecord record(path_);
  record.adopt(proven);
  record.require_free(outputs + common_files());
  record.claim(outputs + common_files());
  claimed_ = outputs;
}

void OutputDirectory::drop_sxs_files() const {
  const FileRecord record(path_);
  bool removed = false;
  for (const std::string& name : sxs_files()) {
    if (record.owns(name)) {
      removed = std::filesystem::remove(path_ / name) || removed;
    } else if (exists(path_ / name)) {
      std::cerr << "warning: " << (path_ / name).string()
                << " is not known to be from this run, so it stays, without the new rows\n";
    }
  }
  if (!removed) return;
  std::cerr << "note: the SXS files would lack the new rows, so they have been removed; "
               "output.sxs or `hexaspire sxs` writes them again\n";
}

}  // namespace hexaspire::driver
