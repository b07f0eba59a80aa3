#pragma once

#include <map>
#include <optional>

#include "hexaspire/evolve/detail/geometry/metric_terms.hpp"
#include "hexaspire/evolve/detail/storage/partition.hpp"
#include "hexaspire/evolve/options.hpp"

namespace hexaspire::detail {

/// What every stage reads of the map.
template <class T, int Dim>
struct Jacobian {
  Mat<T, Dim> gradient;  ///< ∂i_A/∂x_k
  Vec<T, Dim> damping;   ///< the factor of the dissipation along each axis
};

/// What only some systems and forms read of it.
template <class T, int Dim>
struct Place {
  Vec<T, Dim> x;
  T volume;
};

/// The consecutive heights in a stack from `first` up to `end`.
struct Heights {
  int first, end;
};

/// A mesh with its operators: all of a discretisation that does not depend on the equations.
template <int Dim>
class Grid {
 public:
  Mesh<Dim> mesh;
  std::optional<sbp::Operator> fallback;  ///< for axes without an operator of their own
  Options options;
  std::vector<BlockAxes<Dim>> axes;  ///< by block
  Partition partition;
  /// Those of the mesh, and its interfaces whose two sides have different norms.
  std::vector<Mortar<Dim>> mortars = mesh.mortars();

  Grid(Mesh<Dim> blocks, std::optional<sbp::Operator> finite_difference, Options chosen,
       Needs needs)
      : mesh(countable(std::move(blocks))),
        fallback(std::move(finite_difference)),
        options(std::move(chosen)),
        axes(axes_of(mesh, fallback, options, needs)),
        partition(mesh, options.communicator) {
    for (int b = 0; b < mesh.size(); ++b) {
      if (!mesh.has_harmonics() || options.form != Form::split || needs.is_conservative) break;
      axes[b][Dim - 1] = split_radial_axis(mesh[b], *axes[b][Dim - 1]);
    }
    find_mortars();
    if (needs.is_conservative) options.form = Form::split;
    for (int s = 0; is_split() && s < partition.size(); ++s) {
      const Heights read = reach(s);
      band_width_ = std::max(band_width_, ((read.end - read.first) * Dim + lanes - 1) / lanes);
    }
    options.communicator.run_collectively([&] {
      jacobians_ = partition.allocate(jacobian_width);
      places_ = partition.allocate(place_width);
      band_terms_ = partition.allocate(band_width_);
      parallel_for(partition.owned().size(), [&](std::size_t i) { fill(partition.owned()[i]); });
    });
  }

  /// Whether derivatives are taken with the split form's metric terms.
  bool is_split() const { return options.form == Form::split && !mesh.has_harmonics(); }

  const sbp::Line& line(int block, int axis) const { return axes[block][axis]->line; }
  double end_weight(int block, int face) const {
    return detail::end_weight(line(block, face / 2), face);
  }

  /// The interface on a face, if its two sides are coupled point by point.
  const Interface<Dim>* pointwise_interface(int block, int face) const {
    const auto& joint = mesh.interface(block, face);
    return joint && !is_projected_[block][face] ? &*joint : nullptr;
  }

  /// An operator that is an upwind pair, if any axis has one.
  const sbp::Line* upwind_pair() const {
    for (const BlockAxes<Dim>& block : axes) {
      for (const auto& axis : block) {
        if (!axis) continue;
        const auto& op = axis->line.finite_difference();
        if (op && op->upwinding) return &axis->line;
      }
    }
    return nullptr;
  }

  /// A layer's row of the operators along the last axis.
  const Band<double>& row_of(const Layer& layer) const {
    return axes[layer.block][Dim - 1]->rows[layer.index];
  }

  /// The layers that a slab's rows read.
  Heights reach(int s) const {
    Heights read{std::numeric_limits<int>::max(), 0};
    for (const Layer& layer : partition[s].layers) {
      const int offset = partition.offset(layer.block);
      read = {std::min(read.first, offset + row_of(layer).first),
              std::max(read.end, offset + row_of(layer).end())};
    }
    return read;
  }

  /// The slabs that hold those layers.
  std::span<const int> sources(int s) const {
    const Heights read = reach(s);
    const int* stack = partition.stack(partition[s].stack).data();
    return {stack + read.first / lanes, stack + (read.end - 1) / lanes + 1};
  }

  const Jacobian<Batch, Dim>& jacobian(std::size_t piece) const {
    return reinterpret_cast<const Jacobian<Batch, Dim>*>(jacobians_.data())[piece];
  }
  const Place<Batch, Dim>& place(std::size_t piece) const {
    return reinterpret_cast<const Place<Batch, Dim>*>(places_.data())[piece];
  }
  Place<double, Dim> place(std::size_t piece, int l) const {
    return from_lane<Place<double, Dim>>(batches(places_) + piece * place_width, l);
  }
  /// The normal of a face as ±∇i_A, whose length is 1/h.
  Vec<double, Dim> outward(std::size_t piece, int l, int face) const {
    const auto gradient = from_lane<Vec<double, Dim>>(jacobian(piece).gradient[face / 2].data, l);
    return face % 2 == 0 ? -gradient : gradient;
  }
  /// For the split form: the last axis's metric terms on each layer that the piece's band reads.
  const Vec<double, Dim>* band_terms(std::size_t piece) const {
    return reinterpret_cast<const Vec<double, Dim>*>(batches(band_terms_) + piece * band_width_);
  }

  /// The weight of a point in the norm H J.
  double weight(int block, const Index<Dim>& i, double volume) const {
    return weight_in_layer(block, i, volume) * line(block, Dim - 1).weights()[i[Dim - 1]];
  }
  /// The same without the last axis's weight.
  double weight_in_layer(int block, const Index<Dim>& i, double area) const {
    if (mesh[block].harmonics) return area * mesh[block].harmonics->solid_angle(i[0]);
    for (int a = 0; a < Dim - 1; ++a) area *= line(block, a).weights()[i[a]];
    return area;
  }

  /// Calls visit(slab, piece, lane) on every point that this rank holds, from threads.
  template <class Visit>
  void for_each_point(const Visit& visit) const {
    parallel_for(partition.owned().size(), [&](std::size_t i) {
      const int s = partition.owned()[i];
      for (int p = 0; p < partition[s].pieces; ++p) {
        for (int l = 0; l < partition[s].used; ++l)
          visit(partition[s], partition.first_piece(s) + p, l);
      }
    });
  }

  /// After `partition` has changed. Collective.
  void move_from(const Partition& before) {
    partition.adopt(jacobians_, jacobian_width, before);
    partition.adopt(places_, place_width, before);
    partition.adopt(band_terms_, band_width_, before);
  }

 private:
  static constexpr int jacobian_width = Dim * Dim + Dim, place_width = Dim + 1;

  /// The points of a face are counted with an int.
  static Mesh<Dim> countable(Mesh<Dim> mesh) {
    constexpr double most = 1e9;
    for (const Block<Dim>& block : mesh.blocks()) {
      double points = 1;
      for (const int n : block.points) points *= n;
      const double face = points / *std::min_element(block.points.begin(), block.points.end());
      if (face <= most) continue;
      throw InputError("block \"", block.name, "\" has ", face,
                       " points on a face, but the limit is ", most,
                       ". Use fewer points, or more blocks.");
    }
    return mesh;
  }

  /// Terms on the two sides of an interface cancel in the energy only if its points weigh the same.
  bool has_equal_norms(int b, int face, const Interface<Dim>& joint) const {
    for (int a = 0; a < Dim && !mesh.has_harmonics(); ++a) {
      const std::vector<double>&ours = line(b, a).weights(),
            &theirs = line(joint.block, joint.axis[a]).weights();
      for (std::size_t i = 0; a != face / 2 && i < ours.size(); ++i) {
        if (std::abs(theirs[joint.reversed[a] ? ours.size() - 1 - i : i] / ours[i] - 1) > 1e-6)
          return false;
      }
    }
    return true;
  }

  void find_mortars() {
    is_projected_.resize(mesh.size());
    for (int b = 0; b < mesh.size(); ++b) {
      for (int face = 0; face < 2 * Dim; ++face) {
        const Interface<Dim>* joint = pointwise_interface(b, face);
        if (joint == nullptr || has_equal_norms(b, face, *joint)) continue;
        is_projected_[b][face] = is_projected_[joint->block][joint->face] = true;
        mortars.push_back({b, face, *joint, {}});
      }
    }
  }

  /// The split form's terms on the layers that a slab reads, by block.
  std::map<int, MetricTerms<Dim>> metric_terms(int s) const {
    std::map<int, MetricTerms<Dim>> terms;
    const Heights read = reach(s);
    for (const Layer& layer : partition[s].layers) {
      const int b = layer.block, offset = partition.offset(b);
      terms.try_emplace(b, mesh[b], axes[b], std::max(0, read.first - offset),
                        std::min(mesh[b].layers(), read.end - offset));
    }
    return terms;
  }

  void fill(int s) {
    const Slab& slab = partition[s];
    const Heights read = reach(s);
    const bool per_length = options.dissipation.kind != sbp::DissipationKind::unscaled;
    const auto terms = is_split() ? metric_terms(s) : std::map<int, MetricTerms<Dim>>{};

    for (int p = 0; p < slab.pieces; ++p) {
      const std::size_t piece = partition.first_piece(s) + p;
      for (int l = 0; l < slab.used; ++l) {
        const Block<Dim>& block = mesh[slab.layers[l].block];
        const Index<Dim> i = block.index(p, slab.layers[l].index);
        const LocalGeometry<Dim> local = geometry_at(block, i);
        require_upright(block, local);
        Jacobian<double, Dim> jacobian{local.gradient, {}};
        for (int a = 0; a < Dim; ++a) {
          if (is_split())
            jacobian.gradient[a] = terms.at(slab.layers[l].block)(a, i) / local.volume;
          if (block.is_angular(a)) continue;
          jacobian.damping[a] = options.form == Form::split
                                    ? line_damping(block, a, i, per_length) / local.volume
                                : per_length ? norm(local.gradient[a])
                                             : 1.0;
        }
        const Place<double, Dim> place{local.x, local.volume};
        to_lane(components(jacobian), batches(jacobians_) + piece * jacobian_width, l, slab);
        to_lane(components(place), batches(places_) + piece * place_width, l, slab);
      }
      auto* stored =
          reinterpret_cast<Vec<double, Dim>*>(batches(band_terms_) + piece * band_width_);
      for (int height = read.first; is_split() && height < read.end; ++height) {
        const Layer& layer = partition.layer_at(slab.stack, height);
        *stored++ = terms.at(layer.block)(Dim - 1, mesh[layer.block].index(p, layer.index));
      }
    }
  }

  std::vector<std::array<bool, 2 * Dim>> is_projected_;
  State jacobians_, places_, band_terms_;
  int band_width_ = 0;
};

}  // namespace hexaspire::detail
