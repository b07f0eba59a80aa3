#pragma once

#include <memory>
#include <numeric>
#include <string>

#include "hexaspire/sphere/quadrature.hpp"

namespace hexaspire::sphere {

/// The spin-weighted harmonics up to a degree ℓ, as the angular operator of a shell.
struct Harmonics {
  int degree;

  static constexpr int highest_degree = 96;
};

/// Rotations about the z axis and a reflection that leave a solution unchanged. `|` joins two.
struct Symmetry {
  int order = 1;            ///< the rotation by 2π/order; 0 stands for all angles
  bool equatorial = false;  ///< the reflection z → −z

  friend bool operator==(const Symmetry&, const Symmetry&) = default;
  friend constexpr Symmetry operator|(const Symmetry& a, const Symmetry& b) {
    return {std::lcm(a.order, b.order), a.equatorial || b.equatorial};
  }
};

inline constexpr Symmetry axisymmetric{0, false};
inline constexpr Symmetry equatorial{1, true};
/// The rotation about z by 2π/k.
constexpr Symmetry rotational(int k) { return {k, false}; }

/// "axisymmetry and reflection in the equator", for messages.
inline std::string to_string(const Symmetry& symmetry) {
  const std::string mirror = "reflection in the equator";
  if (symmetry.order == 1) return symmetry.equatorial ? mirror : "none";
  return (symmetry.order == 0 ? "axisymmetry" : message("rotation by 2 pi/", symmetry.order)) +
         (symmetry.equatorial ? " and " + mirror : "");
}

/// The rotation about z by an angle, after the reflection z → −z if that is asked for.
inline Mat<double, 3> rotation_about_z(double angle, bool mirrored = false) {
  const double c = std::cos(angle), s = std::sin(angle);
  return {{{c, -s, 0}, {s, c, 0}, {0, 0, mirrored ? -1.0 : 1.0}}};
}

/// The nodes on which harmonics up to the degree L are held: L + 1 Gauss-Legendre nodes in cos θ,
/// times 2M + 1 even steps in φ for M orders above zero. Products of two fields are integrated
/// exactly. With a symmetry, only the nodes of the fundamental domain are kept: those from the
/// north pole to the equator, and those below φ = 2π/k. In a position, θ runs fastest.
class HarmonicGrid {
 public:
  /// A node of the whole sphere, as the image of a stored one.
  struct Image {
    int position;
    Mat<double, 3> transformation;
  };

  HarmonicGrid(Harmonics harmonics, Symmetry symmetry)
      : degree_(harmonics.degree), symmetry_(symmetry) {
    if (degree_ < 0 || degree_ > Harmonics::highest_degree) {
      throw InputError("a shell has harmonics of the degree ", degree_, ". Choose one from 0 to ",
                       Harmonics::highest_degree, ".");
    }
    if (symmetry.order < 0 || symmetry.order > 1000) {
      throw InputError("a rotation by 2 pi/", symmetry.order, " is no usable symmetry. Give an ",
                       "order from 1 to 1000, or sphere::axisymmetric.");
    }
    auto nodes = std::make_shared<Nodes>();
    nodes->rule = gauss_legendre_line(degree_ + 1);
    for (double& cosine : nodes->rule.nodes) cosine = -cosine;
    nodes->copies.resize(size());
    for (int j = 0; j < whole_azimuths(); ++j) {
      for (int i = 0; i <= degree_; ++i) {
        const bool mirrored = i >= rings();
        const int position = j % azimuths() * rings() + (mirrored ? degree_ - i : i);
        nodes->images.push_back({position, rotation_about_z(phi(j - j % azimuths()), mirrored)});
        if (j >= azimuths() || mirrored) {
          nodes->copies[position].push_back(nodes->images.back().transformation);
        }
      }
    }
    nodes_ = std::move(nodes);
  }

  int degree() const { return degree_; }
  const Symmetry& symmetry() const { return symmetry_; }

  /// M. The orders that occur are ±n `symmetry().order`, for n up to M.
  int orders() const { return symmetry_.order == 0 ? 0 : degree_ / symmetry_.order; }
  /// The stored nodes in θ, in φ, and in all.
  int rings() const { return symmetry_.equatorial ? degree_ / 2 + 1 : degree_ + 1; }
  int azimuths() const { return 2 * orders() + 1; }
  int size() const { return rings() * azimuths(); }
  /// That size, without making the grid.
  static int size_for(Harmonics harmonics, Symmetry symmetry) {
    const int l = harmonics.degree;
    return (symmetry.equatorial ? l / 2 + 1 : l + 1) *
           (symmetry.order == 0 ? 1 : 2 * (l / symmetry.order) + 1);
  }
  /// The nodes in φ on the whole sphere.
  int whole_azimuths() const {
    return symmetry_.order == 0 ? 2 * degree_ + 1 : symmetry_.order * azimuths();
  }

  /// cos θ on all L + 1 rings, from the north.
  const std::vector<double>& cosines() const { return nodes_->rule.nodes; }
  /// The Gauss-Legendre weights of those rings, which add up to 2.
  const std::vector<double>& weights() const { return nodes_->rule.weights; }
  double theta(int ring) const { return std::acos(cosines()[ring]); }
  double phi(int azimuth) const { return 2 * std::numbers::pi * azimuth / whole_azimuths(); }
  Angles angles(int position) const { return {theta(position % rings()), phi(position / rings())}; }
  /// The solid angle of one node of the whole sphere.
  double solid_angle(int ring) const { return weights()[ring] * phi(1); }

  /// All nodes of the whole sphere, with θ running fastest.
  const std::vector<Image>& images() const { return nodes_->images; }
  /// The transformations that take a stored node to the others that it stands for.
  const std::vector<Mat<double, 3>>& copies(int position) const { return nodes_->copies[position]; }

  friend bool operator==(const HarmonicGrid& a, const HarmonicGrid& b) {
    return a.degree_ == b.degree_ && a.symmetry_ == b.symmetry_;
  }

 private:
  struct Nodes {
    LineRule rule;
    std::vector<Image> images;
    std::vector<std::vector<Mat<double, 3>>> copies;
  };

  int degree_;
  Symmetry symmetry_;
  std::shared_ptr<const Nodes> nodes_;
};

/// The matrix that takes Cartesian components to those along (r̂, θ̂, φ̂).
inline Mat<double, 3> to_polar_axes(const Angles& at) {
  const Frame axes = frame(at);
  return {axes.radial, axes.theta, axes.phi};
}

}  // namespace hexaspire::sphere
