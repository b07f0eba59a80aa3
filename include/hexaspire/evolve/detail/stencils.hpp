#pragma once

#include <array>
#include <vector>

#include "hexaspire/core/simd.hpp"
#include "hexaspire/mesh/block.hpp"
#include "hexaspire/sbp/dissipation.hpp"

// An operator and its dissipation, arranged for the sweep: each value is loaded once for both.

namespace hexaspire::detail {

template <class T>
struct Weight {
  T derivative;
  T dissipation;
};

/// The weights of the consecutive points from `first` on.
template <class T>
struct Band {
  int first = 0;
  std::vector<Weight<T>> weights;

  int size() const { return static_cast<int>(weights.size()); }
};

/// As many rows as keep two sums for each of three fields in registers.
inline constexpr int longest_run = vector_registers / 8;

/// The rows of `size` consecutive points from `start` on, which are applied together.
struct Run {
  int start = 0, size = 1;
  int first = 0;  ///< the first point that they read
  std::vector<Weight<double>> weights =
      std::vector<Weight<double>>(1);  ///< by the point read, then by row

  int end() const { return start + size; }
  int end_of_reading() const { return first + static_cast<int>(weights.size()) / size; }
};

/// The widest centred stencil that has a kernel of its own; wider ones are applied as bands.
inline constexpr int widest_centred = 6;

template <int Dim>
struct Stencils {
  std::array<std::vector<Band<double>>, Dim> rows;  ///< by axis and index
  std::array<std::vector<double>, Dim> norm;
  /// Along the two axes within a layer. One that a block does not have is a single point.
  std::array<std::vector<Run>, 2> runs{{{Run{}}, {Run{}}}};

  // Along the last axis, by slab number. There each lane has its own row.
  std::vector<Band<Batch>> slab_bands;
  std::vector<bool> is_centred;         ///< all lanes have the interior stencil
  std::vector<Weight<double>> centred;  ///< that stencil, from the centre forward

  Stencils(const Block<Dim>& block, const sbp::Operator& op, const sbp::Dissipation& dissipation) {
    for (int a = 0; a < Dim; ++a) {
      if (std::size_t(block.points[a]) < op.min_points()) {
        throw InputError("block \"", block.name, "\" has ", block.points[a], " points along axis ",
                         a, ", but ", op.name, " needs at least ", op.min_points(),
                         ". Use more points or an operator of lower order.");
      }
      rows[a] = merge(op, dissipation, block.points[a]);
      norm[a] = sbp::norm_weights(op, block.points[a]);
    }
    std::transform(rows.begin(), rows.end() - 1, runs.begin(), cut_into_runs);
    const int long_line = 4 * static_cast<int>(op.min_points()) + 4 * op.interior_order;
    const Band<double> interior = merge(op, dissipation, long_line)[long_line / 2];
    centred.assign(interior.weights.begin() + interior.size() / 2, interior.weights.end());
    for (int first = 0; first < block.layers(); first += lanes) add_slab(first, interior);
  }

  int tiles() const { return static_cast<int>(runs[0].size() * runs[1].size()); }

  /// The numbers of the first and the last slab that a slab's stencils read.
  int first_source(int number) const { return slab_bands[number].first / lanes; }
  int last_source(int number) const {
    return (slab_bands[number].first + slab_bands[number].size() - 1) / lanes;
  }

 private:
  static std::vector<Band<double>> merge(const sbp::Operator& op,
                                         const sbp::Dissipation& dissipation, int points) {
    const sbp::BandMatrix d = sbp::derivative_matrix(op, points);
    const bool damped = dissipation.strength != 0;
    const sbp::BandMatrix a = damped ? sbp::dissipation_matrix(op, dissipation, points) : d;
    std::vector<Band<double>> bands(points);
    for (std::size_t i = 0; i < bands.size(); ++i) {
      const std::size_t first = std::min({d.first(i), a.first(i), i});
      const std::size_t end =
          std::max({d.first(i) + d.row(i).size(), a.first(i) + a.row(i).size(), i + 1});
      bands[i].first = static_cast<int>(first);
      for (std::size_t j = first; j < end; ++j) {
        bands[i].weights.push_back({d(i, j), damped ? a(i, j) : 0.0});
      }
    }
    return bands;
  }

  /// A short run goes in the middle, so that the closures at both ends are cut alike.
  static std::vector<Run> cut_into_runs(const std::vector<Band<double>>& line) {
    const int points = static_cast<int>(line.size()), rest = points % longest_run;
    std::vector<Run> cut;
    for (int start = 0; start < points; start += cut.back().size) {
      const bool is_short = rest > 0 && start == points / longest_run / 2 * longest_run;
      Run run{start, is_short ? rest : longest_run, start, {}};
      int end = 0;
      for (int i = start; i < start + run.size; ++i) {
        run.first = std::min(run.first, line[i].first);
        end = std::max(end, line[i].first + line[i].size());
      }
      run.weights.resize(std::size_t(end - run.first) * run.size);
      for (int r = 0; r < run.size; ++r) {
        const Band<double>& row = line[start + r];
        for (int m = 0; m < row.size(); ++m) {
          run.weights[(row.first + m - run.first) * run.size + r] = row.weights[m];
        }
      }
      cut.push_back(std::move(run));
    }
    return cut;
  }

  void add_slab(int first_layer, const Band<double>& interior) {
    const std::vector<Band<double>>& line = rows[Dim - 1];
    const int used = std::min(lanes, static_cast<int>(line.size()) - first_layer);
    const auto same = [](const Weight<double>& a, const Weight<double>& b) {
      return a.derivative == b.derivative && a.dissipation == b.dissipation;
    };
    int first = first_layer, end = 0;
    bool all_interior = used == lanes && interior.size() / 2 <= widest_centred;
    for (int layer = first_layer; layer < first_layer + used; ++layer) {
      const Band<double>& row = line[layer];
      first = std::min(first, row.first);
      end = std::max(end, row.first + row.size());
      all_interior = all_interior && row.first == layer - interior.size() / 2 &&
                     std::equal(row.weights.begin(), row.weights.end(), interior.weights.begin(),
                                interior.weights.end(), same);
    }
    Band<Batch> band{first, std::vector<Weight<Batch>>(end - first, {Batch(0.0), Batch(0.0)})};
    for (int l = 0; l < used; ++l) {
      const Band<double>& row = line[first_layer + l];
      for (int m = 0; m < row.size(); ++m) {
        Weight<Batch>& weight = band.weights[row.first + m - first];
        lane(weight.derivative, l) = row.weights[m].derivative;
        lane(weight.dissipation, l) = row.weights[m].dissipation;
      }
    }
    slab_bands.push_back(std::move(band));
    is_centred.push_back(all_interior);
  }
};

}  // namespace hexaspire::detail
