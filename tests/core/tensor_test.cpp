#include "hexaspire/core/tensor.hpp"

#include "hexaspire/core/system.hpp"
#include "support/catch.hpp"

using namespace hexaspire;

TEST_CASE("the inverse of a symmetric tensor undoes it") {
  const Sym3<double> s{2.0, 0.3, -0.2, 1.5, 0.4, 1.1};
  const Vec3<double> v{0.7, -1.3, 2.1};
  CHECK(norm(dot(inverse(s), dot(s, v)) - v) < 1e-14);
  CHECK_THAT(determinant(s) * determinant(inverse(s)), WithinRel(1.0, 1e-14));
}

TEST_CASE("a symmetric tensor stores its upper triangle by rows") {
  for (int a = 0, c = 0; a < 4; ++a) {
    for (int b = a; b < 4; ++b, ++c) {
      CHECK(Sym4<double>::index(a, b) == c);
      CHECK(Sym4<double>::index(b, a) == c);
    }
  }
}

TEST_CASE("division by an integer or a float is done in doubles") {
  const Vec3<double> v{0.7, -1.3, 2.1};
  CHECK(norm(3 * (v / 3) - v) < 1e-15);
  CHECK(norm(3 * (v / 3.0F) - v) < 1e-15);
}

TEST_CASE("cross products are right-handed and obey the expansion of a triple product") {
  CHECK(cross<double>({1, 0, 0}, {0, 1, 0})[2] == 1);
  const Vec3<double> a{0.7, -1.3, 2.1}, b{0.2, 0.9, -0.4}, c{-1.1, 0.5, 0.3};
  CHECK(norm(cross(a, cross(b, c)) - (dot(a, c) * b - dot(a, b) * c)) < 1e-14);
}

namespace {
template <class T>
struct Mixed {
  T scalar;
  Vec<T, 2> vector;
};
}  // namespace

TEST_CASE("a gradient's components run over the fields, and in each over the directions") {
  Gradient<Mixed, double, 2> d;
  for (int n = 0; n < 6; ++n) components(d)[n] = n;
  CHECK(d.vector[1][0] == 4);
  const Vec<Mixed<double>, 2> turned = by_direction(d);
  for (int k = 0; k < 2; ++k) {
    CHECK(turned[k].scalar == d.scalar[k]);
    CHECK(turned[k].vector[1] == d.vector[1][k]);
  }
}
