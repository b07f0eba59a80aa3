#pragma once

#include <optional>

#include "hexaspire/evolve/detail/layout.hpp"
#include "hexaspire/evolve/detail/metric_terms.hpp"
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

/// A mesh with an operator on it: all of a discretisation that does not depend on the equations.
template <int Dim>
class Grid {
 public:
  Mesh<Dim> mesh;
  sbp::Operator op;
  Options options;
  std::vector<Stencils<Dim>> stencils;  ///< by block
  Layout layout;

  Grid(Mesh<Dim> blocks, sbp::Operator derivative, Options chosen)
      : mesh(std::move(blocks)),
        op(std::move(derivative)),
        options(std::move(chosen)),
        layout(mesh, options.communicator) {
    if (!(options.dissipation.strength >= 0)) {
      throw InputError("the dissipation has the strength ", options.dissipation.strength,
                       ", which would amplify noise. Use 0 or more.");
    }
    for (const Block<Dim>& block : mesh.blocks()) {
      for (const auto& band : stencils.emplace_back(block, op, options.dissipation).slab_bands) {
        if (is_split())
          band_width_ = std::max(band_width_, (band.size() * Dim + lanes - 1) / lanes);
      }
    }
    options.communicator.together([&] {
      jacobians_ = layout.allocate(jacobian_width);
      places_ = layout.allocate(place_width);
      band_terms_ = layout.allocate(band_width_);
      parallel_for(layout.owned().size(), [&](std::size_t i) { fill(layout.owned()[i]); });
    });
  }

  bool is_split() const { return options.form == Form::split; }

  const Jacobian<Batch, Dim>& jacobian(std::size_t piece) const {
    return reinterpret_cast<const Jacobian<Batch, Dim>*>(jacobians_.data())[piece];
  }
  const Place<Batch, Dim>& place(std::size_t piece) const {
    return reinterpret_cast<const Place<Batch, Dim>*>(places_.data())[piece];
  }
  Place<double, Dim> place(std::size_t piece, int l) const {
    return from_lane<Place<double, Dim>>(batches(places_) + piece * place_width, l);
  }
  /// For the split form: the last axis's metric terms on each layer that the piece's band reads.
  const Vec<double, Dim>* band_terms(std::size_t piece) const {
    return reinterpret_cast<const Vec<double, Dim>*>(batches(band_terms_) + piece * band_width_);
  }

  /// The weight of a point in the norm H J.
  double weight(int block, const Index<Dim>& i, double volume) const {
    for (int a = 0; a < Dim; ++a) volume *= stencils[block].norm[a][i[a]];
    return volume;
  }

  /// Calls visit(slab, piece, lane) on every point that this rank holds, from threads.
  template <class Visit>
  void for_each_point(const Visit& visit) const {
    parallel_for(layout.owned().size(), [&](std::size_t i) {
      const int s = layout.owned()[i];
      for (int p = 0; p < layout[s].pieces; ++p) {
        for (int l = 0; l < layout[s].layers; ++l) visit(layout[s], layout.first_piece(s) + p, l);
      }
    });
  }

  /// After `layout` has changed. Collective.
  void move_from(const Layout& before) {
    layout.adopt(jacobians_, jacobian_width, before);
    layout.adopt(places_, place_width, before);
    layout.adopt(band_terms_, band_width_, before);
  }

 private:
  static constexpr int jacobian_width = Dim * Dim + Dim, place_width = Dim + 1;

  void fill(int s) {
    const Slab& slab = layout[s];
    const Block<Dim>& block = mesh[slab.block];
    const Band<Batch>& band = stencils[slab.block].slab_bands[slab.number];
    const bool per_length = options.dissipation.kind != sbp::DissipationKind::unscaled;
    std::optional<MetricTerms<Dim>> terms;
    if (is_split())
      terms.emplace(block, stencils[slab.block], band.first, band.first + band.size());

    for (int p = 0; p < slab.pieces; ++p) {
      const std::size_t piece = layout.first_piece(s) + p;
      for (int l = 0; l < slab.layers; ++l) {
        const Index<Dim> i = block.index(p, slab.first_layer() + l);
        const LocalGeometry<Dim> local = geometry_at(block, i);
        require_upright(block, local);
        Jacobian<double, Dim> jacobian{local.gradient, {}};
        for (int a = 0; a < Dim; ++a) {
          if (terms) {
            jacobian.gradient[a] = (*terms)(a, i) / local.volume;
            jacobian.damping[a] = line_damping(block, a, i, per_length) / local.volume;
          } else {
            jacobian.damping[a] = per_length ? norm(local.gradient[a]) : 1.0;
          }
        }
        const Place<double, Dim> place{local.x, local.volume};
        to_lane(components(jacobian), batches(jacobians_) + piece * jacobian_width, l, slab);
        to_lane(components(place), batches(places_) + piece * place_width, l, slab);
      }
      auto* stored =
          reinterpret_cast<Vec<double, Dim>*>(batches(band_terms_) + piece * band_width_);
      for (int m = 0; terms && m < band.size(); ++m) {
        stored[m] = (*terms)(Dim - 1, block.index(p, band.first + m));
      }
    }
  }

  State jacobians_, places_, band_terms_;
  int band_width_ = 0;
};

}  // namespace hexaspire::detail
