#include "run/journal_seals.hpp"

#include <algorithm>
#include <fstream>

#include "hexaspire/io/file.hpp"
#include "platform/result_files.hpp"

namespace hexaspire::driver {
namespace {

std::string seal_name(const char* what, const std::filesystem::path& journal) {
  return message("journal_", what, "_", io::fingerprint(journal.filename().string()));
}

}  // namespace

JournalSeals::JournalSeals(const std::filesystem::path& directory)
    : folder_(directory / journal_folder) {}

std::vector<std::filesystem::path> JournalSeals::journals() const {
  std::vector<std::filesystem::path> found;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, ignored)) {
    if (entry.path().extension() == ".rows" && entry.is_regular_file())
      found.push_back(entry.path());
  }
  std::sort(found.begin(), found.end());
  return found;
}

double JournalSeals::checksum(const std::filesystem::path& journal, std::uint64_t bytes) {
  Seal& seal = seals_[journal];
  std::ifstream file(journal, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(seal.bytes));
  for (std::uint64_t word = 0; seal.bytes < bytes; seal.bytes += sizeof word) {
    if (!file.read(reinterpret_cast<char*>(&word), sizeof word)) return -1;
    seal.sum = (seal.sum ^ word) * 0x9E3779B97F4A7C15 + 1;
    seal.sum ^= seal.sum >> 32;
  }
  return static_cast<double>(seal.sum >> 12);
}

/// A checkpoint holds only hashes of the names, so they are guessed from the files of results.
std::string JournalSeals::missing_journal(const io::CheckpointHeader& header) const {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder_.parent_path(), ignored)) {
    const std::string file = entry.path().filename().string();
    const std::string variable =
        file.starts_with("mp_") ? file.substr(3, file.find_first_of("._", 3) - 3) : "";
    std::string name = (variable.empty() ? file : "modes_" + variable) + ".rows";
    if (header.numbers.contains(seal_name("bytes", name)) && !exists(folder_ / name)) return name;
  }
  return "a journal";
}

void JournalSeals::store(io::CheckpointHeader& header) {
  const std::vector<std::filesystem::path> all = journals();
  header.numbers["journals"] = static_cast<double>(all.size());
  for (const std::filesystem::path& journal : all) {
    const std::uint64_t bytes = file_size(journal) / sizeof(double) * sizeof(double);
    header.numbers[seal_name("bytes", journal)] = static_cast<double>(bytes);
    header.numbers[seal_name("sum", journal)] = checksum(journal, bytes);
  }
}

void JournalSeals::require_intact(const io::CheckpointHeader& header) {
  const char* const remedy =
      "; the run has been left as it is. Restore that, or start again in a new directory";
  double sealed = 0;
  for (const std::filesystem::path& journal : journals()) {
    const auto bytes = header.numbers.find(seal_name("bytes", journal));
    if (bytes == header.numbers.end()) continue;
    ++sealed;
    if (checksum(journal, static_cast<std::uint64_t>(bytes->second)) ==
        header.numbers.at(seal_name("sum", journal)))
      continue;
    throw InputError(
        journal.string(),
        " is damaged or from another run: it lacks the rows that the checkpoint at t = ",
        header.time, " counts on", remedy);
  }
  // The checkpoints of earlier releases have no seals.
  const auto count = header.numbers.find("journals");
  if (count == header.numbers.end() ? !journals().empty() : sealed == count->second) return;
  throw InputError(folder_.string(), " lacks ", missing_journal(header),
                   ", which the checkpoint at t = ", header.time, " counts on", remedy);
}

}  // namespace hexaspire::driver
