#pragma once

// How the schemes call a system.

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "hexaspire/time/detail/state_loops.hpp"

namespace hexaspire::rk::detail {

/// The state that a stage completes: the input of the next stage, or the result of the step.
template <class State>
struct Completed {
  State* state = nullptr;
  bool is_result = false;
};

/// Gives each stage a corrected copy of its input, made while the stage before wrote that input.
/// The schemes go on combining uncorrected states, and so integrate du/dt = f(t, P u) at their full
/// order. Only the result of a step is corrected in place.
template <class State>
class Correction {
 public:
  using T = Scalar<State>;
  using Apply = FunctionRef<void(std::size_t offset, T* values, std::size_t count)>;
  using Evaluate = FunctionRef<void(const State& y, Update<State> update)>;

  /// `copies` is the work space, and u needs no correction.
  Correction(Apply apply, std::size_t unit, std::vector<State>& copies, const State& u)
      : apply_(apply), unit_(unit), copies_(copies), clean_(&u) {}

  void stage(const State& y, Completed<State> completed, Update<State> update, Evaluate evaluate) {
    if (&y != clean_ && &y != copied_) correct_all(y, copies_[current_]);
    const State& input = &y == clean_ ? y : copies_[current_];
    current_ = 1 - current_;
    State* const from = completed.state;
    State* const to = completed.is_result ? from : &copies_[current_];
    evaluate(input, [&](std::size_t offset, const T* k, std::size_t count) {
      update(offset, k, count);
      if (from != nullptr) correct(*from, *to, offset, count);
    });
    clean_ = completed.is_result ? from : nullptr;
    copied_ = completed.is_result ? nullptr : from;
  }

  /// For schemes that complete their result outside a stage.
  void finish_step(State& u) {
    if (&u != clean_) correct_all(u, u);
    clean_ = &u;
  }

 private:
  void correct(const State& from, State& to, std::size_t offset, std::size_t count) const {
    if (&from != &to) std::copy_n(from.data() + offset, count, to.data() + offset);
    apply_(offset, to.data() + offset, count);
  }
  void correct_all(const State& from, State& to) const {
    const auto work = [&](std::size_t offset, std::size_t count) {
      correct(from, to, offset, count);
    };
    for_pieces(from.size(), work, unit_);
  }

  Apply apply_;
  std::size_t unit_;
  std::vector<State>& copies_;
  int current_ = 0;
  const State* clean_;             ///< has been corrected in place
  const State* copied_ = nullptr;  ///< has its corrected copy in the current one
};

/// A plain or a fused system behind one interface, which counts its evaluations.
template <class State>
class Stages {
 public:
  using Streams = std::span<const State* const>;
  using Evaluate = FunctionRef<void(double, const State&, Streams, Update<State>)>;

  Stages(Evaluate evaluate, FunctionRef<double(double)> reduce, std::uint64_t& count,
         Correction<State>* correction)
      : evaluate_(evaluate), reduce_(reduce), count_(count), correction_(correction) {}

  void pieces(double t, const State& y, Streams streams, Completed<State> completed,
              Update<State> update) const {
    ++count_;
    if (correction_ == nullptr) return evaluate_(t, y, streams, update);
    correction_->stage(y, completed, update, [&](const State& input, Update<State> both) {
      evaluate_(t, input, streams, both);
    });
  }

  /// Evaluates k = f(t, y) and calls kernel(lanes, k) everywhere.
  template <class Kernel>
  void sweep(double t, const State& y, Streams streams, Completed<State> completed,
             const Kernel& kernel) const {
    pieces(t, y, streams, completed,
           [&](std::size_t offset, const Scalar<State>* k, std::size_t count) {
             for_lanes(offset, k, count, kernel);
           });
  }

  void finish_step(State& u) const {
    if (correction_ != nullptr) correction_->finish_step(u);
  }

  double global_max(double value) const { return reduce_(value); }

 private:
  Evaluate evaluate_;
  FunctionRef<double(double)> reduce_;
  std::uint64_t& count_;
  Correction<State>* correction_;
};

}  // namespace hexaspire::rk::detail
