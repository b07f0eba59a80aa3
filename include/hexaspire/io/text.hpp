#pragma once

// Text files as editors and spreadsheets save them.

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>

#include "hexaspire/core/error.hpp"

namespace hexaspire::io {
namespace detail {

inline constexpr char32_t replacement_character = 0xFFFD;

inline void append_utf8(std::string& text, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = replacement_character;
  const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[extra] | (code >> (6 * extra)));
  for (int i = extra - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

struct Encoding {
  std::size_t width;  ///< bytes in a code unit
  bool big_endian;
};

/// From the byte-order mark or, without one, from the zero bytes that ASCII has in UTF-16.
inline Encoding detect_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE")) return {2, false};
  if (bytes.starts_with("\xFE\xFF")) return {2, true};
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (4 * std::max(zeros[0], zeros[1]) > sample) return {2, zeros[0] > zeros[1]};
  return {1, false};
}

/// Removes one character from the front. A byte that starts no valid UTF-8 is taken as Latin-1.
inline char32_t take_narrow(std::string_view& bytes) {
  const auto byte = [&](std::size_t i) -> char32_t { return static_cast<unsigned char>(bytes[i]); };
  const char32_t first = byte(0);
  const std::size_t length = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
  bool valid = first >= 0xC2 && first <= 0xF4 && length <= bytes.size();
  char32_t code = first & (0x7FU >> length);
  for (std::size_t i = 1; valid && i < length; ++i) {
    valid = (byte(i) & 0xC0) == 0x80;
    code = (code << 6) | (byte(i) & 0x3F);
  }
  constexpr std::array<char32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
  valid = valid && code >= smallest[length];
  bytes.remove_prefix(valid ? length : 1);
  return valid ? code : first;
}

inline char32_t take_wide(std::string_view& bytes, Encoding encoding) {
  const auto front = [&] {
    char32_t unit = 0;
    for (std::size_t i = 0; i < encoding.width; ++i) {
      const std::size_t position = encoding.big_endian ? i : encoding.width - 1 - i;
      unit = (unit << 8) | static_cast<unsigned char>(bytes[position]);
    }
    return unit;
  };
  const char32_t first = front();
  bytes.remove_prefix(encoding.width);
  if (first >> 10 != 0xD800 >> 10 || bytes.empty() || front() >> 10 != 0xDC00 >> 10) return first;
  const char32_t second = front();
  bytes.remove_prefix(encoding.width);
  return 0x10000 + ((first & 0x3FF) << 10) + (second & 0x3FF);
}

inline void refuse_other_formats(std::string_view bytes, const std::string& origin) {
  const auto refuse = [&](const char* kind, const char* fix) {
    throw InputError(origin, " is ", kind, ", not text; ", fix);
  };
  if (bytes.starts_with("\x1F\x8B")) refuse("compressed with gzip", "unpack it with gunzip -k");
  if (bytes.starts_with("BZh") && bytes.substr(3).find("1AY&SY") == 1) {
    refuse("compressed with bzip2", "unpack it with bunzip2 -k");
  }
  if (bytes.starts_with("PK\x03\x04")) refuse("a zip archive or a workbook", "save it as text");
  if (bytes.starts_with("\x89HDF")) refuse("an HDF5 file", "check the name");
}

}  // namespace detail

/// UTF-8 with plain newlines and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Latin-1 with any
/// line ending. `origin` names the source in errors.
inline std::string decode_text(std::string_view bytes, const std::string& origin) {
  detail::refuse_other_formats(bytes, origin);
  const detail::Encoding encoding = detail::detect_encoding(bytes);
  if (bytes.size() % encoding.width != 0) {
    throw InputError(origin, " is binary, or UTF-", 8 * encoding.width,
                     " text that ends in the middle of a character; save it again as UTF-8");
  }
  std::string text;
  text.reserve(bytes.size() / encoding.width);
  bool after_return = false;
  while (!bytes.empty()) {
    const char32_t code =
        encoding.width == 1 ? detail::take_narrow(bytes) : detail::take_wide(bytes, encoding);
    if (code == 0) {
      throw InputError(origin, ":", std::count(text.begin(), text.end(), '\n') + 1,
                       ": a zero byte, so the file is binary or damaged; give a text file");
    }
    const bool dos_end_of_file = code == 0x1A && bytes.empty();
    if (code != 0xFEFF && !dos_end_of_file && !(code == '\n' && after_return)) {
      detail::append_utf8(text, code == '\r' ? '\n' : code);
    }
    after_return = code == '\r';
  }
  return text;
}

/// Reads and decodes a file or a pipe, and refuses one of more than `max_bytes`.
inline std::string read_text(const std::filesystem::path& path, std::size_t max_bytes) {
  const auto refuse_size = [&] {
    throw InputError(path.string(), " is larger than the limit of ", max_bytes / 1048576.0,
                     " MiB for this kind of file; check the name, or shorten the file");
  };
  std::error_code code;
  if (std::filesystem::is_directory(path, code)) {
    throw InputError(path.string(), " is a directory; give a file");
  }
  const auto size = std::filesystem::file_size(path, code);
  if (!code && size > max_bytes) refuse_size();
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 65536> buffer{};
  while (file.read(buffer.data(), buffer.size()).gcount() > 0) {
    bytes.append(buffer.data(), static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > max_bytes) refuse_size();
  }
  if (!file.eof()) {
    throw InputError("cannot read ", path.string(), ": ", std::generic_category().message(errno));
  }
  return decode_text(bytes, path.string());
}

/// The shortest text that reads back as the same number, whatever the locale.
inline std::string to_text(double value) {
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

}  // namespace hexaspire::io
