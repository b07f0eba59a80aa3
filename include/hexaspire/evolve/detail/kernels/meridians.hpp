#pragma once

#include <map>

#include "hexaspire/evolve/detail/kernels/small_matrix.hpp"
#include "hexaspire/sphere/harmonic_grid.hpp"

namespace hexaspire::detail {

/// One Fourier coefficient of one component, as a function of θ.
struct Meridian {
  int order;  ///< n, for the order m = n k
  bool is_sine;
  int component;
};

/// Matrices in θ, applied to Fourier coefficients that lie by row, ring and component. The two
/// grids may differ in degree. If they do not, input and output may be one array.
class MeridianMap {
 public:
  /// The entry that takes the ring j of the first grid to the ring i of the second. Both count all
  /// rings from the north, whether they are stored or not.
  using Entry = FunctionRef<double(int i, int j)>;

  MeridianMap(const sphere::HarmonicGrid& from, const sphere::HarmonicGrid& to, int fields)
      : from_(from), to_(to), fields_(fields) {}

  /// Adds a meridian; those with one key share the matrix. If only the north is stored, the south
  /// is `sign` times the north of `mirror`, and this call covers both.
  void add(std::array<int, 2> key, Entry entry, const Meridian& meridian, const Meridian& mirror,
           double sign) {
    const bool fills_mirror = from_.symmetry().equatorial && meridian.component != mirror.component;
    Group& group = groups_[{key[0], key[1], fills_mirror}];
    if (group.columns.empty()) {
      group.matrix = {fills_mirror ? to_.degree() + 1 : to_.rings(), from_.degree() + 1, entry};
      group.fills_mirror = fills_mirror;
    }
    group.columns.push_back({start(from_, meridian), start(from_, mirror), start(to_, meridian),
                             start(to_, mirror), sign});
  }

  void apply(const Batch* from, Batch* to) const {
    Bundle in[most_rings], out[most_rings];
    const int stored = from_.rings(), last = from_.degree(), written = to_.rings();
    const std::ptrdiff_t step = fields_;
    const bool is_folded = from_.symmetry().equatorial;
    for (const auto& [key, group] : groups_) {
      const int count = static_cast<int>(group.columns.size());
      for (int first = 0; first < count; first += bundle_size) {
        std::array<Column, bundle_size> at;
        across_bundle([&, &group = group](auto k) HEXASPIRE_LAMBDA {
          at[k] = group.columns[std::min<int>(first + k, count - 1)];
        });
        for (int i = 0; i < stored; ++i) {
          across_bundle([&](auto k) HEXASPIRE_LAMBDA { in[i][k] = from[at[k].from + i * step]; });
        }
        for (int i = 0; is_folded && i < stored; ++i) {
          across_bundle([&](auto k) HEXASPIRE_LAMBDA {
            const Batch south = at[k].sign * from[at[k].from_mirror + i * step];
            in[last - i][k] = 2 * i == last ? 0.5 * (in[i][k] + south) : south;
          });
        }
        group.matrix.apply(in, out);
        for (int i = 0; i < written; ++i) {
          across_bundle([&](auto k) HEXASPIRE_LAMBDA { to[at[k].to + i * step] = out[i][k]; });
        }
        for (int i = 0; group.fills_mirror && i < written; ++i) {
          across_bundle([&](auto k) HEXASPIRE_LAMBDA {
            to[at[k].to_mirror + i * step] = at[k].sign * out[to_.degree() - i][k];
          });
        }
      }
    }
  }

  /// The place of a meridian's first ring in an array on this grid.
  int start(const sphere::HarmonicGrid& grid, const Meridian& meridian) const {
    const int row = meridian.order + (meridian.is_sine ? grid.orders() : 0);
    return row * grid.rings() * fields_ + meridian.component;
  }

 private:
  static constexpr int most_rings = sphere::Harmonics::highest_degree + 1;

  struct Column {
    int from, from_mirror, to, to_mirror;
    double sign;
  };
  struct Group {
    SmallMatrix matrix;
    bool fills_mirror = false;
    std::vector<Column> columns;
  };

  sphere::HarmonicGrid from_, to_;
  int fields_;
  std::map<std::array<int, 3>, Group> groups_;
};

}  // namespace hexaspire::detail
