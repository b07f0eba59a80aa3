#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "hexaspire/core/standard.hpp"

namespace hexaspire::sbp {

/// A square matrix whose rows each hold one contiguous band. It is built row by row.
class BandMatrix {
 public:
  /// Appends a row whose entries start in column `first`, less the zeros at its ends.
  void push_row(std::size_t first, std::span<const double> entries) {
    while (entries.size() > 1 && entries.back() == 0) entries = entries.first(entries.size() - 1);
    for (; entries.size() > 1 && entries.front() == 0; ++first) entries = entries.subspan(1);
    first_.push_back(first);
    values_.insert(values_.end(), entries.begin(), entries.end());
    starts_.push_back(values_.size());
  }

  std::size_t size() const { return first_.size(); }

  /// The column of `row(i)[0]`.
  std::size_t first(std::size_t i) const { return first_[i]; }

  std::span<const double> row(std::size_t i) const {
    return {values_.data() + starts_[i], starts_[i + 1] - starts_[i]};
  }

  double operator()(std::size_t i, std::size_t j) const {
    const auto band = row(i);
    return j >= first_[i] && j - first_[i] < band.size() ? band[j - first_[i]] : 0.0;
  }

 private:
  std::vector<std::size_t> first_;
  std::vector<std::size_t> starts_{0};
  std::vector<double> values_;
};

}  // namespace hexaspire::sbp
