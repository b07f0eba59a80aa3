#pragma once

// The loops in which the schemes combine states.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "hexaspire/core/simd.hpp"
#include "hexaspire/time/system.hpp"

namespace hexaspire::rk::detail {

template <class T>
using Batch = xsimd::batch<T>;

/// A position in a state, read and written as one SIMD batch or as one scalar.
template <class T, class V>
struct Lanes {
  std::size_t index;

  V operator()(const T* values) const {
    if constexpr (std::same_as<T, V>) {
      return values[index];
    } else {
      return V::load_unaligned(values + index);
    }
  }

  void store(T* values, const V& value) const {
    if constexpr (std::same_as<T, V>) {
      values[index] = value;
    } else {
      value.store_unaligned(values + index);
    }
  }
};

/// Calls kernel(lanes, k) along one piece. The kernel is a copy, which keeps what it has captured
/// in registers across the stores.
template <class T, class Kernel>
void for_lanes(std::size_t offset, const T* k, std::size_t count, Kernel kernel) {
  const std::size_t whole = count - count % Batch<T>::size;
  for (std::size_t i = 0; i < whole; i += Batch<T>::size) {
    kernel(Lanes<T, Batch<T>>{offset + i}, Batch<T>::load_unaligned(k + i));
  }
  for (std::size_t i = whole; i < count; ++i) kernel(Lanes<T, T>{offset + i}, k[i]);
}

/// Calls work(offset, count) on pieces that cover `size` values, in threads if there are many.
template <class Work>
void for_pieces(std::size_t size, const Work& work, std::size_t unit = 1) {
  const std::size_t piece = ((1 << 14) + unit - 1) / unit * unit;
  if (size <= piece) return work(std::size_t{0}, size);
#ifdef _OPENMP
#pragma omp parallel for schedule(static)
#endif
  for (std::size_t offset = 0; offset < size; offset += piece) {
    work(offset, std::min(piece, size - offset));
  }
}

template <class State>
void copy_values(const State& from, State& to) {
  for_pieces(from.size(), [&](std::size_t offset, std::size_t count) {
    std::copy_n(from.data() + offset, count, to.data() + offset);
  });
}

template <class State>
void set_to_zero(State& state) {
  for_pieces(state.size(), [&](std::size_t offset, std::size_t count) {
    std::fill_n(state.data() + offset, count, Scalar<State>{0});
  });
}

}  // namespace hexaspire::rk::detail
