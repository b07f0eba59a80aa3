#pragma once

#include <cstddef>
#include <deque>
#include <filesystem>
#include <optional>
#include <utility>
#include <vector>

#include "hexaspire/evolve/observer.hpp"
#include "hexaspire/relativity/formats/wave_output.hpp"
#include "hexaspire/relativity/formats/worldtube_writer.hpp"
#include "hexaspire/relativity/waves/observation.hpp"
#include "hexaspire/relativity/waves/sphere_fields.hpp"

namespace hexaspire::relativity {

/// What a `WaveRecorder` writes.
struct WaveRecorderOptions {
  std::vector<double> radii;
  double interval = 0.25;
  int l_max = 4;
  double mass = 1;  ///< of the assumed backgrounds
  bool psi4 = true;
  io::ModeFormat format = io::ModeFormat::hdf5;
  std::optional<int> worldtube_l_max{};  ///< with a value, each sphere also gets a CCE worldtube
  MOrder worldtube_m_order = MOrder::ascending;
};

/// An observer that extracts the waves on spheres at each multiple of an interval, and writes them
/// to a directory. Give `evolve` a `std::ref` to it. Every call is collective, and needs HDF5.
///
/// To checkpoint, call `sync` and store `rows()`. To resume, pass that count to the constructor.
class WaveRecorder {
 public:
  /// `spheres` is for the radii of the options; `sample_spheres` makes one for a problem.
  WaveRecorder(const std::filesystem::path& directory, WaveRecorderOptions options,
               SphereSampler spheres, Communicator ranks = {}, std::size_t resume_rows = 0)
      : options_(std::move(options)),
        spheres_(std::move(spheres)),
        ranks_(std::move(ranks)),
        rows_(resume_rows) {
    if (!(options_.interval > 0)) {
      throw InputError("waves are to be recorded at the interval ", options_.interval,
                       "; make it positive");
    }
    if (options_.radii.empty()) return;
    const SphereFields nodes = spheres_(0);
    on_root([&] { open(directory, {nodes.directions, nodes.weights}); });
  }

  double next_time(double t) const { return next_multiple(t, options_.interval); }

  void observe(const Pause& pause) {
    if (!is_multiple(pause.t, options_.interval)) return;
    record(multiples_reached(pause.t, options_.interval) * options_.interval);
    ++rows_;
  }

  std::size_t rows() const { return rows_; }

  /// Returns when the rows so far are safe on the disk.
  void sync() {
    for_each_series([](auto& series) { series.sync(); });
  }

  /// While this is set, the output files stay as they are; see `io::Series::withhold`.
  void withhold(bool withheld) {
    for_each_series([&](auto& series) { series.withhold(withheld); });
  }

  /// Brings the output files up to date, and waits for the disk.
  void finish() {
    for_each_series([](auto& series) { series.finish(); });
  }

 private:
  void on_root(FunctionRef<void()> work) const {
    if (!options_.radii.empty()) ranks_.run_on_root(work);
  }

  template <class Action>
  void for_each_series(const Action& action) {
    on_root([&] {
      action(*waves_);
      for (WorldtubeWriter& worldtube : worldtubes_) action(worldtube);
    });
  }

  void open(const std::filesystem::path& directory, const sphere::Quadrature& quadrature) {
    extractor_.emplace(quadrature, options_.l_max);
    waves_.emplace(directory, observed_variables(options_.psi4), options_.radii, options_.l_max,
                   options_.format, rows_);
    if (!options_.worldtube_l_max) return;
    for (const double radius : options_.radii) {
      worldtubes_.emplace_back(directory, radius, quadrature, *options_.worldtube_l_max, rows_,
                               options_.worldtube_m_order);
    }
  }

  void record(double t) {
    std::vector<Observation> observations;
    for (std::size_t k = 0; k < options_.radii.size(); ++k) {
      const SphereFields fields = spheres_(k);
      on_root([&] {
        observations.push_back(relativity::observe(*extractor_, options_.radii[k], options_.mass,
                                                   fields.u, fields.d, options_.psi4));
        if (worldtubes_.empty()) return;
        std::vector<MetricOnSphere> metric(fields.u.size());
        for (std::size_t p = 0; p < metric.size(); ++p) {
          metric[p] = metric_on_sphere(to_metric(fields.u[p]), extractor_->frames()[p].radial);
        }
        worldtubes_[k].append(t, metric);
      });
    }
    on_root([&] { waves_->append(t, observations); });
  }

  WaveRecorderOptions options_;
  SphereSampler spheres_;
  Communicator ranks_;
  std::size_t rows_;
  // These are on the root rank alone.
  std::optional<Extractor> extractor_;
  std::optional<WaveOutput> waves_;
  std::deque<WorldtubeWriter> worldtubes_;
};

}  // namespace hexaspire::relativity
