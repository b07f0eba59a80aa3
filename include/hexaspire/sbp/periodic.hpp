#pragma once

#include <array>
#include <cstddef>

#include "hexaspire/core/standard.hpp"

namespace hexaspire::sbp {

/// The weight of u_{i+offset} in the central K-th derivative on the points i - reach .. i + reach:
/// that derivative, at 0, of the Lagrange polynomial of the point `offset`.
template <int K>
requires(K >= 1) constexpr double central_weight(int reach, int offset) {
  if (offset < 0) return (K % 2 == 0 ? 1 : -1) * central_weight<K>(reach, -offset);
  if (offset > reach || (offset == 0 && K % 2 == 1)) return 0;
  std::array<long double, K + 1> derivatives{1};
  const auto include_root = [&](int node) {
    if (node == offset) return;
    for (int k = K; k >= 0; --k) {
      const long double lower = k > 0 ? derivatives[k - 1] : 0;
      derivatives[k] = (k * lower - node * derivatives[k]) / (offset - node);
    }
  };
  include_root(0);
  for (int node = 1; node <= reach; ++node) {
    include_root(node);
    include_root(-node);
  }
  return static_cast<double>(derivatives[K]);
}

/// The central K-th derivative of any even order P on a ring, where H is the identity.
template <int P, int K = 1>
struct Periodic {
  static_assert(P >= 2 && P % 2 == 0, "A central stencil has an even order of at least 2.");

  static constexpr int interior_order = P;
  static constexpr int reach = (P + K - 1) / 2;

  /// The weights of u_{i-reach} .. u_{i+reach} at h = 1.
  static constexpr auto stencil = [] {
    std::array<double, 2 * reach + 1> weights{};
    for (int k = -reach; k <= reach; ++k) weights[k + reach] = central_weight<K>(reach, k);
    return weights;
  }();
};

}  // namespace hexaspire::sbp
