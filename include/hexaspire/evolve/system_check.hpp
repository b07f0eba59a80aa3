#pragma once

// Checks `incoming` and `max_speed` against the principal part A_n of the equations themselves.

#include "hexaspire/evolve/problem.hpp"

namespace hexaspire::detail {

/// The checks at one point, in one direction n.
template <class System, int Dim>
class CharacteristicCheck {
  using Fields = FieldsOf<System>;
  using Flat = Vec<double, field_count<System>>;

 public:
  CharacteristicCheck(const System& system, const CoefficientsOf<System>& coefficients,
                      const Fields& u, const Vec<double, Dim>& n, const Point<double, Dim>& point)
      : system_(system), coefficients_(coefficients), u_(u), n_(n), point_(point) {
    for (int f = 0; f < field_count<System>; ++f) probe_[f] = std::cos(1.3 * (f + 1) * (f + 2));
  }

  void run() const {
    const double speed = call_max_speed(system_, coefficients_, u_, n_, point_);
    // The speeds ±v make A² the operator whose powers converge.
    Flat v = probe_;
    double fastest = 0;
    for (int round = 0; round < 12 && norm(v) > 0; ++round) {
      v = principal(principal(v / norm(v)));
      fastest = std::sqrt(norm(v));
    }
    if (fastest > 1.2 * speed + 1e-2 * norm(principal(probe_))) {
      throw InputError("max_speed gives ", speed, where(), ", but the equations have the speed ",
                       fastest,
                       " there. Return the largest speed of any field, in either direction.");
    }
    if constexpr (HasIncoming<System, Dim>) check_incoming(speed);
  }

 private:
  static constexpr double tolerance = 1e-2;

  /// Either of two identities is enough. With more damping than the least, `incoming` keeps only
  /// the first. With derivatives in the lower-order terms of rhs, it keeps only the second.
  void check_incoming(double speed) const {
    const Flat in = incoming(probe_, n_), out = incoming(probe_, -n_), whole = principal(probe_);
    const double slack = 1e-5 * speed * norm(probe_);
    const double miss = norm(out - in - whole);
    if (!(miss > tolerance * norm(whole) + slack)) return;
    const auto moves_in = [&](const Flat& part, double sign) {
      const Flat again = incoming(part, sign * n_);
      return norm(again + sign * principal(part)) <= tolerance * norm(again) + slack * speed;
    };
    if (norm(in) + norm(out) > 0 && moves_in(in, 1) && moves_in(out, -1)) return;
    throw InputError("incoming does not fit the equations", where(),
                     ": incoming(-n) - incoming(n) must be A_n v, ",
                     "their principal part along n, but misses it by ", miss / norm(whole),
                     " of its size. Return ",
                     "the sum of |speed| times the part of the jump, over the fields whose speed "
                     "along n is negative.");
  }

  std::string where() const {
    return message(" at x = ", to_string(point_.x), " along n = ", to_string(n_));
  }

  Flat incoming(const Flat& v, const Vec<double, Dim>& n) const {
    return std::bit_cast<Flat>(
        call_incoming(system_, coefficients_, u_, std::bit_cast<Fields>(v), n, point_));
  }

  /// A_n v, by central differences, which also serve equations that are not linear.
  Flat principal(const Flat& v) const {
    const Flat u = std::bit_cast<Flat>(u_);
    const double step = 1e-5 * (norm(u) > 1e-100 ? norm(u) : 1) / std::max(norm(v), 1e-100);
    const auto flux = [&](double by) {
      if constexpr (ConservationLaw<System, Dim>) {
        return std::bit_cast<Flat>(flux_along<System>(
            n_, call_flux(system_, coefficients_, std::bit_cast<Fields>(u + by * v), point_)));
      } else {
        FieldsOf<System, Vec<double, Dim>> d;
        for (int f = 0; f < field_count<System>; ++f)
          components<Vec<double, Dim>>(d)[f] = by * v[f] * n_;
        return -std::bit_cast<Flat>(call_rhs(system_, coefficients_, u_, d, point_));
      }
    };
    // A gradient may be large beside the fields, and then outweighs the round-off of the sources.
    double sources = 0;
    for (const double rate : flux(0)) sources = std::max(sources, std::abs(rate));
    const double by = ConservationLaw<System, Dim>
                          ? step
                          : std::max(step, (1e-4 + 1e-7 * sources) / std::max(norm(v), 1e-100));
    return (flux(by) - flux(-by)) / (2 * by);
  }

  const System& system_;
  CoefficientsOf<System> coefficients_;
  Fields u_;
  Vec<double, Dim> n_;
  Point<double, Dim> point_;
  Flat probe_;
};

/// At a few points of the state u. Collective.
template <class System, int Dim>
void check_characteristics(const Problem<System, Dim>& problem, const State& u, double t) {
  if constexpr (!SecondOrderSystem<System, Dim>) {
    const Scheme<System, Dim>& scheme = Access::scheme(problem);
    const Partition& partition = scheme.grid.partition;
    problem.communicator().run_collectively([&] {
      constexpr int samples = 8;
      for (int k = 0; k < samples; ++k) {
        const int b = k * problem.mesh().size() / samples;
        const auto [s, l] =
            partition.seat(b, (2 * k + 1) * problem.mesh()[b].layers() / (2 * samples));
        if (!partition.owns(s)) continue;
        const int p = (5 * k + 1) % samples * partition[s].pieces / samples;
        const std::size_t piece = partition.first_piece(s) + p;
        Vec<double, Dim> n;
        for (int a = 0; a < Dim; ++a) n[a] = std::cos(1 + 2.1 * k + 1.3 * a * (k + 1));
        CharacteristicCheck<System, Dim>(scheme.system, scheme.coefficients(piece, l),
                                         Access::fields(problem, u, s, p, l), n / norm(n),
                                         {scheme.grid.place(piece, l).x, t})
            .run();
      }
    });
  }
}

}  // namespace hexaspire::detail
