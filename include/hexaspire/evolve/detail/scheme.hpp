#pragma once

#include <algorithm>
#include <set>

#include "hexaspire/evolve/detail/grid.hpp"
#include "hexaspire/penalty/boundary.hpp"

namespace hexaspire::detail {

/// A system on a grid, with all that is stored for it and does not change in time.
template <class System, int Dim>
class Scheme {
 public:
  static constexpr int fields = field_count<System>;
  static constexpr int coefficient_count = CoefficientsType<System, double>::count;

  struct Face {
    int boundary = -1;             ///< the index in `boundaries`; −1 on an interface
    std::vector<std::any> stored;  ///< by point
  };

  System system;
  Grid<Dim> grid;
  double upwinding;
  Boundaries<System, Dim> boundaries;
  std::vector<std::array<Face, 2 * Dim>> faces;  ///< by block
  std::optional<State> subtracted;               ///< taken off every right-hand side

  Scheme(System equations, Mesh<Dim> mesh, sbp::Operator op, double delta,
         Boundaries<System, Dim> conditions, Options options)
      : system(std::move(equations)),
        grid(checked(std::move(mesh), delta, conditions), std::move(op), std::move(options)),
        upwinding(delta),
        boundaries(std::move(conditions)),
        faces(grid.mesh.size()) {
    grid.options.communicator.together([&] {
      coefficients_ = grid.layout.allocate(coefficient_count);
      if constexpr (HasCoefficients<System>) {
        sample(coefficients_, [&](const auto& x) { return system.coefficients(x); });
      }
      for (int b = 0; b < grid.mesh.size(); ++b) {
        for (int face = 0; face < 2 * Dim; ++face) prepare_face(b, face);
      }
    });
  }

  /// Fills an array with a struct of numbers that depends on position.
  template <class F>
  void sample(State& array, const F& function) const {
    grid.for_each_point([&](const Slab& slab, std::size_t piece, int l) {
      const auto values = function(grid.place(piece, l).x);
      const auto flat = components(values);
      to_lane(flat, batches(array) + piece * flat.size(), l, slab);
    });
  }

  const Batch* coefficient_piece(std::size_t piece) const {
    return batches(coefficients_) + piece * coefficient_count;
  }

  decltype(auto) coefficients(std::size_t piece) const {
    if constexpr (HasCoefficients<System>) {
      return *reinterpret_cast<const CoefficientsOf<System, Batch>*>(coefficient_piece(piece));
    } else {
      return NoCoefficients{};
    }
  }

  CoefficientsOf<System> coefficients(std::size_t piece, int l) const {
    return from_lane<CoefficientsOf<System>>(coefficient_piece(piece), l);
  }

  /// After the grid's layout has changed. Collective.
  void move_from(const Layout& before) {
    grid.move_from(before);
    grid.layout.adopt(coefficients_, coefficient_count, before);
    if (subtracted) grid.layout.adopt(*subtracted, fields, before);
  }

 private:
  /// The points of a face are counted with an int.
  static void require_countable(const Block<Dim>& block) {
    constexpr double most = 1e9;
    double points = 1;
    for (const int n : block.points) points *= n;
    const double face = points / *std::min_element(block.points.begin(), block.points.end());
    if (face <= most) return;
    throw InputError("block \"", block.name, "\" has ", face,
                     " points on a face, but the limit is ", most,
                     ". Use fewer points, or more blocks.");
  }

  static Mesh<Dim> checked(Mesh<Dim> mesh, double delta,
                           const Boundaries<System, Dim>& conditions) {
    if (!(delta >= 0) || std::isinf(delta)) {
      throw InputError("the coupling has the upwinding ", delta,
                       ", which is not stable. Use a finite value of 0 or more.");
    }
    for (const Block<Dim>& block : mesh.blocks()) require_countable(block);
    std::set<std::string> on_mesh, given;
    for (const Block<Dim>& block : mesh.blocks()) {
      on_mesh.insert(block.boundaries.begin(), block.boundaries.end());
    }
    on_mesh.erase("");
    for (const auto& boundary : conditions) {
      if (!on_mesh.contains(boundary.name)) {
        std::string known;
        for (const std::string& name : on_mesh) known += message(" \"", name, '"');
        throw InputError("there is a condition for the boundary \"", boundary.name,
                         "\", which the mesh does not have. Its boundaries are:",
                         known.empty() ? " none" : known, ".");
      }
      if (!given.insert(boundary.name).second) {
        throw InputError("the boundary \"", boundary.name, "\" has two conditions. Remove one.");
      }
    }
    for (const Block<Dim>& block : mesh.blocks()) {
      for (int face = 0; face < 2 * Dim; ++face) {
        const std::string& name = block.boundaries[face];
        if (name.empty() || given.contains(name)) continue;
        throw InputError("the boundary \"", name, "\", on ", face_name(block, face),
                         ", has no condition. Add one, such as {\"", name,
                         "\", boundary::NoIncoming{}}.");
      }
    }
    return mesh;
  }

  void prepare_face(int b, int face) {
    const Block<Dim>& block = grid.mesh[b];
    if (block.boundaries[face].empty()) return;
    const auto boundary = std::find_if(boundaries.begin(), boundaries.end(), [&](const auto& c) {
      return c.name == block.boundaries[face];
    });
    Face& prepared = faces[b][face];
    prepared.boundary = static_cast<int>(boundary - boundaries.begin());
    prepared.stored.resize(block.face_size(face));
    if (!boundary->stored) return;
    parallel_for(prepared.stored.size(), [&](std::size_t k) {
      prepared.stored[k] = boundary->stored(geometry_at(block, block.face_point(face, int(k))).x);
    });
  }

  State coefficients_;
};

}  // namespace hexaspire::detail
