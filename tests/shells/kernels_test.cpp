// The angular kernels against a plain version: Cartesian tensors built from single harmonics, whose
// derivatives follow from the raising and lowering of spin weights.

#include "hexaspire/core/complex.hpp"
#include "shells.hpp"

using namespace hexaspire;
using namespace hexaspire::testing;

namespace {

using Number = std::complex<double>;

/// Tensors of every rank up to 3, one with a symmetric pair and one with time indices.
struct Tensors {
  double scalar;
  Vec3<double> vector;
  Mat<double, 3> matrix;
  Vec3<Mat<double, 3>> cube;
};

/// ₛY_ℓm e ⊗ e ⊗ ..., where each e is r̂ (for 0) or θ̂ ∓ i φ̂ (for ±1), and s is the sum of those.
struct TensorHarmonic {
  std::vector<int> legs;
  int l, m;

  int weight() const { return std::accumulate(legs.begin(), legs.end(), 0); }

  /// The real part of its Cartesian components, and of their derivatives along θ̂ and φ̂.
  std::array<std::vector<double>, 3> at(const sphere::Angles& angles) const {
    const int s = weight();
    const auto y = [&](int spin) { return sphere::spin_harmonic(spin, l, m, angles); };
    const sphere::Frame f = sphere::frame(angles);
    const double sine = std::sin(angles.theta), cotangent = std::cos(angles.theta) / sine;
    const Number i(0, 1);
    std::vector<std::array<Number, 3>> values{
        {y(s),
         0.5 * std::sqrt((l + s) * (l - s + 1)) * y(s - 1) -
             0.5 * std::sqrt((l - s) * (l + s + 1)) * y(s + 1),
         i * double(m) / sine * y(s)}};
    for (const int leg : legs) {
      for (const auto& old : std::exchange(values, {})) {
        for (int k = 0; k < 3; ++k) {
          const Number turn = -i * double(leg);
          const std::array<Number, 3> e =
              leg == 0 ? std::array<Number, 3>{f.radial[k], f.theta[k], f.phi[k]}
                       : std::array<Number, 3>{
                             f.theta[k] + turn * f.phi[k], -f.radial[k],
                             cotangent * f.phi[k] - turn * (f.radial[k] + cotangent * f.theta[k])};
          values.push_back(
              {old[0] * e[0], old[1] * e[0] + old[0] * e[1], old[2] * e[0] + old[0] * e[2]});
        }
      }
    }
    std::array<std::vector<double>, 3> parts;
    for (const auto& value : values) {
      for (int n = 0; n < 3; ++n) parts[n].push_back((Number(0.6, 0.8) * value[n]).real());
    }
    return parts;
  }
};

std::vector<std::vector<int>> all_legs() {
  std::vector<std::vector<int>> all{{}};
  for (std::size_t n = 0; all[n].size() < 3; ++n) {
    for (const int leg : {-1, 0, 1}) {
      all.push_back(all[n]);
      all.back().push_back(leg);
    }
  }
  return all;
}

constexpr int count = sizeof(Tensors) / sizeof(double);

/// One of the three parts of a harmonic, as the stored components on a grid.
std::vector<Batch> stored(const TensorHarmonic& harmonic, int part,
                          const sphere::HarmonicGrid& grid) {
  static const detail::Turning turning = detail::turning_of<Tensors>();
  std::vector<Batch> slab(std::size_t(grid.size()) * count, Batch(0.0));
  for (int p = 0; p < grid.size(); ++p) {
    const std::vector<double> values = harmonic.at(grid.angles(p))[part];
    std::copy(values.begin(), values.end(), &slab[p * count + (values.size() - 1) / 2]);
    turning.turn(sphere::to_polar_axes(grid.angles(p)), &slab[p * count]);
  }
  return slab;
}

double apart(const std::vector<Batch>& a, const std::vector<Batch>& b) {
  const auto flat = [](const std::vector<Batch>& v) {
    return std::span(reinterpret_cast<const double*>(v.data()), v.size() * Batch::size);
  };
  return distance(flat(a), flat(b));
}

}  // namespace

TEST_CASE("how a struct turns follows from its types") {
  struct Inner {
    Complex<Vec3<double>> z;
    double list[2];
  };
  struct Outer {
    Sym4<double> g;
    Inner inner;
    Vec<double, 5> five;
  };
  const auto q = sphere::to_polar_axes({0.7, 1.9});
  Outer before;
  for (std::size_t c = 0; c < components(before).size(); ++c)
    components(before)[c] = std::cos(double(c * c));
  Outer after = before;
  detail::turning_of<Outer>().turn(q, components(after).data());
  CHECK(after.g(0, 0) == before.g(0, 0));
  CHECK(after.inner.list[1] == before.inner.list[1]);
  CHECK(norm(after.five - before.five) == 0);
  CHECK(norm(after.inner.z.im - matrix_times(q, before.inner.z.im)) < 1e-15);
  for (int i = 0; i < 3; ++i) {
    const Vec4<double> row{0, q[i][0], q[i][1], q[i][2]}, first{0, q[0][0], q[0][1], q[0][2]};
    CHECK_THAT(after.g(0, i + 1), WithinAbs(dot(before.g, row)[0], 1e-15));
    CHECK_THAT(after.g(1, i + 1), WithinAbs(dot(first, dot(before.g, row)), 1e-15));
  }
}

TEST_CASE(
    "every tensor harmonic up to rank 3 has its exact gradient, and is kept or dropped whole") {
  const int degree = 4;
  const sphere::HarmonicGrid grid({degree}, {}), fine({degree + 2}, {});
  const detail::Turning turning = detail::turning_of<Tensors>();
  const detail::SphereGradient gradient(grid, turning);
  const detail::SphereProjection down(fine, grid, turning), up(grid, fine, turning);
  double worst_slope = 0, worst_projection = 0;
  for (const auto& legs : all_legs()) {
    TensorHarmonic harmonic{legs, 0, 0};
    for (harmonic.l = std::abs(harmonic.weight()); harmonic.l <= degree + 1; ++harmonic.l) {
      for (harmonic.m = -harmonic.l; harmonic.m <= harmonic.l; ++harmonic.m) {
        std::vector<Batch> u = stored(harmonic, 0, grid), on_fine = stored(harmonic, 0, fine);
        std::vector<Batch> d_theta = u, d_phi = u, spoiled = on_fine, result = u;
        down.apply(spoiled.data(), result.data());
        if (harmonic.l > degree) {
          worst_projection =
              std::max(worst_projection, apart(result, std::vector(u.size(), Batch(0.0))));
          continue;
        }
        worst_projection = std::max(worst_projection, apart(result, u));
        up.apply(result.data(), spoiled.data());
        worst_projection = std::max(worst_projection, apart(spoiled, on_fine));
        gradient.differentiate(u.data(), d_theta.data(), d_phi.data());
        for (int p = 0, at = 0; p < grid.size(); ++p, at += count) {
          gradient.finish(p, &u[at], &u[at], &d_theta[at], &d_phi[at]);
        }
        worst_slope = std::max({worst_slope, apart(d_theta, stored(harmonic, 1, grid)),
                                apart(d_phi, stored(harmonic, 2, grid))});
      }
    }
  }
  CHECK(worst_slope < 1e-13);
  CHECK(worst_projection < 1e-13);
}

TEST_CASE("the kernels stay exact at the degree 48") {
  const sphere::HarmonicGrid grid({48}, sphere::rotational(23));
  const detail::Turning turning = detail::turning_of<Tensors>();
  const TensorHarmonic harmonic{{1, 0, 1}, 48, GENERATE(0, -23, 46)};
  std::vector<Batch> u = stored(harmonic, 0, grid), d_theta = u, d_phi = u, projected = u;
  const detail::SphereGradient gradient(grid, turning);
  gradient.differentiate(u.data(), d_theta.data(), d_phi.data());
  for (int p = 0, at = 0; p < grid.size(); ++p, at += count) {
    gradient.finish(p, &u[at], &u[at], &d_theta[at], &d_phi[at]);
  }
  CHECK(apart(d_theta, stored(harmonic, 1, grid)) < 1e-10);
  CHECK(apart(d_phi, stored(harmonic, 2, grid)) < 1e-10);
  detail::SphereProjection(grid, grid, turning).apply(projected.data(), projected.data());
  CHECK(apart(projected, u) < 1e-12);
}
