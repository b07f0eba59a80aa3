#include "hexaspire/relativity/kerr/schwarzschild_quasinormal.hpp"

#include "support/catch.hpp"

TEST_CASE("Leaver's method finds every overtone in turn, and approaches the light ring") {
  using namespace hexaspire::relativity;
  for (int l = 2; l <= max_quasinormal_l; ++l) {
    const auto omega = quasinormal_frequencies(l, 12);
    for (int n = 0; n < 12; ++n) {
      CAPTURE(l, n, omega[n]);
      if (n > 0) CHECK_THAT((omega[n - 1] - omega[n]).imag(), WithinAbs(0.24, 0.07));
      // The series in 1/L of Dolan and Ottewill (2009). Its next term is of order N³/L².
      const double big_l = l + 0.5, big_n = n + 0.5;
      const std::complex<double> series(big_l - (1 + 115.0 / 432 + 5 * big_n * big_n / 36) / big_l,
                                        -big_n);
      if (l < 4 * (n + 2)) continue;
      CHECK(std::abs(std::sqrt(27.0) * omega[n] - series) <
            (2 * big_n + 0.1 * std::pow(big_n, 3)) / (big_l * big_l));
    }
  }
  CHECK(quasinormal_frequency(2, 8, 0.5) == std::complex<double>(0, -4));
  CHECK_THROWS_WITH(quasinormal_frequency(max_quasinormal_l + 1, 0), Says("l must be from 2 to"));
}
