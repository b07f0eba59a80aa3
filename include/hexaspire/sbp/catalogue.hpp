#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "hexaspire/sbp/diagonal.hpp"
#include "hexaspire/sbp/operator.hpp"

namespace hexaspire::sbp {

/// Every first derivative that the library ships.
inline std::vector<Operator> catalogue() {
  return {Diagonal<2>{}, Diagonal<4>{},  Diagonal<6>{},  Diagonal<8>{},  Fast8{},
          Accurate8{},   Diagonal<10>{}, Diagonal<12>{}, Diagonal<14>{}, Diagonal<16>{}};
}

/// The first derivative with a name such as "D8-4".
inline Operator by_name(std::string_view name) {
  std::string known;
  for (const Operator& op : catalogue()) {
    if (op.name == name) return op;
    known += (known.empty() ? "" : ", ") + op.name;
  }
  throw InputError("There is no first derivative named \"", name, "\". Choose from ", known, ".");
}

}  // namespace hexaspire::sbp
