#pragma once

#include "hexaspire/core/turning.hpp"
#include "hexaspire/evolve/detail/kernels/fourier.hpp"
#include "hexaspire/evolve/detail/kernels/meridians.hpp"
#include "hexaspire/sbp/detail/polynomials.hpp"

namespace hexaspire::detail {

/// The angular derivatives of Cartesian tensors, on a slab that holds their components along
/// (r̂, θ̂, φ̂). They are exact for spin-weighted harmonics up to the grid's degree.
///
/// Each Fourier coefficient of such a component is a polynomial in cos θ, or sin θ times one, so
/// two matrices serve all spin weights and orders. The turning of the frame adds terms at each
/// point.
class SphereGradient {
 public:
  SphereGradient(const sphere::HarmonicGrid& grid, Turning turning)
      : turning_(std::move(turning)),
        rings_(grid.rings()),
        is_meridian_(grid.orders() == 0),
        fourier_(grid, grid.rings() * turning_.size()),
        polar_(grid, grid, turning_.size()),
        adjoint_(polar_) {
    const std::vector<double>&x = grid.cosines(), &w = grid.weights();
    const std::vector<double> barycentric = sbp::detail::barycentric_weights(x);
    for (const double cosine : x) {
      cosecants_.push_back(1 / std::sqrt((1 - cosine) * (1 + cosine)));
      cotangents_.push_back(cosine * cosecants_.back());
    }
    const auto in_cosine = [&](int i, int j) {
      const auto off_diagonal = [&](int k) {
        return barycentric[k] / barycentric[i] / (x[i] - x[k]);
      };
      double diagonal = 0;
      for (int k = 0; i == j && k < std::ssize(x); ++k) diagonal -= k == i ? 0 : off_diagonal(k);
      return i == j ? diagonal : off_diagonal(j);
    };
    for (int row = 0; row < grid.azimuths(); ++row) {
      const bool is_sine = row > grid.orders();
      for (int c = 0; c < turning_.size(); ++c) {
        const Meridian meridian{is_sine ? row - grid.orders() : row, is_sine, c};
        const bool is_odd = turning_.is_odd_at_poles(c, meridian.order * grid.symmetry().order);
        const auto in_theta = [&](int i, int j) {
          const double even = -in_cosine(i, j) / cosecants_[i];
          return is_odd ? even * cosecants_[j] / cosecants_[i] + (i == j ? cotangents_[i] : 0)
                        : even;
        };
        const auto by_parts = [&](int i, int j) { return -in_theta(j, i) * w[j] / w[i]; };
        polar_.add({is_odd}, in_theta, meridian, meridian, turning_.mirror_sign(c));
        adjoint_.add({is_odd}, by_parts, meridian, meridian, -turning_.mirror_sign(c));
      }
    }
  }

  /// ∂_θ and ∂_φ of the components on a whole slab. `finish` must follow on each piece.
  void differentiate(const Batch* u, Batch* d_theta, Batch* d_phi) const {
    if (is_meridian_) return polar_.apply(u, d_theta);
    fourier_.analyse(u, d_theta, d_phi);
    polar_.apply(d_theta, d_theta);
    fourier_.synthesise(d_theta);
  }

  /// The two terms of the divergence of a flux on the unit sphere. They are minus the adjoints of
  /// the derivatives, so they sum by parts with any flux. `finish` must follow on each piece.
  void diverge(const Batch* theta_flux, const Batch* phi_flux, Batch* d_theta, Batch* d_phi) const {
    if (is_meridian_) return adjoint_.apply(theta_flux, d_theta);
    fourier_.analyse(phi_flux, d_theta, d_phi);
    fourier_.analyse(theta_flux, d_theta);
    adjoint_.apply(d_theta, d_theta);
    fourier_.synthesise(d_theta);
  }

  /// Makes them the derivatives of the tensors by arc length, on the piece at the position p. The
  /// first two arguments hold what was differentiated along θ and along φ.
  [[gnu::noinline]] void finish(int p, const Batch* along_theta, const Batch* along_phi,
                                Batch* __restrict d_theta, Batch* __restrict d_phi) const {
    const int ring = p % rings_, fields = turning_.size();
    const Batch cosecant(cosecants_[ring]);
    if (is_meridian_) {
      std::fill_n(d_phi, fields, Batch(0.0));
    } else {
      for (int f = 0; f < fields; ++f) d_phi[f] *= cosecant;
    }
    turning_.add_frame_terms(Batch(cotangents_[ring]), along_theta, along_phi, d_theta, d_phi);
  }

 private:
  Turning turning_;
  int rings_;
  bool is_meridian_;
  Fourier fourier_;
  MeridianMap polar_, adjoint_;
  std::vector<double> cosecants_, cotangents_;
};

}  // namespace hexaspire::detail
