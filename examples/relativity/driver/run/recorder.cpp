#include "run/recorder.hpp"

#include <deque>
#include <optional>
#include <utility>

#include "hexaspire/relativity/observation.hpp"
#include "hexaspire/relativity/worldtube_writer.hpp"
#include "run/on_root.hpp"
#include "wave_output.hpp"

namespace hexaspire::driver {

struct Recorder::Files {
  std::optional<io::TableWriter> constraints;
  std::optional<relativity::Extractor> extractor;
  std::optional<WaveOutput> waves;
  std::deque<relativity::WorldtubeWriter> worldtubes;

  template <class Action>
  void for_each(const Action& action) {
    action(*constraints);
    if (waves) action(*waves);
    for (relativity::WorldtubeWriter& worldtube : worldtubes) action(worldtube);
  }
};

Recorder::Recorder(const std::filesystem::path& directory, const Settings& settings,
                   const Simulation& simulation, Communicator ranks, std::size_t wave_rows,
                   std::size_t constraint_rows)
    : settings_(settings), ranks_(std::move(ranks)) {
  const ExtractionSettings& extraction = settings.extraction;
  SphereFields nodes;
  if (!extraction.radii.empty()) nodes = simulation.sphere(extraction.radii.front());
  const sphere::Quadrature quadrature{nodes.directions, nodes.weights};
  on_root(ranks_, [&] {
    files_ = std::make_unique<Files>();
    std::vector<std::string> columns(constraint_names.begin(), constraint_names.end());
    columns.insert(columns.begin(), "t");
    files_->constraints.emplace(directory, "constraints.tsv", columns, constraint_rows);

    if (extraction.radii.empty()) return;
    std::vector<std::string> variables = relativity::observed_variables();
    if (!extraction.psi4) std::erase(variables, "Psi4");
    files_->extractor.emplace(quadrature, extraction.l_max);
    files_->waves.emplace(directory, variables, extraction.radii, extraction.l_max,
                          settings.output.format, wave_rows);
    if (!settings.output.worldtube) return;
    for (const double radius : extraction.radii) {
      files_->worldtubes.emplace_back(directory, radius, quadrature,
                                      settings.output.worldtube_l_max, wave_rows);
    }
  });
}

Recorder::~Recorder() = default;

void Recorder::record_waves(double t, const Simulation& simulation) {
  const std::vector<double>& radii = settings_.extraction.radii;
  if (radii.empty()) return;
  std::vector<relativity::Observation> observations;
  for (std::size_t k = 0; k < radii.size(); ++k) {
    const SphereFields fields = simulation.sphere(radii[k]);
    on_root(ranks_, [&] {
      const relativity::Extractor& extractor = *files_->extractor;
      observations.push_back(
          relativity::observe(extractor, radii[k], settings_.black_hole.mass, fields.u, fields.d));
      if (!settings_.extraction.psi4) {
        std::erase_if(observations.back().variables,
                      [](const auto& v) { return v.name == "Psi4"; });
      }
      if (!settings_.output.worldtube) return;
      std::vector<relativity::MetricOnSphere> metric(fields.u.size());
      for (std::size_t p = 0; p < metric.size(); ++p) {
        metric[p] = relativity::on_sphere(to_metric(fields.u[p]), extractor.frames()[p].radial);
      }
      files_->worldtubes[k].append(t, metric);
    });
  }
  on_root(ranks_, [&] { files_->waves->append(t, observations); });
}

void Recorder::record_constraints(double t, const Simulation& simulation) {
  const auto norms = simulation.constraints(t);
  on_root(ranks_, [&] { files_->constraints->append(t, norms); });
}

void Recorder::sync() {
  on_root(ranks_, [&] { files_->for_each([](auto& series) { series.sync(); }); });
}

void Recorder::finish() {
  on_root(ranks_, [&] { files_->for_each([](auto& series) { series.finish(); }); });
}

}  // namespace hexaspire::driver
