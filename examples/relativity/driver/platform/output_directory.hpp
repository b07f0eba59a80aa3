#pragma once

#include <filesystem>
#include <vector>

#include "platform/file_record.hpp"

namespace hexaspire::driver {

/// What a command is about to do to its directory.
struct Intent {
  FileNames outputs;                     ///< all that it may write, besides the `common_files`
  std::vector<std::string> inputs = {};  ///< the files, or directories of files, that it reads
  bool overwrite = false;                ///< whether it may remove earlier results
  const char* remedy = "add --overwrite to replace them";  ///< if there are some and it may not
};

/// Creates a directory and keeps other runs out of it while it lives. The system drops the lock
/// when the process ends, however that happens. It removes only what its `FileRecord` proves ours.
class OutputDirectory {
 public:
  explicit OutputDirectory(std::filesystem::path path);
  OutputDirectory(const OutputDirectory&) = delete;
  OutputDirectory& operator=(const OutputDirectory&) = delete;
  /// Seals the outputs, so their writers must have ended.
  ~OutputDirectory();

  /// The files in it that are named like waveforms or worldtubes, whoever wrote them.
  std::vector<std::filesystem::path> results() const;

  /// Throws an InputError if `start_afresh` would, and changes nothing.
  void check(const Intent& intent) const;

  /// Removes earlier results, and claims the outputs.
  void start_afresh(const Intent& intent);

  /// Claims the outputs of a run that goes on, and removes the SXS files that it outdates.
  /// `proven` names files that are ours even without a record.
  void resume(const FileNames& outputs, const FileNames& proven);

  /// For a run that goes on: removes its SXS files, which would lack the new rows.
  void drop_sxs_files() const;

  /// Makes it the working directory, so that a long job stays in it even if it is renamed.
  void enter();
  /// From now on, a change of these files marks them as the user's.
  void seal(const FileNames& names);

 private:
  bool is_still_ours() const;
  std::filesystem::path path_;
  std::string name_;     ///< as the user gave it
  bool is_new_ = false;  ///< it is then removed again if nothing is written
  int lock_ = -1;
  FileNames claimed_;
};

}  // namespace hexaspire::driver
