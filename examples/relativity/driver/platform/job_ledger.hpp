#pragma once

// A launcher lets each rank start MPI only once, but a rank's script may call us many times. So on
// one node, the commands that need no MPI agree through files on which rank does the work.

#include <filesystem>
#include <optional>
#include <string>

#include "hexaspire/core/function_ref.hpp"

namespace hexaspire::driver {

/// The file for this command line and working directory, in the folder that Open MPI makes for a
/// job and removes after it. There is none unless all ranks run one program on one node.
std::optional<std::filesystem::path> job_ledger(const std::string& command_line);

/// The first rank to get here does the work. The others wait for it and return its exit status.
/// A rank that comes a second time asks for the work a second time.
int once_per_job(const std::filesystem::path& ledger, FunctionRef<int()> work);

/// What tells one rank's argument from another's. A name such as /dev/stdin or /dev/fd/63 means
/// another file in each process, so the file's device and inode are added to it.
std::string identity_of_argument(const std::string& argument);

/// The value of an environment variable, or "".
std::string environment(const char* name);

/// The working directory, or "" if it has been removed.
std::string working_directory();

}  // namespace hexaspire::driver
