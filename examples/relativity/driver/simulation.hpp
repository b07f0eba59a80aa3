#pragma once

// A perturbed black hole on the cubed-sphere shell. This header keeps the library's templates out
// of the rest of the command. With several ranks, every function but the accessors is collective,
// and its errors are thrown on all ranks.

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "hexaspire/parallel/communicator.hpp"
#include "hexaspire/relativity/fields.hpp"
#include "settings.hpp"

namespace hexaspire::driver {

/// What a run will take, found without allocating it.
struct Estimate {
  std::size_t points;
  std::size_t bytes;  ///< on all ranks together
  double max_step;
};

Estimate estimate(const Settings& settings);

/// The same nodes, in the same order, on every sphere.
struct SphereFields {
  std::vector<Vec3<double>> directions;
  std::vector<double> weights;  ///< solid angles
  std::vector<relativity::GhFields<double>> u;
  std::vector<Vec3<relativity::GhFields<double>>> d;  ///< d[node][i] = ∂_i u
};

/// The root mean squares, over the volume, that `Simulation::constraints` gives.
inline constexpr std::array<const char*, 7> constraint_names{
    "hamiltonian", "momentum", "momentum_x", "momentum_y", "momentum_z", "gauge", "reduction"};

class Simulation {
 public:
  /// Sets up the initial data. Throws an InputError if a field enters at the inner boundary.
  Simulation(const Settings& settings, const Communicator& communicator);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  /// Throws a RunError if the fields are then not finite, or enter at the inner boundary.
  void advance(double t_from, double t_to);

  /// The root rank gets the fields, and the others none.
  SphereFields sphere(double radius) const;
  /// At the time t, leaving out what trimming has spoilt.
  std::array<double, constraint_names.size()> constraints(double t) const;

  double max_step() const;
  /// Counted since this object was made.
  std::uint64_t rhs_evaluations() const;
  /// The same, summed over the points that trimming left.
  double point_evaluations() const;
  /// What this rank sent in the last stage: messages and bytes.
  std::array<std::size_t, 2> traffic() const;
  double proposed_step() const;
  void set_proposed_step(double step);

  // The state, for checkpoints: the layers of each block in turn.
  std::size_t layer_count() const;
  std::size_t layer_size(std::size_t layer) const;
  std::vector<double> gather_layer(std::size_t layer) const;
  void scatter_layer(std::size_t layer, std::vector<double> values);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace hexaspire::driver
