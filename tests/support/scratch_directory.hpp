#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

namespace hexaspire::testing {

/// A new, empty directory that is removed with this object.
struct ScratchDirectory {
  std::filesystem::path directory = [] {
    std::string name = std::filesystem::temp_directory_path() / "hexaspire-XXXXXX";
    return std::filesystem::path(::mkdtemp(name.data()));
  }();

  ScratchDirectory() = default;
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;
  ~ScratchDirectory() {
    std::error_code ignored;
    std::filesystem::remove_all(directory, ignored);
  }
};

}  // namespace hexaspire::testing
