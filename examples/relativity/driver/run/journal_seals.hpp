#pragma once

#include <cstdint>
#include <filesystem>
#include <map>

#include "hexaspire/io/checkpoint_file.hpp"

namespace hexaspire::driver {

/// The length and a checksum of each journal in a directory, by which a checkpoint vouches for the
/// rows that it counts on. For the root rank.
class JournalSeals {
 public:
  explicit JournalSeals(const std::filesystem::path& directory);

  /// Reads only what has been added since the last call.
  void store(io::CheckpointHeader& header);
  /// Throws unless the journals begin with what the checkpoint has seen. Changes no file.
  void require_intact(const io::CheckpointHeader& header);

 private:
  struct Seal {
    std::uint64_t bytes = 0, sum = 0;
  };

  std::vector<std::filesystem::path> journals() const;
  std::string missing_journal(const io::CheckpointHeader& header) const;
  /// Of the first `bytes`, as a whole number that a double holds.
  double checksum(const std::filesystem::path& journal, std::uint64_t bytes);

  std::filesystem::path folder_;
  std::map<std::filesystem::path, Seal> seals_;
};

}  // namespace hexaspire::driver
