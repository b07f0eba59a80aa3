#pragma once

#include "hexaspire/evolve/detail/stage/block_terms.hpp"
#include "hexaspire/evolve/detail/stage/boundary_terms.hpp"

// A divergence reads fluxes on other slabs, so a stage that takes one makes two passes. The first
// finds the fluxes on a slab and all terms within its layers. The second adds the divergence along
// the last axis, and hands the result to the integrator. A class of passes has these members:
//
//   first_pass(pass)           reads y through the pass's exchange, and fills its own arrays
//   along(), faces()           what the second pass reads along the last axis and at interfaces
//   along_width(), face_width  the batches in their pieces
//   stored_width(reach)        the batches in a piece of all its arrays
//   second_pass(pass, rates)   all of ∂_t y but the boundary conditions
//   face_gradient(piece)       what the boundary conditions get as `d`

namespace hexaspire::detail {

/// The first derivative and the dissipation of a grid.
template <int Dim>
struct GridOperators {
  AxisMatrices<Dim> derivative;
  std::optional<AxisMatrices<Dim>> dissipation;

  explicit GridOperators(const Grid<Dim>& grid)
      : derivative(grid, [](const sbp::Line& line) { return line.derivative(); }) {
    if (grid.options.dissipation.strength == 0) return;
    dissipation.emplace(
        grid, [&](const sbp::Line& line) { return line.dissipation(grid.options.dissipation); });
  }

  /// Fills Dim planes for each field, from the plane `first` on.
  void dissipate(const auto& pass, const Column& u, ScratchPlanes planes, int first) const {
    for (int n = 0; dissipation && n < u.width() * Dim; ++n) {
      dissipation->apply(pass, n % Dim, u, n / Dim, planes[first + n], Store::set);
    }
  }

  /// The dissipation of one field, from those planes and the factors of the axes.
  HEXASPIRE_INLINE Batch loss(const Vec<Batch, Dim>& factors, ScratchPlanes planes, int first,
                              int field, int p) const {
    return dissipation ? dot(factors, planes.vector<Dim>(first + field * Dim, p)) : Batch(0.0);
  }
};

/// The terms that such a class of passes makes.
template <class System, int Dim, class Passes>
class TwoPassTerms final : public BlockTerms<System, Dim> {
 public:
  using Pass = SlabPass<System, Dim>;

  explicit TwoPassTerms(const Scheme<System, Dim>& scheme) : passes_(scheme) {}
  std::unique_ptr<Terms<System, Dim>> make_for(const Scheme<System, Dim>& scheme) const override {
    return std::make_unique<TwoPassTerms>(scheme);
  }

  static constexpr int stored_width(int reach) { return Passes::stored_width(reach); }
  const Passes& passes() const { return passes_; }

  Reads reads() const override { return {passes_.along_width(), Passes::face_width, true}; }
  void first_pass(const Pass& pass) override { passes_.first_pass(pass); }
  const State& along(const State& /*y*/) const override { return passes_.along(); }
  const State& faces(const State& /*y*/) const override { return passes_.faces(); }

  void last_pass(const Pass& pass, const Task& /*task*/, LaneSet active,
                 std::span<const State* const> /*streams*/, UseRates use) const override {
    constexpr int fields = field_count<System>;
    thread_local std::vector<Batch> memory;
    memory.resize(std::max(memory.size(), std::size_t(pass.slab.pieces) * fields));
    Batch* const rates = memory.data();
    passes_.second_pass(pass, reinterpret_cast<FieldsOf<System, Batch>*>(rates));

    const BoundaryTerms<System, Dim> boundaries(pass.scheme, pass.t, pass.s, active);
    if (boundaries.has_any()) {
      pass.for_each_face_piece([&](int p, const Index<Dim>& i) {
        boundaries.add(p, i, components<Batch>(pass.u(p)).data(),
                       passes_.face_gradient(pass.first_piece + p), rates + p * fields);
      });
    }
    pass.settle(active, rates);
    use(0, rates, pass.slab.pieces);
  }

 private:
  Passes passes_;
};

}  // namespace hexaspire::detail
