#pragma once

#include "hexaspire/evolve/detail/kinds/second_order/hessian_damping.hpp"
#include "hexaspire/sbp/periodic.hpp"

namespace hexaspire::detail {

/// A second-order system on one straight block that is periodic along every axis. It has no faces,
/// so its second derivatives are plain stencils, and a stage takes a single pass.
template <class System, int Dim>
class TorusTerms final : public BlockTerms<System, Dim> {
 public:
  static bool fits(const Grid<Dim>& grid) {
    for (int a = 0; a < Dim; ++a) {
      if (!grid.line(0, a).is_ring() || !closes_smoothly(grid.mesh, 0, a, true)) return false;
    }
    return grid.mesh.size() == 1;
  }

  explicit TorusTerms(const Scheme<System, Dim>& scheme)
      : picked_(places_of<System>([&](const auto& u) { return scheme.system.second_order(u); })) {
    const Grid<Dim>& grid = scheme.grid;
    for (int a = 0; a < last; ++a) {
      const auto matrices = matrices_of(grid, a);
      for (int i = 0; i < grid.mesh[0].points[a]; ++i) {
        Row& row = within_[a].emplace_back();
        for (int j = 0; j < grid.mesh[0].points[a]; ++j) {
          Tap tap{(j - i) * (a == 0 ? 1 : grid.mesh[0].points[0]), {}};
          for (int k = 0; k < operators; ++k) tap.weights[k] = Batch(matrices[k](i, j));
          add_unless_zero(tap, row);
        }
      }
    }
    const auto matrices = matrices_of(grid, last);
    for (int s = 0; s < grid.partition.size(); ++s) {
      Row& row = across_.emplace_back();
      const Heights read = grid.reach(s);
      for (int j = read.first; j < read.end; ++j) {
        Tap tap{j - read.first / lanes * lanes, {}};
        for (int n = 0; n < operators * lanes; ++n)
          lane(tap.weights[n / lanes], n % lanes) =
              matrices[n / lanes](grid.partition[s].layers[n % lanes].index, j);
        add_unless_zero(tap, row);
      }
    }
  }

  std::unique_ptr<Terms<System, Dim>> make_for(const Scheme<System, Dim>& scheme) const override {
    return std::make_unique<TorusTerms>(scheme);
  }
  Reads reads() const override { return {fields, 0}; }

  void last_pass(const SlabPass<System, Dim>& pass, const Task& /*task*/, LaneSet active,
                 std::span<const State* const> /*streams*/, UseRates use) const override {
    const int pieces = pass.slab.pieces;
    const std::vector<const Batch*> slabs = pass.exchange.halo.sources(pass.grid, pass.y, pass.s);
    const Batch* const own = components<Batch>(pass.u(0)).data();
    // Sets sums[k][n] to the k-th operator along an axis, applied to the field place(n) at the
    // position p.
    const auto along = [&](int a, int p, const auto& place, auto& sums) HEXASPIRE_LAMBDA {
      // Differences from the point itself leave no round-off of a constant background.
      const Batch* const here = own + p * fields;
      if (a < last) {
        apply(row_within(pass, a, p), sums, [&](int offset, int n) HEXASPIRE_LAMBDA {
          return own[(p + offset) * fields + place(n)] - here[place(n)];
        });
      } else {
        apply(across_[pass.s], sums, [&](unsigned layer, int n) HEXASPIRE_LAMBDA {
          return Batch(reinterpret_cast<const double*>(slabs[layer / lanes] + p * fields +
                                                       place(n))[layer % lanes]) -
                 here[place(n)];
        });
      }
    };

    // Mixed derivatives read the slopes along all axes but the first.
    struct Slopes {
      Batch of[Dim][1][count];
    };
    thread_local std::vector<Slopes> memory;
    memory.resize(std::max<std::size_t>(memory.size(), pieces));
    Slopes* const slopes = memory.data();
    for (int p = 0; p < pieces; ++p) {
      for (int a = 1; a < Dim; ++a)
        along(
            a, p, [&](int n) { return picked_[n]; }, slopes[p].of[a]);
    }

    const LaneMask is_active = mask_of(active);
    for (int p = 0; p < pieces; ++p) {
      Batch sums[Dim][operators][fields], mixed[Dim][Dim][1][count], rate[fields];
      for (int a = 0; a < Dim; ++a) {
        along(a, p, std::identity{}, sums[a]);
        for (int b = a + 1; b < Dim; ++b) {
          apply(row_within(pass, a, p), mixed[a][b],
                [&](int offset, int n) HEXASPIRE_LAMBDA { return slopes[p + offset].of[b][0][n]; });
        }
      }
      find_rate(pass, p, sums, mixed, rate);
      pass.scheme.settle(pass.first_piece + p, active, is_active, rate);
      use(p, rate, 1);
    }
  }

 private:
  static constexpr int fields = field_count<System>, count = second_order_count<System>,
                       last = Dim - 1;
  enum : std::uint8_t { first, second, dissipation, upwinding };
  static constexpr int operators = HasUpwinding<System, Dim> ? 4 : 3;

  /// The weights of one point: within a layer so many positions away, or else in this layer of the
  /// slabs that are read.
  struct Tap {
    int place;
    std::array<Batch, operators> weights;
  };
  using Row = std::vector<Tap>;

  static std::array<sbp::BandMatrix, 4> matrices_of(const Grid<Dim>& grid, int a) {
    const sbp::Line& line = grid.line(0, a);
    const int reach = sbp::detail::narrowing_rank(line);
    const auto central = [&](const auto& weight) {
      std::vector<double> stencil;
      for (int k = -reach; k <= reach; ++k) stencil.push_back(weight(k));
      return sbp::detail::wrapped(stencil, line.points());
    };
    const std::vector<double>& slope = line.finite_difference()->interior;
    return {central([&](int k) { return k == 0  ? 0
                                        : k > 0 ? slope[k - 1]
                                                : -slope[-k - 1]; }),
            central([&](int k) { return sbp::central_weight<2>(reach, k); }),
            line.dissipation(grid.options.dissipation), lopsided_part(line)};
  }

  static void add_unless_zero(const Tap& tap, Row& row) {
    if (std::any_of(tap.weights.begin(), tap.weights.end(),
                    [](const Batch& w) { return xsimd::any(w != Batch(0.0)); }))
      row.push_back(tap);
  }

  const Row& row_within(const SlabPass<System, Dim>& pass, int a, int p) const {
    return within_[a][a == 0 ? p % pass.block.points[0] : p / pass.block.points[0]];
  }

  /// The first `used` operators of a row, on `width` quantities, in groups that fill the registers.
  template <int used, int width, class Value>
  HEXASPIRE_INLINE static void apply(const Row& row, Batch (&sums)[used][width],
                                     const Value& value) {
    constexpr int group = std::clamp((vector_registers - used - 2) / used, 1, std::min(width, 11));
    for (int next = 0; next < width; next += group) {
      const int start = std::min(next, width - group);
      Batch sum[used][group];
      unroll_both<used, group>([&](auto k, auto n) HEXASPIRE_LAMBDA { sum[k][n] = Batch(0.0); });
      for (const Tap& tap : row) {
        unroll<group>([&](auto n) HEXASPIRE_LAMBDA {
          const Batch u = in_register(value(tap.place, start + n));
          unroll<used>([&](auto k)
                           HEXASPIRE_LAMBDA { sum[k][n] = fused(tap.weights[k], u, sum[k][n]); });
        });
      }
      unroll_both<used, group>([&](auto k, auto n)
                                   HEXASPIRE_LAMBDA { sums[k][start + n] = sum[k][n]; });
    }
  }

  void find_rate(const SlabPass<System, Dim>& pass, int p,
                 const Batch (&sums)[Dim][operators][fields],
                 const Batch (&mixed)[Dim][Dim][1][count], Batch* rate) const {
    // The map is linear, so one Jacobian serves all points.
    const Jacobian<Batch, Dim>& jacobian = pass.jacobian(0);
    const auto on_axes = [&](int k, int f) HEXASPIRE_LAMBDA {
      Vec<Batch, Dim> v;
      unroll<Dim>([&](auto a) HEXASPIRE_LAMBDA { v[a] = sums[a][k][f]; });
      return v;
    };
    FieldsOf<System, Vec<Batch, Dim>> d;
    SecondOrderOf<System, Sym<Batch, Dim>> dd;
    for (int f = 0; f < fields; ++f)
      components<Vec<Batch, Dim>>(d)[f] = dot(on_axes(first, f), jacobian.gradient);
    const Mat<Batch, Dim> columns = transposed(jacobian.gradient);
    for (int n = 0; n < count; ++n) {
      Sym<Batch, Dim> hessian;
      unroll_both<Dim, Dim>([&](auto a, auto b) HEXASPIRE_LAMBDA {
        if constexpr (a <= b)
          hessian(a, b) = a == b ? sums[a][second][picked_[n]] : mixed[a][b][0][n];
      });
      unroll<Dim>([&](auto k) HEXASPIRE_LAMBDA {
        const Vec<Batch, Dim> half = dot(hessian, columns[k]);
        unroll<Dim - k>([&](auto l) HEXASPIRE_LAMBDA {
          components<Sym<Batch, Dim>>(dd)[n](k, k + l) = dot(half, columns[k + l]);
        });
      });
    }
    const auto terms =
        second_order_rhs(pass.scheme.system, pass.coefficients(p), pass.u(p), d, dd, pass.point(p));
    for (int f = 0; f < fields; ++f)
      rate[f] = components<Batch>(terms)[f] + dot(jacobian.damping, on_axes(dissipation, f));
    if constexpr (HasUpwinding<System, Dim>) {
      Vec<Batch, Dim> speeds =
          dot(call_upwind_along(pass.scheme.system, pass.coefficients(p), pass.u(p), pass.point(p)),
              columns);
      for (Batch& speed : speeds) speed = abs(speed);
      for (int f = 0; f < fields; ++f) rate[f] += dot(speeds, on_axes(upwinding, f));
    }
  }

  std::array<int, count> picked_;
  std::array<std::vector<Row>, Dim> within_;  ///< by axis and index
  std::vector<Row> across_;                   ///< by slab
};

}  // namespace hexaspire::detail
