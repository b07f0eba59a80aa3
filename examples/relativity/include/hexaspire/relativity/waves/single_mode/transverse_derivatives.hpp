#pragma once

#include <bit>
#include <cmath>
#include <vector>

#include "hexaspire/core/system.hpp"
#include "hexaspire/relativity/einstein/fields.hpp"

namespace hexaspire::relativity::detail {

/// The derivatives across the z axis of a perturbation of degree ℓ, from its values on the axis.
///
/// The perturbation has the angular dependence Y_ℓ0 + 2 Re(Y_ℓ1 + Y_ℓ2 + Y_ℓ3). On the axis each
/// order m shows only in the components of spin weight ±m, so one set of fields holds them all.
/// A rotation about x or y mixes the orders as it mixes the harmonics, and that gives r ∂_x and
/// r ∂_y as constant matrices.
class TransverseDerivatives {
 public:
  static constexpr int highest_order = 3;

  /// r ∂_direction u[row] gains value × u[column].
  struct Entry {
    int direction, row, column;
    double value;
  };

  explicit TransverseDerivatives(int l) {
    const auto ladder = [l](int m) { return m >= l ? 0 : std::sqrt((l - m) * (l + m + 1.0)); };
    for (int column = 0; column < fields; ++column) {
      Flat unit{};
      unit[column] = 1;
      Vec<Flat, 2> slope{turn(unit, 2, 0), turn(unit, 2, 1)};
      slope[0] -= ladder(0) * spin_part(unit, 0);
      for (int m = 1; m <= highest_order; ++m) {
        const double below = ladder(m - 1) / 2, above = m < highest_order ? ladder(m) / 2 : 0;
        slope[0] -= (above - below) * spin_part(unit, m);
        slope[1] += (above + below) / m * turn(spin_part(unit, m), 0, 1);
      }
      for (int n = 0; n < 2 * fields; ++n) {
        const double value = slope[n / fields][n % fields];
        if (std::abs(value) > 1e-12) entries_.push_back({n / fields, n % fields, column, value});
      }
    }
  }

  const std::vector<Entry>& entries() const { return entries_; }

 private:
  static constexpr int fields = sizeof(GhFields<double>) / sizeof(double);
  using Flat = Vec<double, fields>;

  /// The generator of the rotation that turns the axis `from` toward the axis `to`.
  static Flat turn(const Flat& flat, int from, int to) {
    const auto of_tensor = [=](const Sym4<double>& s) {
      Sym4<double> change{};
      for (int b = 0; b < 4; ++b) {
        change(from + 1, b) -= (b == from + 1 ? 2 : 1) * s(to + 1, b);
        change(to + 1, b) += (b == to + 1 ? 2 : 1) * s(from + 1, b);
      }
      return change;
    };
    const auto u = std::bit_cast<GhFields<double>>(flat);
    GhFields<double> change{of_tensor(u.g), of_tensor(u.pi), {}};
    for (int i = 0; i < 3; ++i) change.phi[i] = of_tensor(u.phi[i]);
    change.phi[from] -= u.phi[to];
    change.phi[to] += u.phi[from];
    return std::bit_cast<Flat>(change);
  }

  /// The components of spin weight ±m, on which the square of a turn about z is −m².
  static Flat spin_part(Flat u, int m) {
    for (int other = 0; other <= highest_order; ++other) {
      if (other == m) continue;
      const double square = other * other;
      u = (turn(turn(u, 0, 1), 0, 1) + square * u) / (square - m * m);
    }
    return u;
  }

  std::vector<Entry> entries_;
};

}  // namespace hexaspire::relativity::detail
