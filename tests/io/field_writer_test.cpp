// The series and its errors. interop/test_xdmf.py checks the geometry with VTK's reader.

#include "hexaspire/io/field_writer.hpp"

#include <cstdlib>

#include "support/catch.hpp"
#include "support/scratch_directory.hpp"
#include "support/wave.hpp"

namespace field_writer_tests {
using namespace hexaspire;
namespace fs = std::filesystem;
using System = testing::Wave<2>;

auto problem_with(int points) {
  return discretize(System{}, box<2>({{0, 0}, {2, 1}, {3, points}, {true, true}}),
                    sbp::Diagonal<2>{}, penalty::Upwind{});
}

struct Written : testing::ScratchDirectory {
  Problem<System, 2> problem = problem_with(5);
  State u = problem.sample([](const auto& x) { return FieldsOf<System>{x[0] + 12 * x[1], x}; });

  h5::File frame(int number) const {
    return h5::File::open(directory / message("fields_00000", number, ".h5"));
  }
  int frames_listed() const {
    const std::string index = io::read_text(directory / "fields.xdmf", 1 << 20);
    int count = 0;
    for (auto at = index.find("<Time"); at != index.npos; at = index.find("<Time", at + 1)) ++count;
    return count;
  }
};

TEST_CASE_METHOD(Written, "fields are stored by name, with the first index fastest") {
  using Names = std::vector<std::string>;
  io::FieldWriter(directory, {{"p"}, {"v", 2}})(problem, u, 0);
  const std::vector<double> p = frame(0).dataset("block0/p").read();
  const std::vector<double> v = frame(0).dataset("block0/v").read();
  REQUIRE(p.size() == 15);
  for (std::size_t i = 0; i < p.size(); ++i) CHECK_THAT(p[i], WithinAbs(i, 1e-14));
  CHECK(v == h5::File::open(directory / "mesh.h5").dataset("block0/x").read());

  io::FieldWriter{directory}(problem, u, 0);
  CHECK(frame(0).group("block0").names() == Names{"field_0", "field_1", "field_2"});
  io::FieldWriter(directory, {{"a/b", 3}})(problem, u, 0);
  CHECK(frame(0).group("block0").names() == Names{"a_b_0", "a_b_1", "a_b_2"});
}

TEST_CASE_METHOD(Written, "copies of a field writer continue one series") {
  const io::FieldWriter writer(directory);
  const auto copy = every(1.0, writer);
  for (const double t : {0.0, 1.0}) writer(problem, u, t);
  for (const double t : {1.0, 2.0}) copy.action(problem, u, t);
  CHECK(frames_listed() == 3);
  for (int n = 0; n < 3; ++n) CHECK(frame(n).attribute<double>("time") == n);

  CHECK_THROWS_WITH(writer(problem, u, 1.5), Says("reach t = 2"));
  CHECK_THROWS_WITH(writer(problem, u, NAN), Says("finite time"));
  const auto other = problem_with(6);
  const State zero = other.sample([](const auto&) { return FieldsOf<System>{}; });
  CHECK_THROWS_WITH(writer(other, zero, 3), Says("another mesh"));
  CHECK(frames_listed() == 3);
}

TEST_CASE_METHOD(Written, "wrong field names are refused before anything is written") {
  const auto write = [&](const std::vector<io::FieldName>& names) {
    io::FieldWriter(directory, names)(problem, u, 0);
  };
  CHECK_THROWS_WITH(write({{"p"}, {"v"}}), Says("cover 2 components, but the system has 3"));
  CHECK_THROWS_WITH(write({{"p", 0}, {"v", 3}}), Says("at least one component"));
  CHECK_THROWS_WITH(write({{"a b"}, {"a_b", 2}}), Says("stored as \"a_b\""));
  CHECK(fs::is_empty(directory));
}

}  // namespace field_writer_tests
