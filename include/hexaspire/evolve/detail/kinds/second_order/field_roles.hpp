#pragma once

// Which fields of a second-order system may be damped.
//
// Damping does not commute with the gradient near a face. Applied to a field ψ whose second
// derivatives are taken, it breaks the relation between ψ and its momentum. Applied to a field such
// as BSSN's Γ, which stands for ∂ψ, it breaks the constraint Γ = ∂ψ. Either makes modes grow at a
// rate of order 1/h. Friction on the momenta alone only takes energy out.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>
#include "hexaspire/core/finite.hpp"

#include "hexaspire/core/function_ref.hpp"

namespace hexaspire::detail {

enum class Role {
  other,         ///< a field of a first-order part, such as matter
  second_order,  ///< ψ
  momentum,      ///< it gives ∂_t ψ
  connection     ///< it and a momentum read each other's gradients
};

/// What the rate of each field depends on: `reads[f][g]`.
using Dependence = std::vector<std::vector<bool>>;

/// Gives the fields that are not of second order their roles, unless some momenta are given.
///
/// Fields that read each other's gradients have opposite parities under time reversal. The momenta
/// are the set of one parity that enters the most ∂_t ψ.
inline std::vector<Role> complete_roles(std::vector<Role> roles, const Dependence& values,
                                        const Dependence& gradients) {
  const int fields = static_cast<int>(roles.size());
  const auto are_linked = [&](int f, int g) {
    return f != g && roles[f] != Role::second_order && roles[g] != Role::second_order &&
           (gradients[f][g] || gradients[g][f]);
  };
  const auto driven_by = [&](std::span<const int> set) {
    int count = 0;
    for (const int f : set) {
      for (int g = 0; roles[f] == Role::other && g < fields; ++g)
        count += roles[g] == Role::second_order && values[g][f] ? 1 : 0;
    }
    return count;
  };
  const auto drives = [&](int f) { return driven_by({&f, 1}) > 0; };
  // The driving fields an even number of links away, or the first alone if two of those are linked.
  const auto class_of = [&](int first) {
    std::vector<int> distance(fields, -1), queue{first}, members;
    distance[first] = 0;
    for (std::size_t n = 0; n < queue.size(); ++n) {
      const int f = queue[n];
      if (distance[f] % 2 == 0 && drives(f)) members.push_back(f);
      for (int g = 0; g < fields; ++g) {
        if (are_linked(f, g) && distance[g] == distance[f] && distance[f] % 2 == 0)
          return std::vector{first};
        if (!are_linked(f, g) || distance[g] >= 0) continue;
        distance[g] = distance[f] + 1;
        queue.push_back(g);
      }
    }
    return members;
  };
  const bool are_given = std::count(roles.begin(), roles.end(), Role::momentum) > 0;
  for (;;) {
    for (int n = 0; n < fields * fields; ++n) {
      const int f = n / fields, g = n % fields;
      if (roles[f] == Role::other && roles[g] == Role::momentum && are_linked(f, g))
        roles[f] = Role::connection;
    }
    std::vector<int> largest;
    for (int f = 0; f < fields && !are_given; ++f) {
      if (drives(f) && driven_by(class_of(f)) > driven_by(largest)) largest = class_of(f);
    }
    if (largest.empty()) return roles;
    for (const int f : largest) roles[f] = Role::momentum;
  }
}

/// Which rates change with each of the inputs, at scattered values of all. rates_of(inputs, rates)
/// takes `inputs` numbers, and may give some rates that are not finite.
inline Dependence find_dependence(int fields, int inputs, int varied,
                                  FunctionRef<void(const double*, double*)> rates_of) {
  Dependence reads(fields, std::vector<bool>(varied));
  std::vector<double> in(inputs), base(fields), moved(fields);
  std::vector<int> finite_draws(fields);
  std::uint64_t bits = 1;
  for (int draw = 0; draw < 200 && *std::min_element(finite_draws.begin(), finite_draws.end()) < 3;
       ++draw) {
    for (double& value : in) {
      bits = bits * 6364136223846793005U + 1442695040888963407U;
      value = std::exp(-4 * double(bits >> 11) / 0x1p53);
    }
    rates_of(in.data(), base.data());
    for (int f = 0; f < fields; ++f) finite_draws[f] += is_finite(base[f]) ? 1 : 0;
    for (int g = 0; g < varied; ++g) {
      const double kept = std::exchange(in[g], 1.01 * in[g]);
      rates_of(in.data(), moved.data());
      in[g] = kept;
      for (int f = 0; f < fields; ++f) {
        if (is_finite(base[f] + moved[f]) &&
            std::abs(moved[f] - base[f]) > 1e-11 * std::abs(base[f]))
          reads[f][g] = true;
      }
    }
  }
  return reads;
}

}  // namespace hexaspire::detail
