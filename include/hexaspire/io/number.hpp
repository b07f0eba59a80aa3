#pragma once

#include <cerrno>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <string>
#include <string_view>
#include <type_traits>

#include "hexaspire/core/standard.hpp"

namespace hexaspire::io {

namespace detail {

/// What std::from_chars does for a double, by strtod.
inline std::from_chars_result read_by_strtod(const char* first, const char* last, double& value) {
  const std::string_view text(first, last - first);
  std::string copy(text.substr(0, text.find_first_not_of("0123456789+-.eEinfatyINFATY")));
  if (const std::size_t point = copy.find('.'); point != std::string::npos)
    copy[point] = *std::localeconv()->decimal_point;
  char* end = nullptr;
  errno = 0;
  const double read = std::strtod(copy.c_str(), &end);
  if (end == copy.c_str() || copy[0] == '+') return {first, std::errc::invalid_argument};
  const bool is_beyond = errno == ERANGE && (read == 0 || std::abs(read) == HUGE_VAL);
  if (!is_beyond) value = read;
  return {first + (end - copy.c_str()), is_beyond ? std::errc::result_out_of_range : std::errc{}};
}

}  // namespace detail

/// std::from_chars, which some standard libraries lack for doubles.
template <class Number>
requires std::is_arithmetic_v<Number> std::from_chars_result read_number(const char* first,
                                                                         const char* last,
                                                                         Number& value) {
#ifndef __cpp_lib_to_chars
  if constexpr (std::is_same_v<Number, double>) {
    return detail::read_by_strtod(first, last, value);
  } else
#endif
  {
    return std::from_chars(first, last, value);
  }
}

}  // namespace hexaspire::io
