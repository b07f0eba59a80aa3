#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "hexaspire/relativity/waves/detail/exterior_solver.hpp"
#include "hexaspire/relativity/waves/recording.hpp"
#include "hexaspire/relativity/waves/strain.hpp"

namespace hexaspire::relativity {

/// Waves at future null infinity: one entry in each member for each retarded time.
struct AsymptoticWaves {
  std::vector<double> retarded_times;
  std::vector<sphere::Modes> odd;
  std::vector<sphere::Modes> even;
  std::vector<sphere::Modes> strain;  ///< the limit of r h_ℓm
  std::vector<Flux> flux;             ///< per unit time
  std::vector<Flux> radiated;         ///< since the first time
};

namespace detail {

/// Carries modes outward. Its steps, and the interpolation of the data to them, serve all modes.
class Worldtube {
 public:
  Worldtube(const Recording& recording, const std::vector<double>& u, double mass) : mass_(mass) {
    const auto radius = [&](std::size_t i) { return recording.background[i].areal_radius; };
    const auto add_point = [&](double at) {
      const LocalPolynomial near(u, at);
      points_.push_back({at, near.value(radius), near.slope(radius), near});
    };
    add_point(u[0]);
    for (std::size_t i = 1; i < u.size(); ++i) {
      const double span = u[i] - u[i - 1];
      const double stable =
          ExteriorSolver::max_step(recording.odd[0].l_max(), std::min(radius(i - 1), radius(i)),
                                   (radius(i) - radius(i - 1)) / span);
      const int half_steps = 2 * std::max(2, static_cast<int>(std::ceil(span / stable)));
      for (int k = 1; k <= half_steps; ++k) add_point(u[i - 1] + span * k / half_steps);
      ends_.push_back(points_.size() - 1);
    }
  }

  std::vector<sphere::Modes> carry(Parity parity, const std::vector<sphere::Modes>& data) const {
    std::vector<sphere::Modes> result = data;
    for (int l = 2; l <= data[0].l_max(); ++l) {
      for (int m = l; m >= -l; --m) {
        const auto mirrors = [&](const sphere::Modes& c) {
          return c(l, m) == sphere::mirrored(c(l, -m), m);
        };
        if (m < 0 && std::all_of(data.begin(), data.end(), mirrors)) {
          for (sphere::Modes& c : result) c(l, m) = sphere::mirrored(c(l, -m), m);
          continue;
        }
        for (const sphere::Complex& unit : {sphere::Complex(1, 0), sphere::Complex(0, 1)}) {
          std::vector<double> part(data.size());
          for (std::size_t i = 0; i < data.size(); ++i)
            part[i] = (conj(unit) * data[i](l, m)).real();
          const std::vector<double> change = correction({parity, l, mass_}, part);
          for (std::size_t i = 0; i < data.size(); ++i) result[i](l, m) += unit * change[i];
        }
      }
    }
    return result;
  }

 private:
  struct Point {
    double u, radius, drift;
    LocalPolynomial near;
  };

  std::vector<double> correction(const MasterEquation& equation,
                                 const std::vector<double>& phi) const {
    std::vector<double> change(phi.size());
    if (std::all_of(phi.begin(), phi.end(), [](double value) { return value == 0; })) return change;
    const auto state = [&](std::size_t k) {
      const Point& point = points_[k];
      return TubeState{point.radius, point.drift,
                       point.near.value([&](std::size_t i) { return phi[i]; })};
    };
    ExteriorSolver solver(equation);
    std::size_t k = 0;
    for (std::size_t i = 1; i < phi.size(); ++i) {
      for (; k < ends_[i - 1]; k += 2) {
        solver.step(points_[k + 2].u - points_[k].u, state(k), state(k + 1), state(k + 2));
      }
      change[i] = solver.correction();
    }
    return change;
  }

  double mass_;
  std::vector<Point> points_;      // the starts, middles and ends of all steps
  std::vector<std::size_t> ends_;  // the point of each sample after the first
};

}  // namespace detail

/// Fills `flux` and `radiated` from the strain.
inline void add_fluxes(AsymptoticWaves& waves) {
  const std::vector<double>& u = waves.retarded_times;
  waves.flux.clear();
  waves.radiated.clear();
  std::vector<double> power, torque;
  for (std::size_t i = 0; i < u.size(); ++i) {
    const detail::LocalPolynomial near(u, u[i]);
    sphere::Modes rate(waves.strain[i].l_max());
    for (std::size_t k = 0; k < rate.size(); ++k) {
      rate.data()[k] = near.slope([&](std::size_t j) { return waves.strain[j].data()[k]; });
    }
    waves.flux.push_back(flux(waves.strain[i], rate));
    power.push_back(waves.flux[i].energy);
    torque.push_back(waves.flux[i].angular_momentum);
  }
  const std::vector<double> energy = detail::running_integral(u, power);
  const std::vector<double> angular_momentum = detail::running_integral(u, torque);
  for (std::size_t i = 0; i < u.size(); ++i)
    waves.radiated.push_back({energy[i], angular_momentum[i]});
  for (int k = 0; k < 3; ++k) {
    std::vector<double> force(u.size());
    for (std::size_t i = 0; i < u.size(); ++i) force[i] = waves.flux[i].momentum[k];
    const std::vector<double> momentum = detail::running_integral(u, force);
    for (std::size_t i = 0; i < u.size(); ++i) waves.radiated[i].momentum[k] = momentum[i];
  }
}

/// Solves the master equations outside a sphere, with the recording as boundary data, on a
/// Schwarzschild background of the given mass. It assumes that no wave is outside the sphere at the
/// first time (see `initial_share`); the mass extracted then is that of the whole spacetime.
inline AsymptoticWaves to_null_infinity(const Recording& recording, double mass) {
  if (!(mass >= 0) || !std::isfinite(mass)) {
    throw InputError("the mass is ", mass, "; give a positive number, or 0 for flat space");
  }
  AsymptoticWaves waves;
  waves.retarded_times = retarded_times(recording, mass);
  const detail::Worldtube tube(recording, waves.retarded_times, mass);
  waves.odd = tube.carry(Parity::odd, recording.odd);
  waves.even = tube.carry(Parity::even, recording.even);
  for (std::size_t i = 0; i < waves.odd.size(); ++i) {
    waves.strain.push_back(strain(waves.even[i], waves.odd[i]));
  }
  add_fluxes(waves);
  return waves;
}

}  // namespace hexaspire::relativity
