#pragma once

// Reads xtensor's arrays, views and expressions without including xtensor, so that code which uses
// only spans does not pay for compiling it.

#include <concepts>
#include <cstddef>
#include <string>
#include <vector>

#include "hexaspire/core/standard.hpp"

namespace hexaspire {

/// An xtensor array, view or expression whose elements convert to T.
template <class E, class T>
concept ArrayOf = requires(const E& array) {
  array.shape();
  array.dimension();
  { *array.begin() } -> std::convertible_to<T>;
};

/// The extents of an array.
using ArrayShape = std::vector<std::size_t>;

/// The extents of an array or an expression.
template <class E>
ArrayShape shape_of(const E& array) {
  return ArrayShape(array.shape().begin(), array.shape().end());
}

/// Such as "(17, 32)", for messages.
inline std::string shape_text(const ArrayShape& shape) {
  std::string text;
  for (const std::size_t size : shape) text += (text.empty() ? "" : ", ") + std::to_string(size);
  return "(" + text + ")";
}

/// The elements with the last index running fastest, however the array lies in memory.
template <class T, ArrayOf<T> E>
std::vector<T> row_major_values(const E& array) {
  using Order = decltype(array.layout());
  std::vector<T> values(array.size());
  auto element = array.template begin<Order::row_major>();
  for (T& value : values) {
    value = *element;
    ++element;
  }
  return values;
}

}  // namespace hexaspire
