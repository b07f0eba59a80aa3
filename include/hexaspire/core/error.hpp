#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

#include "hexaspire/core/standard.hpp"

namespace hexaspire {

/// Joins its arguments as a stream would print them.
template <class... Parts>
std::string message(const Parts&... parts) {
  std::ostringstream text;
  text.precision(10);
  (text << ... << parts);
  return text.str();
}

/// The base of everything that the library throws.
class Error : public std::runtime_error {
 public:
  template <class... Parts>
  explicit Error(const std::string& first, const Parts&... rest)
      : std::runtime_error(message(first, rest...)) {}
};

/// The request cannot be met as given. The text names the value, the cause and the fix.
class InputError : public Error {
 public:
  using Error::Error;
};

/// Valid work failed on the way: a solution blew up, or a disk filled.
class RunError : public Error {
 public:
  using Error::Error;
};

}  // namespace hexaspire
