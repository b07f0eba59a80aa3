#pragma once

#include <complex>
#include <cstddef>
#include <vector>

#include "hexaspire/core/standard.hpp"

namespace hexaspire::sphere {

using Complex = std::complex<double>;

/// Under x → −x, harmonics of even parity take the sign (−1)^ℓ and those of odd parity (−1)^(ℓ+1).
enum class Parity { odd, even };

/// One complex coefficient for each 0 ≤ ℓ ≤ l_max and |m| ≤ ℓ, zero at first.
class Modes {
 public:
  Modes() = default;
  explicit Modes(int l_max) : l_max_(l_max), values_(l_max < 0 ? 0 : index(l_max, l_max) + 1) {}

  /// The place of a mode in `data()`: by ℓ, then by ascending m.
  static constexpr std::size_t index(int l, int m) { return l * (l + 1) + m; }

  int l_max() const { return l_max_; }
  std::size_t size() const { return values_.size(); }
  Complex* data() { return values_.data(); }
  const Complex* data() const { return values_.data(); }
  Complex& operator()(int l, int m) { return values_[index(l, m)]; }
  const Complex& operator()(int l, int m) const { return values_[index(l, m)]; }

 private:
  int l_max_ = -1;
  std::vector<Complex> values_;
};

/// Given c_ℓm of a real field, its c_ℓ,−m = (−1)^m conj(c_ℓm).
inline Complex mirrored(const Complex& c, int m) { return (m % 2 == 0 ? 1.0 : -1.0) * conj(c); }

}  // namespace hexaspire::sphere
