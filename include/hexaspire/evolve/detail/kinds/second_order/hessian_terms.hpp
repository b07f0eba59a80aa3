#pragma once

#include "hexaspire/evolve/detail/kinds/second_order/hessian_damping.hpp"
#include "hexaspire/evolve/detail/stage/interface_terms.hpp"

namespace hexaspire::detail {

/// The two passes of a second-order system with its own `rhs`. With the coupled gradient w = G u
/// and the unit normals n^A of the grid surfaces, its second derivatives are
///
///   ∂_k ∂_l u = (1/J) Σ_A [D_A (J ∂_(k i_A w_l)) − n^A_k n^A_l H⁻¹ Σ_r L_rᵀ J |∇i_A|² L_r u]
///
/// and the terms of the mean w on interfaces. Their trace is the symmetric narrow Laplacian.
template <class System, int Dim>
class HessianTerms {
 public:
  using Pass = SlabPass<System, Dim>;
  using Fields = FieldsOf<System, Batch>;
  /// What the second pass reads on both sides of an interface.
  struct Face {
    Fields u;
    FieldsOf<System, Vec<Batch, Dim>> d;
  };
  static constexpr int face_width = sizeof(Face) / sizeof(Batch);

  explicit HessianTerms(const Scheme<System, Dim>& scheme)
      : operators_(scheme),
        damping_(scheme, operators_.picked),
        partial_(scheme.grid.partition.allocate(sizeof(Partial) / sizeof(Batch))),
        along_(scheme.grid.partition.allocate(along_width())),
        faces_(scheme.grid.partition.allocate(face_width)) {
    std::iota(all_fields_.begin(), all_fields_.end(), 0);
  }

  /// The batches that it stores for each piece, with finite differences of this reach.
  static constexpr int stored_width(int reach) {
    return sizeof(Partial) / sizeof(Batch) + count * (pairs + reach) + face_width;
  }

  /// For each second-order field, a piece holds the last axis's fluxes and then its weighted L_r u.
  int along_width() const { return count * (pairs + operators_.rank()); }
  const CoupledDerivatives<System, Dim>& operators() const { return operators_; }
  const State& along() const { return along_; }
  /// Here every piece has its values, since `rhs` reads the gradient from them.
  const State& faces() const { return faces_; }
  const Batch* face_gradient(std::size_t piece) const {
    return batches(faces_) + piece * face_width + fields;
  }

  void first_pass(const Pass& pass) {
    // The planes are G u, the damping's own, one field's fluxes, J |∇i_A|², its sums, and L_r u.
    constexpr int first_loss = fields * Dim, first_flux = first_loss + 2 * Dim;
    constexpr int first_stiffness = first_flux + pairs * last, first_sum = first_stiffness + last;
    constexpr int first_narrow = first_sum + pairs + last;
    const int pieces = pass.slab.pieces, rank = operators_.rank();
    const ScratchPlanes planes(pieces, first_narrow + count * rank);
    const Column u = pass.column(pass.y, fields);
    operators_.differentiate(pass, u, all_fields_, planes);
    damping_.apply(pass, u, planes, first_loss,
                   pass.plane(partial_, sizeof(Partial) / sizeof(Batch), 0));
    operators_.begin_narrowing(pass, u, planes, first_narrow);
    for (int p = 0; p < pieces; ++p) {
      const Jacobian<Batch, Dim>& jacobian = pass.jacobian(p);
      Face& face = pass.template piece<Face>(faces_, p);
      face.u = pass.u(p);
      for (int f = 0; f < fields; ++f) {
        gradients(face.d)[f] = dot(planes.vector<Dim>(f * Dim, p), jacobian.gradient);
      }
    }

    for (int k = 0; k < count; ++k) {
      const Plane<> along = pass.plane(along_, along_width(), k * (pairs + rank));
      for (int p = 0; p < pieces; ++p) {
        const auto& w = gradients(pass.template piece<Face>(faces_, p).d)[operators_.picked[k]];
        unroll<Dim>([&](auto a) HEXASPIRE_LAMBDA {
          const Vec<Batch, Dim>& gradient = pass.jacobian(p).gradient[a];
          const Vec<Batch, Dim> terms = pass.place(p).volume * gradient;
          const Hessian flux = symmetric_product(terms, w);
          const Batch stiffness = dot(terms, gradient);
          for (int c = 0; c < pairs; ++c) {
            (a == last ? (&along[p])[c] : planes[first_flux + a * pairs + c][p]) = flux[c];
          }
          if constexpr (a < last) {
            planes[first_stiffness + a][p] = stiffness;
            planes[first_sum + pairs + a][p] = Batch(0.0);
          } else {
            for (int r = 0; r < rank; ++r)
              (&along[p])[pairs + r] = stiffness * planes[first_narrow + k * rank + r][p];
          }
        });
      }
      for (int a = 0; a < last; ++a) {
        for (int c = 0; c < pairs; ++c) {
          operators_.derivative.apply(pass, a, planes[first_flux + a * pairs + c],
                                      planes[first_sum + c], a == 0 ? Store::set : Store::add);
        }
        operators_.add_narrowing(pass, a, u, k, planes[first_stiffness + a],
                                 planes[first_sum + pairs + a]);
      }
      for (int p = 0; p < pieces; ++p) {
        Hessian sum;
        for (int c = 0; c < pairs; ++c) sum[c] = Dim > 1 ? planes[first_sum + c][p] : Batch(0.0);
        for (int a = 0; rank > 0 && a < last; ++a) {
          sum += narrowed(pass.jacobian(p).gradient[a], planes[first_sum + pairs + a][p]);
        }
        pass.template piece<Partial>(partial_, p).dd[k] = sum;
      }
    }
  }

  void second_pass(const Pass& pass, Fields* rates) const {
    const int pieces = pass.slab.pieces, rank = operators_.rank();
    const ScratchPlanes sums(pieces, count * (pairs + 1));
    const Column along = pass.column(along_, along_width());
    for (int k = 0; k < count; ++k) {
      for (int c = 0; c < pairs; ++c) {
        operators_.derivative.apply(pass, last, along, k * (pairs + rank) + c,
                                    sums[k * (pairs + 1) + c], Store::set);
      }
      const Plane<> narrow = sums[k * (pairs + 1) + pairs];
      std::fill_n(narrow.first, pieces, Batch(0.0));
      operators_.finish_narrowing(pass, along, k * (pairs + rank) + pairs, narrow);
    }
    InterfaceTerms<System, Dim, Coupler> interfaces(pass.scheme, pass.exchange.neighbours, pass.t,
                                                    faces_, pass.s, {damping_.across_faces.data()});
    interfaces.prepare_caps(0, pieces);
    for (int p = 0; p < pieces; ++p) {
      Partial terms = pass.template piece<Partial>(partial_, p);
      const Batch inverse_volume = 1.0 / pass.place(p).volume;
      for (int k = 0; k < count; ++k) {
        Hessian& dd = terms.dd[k];
        for (int c = 0; c < pairs; ++c) dd[c] += sums[k * (pairs + 1) + c][p];
        if (rank > 0)
          dd += narrowed(pass.jacobian(p).gradient[last], sums[k * (pairs + 1) + pairs][p]);
        dd = inverse_volume * dd;
      }
      interfaces.add(p, pass.block.index(p, 0), components<Batch>(terms).data());
      if (pass.scheme.boundaries.has_mirrors()) add_mirrors(pass, p, terms);
      const Fields volume_terms = second_order_rhs(
          pass.scheme.system, pass.coefficients(p), pass.u(p),
          pass.template piece<Face>(faces_, p).d,
          *reinterpret_cast<const SecondOrderOf<System, Hessian>*>(terms.dd), pass.point(p));
      rates[p] = each_of<Batch>(std::plus{}, terms.rate, volume_terms);
    }
  }

 private:
  using Hessian = Sym<Batch, Dim>;
  static constexpr int fields = field_count<System>, count = second_order_count<System>;
  static constexpr int last = Dim - 1, pairs = Hessian::size();

  /// What the first pass leaves: the dissipation, and J times the second derivatives so far.
  struct Partial {
    Fields rate;
    Hessian dd[count];
  };

  /// The coupling, and the mean gradient's terms in the second derivatives.
  struct Coupler {
    static constexpr int width = face_width, terms = sizeof(Partial) / sizeof(Batch);

    const double* damped;

    void add(const Scheme<System, Dim>& scheme, FacePoint<System, Dim>& face, LaneSet coupled,
             Batch* partial) const {
      face.damped = damped;
      const auto jump =
          scheme.system.second_order(each_of<Batch>(std::minus{}, face.neighbour_d, face.d));
      const Batch factor = xsimd::select(mask_of(coupled), 0.5 * face.strength, Batch(0.0));
      for (int k = 0; k < count; ++k) {
        reinterpret_cast<Partial*>(partial)->dd[k] +=
            symmetric_product(factor * face.normal, gradients(jump)[k]);
      }
      scheme.coupling.add(face, coupled, partial);
    }
  };

  /// A mirror is an interface with the fields' own image.
  void add_mirrors(const Pass& pass, int p, Partial& terms) const {
    const Face& own = pass.template piece<Face>(faces_, p);
    for (int n = 0; n < 2 * Dim * pass.slab.used; ++n) {
      const int l = n / (2 * Dim), face = n % (2 * Dim);
      const auto [b, layer] = pass.slab.layers[l];
      const auto* boundary = pass.scheme.boundaries.on(b, face);
      if (boundary == nullptr || !boundary->reflect ||
          pass.block.index(p, layer)[face / 2] != pass.grid.mesh[b].face_index(face))
        continue;
      const Vec<double, Dim> outward = pass.grid.outward(pass.first_piece + p, l, face);
      auto u = from_lane<FieldsOf<System>>(components<Batch>(own.u).data(), l);
      const auto d =
          from_lane<FieldsOf<System, Vec<double, Dim>>>(components<Batch>(own.d).data(), l);
      auto image = d;
      boundary->reflect(outward / norm(outward), u, &image);
      for (int k = 0; k < count; ++k) {
        const auto slope = [&](const auto& of) {
          return components<Vec<double, Dim>>(of)[operators_.picked[k]];
        };
        const auto term = symmetric_product(0.5 / pass.grid.end_weight(b, face) * outward,
                                            slope(image) - slope(d));
        for (int c = 0; c < pairs; ++c) lane(terms.dd[k][c], l) += term[c];
      }
    }
  }

  HEXASPIRE_INLINE static auto gradients(auto& d) { return components<Vec<Batch, Dim>>(d); }

  template <Real T>
  HEXASPIRE_INLINE static Sym<T, Dim> symmetric_product(const Vec<T, Dim>& a,
                                                        const Vec<T, Dim>& b) {
    Sym<T, Dim> product;
    unroll<Dim * Dim>([&](auto n) HEXASPIRE_LAMBDA {
      constexpr int k = n / Dim, l = n % Dim;
      if constexpr (k <= l)
        product(k, l) = k == l ? a[k] * b[k] : 0.5 * (a[k] * b[l] + a[l] * b[k]);
    });
    return product;
  }

  /// n_k n_l times a sum along the axis with this gradient.
  HEXASPIRE_INLINE static Hessian narrowed(const Vec<Batch, Dim>& gradient, const Batch& sum) {
    return symmetric_product(sum / dot(gradient, gradient) * gradient, gradient);
  }

  CoupledDerivatives<System, Dim> operators_;
  HessianDamping<System, Dim> damping_;
  std::array<int, fields> all_fields_{};
  State partial_, along_, faces_;
};

}  // namespace hexaspire::detail
