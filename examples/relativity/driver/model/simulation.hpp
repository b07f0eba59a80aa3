#pragma once

// A perturbed black hole on its grid. This header keeps the library's templates out of the rest of
// the command. With several ranks, every member but the accessors is collective, and its errors are
// thrown on all ranks.

#include <array>
#include <filesystem>
#include <memory>
#include <vector>

#include "hexaspire/evolve/observer.hpp"
#include "hexaspire/relativity/waves/sphere_fields.hpp"
#include "settings.hpp"

namespace hexaspire {
template <class Value, int Dim>
class MeshFunction;
}

namespace hexaspire::relativity {
struct SlicePoint;
}

namespace hexaspire::io {
class Checkpoints;
struct CheckpointHeader;
}  // namespace hexaspire::io

namespace hexaspire::driver {

/// What a run will take, found without allocating it.
struct Estimate {
  std::size_t points;
  std::size_t bytes;       ///< on all ranks together
  double stability_limit;  ///< the longest step that is expected to be stable
  double max_step;         ///< the longest step that the run takes
};

Estimate estimate(const Settings& settings);

/// The root mean squares, over the volume, that `Simulation::constraints` gives.
inline constexpr std::array<const char*, 7> constraint_names{
    "hamiltonian", "momentum", "momentum_x", "momentum_y", "momentum_z", "gauge", "reduction"};
using ConstraintNorms = std::array<double, constraint_names.size()>;

class Simulation {
 public:
  /// Sets up the initial data. Throws an InputError if a field enters at the inner boundary.
  /// `same_data` is another simulation of this hole and these pulses, which saves solving again.
  Simulation(const Settings& settings, const Communicator& communicator,
             const Simulation* same_data = nullptr);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  /// Calls the library's `evolve` with the integrator and the trimming of the settings. At each
  /// pause, before the observers, it checks that the fields leave through the hole.
  void evolve(const Schedule& schedule, ObserverList& observers);

  /// The longest step of the run. Unless the settings fix it, it has been checked against the
  /// equations on the initial data.
  double max_step() const;

  /// At the extraction radii. On harmonic shells, a subtracted hole is replaced by the exact one.
  relativity::SphereSampler spheres() const;
  /// The subtracted hole on those spheres, or none.
  const std::vector<relativity::SphereFields>& resting_spheres() const;
  /// For the horizon finder. Only the root rank gets its values.
  MeshFunction<relativity::SlicePoint, 3> slice_near_hole() const;
  /// At the time t, leaving out what trimming has spoilt.
  ConstraintNorms constraints(double t) const;

  /// Adds a frame with the lapse, Ψ₄ and the constraints to a directory that has the earlier ones.
  void write_fields(const std::filesystem::path& directory,
                    const std::vector<double>& earlier_times, double t) const;

  /// What this rank sent in the last stage: messages and bytes.
  std::array<std::size_t, 2> traffic() const;

  void write_checkpoint(io::Checkpoints& checkpoints, const io::CheckpointHeader& header) const;
  /// From the checkpoint that has been found.
  void read_checkpoint(const io::Checkpoints& checkpoints);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace hexaspire::driver
