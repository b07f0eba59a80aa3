#pragma once

// HDF5 frees a file that it fails to close, as on a full disk, and then crashes on it when the
// program ends. After other failed writes it prints diagnostics at that point. So files go through
// a copy of its POSIX driver that reports a failed write to us and not to HDF5.

#include <hdf5.h>

#include <cerrno>
#include <cstddef>
#include <utility>

#include "hexaspire/core/standard.hpp"

namespace hexaspire::h5::detail {

/// While it lives, a write that fails on this thread is noted here and looks successful to HDF5.
class WriteWatch {
 public:
  WriteWatch() : outer_(std::exchange(current, this)) {}
  WriteWatch(const WriteWatch&) = delete;
  WriteWatch& operator=(const WriteWatch&) = delete;
  ~WriteWatch() { current = outer_; }

  /// The `errno` of the first write that failed, or 0.
  int error() const { return error_; }

  static herr_t filter(herr_t status) {
    if (status >= 0 || current == nullptr) return status;
    if (current->error_ == 0) current->error_ = errno != 0 ? errno : EIO;
    return 0;
  }

 private:
  static inline thread_local WriteWatch* current = nullptr;
  WriteWatch* outer_;
  int error_ = 0;
};

/// The identifier of the driver, which is negative if HDF5 does not accept it.
inline hid_t watched_driver() {
  static hid_t id = -1;
  static H5FD_class_t posix{};
  if (id >= 0) return id;

  // HDF5 shows a driver's functions only in a file that it has opened.
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_fapl_sec2(access);
  H5FD_t* const sample = H5FDopen("/dev/null", H5F_ACC_RDONLY, access, HADDR_UNDEF);
  H5Pclose(access);
  if (sample == nullptr) return id;
  posix = *sample->cls;
  H5FDclose(sample);

  H5FD_class_t watched = posix;
  watched.write = [](H5FD_t* file, H5FD_mem_t type, hid_t transfer, haddr_t address,
                     std::size_t size, const void* data) {
    return WriteWatch::filter(posix.write(file, type, transfer, address, size, data));
  };
  watched.truncate = [](H5FD_t* file, hid_t transfer, hbool_t closing) {
    return WriteWatch::filter(posix.truncate(file, transfer, closing));
  };
  watched.terminate = []() -> herr_t {
    id = -1;
    return 0;
  };
  return id = H5FDregister(&watched);
}

}  // namespace hexaspire::h5::detail
