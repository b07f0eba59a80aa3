#pragma once

#include <optional>
#include <string>

namespace hexaspire::driver {

struct OperatorOptions {
  std::string name;  ///< empty: list the operators
  std::optional<long> points;
  std::string dissipation;  ///< the kind to print as well, if any
  double strength = 0.2;
  bool json = false;
};

/// Prints an operator's norm and matrices at h = 1, or the list of operators.
void print_operator(const OperatorOptions& options);

}  // namespace hexaspire::driver
