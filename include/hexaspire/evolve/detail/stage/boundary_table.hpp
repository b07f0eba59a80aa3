#pragma once

#include <algorithm>
#include <set>

#include "hexaspire/mesh/mesh.hpp"
#include "hexaspire/parallel/threads.hpp"
#include "hexaspire/penalty/boundary.hpp"

namespace hexaspire::detail {

/// The condition on each boundary face of a mesh, and what it stores there.
template <class System, int Dim>
class BoundaryTable {
 public:
  /// Throws unless each boundary of the mesh has exactly one condition.
  BoundaryTable(const Mesh<Dim>& mesh, Boundaries<System, Dim> conditions)
      : conditions_(std::move(conditions)), faces_(mesh.size()) {
    check_names(mesh);
    for (int b = 0; b < mesh.size(); ++b) {
      for (int face = 0; face < 2 * Dim; ++face) faces_[b][face].condition = find(mesh[b], face);
    }
  }

  /// Evaluates what the conditions store.
  void store(const Mesh<Dim>& mesh) {
    for (int b = 0; b < mesh.size(); ++b) {
      for (int face = 0; face < 2 * Dim; ++face) {
        const Boundary<System, Dim>* boundary = on(b, face);
        if (boundary == nullptr) continue;
        std::vector<std::any>& values = faces_[b][face].stored;
        values.resize(mesh[b].face_size(face));
        if (!boundary->stored) continue;
        parallel_for(values.size(), [&](std::size_t k) {
          values[k] = boundary->stored(geometry_at(mesh[b], mesh[b].face_point(face, int(k))).x);
        });
      }
    }
  }

  bool has_mirrors() const {
    return std::any_of(conditions_.begin(), conditions_.end(),
                       [](const auto& boundary) { return bool(boundary.reflect); });
  }

  /// Null on an interface.
  const Boundary<System, Dim>* on(int block, int face) const {
    const int condition = faces_[block][face].condition;
    return condition < 0 ? nullptr : &conditions_[condition];
  }

  const std::any& stored(int block, int face, int point) const {
    return faces_[block][face].stored[point];
  }

 private:
  struct Face {
    int condition = -1;
    std::vector<std::any> stored;  ///< by point
  };

  void check_names(const Mesh<Dim>& mesh) const {
    std::set<std::string> on_mesh, given;
    for (const Block<Dim>& block : mesh.blocks()) {
      on_mesh.insert(block.boundaries.begin(), block.boundaries.end());
    }
    on_mesh.erase("");
    for (const auto& boundary : conditions_) {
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
  }

  int find(const Block<Dim>& block, int face) const {
    const std::string& name = block.boundaries[face];
    if (name.empty()) return -1;
    for (std::size_t c = 0; c < conditions_.size(); ++c) {
      if (conditions_[c].name == name) return static_cast<int>(c);
    }
    throw InputError("the boundary \"", name, "\", on ", face_name(block, face),
                     ", has no condition. Add one, such as {\"", name,
                     "\", boundary::NoIncoming{}}.");
  }

  Boundaries<System, Dim> conditions_;
  std::vector<std::array<Face, 2 * Dim>> faces_;  ///< by block
};

}  // namespace hexaspire::detail
