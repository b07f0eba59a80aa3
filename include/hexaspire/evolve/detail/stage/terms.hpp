#pragma once

#include <memory>

#include "hexaspire/evolve/detail/stage/slab_pass.hpp"

namespace hexaspire::detail {

/// Some tiles of a slab.
struct Task {
  int slab, first_tile, end_tile;
};

/// What the last pass of a stage reads of other slabs. Widths are the batches in a piece.
struct Reads {
  int along_width;  ///< along the last axis
  int face_width;   ///< across interfaces
  bool has_first_pass = false;
};

/// Takes ∂_t y on `count` pieces from the position p, while they are in cache.
using UseRates = FunctionRef<void(int p, const Batch* rates, int count)>;
/// Takes the Cartesian fields of the piece at the position p, and d[field * Dim + k] = ∂_k of each.
using UseGradient = FunctionRef<void(int p, const Batch* u, const Batch* d)>;

/// The right-hand side of one kind of system on one kind of mesh, slab by slab. The stage knows
/// nothing else of either.
template <class System, int Dim>
class Terms {
 public:
  using Pass = SlabPass<System, Dim>;

  virtual ~Terms() = default;
  /// The terms of the same kind for a scheme that is a copy, or that has moved between ranks.
  virtual std::unique_ptr<Terms> make_for(const Scheme<System, Dim>& scheme) const = 0;

  virtual Reads reads() const = 0;
  /// Fills the arrays that the last pass reads in place of y.
  virtual void first_pass(const Pass& /*pass*/) {}
  virtual const State& along(const State& y) const { return y; }
  virtual const State& faces(const State& y) const { return y; }

  /// The work on a slab. It is cut up, if it can be, when there are too few slabs for the threads.
  virtual std::vector<Task> tasks(const Scheme<System, Dim>& /*scheme*/, int s,
                                  bool /*slabs_are_few*/) const {
    return {{s, 0, 0}};
  }

  /// Computes ∂_t y, which is zero on the lanes that are not active. `use` touches the `streams`.
  virtual void last_pass(const Pass& pass, const Task& task, LaneSet active,
                         std::span<const State* const> streams, UseRates use) const = 0;

  /// For observers. The halo must hold u.
  virtual void differentiate(const Scheme<System, Dim>& scheme, const Halo& halo, const State& u,
                             int s, UseGradient use) const = 0;

  /// Fields may be stored in other components than Cartesian ones. This converts one piece.
  virtual void to_cartesian(const Block<Dim>& /*block*/, int /*p*/, Batch* /*piece*/) const {}
  /// This converts a whole slab, and keeps the part that the basis can hold.
  virtual void from_cartesian(const Block<Dim>& /*block*/, Batch* /*slab*/) const {}
  /// On a mesh with a symmetry: takes Cartesian fields to their image under q.
  virtual void transform(const Mat<double, 3>& /*q*/, FieldsOf<System>& /*u*/,
                         FieldsOf<System, Vec<double, Dim>>& /*d*/) const {}

  using Data = FunctionRef<FieldsOf<System>(const Vec<double, Dim>&)>;
  /// Throws if data, whose Cartesian samples are in u, break the mesh's symmetry.
  virtual void verify_data(const Scheme<System, Dim>& /*scheme*/, const State& /*u*/,
                           Data /*data*/) const {}
  /// Throws if the system does not keep a promise on which these terms rely, near the state u.
  virtual void verify(const Scheme<System, Dim>& /*scheme*/, const State& /*u*/,
                      double /*t*/) const {}
};

}  // namespace hexaspire::detail
