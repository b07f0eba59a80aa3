#pragma once

#include "hexaspire/core/checked_system.hpp"
#include "hexaspire/core/no_branches.hpp"
#include "hexaspire/evolve/detail/kernels/stencils.hpp"
#include "hexaspire/evolve/detail/stage/boundary_table.hpp"
#include "hexaspire/evolve/detail/stage/face_kernel.hpp"

namespace hexaspire::detail {

/// A system on a grid, with all that is stored for it and does not change in time.
template <class System, int Dim>
class Scheme {
 public:
  static constexpr int fields = field_count<System>;
  static constexpr int coefficient_count = CoefficientsType<System, double>::count;

  System system;
  FaceKernel<System, Dim> coupling;
  BoundaryTable<System, Dim> boundaries;
  Grid<Dim> grid;
  std::vector<Stencils<Dim>> stencils;  ///< by stack
  std::optional<State> subtracted;      ///< taken off every right-hand side

  Scheme(System equations, Mesh<Dim> mesh, std::optional<sbp::Operator> fallback,
         FaceKernel<System, Dim> face_kernel, Boundaries<System, Dim> conditions, Options options)
      : system(std::move(equations)),
        coupling(std::move(face_kernel)),
        boundaries(mesh, std::move(conditions)),
        grid(std::move(mesh), std::move(fallback), suited(std::move(options), coupling),
             {ConservationLaw<System, Dim>, HasUpwinding<System, Dim>}) {
    check_optional_members<System, Dim>();
    refuse_branches<System, Dim>();
    check_upwind_pair();
    for (int stack = 0; stack < grid.partition.stack_count(); ++stack) {
      stencils.emplace_back(grid, stack, fields);
    }
    grid.options.communicator.run_collectively([&] {
      coefficients_ = grid.partition.allocate(coefficient_count);
      if constexpr (HasCoefficients<System>) {
        sample(coefficients_, [&](const auto& x) { return system.coefficients(x); });
      }
      if constexpr (IsWave<System, Dim>) check_metric();
      boundaries.store(grid.mesh);
    });
  }

  const Stencils<Dim>& stencils_of(int s) const { return stencils[grid.partition[s].stack]; }

  /// Fills an array with a struct of numbers that depends on position.
  template <class F>
  void sample(State& array, const F& function) const {
    grid.for_each_point([&](const Slab& slab, std::size_t piece, int l) {
      const auto values = function(grid.place(piece, l).x);
      const auto flat = components(values);
      to_lane(flat, batches(array) + piece * flat.size(), l, slab);
    });
  }

  const Batch* coefficient_piece(std::size_t piece) const {
    return batches(coefficients_) + piece * coefficient_count;
  }

  const CoefficientsOf<System, Batch>& coefficients(std::size_t piece) const {
    return *reinterpret_cast<const CoefficientsOf<System, Batch>*>(coefficient_piece(piece));
  }

  CoefficientsOf<System> coefficients(std::size_t piece, int l) const {
    return from_lane<CoefficientsOf<System>>(coefficient_piece(piece), l);
  }

  /// The last step of a piece's right-hand side. Lanes that are not active get zero.
  HEXASPIRE_INLINE void settle(std::size_t piece, LaneSet active, const LaneMask& is_active,
                               Batch* __restrict rate) const {
    if (subtracted) {
      const Batch* steady = batches(*subtracted) + piece * fields;
      for (int f = 0; f < fields; ++f) rate[f] -= steady[f];
    }
    if (active != all_lanes) {
      for (int f = 0; f < fields; ++f) rate[f] = xsimd::select(is_active, rate[f], Batch(0.0));
    }
  }

  /// After the grid's partition has changed. Collective.
  void move_from(const Partition& before) {
    grid.move_from(before);
    grid.partition.adopt(coefficients_, coefficient_count, before);
    if (subtracted) grid.partition.adopt(*subtracted, fields, before);
  }

 private:
  static Options suited(Options options, const FaceKernel<System, Dim>& coupling) {
    // A user's own coupling may let the fields jump at the seam.
    options.wraps_periodic_axes = options.wraps_periodic_axes.value_or(
        UsesHessian<System, Dim> && !IsWave<System, Dim> && coupling.is_stock());
    return options;
  }

  void check_upwind_pair() const {
    const sbp::Line* pair = grid.upwind_pair();
    if (pair == nullptr || (ConservationLaw<System, Dim> && HasSplitFlux<System, Dim>)) return;
    throw InputError("the upwind pair ", pair->name(), " needs a conservation law with a flux ",
                     "splitting. Give the system flux and split_flux, or use a central operator ",
                     "such as sbp::Diagonal<6>{}.");
  }

  void check_metric() const {
    grid.for_each_point([&](const Slab&, std::size_t piece, int l) {
      require_spacetime<Dim>(coefficients(piece, l), grid.place(piece, l).x);
    });
  }

  State coefficients_;
};

}  // namespace hexaspire::detail
