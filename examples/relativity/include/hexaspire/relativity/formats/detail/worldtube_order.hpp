#pragma once

// Codes order a row in different ways, and a wrong order raises no error by itself. The data can
// often tell which one was used.

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hexaspire/relativity/formats/detail/worldtube_storage.hpp"
#include "hexaspire/relativity/formats/worldtube_order.hpp"
#include "hexaspire/sphere/projector.hpp"

namespace hexaspire::relativity::detail {

/// One of four ways to read a row. Modal data may have descending m, which mirrors the sphere in x,
/// and may be conjugated, which mirrors it in y. Nodal data may have θ running fastest, and may
/// start from the south, which mirrors it in z.
struct RowReading {
  bool reordered = false;
  bool mirrored = false;
};

inline constexpr std::array<RowReading, 4> row_readings{
    {{false, false}, {true, false}, {false, true}, {true, true}}};

/// The modes up to `degree` in a row of real and imaginary parts.
inline sphere::Modes modes_in_row(std::span<const double> row, int degree, RowReading reading) {
  sphere::Modes modes(degree);
  for (int l = 0; l <= degree; ++l) {
    for (int m = -l; m <= l; ++m) {
      const std::size_t k = sphere::Modes::index(l, reading.reordered ? -m : m);
      modes(l, m) = {row[2 * k], reading.mirrored ? -row[2 * k + 1] : row[2 * k + 1]};
    }
  }
  return modes;
}

/// The row from the north, with φ running fastest.
inline std::vector<double> nodes_in_row(std::span<const double> row, int degree,
                                        RowReading reading) {
  const std::size_t rings = degree + 1, around = 2 * degree + 1;
  std::vector<double> values(row.size());
  for (std::size_t p = 0; p < values.size(); ++p) {
    const std::size_t ring = reading.mirrored ? rings - 1 - p / around : p / around, k = p % around;
    values[p] = row[reading.reordered ? k * rings + ring : ring * around + k];
  }
  return values;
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

}  // namespace hexaspire::relativity::detail
