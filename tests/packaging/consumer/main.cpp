// Uses the library and both of its dependencies: D4-2 differentiates x² exactly.

#include <hexaspire/sbp/apply.hpp>
#include <hexaspire/sbp/diagonal.hpp>

bool finds_horizon();

int main() {
  using namespace hexaspire;
  constexpr std::size_t points = 12;
  auto square = xt::xtensor<double, 1>::from_shape({points}), slope = square;
  for (std::size_t i = 0; i < points; ++i) square(i) = static_cast<double>(i * i);
  sbp::apply(sbp::derivative(sbp::Diagonal<4>{}, points, 1.0), square, slope, 0);
  for (std::size_t i = 0; i < points; ++i) {
    if (std::abs(slope(i) - static_cast<double>(2 * i)) > 1e-12) return 1;
  }
  return finds_horizon() ? 0 : 1;
}
