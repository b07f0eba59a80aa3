#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <numbers>
#include <span>
#include <type_traits>
#include <vector>

#include "hexaspire/sphere/detail/cholesky.hpp"
#include "hexaspire/sphere/detail/repeated_poles.hpp"
#include "hexaspire/sphere/grids.hpp"
#include "hexaspire/sphere/harmonics.hpp"
#include "hexaspire/sphere/weights.hpp"

namespace hexaspire::sphere {

/// Takes a field of one spin weight between its values at the nodes and its modes up to l_max.
///
/// The integrals are corrected by the Gram matrix of the harmonics under the quadrature. That
/// makes the projection a weighted least-squares fit: exact for fields with no mode above l_max,
/// however inexact the quadrature, so a large spherical part cannot leak into small modes. Weights
/// that are far from solid angles are corrected first.
class Projector {
 public:
  /// Throws InputError if the nodes cannot tell the harmonics apart.
  Projector(const Quadrature& quadrature, int spin, int l_max)
      : spin_(spin),
        l_max_(l_max),
        size_(quadrature.size()),
        shape_(quadrature.shape),
        reflections_(quadrature.reflections) {
    const Quadrature whole = detail::unfolded(
        with_corrected_weights(quadrature, projector_weight_tolerance(quadrature)));
    if (l_max < std::abs(spin)) {
      throw InputError("l_max = ", l_max, " leaves no harmonic of spin weight ", spin,
                       "; give at least ", std::abs(spin));
    }
    if (l_max >= std::sqrt(static_cast<double>(whole.size()))) throw unresolved();
    poles_ = {quadrature, spin};
    transform_ = {whole, spin, l_max};
    if (whole.exact_degree < 2 * l_max) factor_gram_matrix();
  }

  int spin() const { return spin_; }
  int l_max() const { return l_max_; }
  std::size_t size() const { return size_; }
  /// Whether a pole is repeated among nodes without angles, so that its values must agree.
  bool compares_values_at_poles() const { return poles_.any(); }

  /// c_ℓm = ∮ conj(ₛY_ℓm) f dΩ
  Modes project(std::span<const Complex> values) const { return fit(values); }
  Modes project(std::span<const double> values) const { return fit(values); }
  /// Projects a real or complex xtensor expression.
  template <ArrayOf<Complex> Values>
  Modes project(const Values& values) const {
    return project(at_nodes(values));
  }

  /// The elements of an xtensor expression in the order of the nodes. Throws InputError unless it
  /// has one for each node, in a single row or in the shape of the grid.
  template <ArrayOf<Complex> Values>
  auto at_nodes(const Values& values) const {
    require_size(values.size());
    if (values.dimension() > 1 && !shape_.empty() && shape_of(values) != shape_) {
      throw InputError("the values have the shape ", shape_text(shape_of(values)),
                       ", but the grid on the sphere has ", shape_text(shape_),
                       "; order the indices as the grid does");
    }
    return row_major_values<std::conditional_t<ArrayOf<Values, double>, double, Complex>>(values);
  }

  /// Σ c_ℓm ₛY_ℓm at the nodes.
  std::vector<Complex> synthesize(const Modes& modes) const {
    if (modes.l_max() > l_max_) {
      throw InputError("modes up to l = ", modes.l_max(),
                       " were given to a projector with l_max = ", l_max_,
                       "; build it with the larger l_max");
    }
    std::vector<Complex> values = transform_.synthesize(modes);
    values.resize(size_);
    return values;
  }

 private:
  std::size_t first_mode() const { return Modes::index(std::abs(spin_), -std::abs(spin_)); }

  InputError unresolved() const {
    return InputError("l_max = ", l_max_, " is more than the ", size(),
                      " nodes on the sphere resolve; lower l_max or use more angular points");
  }

  void require_size(std::size_t count) const {
    if (count == size()) return;
    throw InputError("there are ", count, " values for ", size(),
                     " nodes on the sphere; give one for each node");
  }

  /// The imaginary part of Ψ₂ changes sign under a reflection, and that of a scalar field does not.
  static void require_real(std::span<const Complex> values) {
    double real = 0, imaginary = 0;
    for (const Complex& value : values) {
      real = std::max(real, std::abs(value.real()));
      imaginary = std::max(imaginary, std::abs(value.imag()));
    }
    if (imaginary <= 1e-12 * real) return;
    throw InputError("reflections do not fix the sign of a complex field of spin weight 0. ",
                     "Project its real and imaginary parts apart if both are symmetric, or else ",
                     "give it on the whole sphere");
  }

  void factor_gram_matrix() {
    // A pivot is the fraction of a harmonic that the earlier ones cannot mimic on these nodes.
    constexpr double least_share = 0.05;
    const double scale = transform_.total_weight() / (4 * std::numbers::pi);
    Modes unit(l_max_);
    for (std::size_t k = first_mode(); k < unit.size(); ++k) {
      unit.data()[k] = 1;
      const Modes column = transform_.gram_product(unit);
      unit.data()[k] = 0;
      if (!(gram_.append(column.data() + first_mode()) > least_share * scale)) throw unresolved();
    }
  }

  template <class Number>
  Modes fit(std::span<const Number> values) const {
    require_size(values.size());
    poles_.require_agreement(values);
    if constexpr (std::is_same_v<Number, Complex>) {
      if (spin_ == 0 && reflections_.any()) require_real(values);
    }
    Modes modes = reflections_.any()
                      ? transform_.integrate<Complex>(detail::unfolded(values, reflections_, spin_))
                      : transform_.integrate(values);
    gram_.solve(modes.data() + first_mode());
    return modes;
  }

  int spin_;
  int l_max_;
  std::size_t size_;
  ArrayShape shape_;
  Reflections reflections_;
  detail::RepeatedPoles poles_;
  detail::Transform transform_;  // on the whole sphere
  detail::Cholesky gram_;        // empty if the quadrature is exact
};

}  // namespace hexaspire::sphere
