#pragma once

// How a struct of numbers changes when the axes are turned or mirrored. That follows from its
// types.

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "hexaspire/core/error.hpp"
#include "hexaspire/core/tensor.hpp"

namespace hexaspire {

/// What one member of a struct is, where its type does not tell. The struct then lists them all:
/// `static constexpr std::array turns{Turn::tensor, Turn::pseudotensor};`
enum class Turn {
  tensor,  ///< the default: `Vec3` and `Sym3` have spatial indices, `Vec4` and `Sym4` time too
  pseudotensor,  ///< the same with a further sign under reflection, as a magnetic field has
  scalars        ///< a list of numbers that do not mix, whatever the type
};

namespace detail {

/// The places of the spatial indices in a flat list of components.
struct Turning {
  /// In the frame (r̂, θ̂, φ̂), the complex combination re + i im has this spin weight.
  struct Pair {
    int re, im, weight;
  };
  /// How many of a component's indices have each value, and its further sign under reflection.
  struct Component {
    std::array<int, 3> indices{};
    bool is_pseudo = false;
  };

  std::vector<Component> components;
  std::vector<std::array<int, 3>> vectors;   ///< components that differ in one index
  std::vector<std::array<int, 6>> matrices;  ///< those that differ in two symmetric indices
  /// Replacing (a, b) by ((a + b)/2, (a − b)/2), in this order, gives parts of definite weight.
  std::vector<std::array<int, 2>> butterflies;
  std::vector<int> singles;  ///< the parts of weight 0
  std::vector<Pair> pairs;   ///< the others

  int size() const { return static_cast<int>(components.size()); }

  static Turning scalars(int count) {
    Turning result;
    for (int n = 0; n < count; ++n) result.singles.push_back(n);
    result.components.resize(count);
    return result;
  }
  static Turning vector() {
    return {{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}, {{0, 1, 2}}, {}, {}, {0}, {{1, 2, 1}}};
  }
  static Turning symmetric() {
    return {{{{2, 0, 0}}, {{1, 1, 0}}, {{1, 0, 1}}, {{0, 2, 0}}, {{0, 1, 1}}, {{0, 0, 2}}},
            {},
            {{0, 1, 2, 3, 4, 5}},
            {{3, 5}},
            {0, 3},
            {{1, 2, 1}, {5, 4, 2}}};
  }

  /// These components, and then the other's.
  Turning& append(const Turning& other) {
    const int first = size();
    add_indices(other, first, 1);
    add_parts(other, first, 1);
    components.insert(components.end(), other.components.begin(), other.components.end());
    return *this;
  }

  /// The same structure with a whole `element` in the place of each number.
  Turning of_elements(const Turning& element) const {
    const int n = element.size();
    Turning result;
    for (int a = 0; a < size(); ++a) {
      result.add_indices(element, a * n, 1);
      for (Component c : element.components) {
        for (int k = 0; k < 3; ++k) c.indices[k] += components[a].indices[k];
        c.is_pseudo = c.is_pseudo != components[a].is_pseudo;
        result.components.push_back(c);
      }
    }
    for (int b = 0; b < n; ++b) result.add_indices(*this, b, n);
    for (const int a : singles) result.add_parts(element, a * n, 1);
    for (const Pair& a : pairs) {
      const int re = a.re * n, im = a.im * n;
      for (const int b : element.singles) result.pairs.push_back({re + b, im + b, a.weight});
      for (const Pair& b : element.pairs) {
        // Z_θ ± i Z_φ raises or lowers the weight. Swapping re and im changes its sign.
        result.butterflies.push_back({re + b.re, im + b.im});
        result.butterflies.push_back({im + b.re, re + b.im});
        result.pairs.push_back({im + b.im, im + b.re, a.weight + b.weight});
        const int sum = re + b.re, difference = re + b.im, lower = a.weight - b.weight;
        if (lower > 0) result.pairs.push_back({sum, difference, lower});
        if (lower < 0) result.pairs.push_back({difference, sum, -lower});
        if (lower == 0) result.singles.insert(result.singles.end(), {sum, difference});
      }
    }
    return result;
  }

  /// Applies the orthogonal matrix q to every spatial index. A component that a tensor in fewer
  /// dimensions lacks has the place of its first, which is therefore written last.
  template <class T>
  [[gnu::noinline]] void turn(const Mat<double, 3>& q, T* values) const {
    const auto times_q = [&](const T& x, const T& y, const T& z) HEXASPIRE_LAMBDA {
      return Vec3<T>{q[0][0] * x + q[0][1] * y + q[0][2] * z,
                     q[1][0] * x + q[1][1] * y + q[1][2] * z,
                     q[2][0] * x + q[2][1] * y + q[2][2] * z};
    };
    for (const auto& at : vectors) {
      const Vec3<T> v = times_q(values[at[0]], values[at[1]], values[at[2]]);
      for (int k = 2; k >= 0; --k) values[at[k]] = v[k];
    }
    for (const auto& at : matrices) {
      const Vec3<T> a = times_q(values[at[0]], values[at[1]], values[at[2]]);
      const Vec3<T> b = times_q(values[at[1]], values[at[3]], values[at[4]]);
      const Vec3<T> c = times_q(values[at[2]], values[at[4]], values[at[5]]);
      HEXASPIRE_UNROLL
      for (int i = 2; i >= 0; --i) {
        const Vec3<T> row = times_q(a[i], b[i], c[i]);
        for (int j = 2; j >= i; --j) values[at[Sym3<T>::index(i, j)]] = row[j];
      }
    }
    if (dot(q[0], cross(q[1], q[2])) > 0) return;
    for (int c = 0; c < size(); ++c) {
      if (components[c].is_pseudo) values[c] = -values[c];
    }
  }

  /// Adds what the turning of the frame (r̂, θ̂, φ̂) contributes to the derivatives by arc length of
  /// `along_theta` and of `along_phi`, at a ring with this cot θ.
  template <class T>
  HEXASPIRE_INLINE void add_frame_terms(const T& cotangent, const T* along_theta,
                                        const T* along_phi, T* __restrict d_theta,
                                        T* __restrict d_phi) const {
    for (const auto& [r, t, p] : vectors) {
      const T ar = along_theta[r], at = along_theta[t], br = along_phi[r], bt = along_phi[t],
              bp = along_phi[p];
      d_theta[r] -= at;
      d_theta[t] += ar;
      d_phi[r] -= bp;
      d_phi[t] -= cotangent * bp;
      d_phi[p] += br + cotangent * bt;
    }
    for (const auto& places : matrices) {
      const auto [rr, rt, rp, tt, tp, pp] = places;
      const T *a = along_theta, *b = along_phi;
      const T twice_rt = a[rt] + a[rt], twice_rp = b[rp] + b[rp],
              twice_tp = cotangent * (b[tp] + b[tp]);
      d_theta[rr] -= twice_rt;
      d_theta[rt] += a[rr] - a[tt];
      d_theta[rp] -= a[tp];
      d_theta[tt] += twice_rt;
      d_theta[tp] += a[rp];
      d_phi[rr] -= twice_rp;
      d_phi[rt] -= b[tp] + cotangent * b[rp];
      d_phi[rp] += b[rr] - b[pp] + cotangent * b[rt];
      d_phi[tt] -= twice_tp;
      d_phi[tp] += b[rt] + cotangent * (b[tt] - b[pp]);
      d_phi[pp] += twice_rp + twice_tp;
    }
  }

  /// In the frame (r̂, θ̂, φ̂): a component's sign under reflection in the equator.
  double mirror_sign(int c) const {
    return (components[c].indices[1] % 2 == 1) != components[c].is_pseudo ? -1 : 1;
  }
  /// Whether its part of order m is sin θ times a polynomial in cos θ, and not such a polynomial.
  bool is_odd_at_poles(int c, int m) const {
    return (components[c].indices[1] + components[c].indices[2] + m) % 2 == 1;
  }

 private:
  /// The other's component c is ours at first + stride c.
  void add_indices(const Turning& other, int first, int stride) {
    const auto add = [&](auto& to, const auto& from) {
      for (auto places : from) {
        for (int& c : places) c = first + stride * c;
        to.push_back(places);
      }
    };
    add(vectors, other.vectors);
    add(matrices, other.matrices);
    add(butterflies, other.butterflies);
  }
  void add_parts(const Turning& other, int first, int stride) {
    for (const int c : other.singles) singles.push_back(first + stride * c);
    for (const Pair& pair : other.pairs) {
      pairs.push_back({first + stride * pair.re, first + stride * pair.im, pair.weight});
    }
  }
};

/// `Dim` is that of space. Below 3, only what `turn` needs is right.
template <class Struct, int Dim = 3>
Turning turning_of();

/// Initialises one member of an aggregate, and so learns its type.
template <int Dim>
struct MemberProbe {
  std::vector<Turning>* members;

  template <class Member>
  operator Member() && {
    members->push_back(turning_of<Member, Dim>());
    return {};
  }
};

template <class Struct, int Dim, std::size_t... n>
Turning turning_of_members(std::index_sequence<n...> /*members*/) {
  if constexpr (requires { Struct{(void(n), MemberProbe<Dim>{})..., MemberProbe<Dim>{}}; }) {
    return turning_of_members<Struct, Dim>(std::make_index_sequence<sizeof...(n) + 1>{});
  } else {
    std::vector<Turning> members;
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-braces"
    [[maybe_unused]] const Struct probed{(void(n), MemberProbe<Dim>{&members})...};
#pragma GCC diagnostic pop
    if constexpr (requires { Struct::turns.size(); }) {
      static_assert(Struct::turns.size() == sizeof...(n),
                    "`turns` needs one entry for each member of the struct. A base class counts as "
                    "a member, and so does each element of a C array.");
      for (std::size_t m = 0; m < members.size(); ++m) {
        if (Struct::turns[m] == Turn::scalars) members[m] = Turning::scalars(members[m].size());
        for (Turning::Component& c : members[m].components) {
          c.is_pseudo = c.is_pseudo != (Struct::turns[m] == Turn::pseudotensor);
        }
      }
    }
    Turning result;
    for (const Turning& member : members) result.append(member);
    return result;
  }
}

template <int Dim, class T, int N>
Turning turning_from(std::type_identity<Vec<T, N>> /*type*/) {
  Turning indices = Turning::scalars(N == 3 || N == 4 ? N - 3 : N);
  if (N == 3 || N == 4) indices.append(Turning::vector());
  if (N == Dim && N < 3) indices.vectors = {{0, N - 1, 0}};
  return indices.of_elements(turning_of<T, Dim>());
}

template <int Dim, class T, int N>
Turning turning_from(std::type_identity<Sym<T, N>> /*type*/) {
  Turning indices = Turning::scalars(N == 3 || N == 4 ? N - 3 : Sym<T, N>::size());
  if (N == 4) indices.append(Turning::vector());
  if (N == 3 || N == 4) indices.append(Turning::symmetric());
  if (N == Dim && N == 2) indices.matrices = {{0, 1, 0, 2, 0, 0}};
  return indices.of_elements(turning_of<T, Dim>());
}

template <int Dim, class Struct>
Turning turning_from(std::type_identity<Struct> /*type*/) {
  // Complex numbers are known by their members, since programs often have a `Complex` of their own.
  if constexpr (std::is_same_v<Struct, double>) {
    return Turning::scalars(1);
  } else if constexpr (requires {
                         requires !std::is_aggregate_v<Struct> &&
                             sizeof(Struct) == sizeof(Struct::re) + sizeof(Struct::im);
                       }) {
    return Turning::scalars(2).of_elements(turning_of<decltype(Struct::re), Dim>());
  } else if constexpr (requires(const Struct& z) {
                         requires sizeof(Struct) == 2 * sizeof(z.imag());
                       }) {
    return Turning::scalars(sizeof(Struct) / sizeof(double));
  } else if constexpr (std::is_aggregate_v<Struct>) {
    return turning_of_members<Struct, Dim>(std::index_sequence<>{});
  } else {
    throw InputError("on harmonic shells and at a mirror, the types of a struct of ",
                     sizeof(Struct),
                     " bytes must tell how it turns, but it has constructors or private members. "
                     "Make it a plain struct of numbers, Vec, Sym and Complex.");
  }
}

/// For a struct of doubles.
template <class Struct, int Dim>
Turning turning_of() {
  return turning_from<Dim>(std::type_identity<Struct>{});
}

}  // namespace detail

/// The image of a tensor, or of a struct of tensors, under the rotation or reflection q. In fewer
/// than three dimensions, q must leave the other axes alone.
template <class Struct, int Dim = 3>
Struct turned(const Mat<double, 3>& q, Struct value) {
  static const detail::Turning turning = detail::turning_of<Struct, Dim>();
  turning.turn(q, reinterpret_cast<double*>(&value));
  return value;
}

}  // namespace hexaspire
