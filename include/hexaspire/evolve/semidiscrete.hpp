#pragma once

#include <cmath>
#include <exception>

#include "hexaspire/evolve/detail/stage/stage.hpp"

namespace hexaspire {

namespace detail {
/// Opens a problem to the library's functions in other headers.
struct Access {
  static auto& scheme(auto& problem) { return problem.scheme_; }
  static auto& stage(auto& problem) { return problem.stage_; }
  static auto& active(auto& problem) { return problem.stage_.active(); }
  static void throw_failure(auto& problem) { problem.throw_failure(); }
  static auto& checked(auto& problem) { return problem.checked_; }
  static void select(auto& problem, State& u, LayerSelection active, bool may_move) {
    problem.select(u, std::move(active), may_move);
  }

  /// The Cartesian fields in the lane l at the position p of a slab.
  template <class P>
  static typename P::Fields fields(const P& problem, const State& u, int s, int p, int l) {
    constexpr int count = sizeof(typename P::Fields) / sizeof(double);
    const Partition& partition = problem.partition();
    Batch piece[count];
    std::copy_n(batches(u) + (partition.first_piece(s) + p) * count, count, piece);
    problem.stage_.terms().to_cartesian(problem.mesh()[partition[s].any_block()], p, piece);
    return from_lane<typename P::Fields>(piece, l);
  }
};
}  // namespace detail

/// A system made semidiscrete on a mesh: ∂_t u = f(t, u). `discretize` makes one.
/// With several ranks, all of them call each function that takes or gives a `State`.
template <class System, int Dim = 3>
requires EvolvableSystem<System, Dim>
class Problem {
 public:
  using Fields = FieldsOf<System>;
  static constexpr int dimension = Dim;

  template <std::invocable<const detail::Scheme<System, Dim>&> MakeTerms>
  Problem(detail::Scheme<System, Dim> scheme, const MakeTerms& make_terms)
      : scheme_(std::move(scheme)),
        stage_(scheme_, make_terms(scheme_), detail::all_layers(partition())) {}
  Problem(const Problem& other)
      : scheme_(other.scheme_),
        stage_(scheme_, other.stage_.terms().make_for(scheme_), other.stage_.active()) {}
  Problem(Problem&&) noexcept = default;
  Problem& operator=(const Problem& other) { return *this = Problem(other); }
  Problem& operator=(Problem&&) = default;  // NOLINT(*-noexcept-move-*): as the system's is
  ~Problem() = default;

  const System& system() const { return scheme_.system; }
  const Mesh<Dim>& mesh() const { return scheme_.grid.mesh; }
  /// The operator along one axis of a block.
  const sbp::Line& line(int block, int axis) const {
    if (!mesh()[block].is_angular(axis)) return scheme_.grid.line(block, axis);
    throw InputError("axis ", axis, " of the harmonic shell \"", mesh()[block].name,
                     "\" has no line operator. Ask for axis 2, or for the block's `harmonics`.");
  }
  /// The finite differences that were given to `discretize`.
  const sbp::Operator& derivative() const {
    if (scheme_.grid.fallback) return *scheme_.grid.fallback;
    throw InputError(
        "this problem's axes all have their own operators. Ask for line(block, axis).");
  }
  const Options& options() const { return scheme_.grid.options; }
  const Communicator& communicator() const { return options().communicator; }

  /// The state with the fields data(x) at every point. Threads call `data` at the same time.
  template <FieldFunction<System, Dim> Data>
  State sample(const Data& data) const {
    State u;
    communicator().run_collectively([&] {
      u = partition().allocate(field_count<System>);
      const auto fields = [&](const Vec<double, Dim>& x) -> Fields { return data(x); };
      scheme_.sample(u, fields);
      correct(0, u.data(), u.size());
      stage_.terms().verify_data(scheme_, u, fields);
      for (const int s : partition().owned()) {
        stage_.terms().from_cartesian(
            mesh()[partition()[s].any_block()],
            detail::batches(u) + partition().first_piece(s) * field_count<System>);
      }
      stage_.terms().verify(scheme_, u, 0);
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

  /// Evolves only the layers for which keep(block, layer) holds, and some beside them; a spectral
  /// element is evolved whole or not at all. The others keep their values. If that unbalances the
  /// ranks, it moves u between them and returns true: other states of this problem, and steppers,
  /// must then be made anew. The frozen edge reflects grid-scale waves that outrun the physical
  /// ones, so keep a margin in which dissipation damps them.
  bool restrict_to(State& u, FunctionRef<bool(int block, int layer)> keep) {
    check(u);
    return select(u, detail::layers_to_evolve(mesh(), partition(), keep), true);
  }

  /// The points that are being evolved, on all ranks.
  std::size_t active_points() const { return detail::count_points(partition(), stage_.active()); }

  /// What this rank sent in the last stage.
  Traffic traffic() const { return stage_.traffic; }

  // What integrators use: see rk::FusedSystem and rk::CorrectingSystem.
  void stage(double t, const State& y, std::span<const State* const> streams,
             rk::Update<State> update) {
    check(y);
    try {
      stage_.run(scheme_, t, y, streams, update);
    } catch (...) {
      if (communicator().size() == 1) throw;
      // A rank that threw alone would leave the others waiting. So it keeps what the user's code
      // threw, and the next collective check throws it on every rank.
      if (!failure_) failure_ = std::current_exception();
      stage_.spoil(partition(), update);
    }
  }
  double global_max(double value) {
    const double largest = communicator().max(failure_ ? HUGE_VAL : value);
    if (!is_finite(largest)) throw_failure();
    return largest;
  }
  bool has_frozen_pieces() const {
    return std::count(stage_.active().begin(), stage_.active().end(), 0U) > 0;
  }
  static constexpr bool visits_frozen_inputs = true;
  static constexpr std::size_t corrected_together =
      detail::HasCorrection<System> ? std::size_t(field_count<System>) * detail::lanes : 0;
  void correct(std::size_t offset, double* values, std::size_t count) const {
    if constexpr (detail::HasCorrection<System>) {
      auto* const u = reinterpret_cast<FieldsOf<System, Batch>*>(values);
      const std::size_t first = offset / corrected_together;
      for (std::size_t p = 0; p < count / corrected_together; ++p)
        u[p] = detail::call_corrected_fields(system(), scheme_.coefficients(first + p), u[p]);
    }
  }

  /// Throws unless u has the size of this problem's states.
  void check(const State& u) const {
    if (u.size() == partition().doubles(field_count<System>)) return;
    throw InputError("a state of ", u.size(),
                     " numbers does not belong to this problem, whose "
                     "states have ",
                     partition().doubles(field_count<System>),
                     ". Make it with this problem's sample().");
  }

 private:
  friend detail::Access;

  const detail::Partition& partition() const { return scheme_.grid.partition; }

  bool select(State& u, detail::LayerSelection active, bool may_move) {
    if (active == stage_.active()) return false;
    detail::Partition other = partition();
    other.share(active);
    const bool moves =
        may_move && partition().largest_load(active) > 1.04 * other.largest_load(active);
    if (moves) {
      std::swap(other, scheme_.grid.partition);
      scheme_.move_from(other);
      partition().adopt(u, field_count<System>, other);
    }
    stage_ = {scheme_, stage_.terms().make_for(scheme_), std::move(active)};
    return moves;
  }

  /// Collective.
  void throw_failure() {
    communicator().run_collectively([&] {
      if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    });
  }

  detail::Scheme<System, Dim> scheme_;
  detail::Stage<System, Dim> stage_;
  std::exception_ptr failure_;
  /// The longest step that has been found stable, and the real limit of its method.
  std::array<double, 2> checked_{};
};

}  // namespace hexaspire
