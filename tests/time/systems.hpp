#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "hexaspire/time/stepper.hpp"

namespace time_tests {

using Values = std::vector<double>;

/// u_i' = -(1 + i / 8) t u_i^2: nonlinear, with explicit time, and of a size that leaves a tail.
inline void riccati(double t, const Values& u, Values& dudt) {
  for (std::size_t i = 0; i < u.size(); ++i) dudt[i] = -(1 + i / 8.) * t * u[i] * u[i];
}

inline Values riccati_solution(double t) {
  Values u(19);
  for (std::size_t i = 0; i < u.size(); ++i) u[i] = 1 / (1 + (1 + i / 8.) * t * t / 2);
  return u;
}

inline double distance(const Values& a, const Values& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (!(std::abs(a[i] - b[i]) <= largest)) largest = std::abs(a[i] - b[i]);
  }
  return largest;
}

/// Advection on a ring, whose stencil reaches across pieces. Values from `active` on are frozen.
struct Ring {
  static constexpr std::size_t size = 96;
  std::size_t piece = 16;
  std::size_t active = size;
  bool backwards = false;
  bool streams_name_input = false;

  static Values initial() {
    Values u(size);
    for (std::size_t i = 0; i < size; ++i) u[i] = std::sin(0.3 * i) + 0.1 * std::cos(1.7 * i);
    return u;
  }

  static double slope(const Values& y, std::size_t i) {
    return y[(i + size - 1) % size] - y[(i + 1) % size];
  }

  void stage(double, const Values& y, std::span<const Values* const> streams,
             hexaspire::rk::Update<Values> update) {
    streams_name_input |= std::find(streams.begin(), streams.end(), &y) != streams.end();
    Values k(piece);
    for (std::size_t done = 0; done < active; done += piece) {
      const std::size_t offset = backwards ? active - piece - done : done;
      for (std::size_t i = 0; i < piece; ++i) k[i] = slope(y, offset + i);
      update(offset, k.data(), piece);
    }
  }

  static double global_max(double value) { return value; }
};

/// Policies as a user would write them.
struct Euler {
  static constexpr int order = 1;
  static constexpr double imaginary_limit = 0.04;
  static constexpr double real_limit = 2;
  static constexpr hexaspire::rk::Tableau<1> tableau{.a = {}, .b = {1}, .c = {0}};
};

struct HeunEuler {
  static constexpr int order = 2;
  static constexpr int embedded_order = 1;
  static constexpr double imaginary_limit = 0.29;
  static constexpr double real_limit = 2;
  static constexpr hexaspire::rk::Tableau<2> tableau{
      .a = {{{}, {1}}}, .b = {0.5, 0.5}, .c = {0, 1}};
  static constexpr std::array<double, 2> embedded_weights{1, 0};
};

struct LowStorageHeun {
  static constexpr int order = 2;
  static constexpr double imaginary_limit = 0.29;
  static constexpr double real_limit = 2;
  static constexpr hexaspire::rk::Recurrence<2> recurrence{
      .a = {0, -1}, .b = {1, 0.5}, .c = {0, 1}};
};

/// The tableau of a tuned method, which then runs through the general code.
template <class M>
struct Untuned : M {};

}  // namespace time_tests
