#pragma once

// Codes order a row in different ways, and a wrong order raises no error by itself. The data can
// often tell which one was used.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hexaspire/relativity/detail/worldtube/storage.hpp"
#include "hexaspire/sphere/projector.hpp"

namespace hexaspire::relativity {

enum class MOrder { ascending, descending };
enum class NodeOrder { phi_fastest, theta_fastest };

namespace detail {

/// The modes up to `degree` in a row of real and imaginary parts.
inline sphere::Modes modes_in_row(std::span<const double> row, int degree, MOrder order) {
  sphere::Modes modes(degree);
  for (int l = 0; l <= degree; ++l) {
    for (int m = -l; m <= l; ++m) {
      const std::size_t k = sphere::Modes::index(l, order == MOrder::ascending ? m : -m);
      modes(l, m) = {row[2 * k], row[2 * k + 1]};
    }
  }
  return modes;
}

/// The row with φ running fastest.
inline std::vector<double> nodes_in_row(std::span<const double> row, int degree, NodeOrder order) {
  if (order == NodeOrder::phi_fastest) return {row.begin(), row.end()};
  const std::size_t rings = degree + 1, around = 2 * degree + 1;
  std::vector<double> values(row.size());
  for (std::size_t p = 0; p < values.size(); ++p) values[p] = row[p % around * rings + p / around];
  return values;
}

/// A spherical background has β^i ∝ n^i and γ_ij − δ_ij ∝ n_i n_j off the diagonal. The wrong
/// order of m mirrors the sphere in x, which flips the sign of those parts that hold an x.
/// Isotropic coordinates with no shift give no verdict.
inline std::optional<MOrder> m_order_from_data(WorldtubeStorage& storage) {
  if (storage.degree() < 2) return {};
  int votes = 0, cast = 0;
  const auto vote = [&](double with_x, double also, double without_x) {
    const double size = std::abs(without_x);
    if (size < 1e-9 || std::abs(std::abs(with_x) - size) > 0.1 * size ||
        std::abs(std::abs(also) - size) > 0.1 * size)
      return;
    votes += with_x * without_x > 0 ? 1 : -1;
    ++cast;
  };
  for (const std::size_t row : {std::size_t{0}, storage.times().size() - 1}) {
    const auto modes = [&](std::size_t field) {
      return modes_in_row(storage.read(field, row), 2, MOrder::ascending);
    };
    // n_x and n_y have c_11 ∝ −1 and i, and n_z has c_10 ∝ √2.
    vote(-modes(6)(1, 1).real(), modes(8)(1, 0).real() / std::sqrt(2.0), modes(7)(1, 1).imag());
    // n_x n_y has c_22 ∝ −i; n_x n_z and n_y n_z have c_21 ∝ −1 and i.
    vote(-modes(1)(2, 2).imag(), -modes(2)(2, 1).real(), modes(4)(2, 1).imag());
  }
  if (cast == 0 || std::abs(votes) < cast) return {};
  return votes > 0 ? MOrder::ascending : MOrder::descending;
}

/// The fourth label is that of (l, m) = (1, −1) or (1, 1), in whatever spelling.
inline std::optional<MOrder> m_order_from_legend(const WorldtubeStorage& storage) {
  if (storage.layout() != WorldtubeLayout::modal) return {};
  const h5::Dataset dataset = storage.file().dataset("gxx.dat");
  if (!dataset.has_attribute("Legend")) return {};
  const std::vector<std::string> legend = dataset.attribute_values<std::string>("Legend");
  if (legend.size() < 9) return {};
  const auto negative = [&](std::size_t column) {
    return legend[column].find("-1") != std::string::npos;
  };
  if (negative(3) == negative(7)) return {};
  return negative(3) ? MOrder::ascending : MOrder::descending;
}

/// Smooth fields lie close to their expansion below the top degree. Scrambled ones do not.
inline std::optional<NodeOrder> node_order_from_data(WorldtubeStorage& storage) {
  const int degree = storage.degree();
  if (degree < 1) return {};
  const sphere::Projector projector(sphere::gauss_legendre(degree), 0, degree - 1);
  const auto roughness = [&](NodeOrder order) {
    double sum = 1e-22;
    for (const std::size_t row : {std::size_t{0}, storage.times().size() - 1}) {
      for (std::size_t field = 0; field < storage.fields(); ++field) {
        const std::vector<double> values = nodes_in_row(storage.read(field, row), degree, order);
        const std::vector<sphere::Complex> smooth = projector.synthesize(projector.project(values));
        for (std::size_t p = 0; p < values.size(); ++p)
          sum += std::norm(values[p] - smooth[p]) / values.size();
      }
    }
    return sum;
  };
  const double ratio = roughness(NodeOrder::theta_fastest) / roughness(NodeOrder::phi_fastest);
  if (!(ratio > 10 || ratio < 0.1)) return {};
  return ratio > 1 ? NodeOrder::phi_fastest : NodeOrder::theta_fastest;
}

}  // namespace detail
}  // namespace hexaspire::relativity
