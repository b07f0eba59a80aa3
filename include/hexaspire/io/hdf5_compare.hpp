#pragma once

// Whether two HDF5 files hold the same. Their bytes do not tell, since the layout depends on the
// version of the library that wrote them.

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "hexaspire/io/hdf5.hpp"

namespace hexaspire::h5 {
namespace detail {

/// The bytes of every element. `read(type, buffer)` reads them from a dataset or an attribute.
inline std::string stored_values(const Handle& type, const Handle& space, const auto& read) {
  const Handle native(H5Tget_native_type(type, H5T_DIR_DEFAULT));
  const auto count = static_cast<std::size_t>(H5Sget_simple_extent_npoints(space));
  if (count > max_elements) throw InputError("an array is too large to compare");
  std::string bytes;
  if (H5Tis_variable_str(type) > 0) {
    std::vector<char*> texts(count);
    if (count > 0 && read(native, texts.data()) < 0) throw InputError("a text cannot be read");
    for (char* text : texts) {
      bytes.append(text != nullptr ? text : "").push_back('\0');
      H5free_memory(text);
    }
    return bytes;
  }
  bytes.resize(count * H5Tget_size(native));
  if (count > 0 && read(native, bytes.data()) < 0) throw InputError("an array cannot be read");
  return bytes;
}

/// The name and the value of each attribute, in turn.
inline std::vector<std::string> attributes_of(const Object& object) {
  std::vector<std::string> names, found;
  const auto add = [](hid_t, const char* name, const H5A_info_t*, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  H5Aiterate2(object.id(), H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names);
  for (const std::string& name : names) {
    const Handle attribute(H5Aopen(object.id(), name.c_str(), H5P_DEFAULT));
    found.push_back(name);
    found.push_back(
        stored_values(Handle(H5Aget_type(attribute)), Handle(H5Aget_space(attribute)),
                      [&](hid_t type, void* to) { return H5Aread(attribute, type, to); }));
  }
  return found;
}

inline std::string values_of(const Dataset& dataset) {
  const hid_t id = dataset.id();
  return stored_values(
      Handle(H5Dget_type(id)), Handle(H5Dget_space(id)),
      [&](hid_t type, void* to) { return H5Dread(id, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, to); });
}

inline bool hold_the_same(const Group& a, const Group& b) {
  const std::vector<std::string> names = a.names();
  if (names != b.names() || attributes_of(a) != attributes_of(b)) return false;
  return std::all_of(names.begin(), names.end(), [&](const std::string& name) {
    if (a.has_group(name)) return hold_the_same(a.group(name), b.group(name));
    const Dataset x = a.dataset(name), y = b.dataset(name);
    return x.shape() == y.shape() && attributes_of(x) == attributes_of(y) &&
           values_of(x) == values_of(y);
  });
}

}  // namespace detail

/// Whether both files have the same groups, datasets and attributes, with the same bits in them.
/// A file that cannot be read equals nothing.
inline bool have_same_contents(const std::filesystem::path& a, const std::filesystem::path& b) {
  try {
    const detail::Quiet quiet;
    return detail::hold_the_same(File::open(a), File::open(b));
  } catch (const Error&) {
    return false;
  }
}

}  // namespace hexaspire::h5
