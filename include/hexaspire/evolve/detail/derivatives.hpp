#pragma once

#include "hexaspire/evolve/detail/halo.hpp"
#include "hexaspire/evolve/detail/lookahead.hpp"

namespace hexaspire::detail {

/// The Cartesian gradient and the dissipation of `fields` fields on the pieces of one slab.
/// Results go to d[field * Dim + k] and to damping[field].
template <int Dim, int fields>
class SlabDerivatives {
 public:
  SlabDerivatives(const Grid<Dim>& grid, const Halo& halo, const State& y, int s)
      : grid_(grid),
        slab_(grid.layout[s]),
        stencils_(grid.stencils[slab_.block]),
        band_(stencils_.slab_bands[slab_.number]),
        first_piece_(grid.layout.first_piece(s)),
        first_source_(stencils_.first_source(slab_.number)) {
    for (int n = first_source_; n <= stencils_.last_source(slab_.number); ++n) {
      sources_.push_back(halo.slab(grid.layout, y, grid.layout.id(slab_.block, n)));
    }
    for (int a = 0, stride = 1; a < last; stride *= grid.mesh[slab_.block].points[a++]) {
      strides_[a] = stride;
    }
  }

  const Batch* piece(int p) const { return source(slab_.number) + std::ptrdiff_t(p) * fields; }
  /// The slabs that the stencils read, this one among them.
  const std::vector<const Batch*>& sources() const { return sources_; }

  [[gnu::noinline]] void operator()(int p, const Index<Dim>& i, Batch* __restrict d,
                                    Batch* __restrict damping, const Lookahead& ahead) const {
    if (grid_.is_split()) return split(p, i, d, damping);
    const Jacobian<Batch, Dim>& jacobian = grid_.jacobian(first_piece_ + p);
    if (stencils_.is_centred[slab_.number]) {
      unroll<widest_centred>([&](auto width) HEXASPIRE_LAMBDA {
        if (stencils_.centred.size() == width + 2)
          centred<width + 1>(p, jacobian, d, damping, ahead);
      });
    } else {
      for (int g = 0; g < groups; ++g) banded(p, g, jacobian, d, damping, ahead);
    }
    if constexpr (Dim == 1) {
      for (int f = 0; f < fields; ++f) d[f] *= jacobian.gradient[0][0];
    } else {
      for (int g = 0; g + 1 < groups; ++g)
        across<group>(p, i, g * group, jacobian, d, damping, ahead);
      across<last_group>(p, i, fields - last_group, jacobian, d, damping, ahead);
    }
  }

 private:
  static constexpr int last = Dim - 1;
  // Fields are taken in groups whose two sums each stay in registers.
  static constexpr int largest_group = vector_registers == 32 ? 10 : 5;
  static constexpr int groups = (fields + largest_group - 1) / largest_group;
  static constexpr int group = (fields + groups - 1) / groups;
  static constexpr int last_group = fields - (groups - 1) * group;

  const Batch* source(int number) const { return sources_[number - first_source_]; }

  /// Along the last axis, away from its ends: neighbours come from shifting lanes.
  template <int width>
  HEXASPIRE_INLINE void centred(int p, const Jacobian<Batch, Dim>& jacobian, Batch* __restrict d,
                                Batch* __restrict damping, const Lookahead& ahead) const {
    constexpr int reach = (width + lanes - 1) / lanes;
    const Batch* line[2 * reach + 1];
    for (int n = 0; n <= 2 * reach; ++n) line[n] = sources_[n] + std::ptrdiff_t(p) * fields;
    Weight<Batch> weights[width + 1];
    unroll<width + 1>([&](auto m) HEXASPIRE_LAMBDA {
      const Weight<double>& weight = stencils_.centred[m];
      weights[m] = {Batch(weight.derivative), weight.dissipation * jacobian.damping[last]};
    });
    for (int f = 0; f < fields; ++f) {
      ahead.fetch(f, 0, Dim);
      Batch u[2 * reach + 1];
      unroll<2 * reach + 1>([&](auto n) HEXASPIRE_LAMBDA { u[n] = line[n][f]; });
      const auto shifted = [&](auto offset) HEXASPIRE_LAMBDA {
        constexpr int start = reach * lanes + offset, n = start / lanes;
        if constexpr (start % lanes == 0) {
          return u[n];
        } else {
          return slide<start % lanes>(u[n], u[n + 1]);
        }
      };
      Batch slope, loss = weights[0].dissipation * u[reach];
      unroll<width>([&](auto k) HEXASPIRE_LAMBDA {
        constexpr int m = k + 1;
        const Batch after = shifted(std::integral_constant<int, m>{});
        const Batch before = shifted(std::integral_constant<int, -m>{});
        slope = m == 1 ? weights[m].derivative * (after - before)
                       : xsimd::fma(weights[m].derivative, after - before, slope);
        loss = xsimd::fma(weights[m].dissipation, after + before, loss);
      });
      d[f * Dim + last] = slope;
      damping[f] = loss;
    }
  }

  /// The fields at one layer of the band, as numbers `lanes` apart.
  const double* at_layer(int p, int layer) const {
    return reinterpret_cast<const double*>(source(layer / lanes) + std::ptrdiff_t(p) * fields) +
           layer % lanes;
  }

  /// Along the last axis, anywhere: each layer's value is broadcast against a column of weights.
  HEXASPIRE_INLINE void banded(int p, int g, const Jacobian<Batch, Dim>& jacobian,
                               Batch* __restrict d, Batch* __restrict damping,
                               const Lookahead& ahead) const {
    const int first = std::min(g * group, fields - group);
    Batch slope[group], loss[group];
    unroll<group>([&](auto f) HEXASPIRE_LAMBDA { slope[f] = loss[f] = Batch(0.0); });
    for (int m = 0; m < band_.size(); ++m) {
      if (m < group) ahead.fetch(first + m, 0, Dim);
      const double* u = at_layer(p, band_.first + m) + first * lanes;
      const Weight<Batch> weight = band_.weights[m];
      unroll<group>([&](auto f) HEXASPIRE_LAMBDA {
        const Batch value(u[f * lanes]);
        slope[f] = xsimd::fma(weight.derivative, value, slope[f]);
        loss[f] = xsimd::fma(weight.dissipation, value, loss[f]);
      });
    }
    unroll<group>([&](auto f) HEXASPIRE_LAMBDA {
      d[(first + f) * Dim + last] = slope[f];
      damping[first + f] = jacobian.damping[last] * loss[f];
    });
  }

  /// Along the other axes, where all lanes share a row; then on to Cartesian derivatives.
  template <int count>
  HEXASPIRE_INLINE void across(int p, const Index<Dim>& i, int first,
                               const Jacobian<Batch, Dim>& jacobian, Batch* __restrict d,
                               Batch* __restrict damping, const Lookahead& ahead) const {
    d += first * Dim;
    Batch slope[count], loss[count];
    unroll<count>([&](auto f) HEXASPIRE_LAMBDA { loss[f] = damping[first + f]; });
    unroll<last>([&](auto a) HEXASPIRE_LAMBDA {
      const Band<double>& row = stencils_.rows[a][i[a]];
      const std::ptrdiff_t stride = std::ptrdiff_t(strides_[a]) * fields;
      const Batch* u = piece(p) + (row.first - i[a]) * stride + first;
      const Batch factor = jacobian.damping[a];
      unroll<count>([&](auto f) HEXASPIRE_LAMBDA { slope[f] = Batch(0.0); });
      const int size = row.size();
      for (int m = 0; m < size; ++m, u += stride) {
        if (m < count) ahead.fetch(first + m, a + 1, Dim);
        const Batch derivative(row.weights[m].derivative);
        const Batch dissipation = factor * row.weights[m].dissipation;
        unroll<count>([&](auto f) HEXASPIRE_LAMBDA {
          const Batch value = in_register(u[f]);
          slope[f] = xsimd::fma(derivative, value, slope[f]);
          loss[f] = xsimd::fma(dissipation, value, loss[f]);
        });
      }
      for (int m = size; m < count; ++m) ahead.fetch(first + m, a + 1, Dim);
      if constexpr (a + 1 < last) {
        unroll<count>([&](auto f) HEXASPIRE_LAMBDA { d[f * Dim + a] = slope[f]; });
      }
    });
    unroll<count>([&](auto f) HEXASPIRE_LAMBDA { damping[first + f] = loss[f]; });
    const Mat<Batch, Dim> gradient = jacobian.gradient;
    unroll<count>([&](auto f) HEXASPIRE_LAMBDA {
      Vec<Batch, Dim> along;
      unroll<Dim>([&](auto a)
                      HEXASPIRE_LAMBDA { along[a] = a == last - 1 ? slope[f] : d[f * Dim + a]; });
      const Vec<Batch, Dim> cartesian = dot(along, gradient);
      unroll<Dim>([&](auto k) HEXASPIRE_LAMBDA { d[f * Dim + k] = cartesian[k]; });
    });
  }

  /// ∂_k u = (1/J) Σ_A Σ_j (D_A)_ij ½(m[A][k]_i + m[A][k]_j) u_j, with the metric terms m.
  void split(int p, const Index<Dim>& i, Batch* __restrict d, Batch* __restrict damping) const {
    const std::size_t here = first_piece_ + p;
    const Jacobian<Batch, Dim>& jacobian = grid_.jacobian(here);
    const Batch inverse_volume = 1.0 / grid_.place(here).volume;
    std::fill_n(d, fields * Dim, Batch(0.0));
    std::fill_n(damping, fields, Batch(0.0));
    const auto add = [&](int a, const Weight<Batch>& weight, const Vec<Batch, Dim>& terms,
                         const auto& value_of) {
      const Vec<Batch, Dim> factor =
          0.5 * weight.derivative * (jacobian.gradient[a] + inverse_volume * terms);
      const Batch dissipation = weight.dissipation * jacobian.damping[a];
      for (int f = 0; f < fields; ++f) {
        const Batch value = value_of(f);
        for (int k = 0; k < Dim; ++k) d[f * Dim + k] += factor[k] * value;
        damping[f] += dissipation * value;
      }
    };
    for (int a = 0; a < last; ++a) {
      const Band<double>& row = stencils_.rows[a][i[a]];
      for (int m = 0; m < row.size(); ++m) {
        const int step = (row.first + m - i[a]) * strides_[a];
        add(a, {Batch(row.weights[m].derivative), Batch(row.weights[m].dissipation)},
            grid_.place(here + step).volume * grid_.jacobian(here + step).gradient[a],
            [u = piece(p + step)](int f) { return u[f]; });
      }
    }
    for (int m = 0; m < band_.size(); ++m) {
      Vec<Batch, Dim> terms;
      for (int k = 0; k < Dim; ++k) terms[k] = Batch(grid_.band_terms(here)[m][k]);
      add(last, band_.weights[m], terms,
          [u = at_layer(p, band_.first + m)](int f) { return Batch(u[f * lanes]); });
    }
  }

  const Grid<Dim>& grid_;
  const Slab& slab_;
  const Stencils<Dim>& stencils_;
  const Band<Batch>& band_;
  std::size_t first_piece_;
  int first_source_;
  std::vector<const Batch*> sources_;
  Index<Dim> strides_{};
};

}  // namespace hexaspire::detail
