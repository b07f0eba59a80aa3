#pragma once

#include "hexaspire/evolve/detail/halo.hpp"

namespace hexaspire::detail {

/// One piece's derivatives to be taken. Results go to d[field * Dim + k] and to damping[field].
template <int Dim>
struct DerivativeJob {
  int position;
  Index<Dim> index;
  Batch* d;
  Batch* damping;
  /// Pieces that will soon be needed. The loops fetch them between their own arithmetic, because a
  /// burst of requests would stall the core until memory had answered most of them.
  std::array<const Batch*, 5> upcoming;
};

/// The Cartesian gradient and the dissipation of `fields` fields on the pieces of one slab.
template <int Dim, int fields>
class SlabDerivatives {
 public:
  using Job = DerivativeJob<Dim>;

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
  /// The same position in the first and the last slab that the stencils read.
  const Batch* piece_before(int p) const { return sources_.front() + std::ptrdiff_t(p) * fields; }
  const Batch* piece_after(int p) const { return sources_.back() + std::ptrdiff_t(p) * fields; }

  /// Neighbouring pieces are best given together: what one has loaded, the next finds in cache.
  void operator()(std::span<const Job> jobs) const {
    if (grid_.is_split()) {
      for (const Job& job : jobs) split(job.position, job.index, job.d, job.damping);
      return;
    }
    for (int g = 0; g + 1 < groups; ++g) {
      for (const Job& job : jobs) strong<group>(job, g * group);
    }
    for (const Job& job : jobs) strong<last_group>(job, fields - last_group);
  }

 private:
  static constexpr int last = Dim - 1;
  // Fields are taken in groups whose two sums each stay in registers.
  static constexpr int largest_group = vector_registers == 32 ? 10 : 5;
  static constexpr int groups = (fields + largest_group - 1) / largest_group;
  static constexpr int group = (fields + groups - 1) / groups;
  static constexpr int last_group = fields - (groups - 1) * group;

  const Batch* source(int number) const { return sources_[number - first_source_]; }

  /// The fields at one layer of the band, as numbers `lanes` apart.
  const double* at_layer(int p, int layer) const {
    return reinterpret_cast<const double*>(source(layer / lanes) + std::ptrdiff_t(p) * fields) +
           layer % lanes;
  }

  /// The strong form for `count` fields from `first` on.
  template <int count>
  [[gnu::noinline]] void strong(const Job& job, int first) const {
    const Jacobian<Batch, Dim>& jacobian = grid_.jacobian(first_piece_ + job.position);
    Batch* __restrict d = job.d + first * Dim;
    Batch slope[count], loss[count];
    if (stencils_.is_centred[slab_.number]) {
      unroll<widest_centred>([&](auto k) HEXASPIRE_LAMBDA {
        if (stencils_.centred.size() == k + 2) centred<k + 1, count>(job, first, jacobian, d);
      });
      unroll<count>([&](auto f) HEXASPIRE_LAMBDA { loss[f] = job.damping[first + f]; });
    } else {
      banded<count>(job, first, slope, loss);
      unroll<count>([&](auto f) HEXASPIRE_LAMBDA {
        d[f * Dim + last] = slope[f];
        loss[f] *= jacobian.damping[last];
      });
    }
    unroll<last>([&](auto a) HEXASPIRE_LAMBDA {
      across<count>(job, first, a, jacobian.damping[a], slope, loss);
      if constexpr (a + 1 < last) {
        unroll<count>([&](auto f) HEXASPIRE_LAMBDA { d[f * Dim + a] = slope[f]; });
      }
    });
    unroll<count>([&](auto f) HEXASPIRE_LAMBDA { job.damping[first + f] = loss[f]; });

    const Mat<Batch, Dim> gradient = jacobian.gradient;
    const Batch* const upcoming = job.upcoming[4];
    unroll<count>([&](auto f) HEXASPIRE_LAMBDA {
      prefetch(upcoming, first, f);
      Vec<Batch, Dim> along;
      unroll<Dim>([&](auto a)
                      HEXASPIRE_LAMBDA { along[a] = a == last - 1 ? slope[f] : d[f * Dim + a]; });
      const Vec<Batch, Dim> cartesian = dot(along, gradient);
      unroll<Dim>([&](auto k) HEXASPIRE_LAMBDA { d[f * Dim + k] = cartesian[k]; });
    });
  }

  /// Along the last axis, away from its ends: neighbours come from shifting lanes.
  template <int width, int count>
  HEXASPIRE_INLINE void centred(const Job& job, int first, const Jacobian<Batch, Dim>& jacobian,
                                Batch* __restrict d) const {
    constexpr int reach = (width + lanes - 1) / lanes;
    const Batch* line[2 * reach + 1];
    unroll<2 * reach + 1>([&](auto n) HEXASPIRE_LAMBDA {
      line[n] = sources_[n] + std::ptrdiff_t(job.position) * fields + first;
    });
    Weight<Batch> weights[width + 1];
    unroll<width + 1>([&](auto m) HEXASPIRE_LAMBDA {
      const Weight<double>& weight = stencils_.centred[m];
      weights[m] = {Batch(weight.derivative), weight.dissipation * jacobian.damping[last]};
    });
    const auto upcoming = job.upcoming;
    Batch* __restrict damping = job.damping + first;
    for (int f = 0; f < count; ++f) {
      unroll<4>([&](auto n) HEXASPIRE_LAMBDA { prefetch(upcoming[n], first, f); });
      Batch u[2 * reach + 1];
      unroll<2 * reach + 1>([&](auto n) HEXASPIRE_LAMBDA { u[n] = in_register(line[n][f]); });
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

  /// Along the last axis, anywhere: each layer's value is broadcast against a column of weights.
  template <int count>
  HEXASPIRE_INLINE void banded(const Job& job, int first, Batch* slope, Batch* loss) const {
    unroll<count>([&](auto f) HEXASPIRE_LAMBDA { slope[f] = loss[f] = Batch(0.0); });
    for (int m = 0; m < band_.size(); ++m) {
      unroll<4>([&](auto n) HEXASPIRE_LAMBDA { prefetch(job.upcoming[n], first, m % count); });
      const double* u = at_layer(job.position, band_.first + m) + first * lanes;
      const Weight<Batch> weight = band_.weights[m];
      unroll<count>([&](auto f) HEXASPIRE_LAMBDA {
        const Batch value(u[f * lanes]);
        slope[f] = xsimd::fma(weight.derivative, value, slope[f]);
        loss[f] = xsimd::fma(weight.dissipation, value, loss[f]);
      });
    }
  }

  /// Along another axis, where all lanes share a row. It sets `slope` and adds to `loss`.
  template <int count>
  HEXASPIRE_INLINE void across(const Job& job, int first, int a, Batch factor, Batch* slope,
                               Batch* loss) const {
    const Band<double>& row = stencils_.rows[a][job.index[a]];
    const std::ptrdiff_t stride = std::ptrdiff_t(strides_[a]) * fields;
    const Batch* u = piece(job.position) + (row.first - job.index[a]) * stride + first;
    unroll<count>([&](auto f) HEXASPIRE_LAMBDA { slope[f] = Batch(0.0); });
    for (const Weight<double>& weight : row.weights) {
      const Batch derivative(weight.derivative), dissipation = factor * weight.dissipation;
      unroll<count>([&](auto f) HEXASPIRE_LAMBDA {
        const Batch value = in_register(u[f]);
        slope[f] = xsimd::fma(derivative, value, slope[f]);
        loss[f] = xsimd::fma(dissipation, value, loss[f]);
      });
      u += stride;
    }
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
