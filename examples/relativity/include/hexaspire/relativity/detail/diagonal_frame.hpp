#pragma once

#include "hexaspire/relativity/fields.hpp"

namespace hexaspire::relativity::detail {

/// Orthogonal legs e_A, not normalised, so that g^ab = Σ_A weight_A e_A^a e_A^b.
///
/// e_0 = ∂t − β^i ∂i, and e_1, e_2, e_3 come from ∂x, ∂y, ∂z by Gram-Schmidt. Going over to the
/// frame takes six multiplications for each index, where raising an index takes sixteen.
template <Real T>
class DiagonalFrame {
 public:
  Vec4<T> weight;

  HEXASPIRE_INLINE DiagonalFrame(const Sym4<T>& g, const Split<T>& s) : shift_(s.shift) {
    // The last leg is the gradient of z, and what is left of γ^ij is of the second and first.
    const Sym3<T>& upper = s.inverse_spatial;
    const T inverse_zz = 1.0 / upper(2, 2), inverse_xx = 1.0 / g(1, 1);
    zx_ = upper(0, 2) * inverse_zz;
    zy_ = upper(1, 2) * inverse_zz;
    yx_ = -g(1, 2) * inverse_xx;
    weight = {-s.normal[0] * s.normal[0], inverse_xx, upper(1, 1) - zy_ * upper(1, 2), upper(2, 2)};
  }

  /// e_A^i v_i for A = 1, 2, 3. The v_i may be tensors.
  template <class X>
  HEXASPIRE_INLINE Vec3<X> spatial_components(const Vec3<X>& v) const {
    return {v[0], v[1] + yx_ * v[0], v[2] + zy_ * v[1] + zx_ * v[0]};
  }

  /// e_A^a v_a
  template <class X>
  HEXASPIRE_INLINE Vec4<X> components(const Vec4<X>& v) const {
    const Vec3<X> spatial = spatial_components(Vec3<X>{v[1], v[2], v[3]});
    return {v[0] - shift_[0] * v[1] - shift_[1] * v[2] - shift_[2] * v[3], spatial[0], spatial[1],
            spatial[2]};
  }

  /// e_A^a e_B^b x_ab
  HEXASPIRE_INLINE Sym4<T> components(const Sym4<T>& x) const {
    const Mat<T, 4> half = components(rows(x));
    Sym4<T> result;
    HEXASPIRE_UNROLL
    for (int a = 0; a < 4; ++a) {
      const Vec4<T> row = components(half[a]);
      HEXASPIRE_UNROLL
      for (int b = a; b < 4; ++b) result(a, b) = row[b];
    }
    return result;
  }

  /// g^ab x_ab, from the components in the frame.
  HEXASPIRE_INLINE T trace(const Sym4<T>& x) const {
    return dot(weight, Vec4<T>{x(0, 0), x(1, 1), x(2, 2), x(3, 3)});
  }

 private:
  Vec3<T> shift_;
  T yx_, zx_, zy_;
};

}  // namespace hexaspire::relativity::detail
