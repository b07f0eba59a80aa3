#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>
#include <utility>

#include "hexaspire/parallel/threads.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace hexaspire {

/// This rank's share of the fields of a problem. The order of the numbers is private to the
/// library; they are open only to operations that treat all of them alike, as integrators do.
class State {
 public:
  using value_type = double;

  State() = default;
  /// All zeros.
  explicit State(std::size_t size) : values_(allocate(size)), size_(size) {
    in_parallel([&](std::size_t first, std::size_t n) { std::fill_n(data() + first, n, 0.0); });
  }
  State(const State& other) { *this = other; }
  State(State&& other) noexcept { *this = std::move(other); }
  ~State() = default;

  State& operator=(const State& other) {
    if (this == &other) return *this;
    if (size_ != other.size_) values_ = allocate(other.size_);
    size_ = other.size_;
    in_parallel([&](std::size_t first, std::size_t n) {
      std::copy_n(other.data() + first, n, data() + first);
    });
    return *this;
  }

  State& operator=(State&& other) noexcept {
    values_ = std::move(other.values_);
    size_ = std::exchange(other.size_, 0);
    return *this;
  }

  std::size_t size() const { return size_; }
  double* data() { return values_.get(); }
  const double* data() const { return values_.get(); }

 private:
  struct Free {
    void operator()(double* values) const { std::free(values); }
  };
  using Memory = std::unique_ptr<double, Free>;

  static constexpr std::size_t huge_page = std::size_t{2} << 20;

  static Memory allocate(std::size_t size) {
    const std::size_t bytes = size * sizeof(double);
    const std::size_t alignment = bytes >= 2 * huge_page ? huge_page : 64;
    void* memory = std::aligned_alloc(alignment, (bytes / alignment + 1) * alignment);
    if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    if (alignment == huge_page) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    return Memory(static_cast<double*>(memory));
  }

  /// Threads touch the pages first, which spreads them over the memory controllers.
  template <class Work>
  void in_parallel(const Work& work) {
    constexpr std::size_t run = huge_page / sizeof(double);
    parallel_for((size_ + run - 1) / run,
                 [&](std::size_t i) { work(i * run, std::min(run, size_ - i * run)); });
  }

  Memory values_;
  std::size_t size_ = 0;
};

}  // namespace hexaspire
