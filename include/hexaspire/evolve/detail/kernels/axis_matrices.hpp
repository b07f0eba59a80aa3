#pragma once

#include <map>
#include "hexaspire/evolve/detail/kernels/dense_line.hpp"
#include "hexaspire/evolve/detail/kernels/groups.hpp"

#include "hexaspire/evolve/detail/geometry/grid.hpp"
#include "hexaspire/evolve/detail/kernels/planes.hpp"
#include "hexaspire/evolve/detail/kernels/prefetch_queue.hpp"

namespace hexaspire::detail {

/// Whether a kernel overwrites its result or adds to it.
enum class Store { set, add };

/// Weighted sums of `count` runs of batches that are `beside` numbers apart. Within a run the
/// batches are `along` numbers apart.
template <int count, class Weight>
HEXASPIRE_INLINE void weighted_sums(std::span<const Weight> weights, Gap gap, const double* u,
                                    std::ptrdiff_t along, std::ptrdiff_t beside, Plane<> out,
                                    Store store) {
  Batch sums[count];
  if (store == Store::add) {
    unroll<count>([&](auto n) HEXASPIRE_LAMBDA { sums[n] = out[n]; });
  } else {
    unroll<count>([&](auto n) HEXASPIRE_LAMBDA { sums[n] = Batch(0.0); });
  }
  const auto add = [&](const Weight& entry) HEXASPIRE_LAMBDA {
    const Batch weight(entry);
    unroll<count>([&](auto n) HEXASPIRE_LAMBDA {
      sums[n] = fused(weight, Batch::load_unaligned(u + n * beside), sums[n]);
    });
    u += along;
  };
  if (gap.size > 0) {
    for (const Weight& entry : weights.first(gap.first)) add(entry);
    u += gap.size * along;
    weights = weights.subspan(gap.first + gap.size);
  }
  for (const Weight& entry : weights) add(entry);
  unroll<count>([&](auto n) HEXASPIRE_LAMBDA { out[n] = sums[n]; });
}

/// Eight sums at a time keep the arithmetic units busy. Calls visit(count, first) on such groups.
template <class Visit>
HEXASPIRE_INLINE void in_eights(int total, const Visit& visit) {
  int first = 0;
  for (; first + 8 <= total; first += 8) visit(std::integral_constant<int, 8>{}, first);
  unroll<3>([&](auto k) HEXASPIRE_LAMBDA {
    constexpr int count = 4 >> k;
    if (first + count > total) return;
    visit(std::integral_constant<int, count>{}, first);
    first += count;
  });
}

/// A matrix along each axis of each block, made from the axis's operator. It may reach no farther
/// than the rows of the `Axis`.
template <int Dim>
class AxisMatrices {
 public:
  /// Along the last axis, lane l gives the weight `weights[m]` to the layer `first + m` above its
  /// own.
  struct LaneRows {
    int first;
    std::span<const Batch> weights;
  };

  AxisMatrices(const Grid<Dim>& grid, FunctionRef<sbp::BandMatrix(const sbp::Line&)> matrix_of)
      : slabs_(grid.partition.size()) {
    std::map<const Axis*, int> known;
    const auto number_of = [&](int block, int a) {
      const auto [entry, is_new] = known.try_emplace(grid.axes[block][a].get(), matrices_.size());
      if (!is_new) return entry->second;
      const sbp::BandMatrix& matrix = matrices_.emplace_back(matrix_of(grid.line(block, a)));
      dense_.push_back(DenseLine::of(matrix));
      std::vector<Gap>& gaps = gaps_.emplace_back();
      for (std::size_t i = 0; i < matrix.size(); ++i) {
        const auto row = matrix.row(i);
        gaps.push_back(
            widest_gap(static_cast<int>(row.size()), [&](int j) { return row[j] == 0; }));
      }
      return entry->second;
    };
    for (const int s : grid.partition.owned()) {
      const Slab& slab = grid.partition[s];
      for (int a = 0; a < last; ++a) slabs_[s].within[a] = number_of(slab.any_block(), a);
      std::map<int, std::array<double, lanes>> diagonals, columns;
      const int lowest = grid.reach(s).first / lanes * lanes;
      for (int l = 0; l < slab.used; ++l) {
        const auto [block, index] = slab.layers[l];
        const int number = number_of(block, last);
        const sbp::BandMatrix& matrix = matrices_[number];
        for (int j = static_cast<int>(matrix.first(index));
             const double weight : matrix.row(index)) {
          if (weight != 0)
            diagonals[j - index][l] = columns[grid.partition.offset(block) + j - lowest][l] =
                weight;
          ++j;
        }
      }
      slabs_[s].pieces = slab.pieces;
      keep(diagonals, slabs_[s]);
      if (grid.line(slab.any_block(), last).finite_difference() &&
          columns.size() > diagonals.size())
        continue;
      for (const auto& [layer, weights] : columns)
        slabs_[s].columns.push_back({Batch::load_unaligned(weights.data()), layer});
    }
  }

  const sbp::BandMatrix& within_layer(int s, int axis) const {
    return matrices_[slabs_[s].within[axis]];
  }
  LaneRows across_layers(int s) const {
    return {slabs_[s].first, std::span(weights_).subspan(slabs_[s].start, slabs_[s].size)};
  }

  /// Along any axis, to one component of an array. A pass has the slab `s` and the queue `ahead`.
  void apply(const auto& pass, int axis, const Column& in, int component, Plane<> out,
             Store store) const {
    if (axis < last) return apply(pass, axis, in.plane(component), out, store);
    if (!slabs_[pass.s].columns.empty())
      return apply_by_layers(pass.s, in, component, out, store, pass.ahead);
    apply_across(pass.s, in.line(component, 0), in.step(), out, store, pass.ahead);
  }

  /// Along an axis within the layer.
  void apply(const auto& pass, int axis, Plane<const Batch> in, Plane<> out, Store store) const {
    apply_within(pass.s, axis, in, out, store, pass.ahead);
  }

 private:
  static constexpr int last = Dim - 1;

  struct LayerWeights {
    Batch weights;
    int layer;  ///< counted through the slabs that are read
  };

  struct SlabRows {
    std::array<int, Dim> within{};
    int pieces = 0, first = 0, size = 0;
    std::size_t start = 0;
    Gap gap{};
    /// On elements the same by the layer that is read, which needs no copy of the lines.
    std::vector<LayerWeights> columns{};
  };

  /// Most slabs have the same weights as the one before, and share them.
  void keep(const std::map<int, std::array<double, lanes>>& diagonals, SlabRows& rows) {
    if (diagonals.empty()) return;
    rows.first = diagonals.begin()->first;
    rows.size = diagonals.rbegin()->first + 1 - rows.first;
    std::vector<Batch> band(rows.size, Batch(0.0));
    for (const auto& [offset, weights] : diagonals) {
      band[offset - rows.first] = Batch::load_unaligned(weights.data());
    }
    rows.gap = widest_gap(rows.size, [&](int m) { return !diagonals.contains(rows.first + m); });
    const auto same = [](const Batch& a, const Batch& b) { return xsimd::all(a == b); };
    if (band.size() > weights_.size() ||
        !std::equal(band.rbegin(), band.rend(), weights_.rbegin(), same)) {
      weights_.insert(weights_.end(), band.begin(), band.end());
    }
    rows.start = weights_.size() - band.size();
  }

  /// All lanes share the rows.
  [[gnu::noinline]] void apply_within(int s, int axis, Plane<const Batch> in, Plane<> out,
                                      Store store, PrefetchQueue& ahead) const {
    const sbp::BandMatrix& matrix = within_layer(s, axis);
    const int points = static_cast<int>(matrix.size()), lines = slabs_[s].pieces / points;
    const Gap* const gaps = gaps_[slabs_[s].within[axis]].data();
    const std::ptrdiff_t along = axis == 0 ? 1 : lines, beside = axis == 0 ? points : 1;
    PrefetchQueue::Cursor cursor = ahead.cursor;
    if (const auto& dense = dense_[slabs_[s].within[axis]]) {
      const auto on_lines = [&](auto count, int line) HEXASPIRE_LAMBDA {
        cursor.fetch<lines_of(4 * count)>();
        dense->template apply<count>({&in[line * beside], in.step}, {&out[line * beside], out.step},
                                     along, beside, store == Store::add);
      };
      int line = 0;
      for (; line + 4 <= lines; line += 4) on_lines(std::integral_constant<int, 4>{}, line);
      for (; line < lines; ++line) on_lines(std::integral_constant<int, 1>{}, line);
      ahead.cursor = cursor;
      return;
    }
    in_eights(lines, [&](auto count, int line) HEXASPIRE_LAMBDA {
      for (int i = 0; i < points; ++i) {
        cursor.fetch<lines_of(count)>();
        const Batch* u = &in[line * beside + matrix.first(i) * along];
        weighted_sums<count>(matrix.row(i), gaps[i], reinterpret_cast<const double*>(u),
                             along * in.step * lanes, beside * in.step * lanes,
                             {&out[line * beside + i * along], beside * out.step}, store);
      }
    });
    ahead.cursor = cursor;
  }

  [[gnu::noinline]] void apply_across(int s, const double* lines, std::ptrdiff_t step, Plane<> out,
                                      Store store, PrefetchQueue& ahead) const {
    const LaneRows rows = across_layers(s);
    PrefetchQueue::Cursor cursor = ahead.cursor;
    in_eights(slabs_[s].pieces, [&](auto count, int p) HEXASPIRE_LAMBDA {
      cursor.fetch<lines_of(count)>();
      weighted_sums<count>(rows.weights, slabs_[s].gap, lines + p * step + rows.first, 1, step,
                           {&out[p], out.step}, store);
    });
    ahead.cursor = cursor;
  }

  [[gnu::noinline]] void apply_by_layers(int s, const Column& in, int component, Plane<> out,
                                         Store store, PrefetchQueue& ahead) const {
    const std::ptrdiff_t step = std::ptrdiff_t(in.width()) * lanes;
    PrefetchQueue::Cursor cursor = ahead.cursor;
    in_eights(slabs_[s].pieces, [&](auto count, int p) HEXASPIRE_LAMBDA {
      cursor.fetch<lines_of(count)>();
      Batch sums[count];
      unroll<count>([&](auto n) HEXASPIRE_LAMBDA {
        sums[n] = store == Store::add ? out[p + n] : Batch(0.0);
      });
      for (const LayerWeights& column : slabs_[s].columns) {
        const double* u = in.layer(column.layer, component) + p * step;
        const Batch weights = column.weights;
        unroll<count>([&](auto n) HEXASPIRE_LAMBDA {
          sums[n] = fused(weights, Batch(u[n * step]), sums[n]);
        });
      }
      unroll<count>([&](auto n) HEXASPIRE_LAMBDA { out[p + n] = sums[n]; });
    });
    ahead.cursor = cursor;
  }

  std::vector<sbp::BandMatrix> matrices_;
  std::vector<std::vector<Gap>> gaps_;  ///< by matrix and row
  std::vector<std::optional<DenseLine>> dense_;
  std::vector<Batch> weights_;
  std::vector<SlabRows> slabs_;
};

}  // namespace hexaspire::detail
