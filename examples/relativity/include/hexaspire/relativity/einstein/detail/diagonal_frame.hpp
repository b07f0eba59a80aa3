#pragma once

#include "hexaspire/relativity/einstein/fields.hpp"

namespace hexaspire::relativity::detail {

/// Orthogonal legs e_A, not normalised, so that g^ab = Σ_A weight_A e_A^a e_A^b.
///
/// e_0 = ∂t − β^i ∂i, and e_1, e_2, e_3 come from ∂x, ∂y, ∂z by Gram-Schmidt. Going over to the
/// frame takes six multiplications for each index, where raising an index takes sixteen.
template <Real T>
class DiagonalFrame {
 public:
  Vec4<T> weight;

  HEXASPIRE_POINTWISE DiagonalFrame(const Sym4<T>& g, const Split<T>& s) : shift_(s.shift) {
    // The last leg is the gradient of z, and what is left of γ^ij is of the second and first.
    const Sym3<T>& upper = s.inverse_spatial;
    const T inverse_zz = 1.0 / upper(2, 2), inverse_xx = 1.0 / g(1, 1);
    zx_ = upper(0, 2) * inverse_zz;
    zy_ = upper(1, 2) * inverse_zz;
    yx_ = -g(1, 2) * inverse_xx;
    weight = {-s.normal[0] * s.normal[0], inverse_xx, upper(1, 1) - zy_ * upper(1, 2), upper(2, 2)};
  }

  /// e_2^i v_i and e_3^i v_i, where the v_i may be tensors. e_1^i v_i is v_x.
  template <class X>
  HEXASPIRE_POINTWISE X second(const X& x, const X& y) const {
    return y + yx_ * x;
  }
  template <class X>
  HEXASPIRE_POINTWISE X third(const X& x, const X& y, const X& z) const {
    return z + zy_ * y + zx_ * x;
  }

  /// e_A^a v_a
  HEXASPIRE_POINTWISE T component(int leg, const T& t, const T& x, const T& y, const T& z) const {
    if (leg == 0) return t - shift_[0] * x - shift_[1] * y - shift_[2] * z;
    return leg == 1 ? x : leg == 2 ? second(x, y) : third(x, y, z);
  }

  /// e_A^a x_ab
  HEXASPIRE_POINTWISE Vec4<T> row(int leg, const Sym4<T>& x) const {
    const auto entry = [&](int b) HEXASPIRE_LAMBDA {
      return component(leg, x(0, b), x(1, b), x(2, b), x(3, b));
    };
    return {entry(0), entry(1), entry(2), entry(3)};
  }

  /// Sets `result` to e_A^a e_B^b x_ab.
  HEXASPIRE_POINTWISE void transform(const Sym4<T>& x, Sym4<T>& result) const {
    HEXASPIRE_UNROLL
    for (int a = 0; a < 4; ++a) {
      const Vec4<T> v = row(a, x);
      HEXASPIRE_UNROLL
      for (int b = a; b < 4; ++b) result(a, b) = component(b, v[0], v[1], v[2], v[3]);
    }
  }

  /// Undoes `transform`.
  HEXASPIRE_POINTWISE Sym4<T> to_coordinates(const Sym4<T>& x) const {
    const auto undo = [&](const Vec4<T>& v) HEXASPIRE_LAMBDA {
      const T y = v[2] - yx_ * v[1], z = v[3] - zy_ * y - zx_ * v[1];
      return Vec4<T>{v[0] + shift_[0] * v[1] + shift_[1] * y + shift_[2] * z, v[1], y, z};
    };
    Mat<T, 4> half;
    HEXASPIRE_UNROLL
    for (int a = 0; a < 4; ++a) half[a] = undo({x(a, 0), x(a, 1), x(a, 2), x(a, 3)});
    Sym4<T> result;
    HEXASPIRE_UNROLL
    for (int a = 0; a < 4; ++a) {
      const Vec4<T> v = undo({half[0][a], half[1][a], half[2][a], half[3][a]});
      HEXASPIRE_UNROLL
      for (int b = a; b < 4; ++b) result(a, b) = v[b];
    }
    return result;
  }

 private:
  const Vec3<T>& shift_;
  T yx_, zx_, zy_;
};

}  // namespace hexaspire::relativity::detail
