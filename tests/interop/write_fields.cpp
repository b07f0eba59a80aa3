// Writes known fields on meshes of one, two and three dimensions, for test_xdmf.py to read back.

#include "hexaspire/io/field_writer.hpp"
#include "support/wave.hpp"

#ifdef HEXASPIRE_WITH_MPI
#include "hexaspire/parallel/mpi.hpp"
#endif

using namespace hexaspire;

/// p = t + x + 10 y + 100 z, and v = t (x, y, z).
template <int Dim>
void write(const std::string& directory, const Mesh<Dim>& mesh, const Communicator& ranks) {
  using System = testing::Wave<Dim>;
  Boundaries<System, Dim> boundaries;
  if (Dim == 3) boundaries.emplace_back("outer", boundary::NoIncoming{});
  const auto problem = discretize(System{}, mesh, sbp::Diagonal<2>{}, penalty::Upwind{}, boundaries,
                                  {.communicator = ranks});
  const io::FieldWriter writer(directory, {{"p"}, {"v", Dim}});
  for (const double t : {0.0, 0.1, 2.5}) {
    const State u = problem.sample([=](const Vec<double, Dim>& x) {
      FieldsOf<System> fields{t, t * x};
      for (int k = 0; k < Dim; ++k) fields.p += std::pow(10, k) * x[k];
      return fields;
    });
    writer(problem, u, t);
  }
}

int main() {
#ifdef HEXASPIRE_WITH_MPI
  const MpiSession session;
  const Communicator& ranks = session.world();
#else
  const Communicator ranks;
#endif
  std::vector<Block<1>> line = box<1>({{-1}, {2}, {21}, {true}}).blocks();
  line[0].name = "<\"a\" & 'b'>";
  write("line", Mesh<1>(line, {{3}}), ranks);
  write("plane", box<2>({{-1, 0}, {2, 5}, {7, 19}, {true, true}}), ranks);
  write("ball", ball({.radius = 2, .angular_points = 13, .radial_points = 19}), ranks);
}
