#pragma once

#include <cmath>
#include <exception>

#include "hexaspire/evolve/detail/sweep.hpp"
#include "hexaspire/penalty/coupling.hpp"

namespace hexaspire {

namespace detail {
/// Opens a problem to the library's functions in other headers.
struct Access {
  static auto& scheme(auto& problem) { return problem.scheme_; }
  static auto& sweep(auto& problem) { return problem.sweep_; }
  static auto& active(auto& problem) { return problem.active_; }
  static void throw_failure(auto& problem) { problem.throw_failure(); }
};
}  // namespace detail

/// A system made semidiscrete on a mesh: ∂_t u = f(t, u). `discretize` makes one.
/// With several ranks, all of them call each function that takes or gives a `State`.
template <class System, int Dim = 3>
requires HyperbolicSystem<System, Dim>
class Problem {
 public:
  using Fields = FieldsOf<System>;
  static constexpr int dimension = Dim;

  explicit Problem(detail::Scheme<System, Dim> scheme)
      : scheme_(std::move(scheme)), active_(layout().size(), true), sweep_(scheme_.grid, active_) {}

  const System& system() const { return scheme_.system; }
  const Mesh<Dim>& mesh() const { return scheme_.grid.mesh; }
  const sbp::Operator& derivative() const { return scheme_.grid.op; }
  const Options& options() const { return scheme_.grid.options; }
  const Communicator& communicator() const { return options().communicator; }

  /// The state with the fields data(x) at every point. Threads call `data` at the same time.
  template <FieldFunction<System, Dim> Data>
  State sample(const Data& data) const {
    State u;
    communicator().together([&] {
      u = layout().allocate(field_count<System>);
      scheme_.sample(u, [&](const Vec<double, Dim>& x) -> Fields { return data(x); });
    });
    return u;
  }

  /// f(t, u). Integrators use `stage` instead, which never stores it.
  State rhs(double t, const State& u) {
    State rate(u.size());
    const std::array<const State*, 1> streams{&rate};
    stage(t, u, streams, [&](std::size_t offset, const double* k, std::size_t count) {
      std::copy_n(k, count, rate.data() + offset);
    });
    throw_failure();
    return rate;
  }

  /// Takes `rate` off f from now on. With rate = rhs(t, u₀), u₀ becomes an exact steady state.
  void subtract(State rate) {
    check(rate);
    if (scheme_.subtracted) {
      for (std::size_t i = 0; i < rate.size(); ++i) rate.data()[i] += scheme_.subtracted->data()[i];
    }
    scheme_.subtracted = std::move(rate);
  }

  /// Evolves only the layers for which keep(block, layer) holds, and some beside them; the others
  /// keep their values. If that unbalances the ranks, it moves u between them and returns true:
  /// other states of this problem, and steppers, must then be made anew. The frozen edge reflects
  /// grid-scale waves that outrun the physical ones, so keep a margin in which dissipation damps
  /// them.
  bool restrict_to(State& u, FunctionRef<bool(int block, int layer)> keep) {
    check(u);
    std::vector<bool> active(active_.size());
    for (int s = 0; s < layout().size(); ++s) {
      const detail::Slab& slab = layout()[s];
      for (int l = 0; l < slab.layers && !active[s]; ++l) {
        active[s] = keep(slab.block, slab.first_layer() + l);
      }
    }
    if (active == active_) return false;
    active_ = std::move(active);
    detail::Layout other = layout();
    other.share(active_);
    const bool moves = layout().largest_load(active_) > 1.04 * other.largest_load(active_);
    if (moves) {
      std::swap(other, scheme_.grid.layout);
      scheme_.move_from(other);
      layout().adopt(u, field_count<System>, other);
    }
    sweep_ = {scheme_.grid, active_};
    return moves;
  }

  /// The points that are being evolved, on all ranks.
  std::size_t active_points() const {
    std::size_t count = 0;
    for (int s = 0; s < layout().size(); ++s) {
      count += active_[s] ? std::size_t(layout()[s].pieces) * layout()[s].layers : 0;
    }
    return count;
  }

  /// What this rank sent in the last stage.
  Traffic traffic() const { return sweep_.traffic; }

  // What integrators use: see rk::FusedSystem.
  void stage(double t, const State& y, std::span<const State* const> streams,
             rk::Update<State> update) {
    check(y);
    try {
      sweep_.run(scheme_, t, y, streams, update);
    } catch (...) {
      if (communicator().size() == 1) throw;
      hold_failure(update);
    }
  }
  double global_max(double value) {
    const double largest = communicator().max(failure_ ? HUGE_VAL : value);
    if (std::isinf(largest)) throw_failure();
    return largest;
  }
  bool has_frozen_pieces() const { return std::count(active_.begin(), active_.end(), false) > 0; }
  static constexpr bool visits_frozen_inputs = true;

  /// Throws unless u has the size of this problem's states.
  void check(const State& u) const {
    if (u.size() == layout().doubles(field_count<System>)) return;
    throw InputError("a state of ", u.size(),
                     " numbers does not belong to this problem, whose "
                     "states have ",
                     layout().doubles(field_count<System>),
                     ". Make it with this problem's sample().");
  }

 private:
  friend detail::Access;

  const detail::Layout& layout() const { return scheme_.grid.layout; }

  /// A rank that threw alone would leave the others waiting. So it keeps what the user's code threw
  /// in a stage, and puts NaN in the result; the next collective check throws it on every rank.
  void hold_failure(rk::Update<State> update) {
    if (!failure_) failure_ = std::current_exception();
    const auto& owned = layout().owned();
    const auto slab = std::find_if(owned.begin(), owned.end(), [&](int s) { return active_[s]; });
    if (slab == owned.end()) return;
    const std::vector<double> piece(field_count<System> * detail::lanes, std::nan(""));
    update(layout().first_piece(*slab) * piece.size(), piece.data(), piece.size());
  }

  /// Collective.
  void throw_failure() {
    communicator().together([&] {
      if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    });
  }

  detail::Scheme<System, Dim> scheme_;
  std::vector<bool> active_;  ///< by slab
  detail::Sweep<System, Dim> sweep_;
  std::exception_ptr failure_;
};

/// The bytes, on all ranks together, of a problem in the strong form and this many of its states.
template <class System, int Dim>
std::size_t memory_needed(const Mesh<Dim>& mesh, std::size_t states) {
  const std::size_t piece =
      sizeof(detail::Jacobian<Batch, Dim>) + sizeof(detail::Place<Batch, Dim>) +
      sizeof(Batch) *
          (detail::Scheme<System, Dim>::coefficient_count + states * field_count<System>);
  std::size_t bytes = 0;
  for (const Block<Dim>& block : mesh.blocks()) {
    bytes += piece * block.layer_size() * ((block.layers() + detail::lanes - 1) / detail::lanes);
  }
  return bytes;
}

/// Composes a system, a mesh, an operator, a coupling and boundary conditions.
template <int Dim, HyperbolicSystem<Dim> System, penalty::Coupling Coupling>
Problem<System, Dim> discretize(System system, Mesh<Dim> mesh, sbp::Operator derivative,
                                const Coupling& coupling,
                                std::type_identity_t<Boundaries<System, Dim>> boundaries = {},
                                Options options = {}) {
  return Problem<System, Dim>({std::move(system), std::move(mesh), std::move(derivative),
                               coupling.upwinding, std::move(boundaries), std::move(options)});
}

}  // namespace hexaspire
