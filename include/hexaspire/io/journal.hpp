#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

#include "hexaspire/io/file.hpp"

namespace hexaspire::io::detail {

/// An append-only file of rows of doubles, after a header that identifies their layout. Rows that
/// are in it never change, so a crash can damage only rows that no checkpoint counts on.
class Journal {
 public:
  /// Keeps the first `rows` rows of an existing journal, and drops the rest.
  Journal(const std::filesystem::path& path, std::size_t width, std::uint64_t layout,
          std::size_t rows)
      : file_(path, O_RDWR | O_CREAT), width_(width), rows_(rows) {
    const Header header{.width = width, .layout = layout};
    if (rows == 0) {
      file_.write(0, &header, sizeof header);
    } else {
      require_resumable(header);
    }
    file_.resize(position(rows));
  }

  std::size_t width() const { return width_; }
  std::size_t rows() const { return rows_; }

  /// If this throws, the row does not count, and the next one takes its place.
  void append(std::span<const double> row) {
    file_.write(position(rows_), row.data(), row.size_bytes());
    ++rows_;
  }

  std::vector<double> read(std::size_t first, std::size_t count) const {
    std::vector<double> values(count * width_);
    file_.read(position(first), values.data(), values.size() * sizeof(double));
    return values;
  }

  void sync() const {
    file_.sync();
    sync_to_disk(file_.path().parent_path());
  }

 private:
  struct Header {
    std::uint64_t magic = 0x3153574F52584548;  // "HEXROWS1" on a little-endian machine
    std::uint64_t width = 0;
    std::uint64_t layout = 0;
    bool operator==(const Header&) const = default;
  };

  std::size_t position(std::size_t row) const {
    return sizeof(Header) + row * width_ * sizeof(double);
  }

  void require_resumable(const Header& expected) const {
    Header found = expected;
    const bool has_header = file_.size() >= sizeof found;
    if (has_header) file_.read(0, &found, sizeof found);
    if (found != expected) {
      throw InputError(file_.path().string(),
                       " was written for other output (modes, radii or format), or is damaged; "
                       "restore the earlier settings, or start again in a new directory");
    }
    const std::size_t held =
        has_header ? (file_.size() - sizeof found) / (width_ * sizeof(double)) : 0;
    if (held < rows_) {
      throw InputError(file_.path().string(), " holds ", held, " rows, but going on needs ", rows_,
                       "; restore that file, or start again in a new directory");
    }
  }

  RawFile file_;
  std::size_t width_;
  std::size_t rows_;
};

}  // namespace hexaspire::io::detail
