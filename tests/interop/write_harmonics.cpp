// Reads lines of s, l, m, theta and phi, and prints the harmonic of each for test_spherical.py.

#include <iomanip>
#include <iostream>

#include "hexaspire/sphere/harmonics.hpp"

int main() {
  int spin = 0, l = 0, m = 0;
  hexaspire::sphere::Angles at{};
  std::cout << std::setprecision(17);
  while (std::cin >> spin >> l >> m >> at.theta >> at.phi) {
    const hexaspire::sphere::Complex y = hexaspire::sphere::spin_harmonic(spin, l, m, at);
    std::cout << y.real() << ' ' << y.imag() << '\n';
  }
}
