#pragma once

// Even l = 1 perturbations of Schwarzschild inside the absorbing boundary, on the x axis alone.
// The three of them turn as a vector, so rotations give their derivatives across the axis.

#include <bit>
#include <vector>

#include "hexaspire/relativity/data/absorbing_boundary.hpp"
#include "hexaspire/relativity/data/initial_data.hpp"
#include "hexaspire/sbp/catalogue.hpp"
#include "hexaspire/sbp/dissipation.hpp"

namespace hexaspire::testing {

class DipoleRay {
 public:
  using Flat = Vec<double, 50>;
  using Dipoles = std::vector<Vec3<Flat>>;  ///< by point, then by the dipole's direction

  DipoleRay(double outer_radius, std::size_t points)
      : spacing_((outer_radius - inner_radius) / double(points - 1)),
        derivative_(sbp::derivative_matrix(op_, points)),
        damping_(sbp::dissipation_matrix(op_, {0.5, sbp::DissipationKind::kreiss_oliger}, points)),
        reference_(boundary_.stored({outer_radius, 0, 0})) {
    for (std::size_t i = 0; i < points; ++i) {
      const Vec3<double> x{inner_radius + double(i) * spacing_, 0, 0};
      const auto exact = to_gh_fields(boundary_.reference.metric(variables(x)));
      Background& here = background_.emplace_back(Background{x, system_.coefficients(x), {}, {}});
      for (int f = 0; f < 50; ++f) {
        const Dual<double, 3>& field = components<Dual<double, 3>>(exact)[f];
        here.u[f] = field.value;
        for (int k = 0; k < 3; ++k) here.d[k][f] = field.d[k];
      }
    }
  }

  /// The hole moved by a unit along each axis.
  Dipoles displaced() const {
    Dipoles w;
    for (const Background& here : background_) w.push_back(here.d);
    return w;
  }

  /// For a linear system, RK4 is the Taylor series.
  void step(Dipoles& w, double dt) const {
    Dipoles sum = w;
    for (int order = 4; order > 0; --order) {
      const Dipoles slope = rate(sum);
      for (std::size_t i = 0; i < w.size(); ++i) sum[i] = w[i] + dt / order * slope[i];
    }
    w = sum;
  }

 private:
  using System = relativity::GeneralizedHarmonic;
  using Fields = relativity::GhFields<double>;
  static constexpr double inner_radius = 1.8;

  struct Background {
    Vec3<double> x;
    CoefficientsOf<System> gauge_source;
    Flat u;
    Vec3<Flat> d;
  };

  /// The generator of the rotation that turns x toward the axis k.
  template <class T>
  static Vec3<T> turn(const Vec3<T>& v, int k) {
    Vec3<T> change{};
    change[0] = -v[k];
    change[k] = v[0];
    return change;
  }

  static Sym4<double> turn(const Sym4<double>& s, int k) {
    Sym4<double> change{};
    for (int b = 0; b < 4; ++b) {
      change(1, b) -= (b == 1 ? 2 : 1) * s(k + 1, b);
      change(k + 1, b) += (b == k + 1 ? 2 : 1) * s(1, b);
    }
    return change;
  }

  static Flat turn(const Flat& flat, int k) {
    const auto u = std::bit_cast<Fields>(flat);
    Fields change{turn(u.g, k), turn(u.pi, k), turn(u.phi, k)};
    for (int i = 0; i < 3; ++i) change.phi[i] += turn(u.phi[i], k);
    return std::bit_cast<Flat>(change);
  }

  Vec3<Flat> along(const sbp::BandMatrix& matrix, const Dipoles& w, std::size_t i) const {
    Vec3<Flat> sum{};
    std::size_t j = matrix.first(i);
    for (const double weight : matrix.row(i)) sum += weight / spacing_ * w[j++];
    return sum;
  }

  /// ∂_t u at the point i, which is zero without a change.
  Flat changed_rate(std::size_t i, const Flat& change, const Vec3<Flat>& gradient) const {
    const Background& here = background_[i];
    BoundaryPoint<System> at{system_,
                             {here.x, 0},
                             {1, 0, 0},
                             1 / (spacing_ * op_.weights[0]),
                             std::bit_cast<Fields>(here.u + change),
                             {},
                             {},
                             here.gauge_source};
    for (int n = 0; n < 150; ++n)
      components(at.d)[n] = here.d[n % 3][n / 3] + gradient[n % 3][n / 3];
    at.rate = system_.rhs(at.u, at.d, at.point, at.coefficients);
    const auto inside = std::bit_cast<Flat>(at.rate);
    if (i + 1 < background_.size()) return inside;
    return inside + std::bit_cast<Flat>(boundary_(at, reference_));
  }

  Dipoles rate(const Dipoles& w) const {
    constexpr double small = 1e-8;
    Dipoles result;
    for (std::size_t i = 0; i < w.size(); ++i) {
      const Vec3<Flat> outward = along(derivative_, w, i);
      result.push_back(along(damping_, w, i));
      for (int m = 0; m < 3; ++m) {
        Vec3<Flat> gradient{outward[m], {}, {}};
        for (const int k : {1, 2})
          gradient[k] = (turn(w[i][m], k) + turn(w[i], k)[m]) / background_[i].x[0];
        result[i][m] += changed_rate(i, small * w[i][m], small * gradient) / small;
      }
    }
    return result;
  }

  sbp::Operator op_ = sbp::by_name("D8-4-fast");
  relativity::AbsorbingBoundary boundary_{relativity::Spacetime()};
  System system_ = relativity::InitialData(boundary_.reference).system();
  double spacing_;
  sbp::BandMatrix derivative_, damping_;
  relativity::AbsorbingBoundary::Reference reference_;
  std::vector<Background> background_;
};

}  // namespace hexaspire::testing
