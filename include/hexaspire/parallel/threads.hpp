#pragma once

#include <concepts>
#include <cstddef>
#include <exception>

#include "hexaspire/core/standard.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace hexaspire {

/// How many threads the library's loops use; set it with OMP_NUM_THREADS.
inline int thread_count() {
#ifdef _OPENMP
  return omp_get_max_threads();
#else
  return 1;
#endif
}

/// Sets how many threads the library's loops use. Without OpenMP it has no effect.
inline void set_thread_count([[maybe_unused]] int count) {
#ifdef _OPENMP
  omp_set_num_threads(count);
#endif
}

/// Whether this is the thread that started the enclosing `parallel_for`.
inline bool on_main_thread() {
#ifdef _OPENMP
  return omp_get_thread_num() == 0;
#else
  return true;
#endif
}

/// Calls body(i) for i = 0 ... count − 1. Threads take shrinking runs of at least `grain` indices.
/// If calls throw, the exception of the lowest index is thrown on.
template <std::invocable<std::size_t> Body>
void parallel_for(std::size_t count, const Body& body, std::size_t grain = 1) {
  if (count <= grain || thread_count() == 1) {
    for (std::size_t i = 0; i < count; ++i) body(i);
    return;
  }
  std::exception_ptr failure;
  std::size_t failed_at = count;
#ifdef _OPENMP
#pragma omp parallel for schedule(guided, grain)
#endif
  for (std::size_t i = 0; i < count; ++i) {
    try {
      body(i);
    } catch (...) {
#ifdef _OPENMP
#pragma omp critical(hexaspire_parallel_for)
#endif
      if (i < failed_at) {
        failed_at = i;
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace hexaspire
