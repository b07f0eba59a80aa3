#include "accuracy/companion.hpp"

#include "accuracy/excited_modes.hpp"
#include "accuracy/harmonic_plan.hpp"
#include "hexaspire/formats/mode_reader.hpp"
#include "hexaspire/relativity/waves/observation.hpp"
#include "hexaspire/time/step_count.hpp"
#include "model/degrees.hpp"
#include "model/trimming.hpp"

namespace hexaspire::driver {
namespace {

/// With a point less in each shell, the radial error is 2 to 10 times larger, and with a degree
/// more the angular one is gone. So the two runs differ by 1 to 9 times the error, which this
/// centres.
constexpr double coarser_excess = 2;

/// When both halves of every pulse have passed the last observer, and have rung for a while.
double time_of_passage(const Settings& settings) {
  const double mass = settings.black_hole.mass;
  const double observer =
      *std::max_element(settings.extraction.radii.begin(), settings.extraction.radii.end());
  double back = 0;
  for (const relativity::Perturbation& pulse : settings.perturbations) {
    back = std::max(back, pulse.center + 3 * pulse.width);
  }
  // A fast hole rings for longer.
  const double ringing = 25 * mass / std::pow(1 - std::abs(settings.black_hole.spin), 0.3);
  return back + observer + 4 * mass * std::log(std::max(1.0, observer / mass - 2)) + ringing;
}

/// When the outer boundary first shows at an observer.
double time_of_echo(const Settings& settings) {
  const double mass = settings.black_hole.mass, outer = radial_extent(settings.grid).outer;
  const double observer =
      *std::max_element(settings.extraction.radii.begin(), settings.extraction.radii.end());
  double front = 3 * mass;
  for (const relativity::Perturbation& pulse : settings.perturbations) {
    front = std::max(front, pulse.center + 3 * pulse.width);
  }
  return echo_time(mass, settings.solves_constraints() ? outer : std::min(front, outer), outer,
                   observer);
}

Settings coarser(Settings settings, double step) {
  GridSettings& grid = settings.grid;
  const std::vector<RadialShell> shells = shells_of(grid);
  grid.shells.assign(shells.begin(), shells.end());
  double inner = grid.inner_radius;
  for (ShellSettings& shell : grid.shells) {
    const int fewer = shell.operator_name == lobatto ? shell.points - 1 : shell.points * 4 / 5;
    shell.points =
        std::max(fewer, std::min(shell.points, std::max(4, least_points(shell.operator_name))));
    // A degree less can multiply the error by any factor, so the degree goes up where it may
    // matter. Without spin, a pulse of even degree makes no odd ones.
    if (truncation_error(settings, inner, shell.outer_radius, shell.degree) >
        3e-3 * *grid.accuracy) {
      shell.degree = std::min(shell.degree + (settings.black_hole.spin == 0 ? 2 : 1),
                              sphere::Harmonics::highest_degree);
    }
    inner = shell.outer_radius;
  }
  // The step must change too, or its error would cancel.
  const double interval = settings.extraction.interval;
  const auto count = static_cast<double>(rk::steps_to_cover(interval, step));
  const double fewer = std::floor(count / 1.25);
  const bool may_lengthen =
      fewer >= 1 && interval / fewer <= 0.95 * estimate(settings).stability_limit;
  settings.evolution.time_step = interval / (may_lengthen ? fewer : std::ceil(1.15 * count));
  settings.evolution.tolerance *= 4;
  return settings;
}

/// Adds shells like the widest of the last two, so that the boundary's echo changes.
void move_boundary_out(Settings& settings, double outer) {
  std::vector<ShellSettings>& shells = settings.grid.shells;
  const std::vector<RadialShell> before = shells_of(settings.grid);
  const std::size_t n = before.size();
  const auto width = [](const RadialShell& shell) {
    return shell.outer_radius - shell.inner_radius;
  };
  const RadialShell& model =
      n > 2 && width(before[n - 2]) > width(before[n - 1]) ? before[n - 2] : before[n - 1];
  shells.pop_back();
  for (double r = before.back().inner_radius; r < outer; r += width(model)) {
    shells.push_back({r + width(model), model.points, model.operator_name, false, 1, model.degree});
  }
  shells.push_back(before.back());
  shells.back().outer_radius = shells[shells.size() - 2].outer_radius + width(before.back());
}

/// The written modes of one observer, and how far the companion's are from them.
class WrittenModes {
 public:
  WrittenModes(const Settings& settings, const std::filesystem::path& directory, double radius) {
    for (const char* variable : {"PhiOdd", "PhiEven", "Psi4"}) {
      const bool is_weyl = variable[1] == 's';
      for (int l = 2; l <= settings.extraction.l_max && (!is_weyl || settings.extraction.psi4);
           ++l) {
        for (int m = is_weyl ? -l : 0; m <= l; ++m) {
          const Mode& mode =
              modes_.emplace_back(Mode{{variable, l, m, radius},
                                       is_weyl,
                                       io::read_mode(directory, {variable, l, m, radius}).values});
          // The stationary field of a spinning hole is no wave.
          const auto rest = settings.black_hole.spin != 0 && m == 0 ? mode.values.front() : 0.0;
          for (const auto& value : mode.values)
            peaks_[is_weyl] = std::max(peaks_[is_weyl], std::abs(value - rest));
        }
      }
    }
    // Where the wave has hardly arrived by the end, a thousandth of its expected size stands in.
    for (const ExcitedMode& mode : excited_modes(settings)) {
      const double width = mode.pulses.front().width;
      peaks_[0] = std::max(peaks_[0], 1e-3 * mode.size());
      peaks_[1] = std::max(peaks_[1], 1e-3 * mode.size() / (radius * width * width));
    }
  }

  void add(std::size_t row, const relativity::Observation& seen) {
    for (const Mode& mode : modes_) {
      for (const auto& variable : seen.variables) {
        if (variable.name != mode.name.variable) continue;
        const double difference =
            std::abs(variable.modes(mode.name.l, mode.name.m) - mode.values.at(row));
        largest_ = std::max(largest_, difference / peaks_[mode.is_weyl]);
      }
    }
  }

  double largest() const { return largest_; }

 private:
  struct Mode {
    io::ModeName name;
    bool is_weyl;
    std::vector<sphere::Complex> values;
  };

  std::vector<Mode> modes_;
  std::array<double, 2> peaks_{};
  double largest_ = 0;
};

/// The largest difference between the written modes and those of another simulation.
double difference(const Settings& other, Simulation& simulation,
                  const std::filesystem::path& directory, const Communicator& ranks) {
  const ExtractionSettings& extraction = other.extraction;
  const relativity::SphereSampler spheres = simulation.spheres();
  const relativity::SphereFields nodes = spheres(0);
  std::optional<relativity::Extractor> extractor;
  std::vector<WrittenModes> comparisons;
  ranks.run_on_root([&] {
    extractor.emplace(sphere::Quadrature{nodes.directions, nodes.weights}, extraction.l_max);
    for (const double radius : extraction.radii) comparisons.emplace_back(other, directory, radius);
  });
  ObserverList observers;
  observers.add(every(extraction.interval, [&](double t) {
    const auto row = static_cast<std::size_t>(multiples_reached(t, extraction.interval));
    for (std::size_t k = 0; k < extraction.radii.size(); ++k) {
      const relativity::SphereFields on = spheres(k);
      ranks.run_on_root([&] {
        comparisons[k].add(row, observe(*extractor, extraction.radii[k], other.black_hole.mass,
                                        on.u, on.d, extraction.psi4));
      });
    }
  }));
  const double tolerance = other.evolution.tolerance;
  simulation.evolve({.final_time = other.evolution.final_time,
                     .time_step = simulation.max_step(),
                     .tolerances = {tolerance, tolerance}},
                    observers);
  double largest = 0;
  for (const WrittenModes& comparison : comparisons)
    largest = std::max(largest, comparison.largest());
  return largest;
}

}  // namespace

std::optional<double> measured_error(const Settings& settings, const Simulation& simulation,
                                     const std::filesystem::path& directory,
                                     const Communicator& ranks) {
  const bool is_harmonic = settings.grid.is_harmonic();
  // Data that were solved on the run's own grid exist on no other.
  if (settings.solves_constraints() && !settings.initial_data.is_unbounded) return {};
  Settings other = settings;
  other.horizon.interval = 0;
  other.output.worldtube = false;
  const double echo = time_of_echo(settings), passage = time_of_passage(settings);
  const bool has_echo = echo < settings.evolution.final_time;
  double& end = other.evolution.final_time;
  end = std::min(end, std::max(passage, has_echo ? echo + 30 * settings.black_hole.mass : 0));
  if (is_harmonic) {
    other = coarser(other, simulation.max_step());
    const double outer = radial_extent(settings.grid).outer;
    if (has_echo) move_boundary_out(other, outer + std::min(outer, end - echo) / 2);
  } else {
    other = finer_harmonic_plan(other);
  }
  Simulation companion(other, ranks, &simulation);
  return difference(other, companion, directory, ranks) / (is_harmonic ? coarser_excess : 1);
}

}  // namespace hexaspire::driver
