#include "platform/job_ledger.hpp"
#include <sys/stat.h>

#include <sys/file.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <map>
#include <memory>
#include <vector>

#include "hexaspire/io/file.hpp"

namespace hexaspire::driver {

std::string environment(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::string identity_of_argument(const std::string& argument) {
  for (const char* prefix : {"/dev/stdin", "/dev/fd/", "/proc/self/"}) {
    struct stat file {};
    if (argument.starts_with(prefix) && ::stat(argument.c_str(), &file) == 0) {
      return message(argument, '\0', file.st_dev, ' ', file.st_ino);
    }
  }
  return argument;
}

std::string working_directory() {
  std::error_code ignored;
  return std::filesystem::current_path(ignored);
}

std::optional<std::filesystem::path> job_ledger(const std::string& command_line) {
  const std::filesystem::path folder = environment("PMIX_SERVER_TMPDIR");
  if (environment("OMPI_NUM_APP_CTX") != "1" || ::access(folder.c_str(), W_OK) != 0 ||
      environment("OMPI_COMM_WORLD_LOCAL_SIZE") != environment("OMPI_COMM_WORLD_SIZE")) {
    return {};
  }
  const std::string key =
      message(environment("PMIX_NAMESPACE"), '\0', working_directory(), '\0', command_line);
  return folder / message("hexaspire-", io::fingerprint(key));
}

// Each call adds a line with its rank and its exit status.
int once_per_job(const std::filesystem::path& ledger, FunctionRef<int()> work) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(ledger.c_str(), "ae"),
                                                             std::fclose);
  const std::string me = environment("OMPI_COMM_WORLD_RANK");
  if (!file || ::flock(::fileno(file.get()), LOCK_EX) != 0) return work();

  std::map<std::string, std::vector<int>> statuses;
  std::ifstream lines(ledger);
  std::string rank;
  for (int status = 0; lines >> rank >> status;) statuses[rank].push_back(status);
  const std::size_t call = statuses[me].size();
  std::optional<int> status;
  for (const auto& entry : statuses) {
    if (entry.second.size() > call) status = entry.second[call];
  }
  if (!status) status = work();
  std::fputs(message(me, " ", *status, "\n").c_str(), file.get());
  return *status;
}

}  // namespace hexaspire::driver
