#pragma once

// Ownership and error handling for the HDF5 C library.

#include <hdf5.h>

#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <type_traits>
#include <utility>

#include "hexaspire/core/error.hpp"

namespace hexaspire::h5::detail {

/// HDF5 frees a file that it failed to close, as on a full disk, and then crashes on it at exit.
/// So its exit handler is replaced by one that stands down after such a failure.
inline bool& close_has_failed() {
  static bool failed = false;
  return failed;
}

inline bool replace_exit_handler() {
  return H5dont_atexit() >= 0 && std::atexit([] {
                                   if (!close_has_failed()) H5close();
                                 }) == 0;
}

/// Stops HDF5 from printing while it lives, and then restores what the host program had set.
class Quiet {
 public:
  Quiet() {
    [[maybe_unused]] static const bool replaced = replace_exit_handler();
    H5Eget_auto2(H5E_DEFAULT, &printer_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Quiet(const Quiet&) = delete;
  Quiet& operator=(const Quiet&) = delete;
  ~Quiet() { H5Eset_auto2(H5E_DEFAULT, printer_, data_); }

 private:
  H5E_auto2_t printer_ = nullptr;
  void* data_ = nullptr;
};

/// The innermost entry of HDF5's error stack, in plain words for the common cases.
inline std::string last_cause() {
  std::string cause;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* entry, void* text) -> herr_t {
    if (depth == 0 && entry->desc != nullptr) *static_cast<std::string*>(text) = entry->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
  const auto has = [&](const std::string& text) { return cause.find(text) != std::string::npos; };
  if (has("truncated file"))
    return "the file is truncated; copy it again, or let its writer finish";
  if (has("signature not found")) return "it is not an HDF5 file";
  if (has("Fletcher32")) return "its checksum is wrong, so the file is damaged";
  const std::string opening = "error message = '";
  if (!has(opening)) return cause.empty() ? "the file is damaged" : cause;
  const std::size_t start = cause.find(opening) + opening.size();
  std::string system_text = cause.substr(start, cause.find('\'', start) - start);
  for (const int full : {ENOSPC, EDQUOT, EFBIG}) {
    if (has(message("errno = ", full, ","))) {
      system_text += ". The disk or a quota is full; free some space and try again";
    }
  }
  return system_text;
}

/// Where an object lies. A failure in a file that is being read counts as bad input.
struct Place {
  std::string file;
  std::string object;
  bool writing = false;

  Place child(const std::string& name) const {
    return {file, object.empty() ? name : object + "/" + name, writing};
  }
  std::string text() const { return object.empty() ? file : object + " in " + file; }

  [[noreturn]] void fail(const std::string& cause) const {
    if (writing) throw RunError("cannot write ", text(), ": ", cause);
    throw InputError("cannot read ", text(), ": ", cause);
  }

  /// Passes on the result of an HDF5 call, unless it signals failure.
  template <class Status>
  Status check(Status status) const {
    if (status < 0) fail(last_cause());
    return status;
  }
};

/// Owns an HDF5 identifier of any kind.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ < 0) return;
    const Quiet quiet;
    close();
  }

  operator hid_t() const { return id_; }

  int close() {
    const int status = id_ < 0 ? 0 : H5Idec_ref(std::exchange(id_, -1));
    if (status < 0) close_has_failed() = true;
    return status;
  }

 private:
  hid_t id_;
};

template <class T>
hid_t native_type() {
  if constexpr (std::is_floating_point_v<T>) {
    return sizeof(T) == 4   ? H5T_NATIVE_FLOAT
           : sizeof(T) == 8 ? H5T_NATIVE_DOUBLE
                            : H5T_NATIVE_LDOUBLE;
  } else if constexpr (sizeof(T) == 8) {
    return std::is_signed_v<T> ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64;
  } else if constexpr (sizeof(T) == 4) {
    return std::is_signed_v<T> ? H5T_NATIVE_INT32 : H5T_NATIVE_UINT32;
  } else if constexpr (sizeof(T) == 2) {
    return std::is_signed_v<T> ? H5T_NATIVE_INT16 : H5T_NATIVE_UINT16;
  } else {
    return std::is_signed_v<T> ? H5T_NATIVE_INT8 : H5T_NATIVE_UINT8;
  }
}

/// Variable-length, null-terminated strings.
inline Handle string_type(H5T_cset_t characters = H5T_CSET_ASCII) {
  Handle type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, characters);
  return type;
}

/// Creation properties without time stamps, so that equal content gives equal bytes.
inline Handle timeless(hid_t property_class) {
  Handle properties(H5Pcreate(property_class));
  H5Pset_obj_track_times(properties, false);
  return properties;
}

}  // namespace hexaspire::h5::detail
